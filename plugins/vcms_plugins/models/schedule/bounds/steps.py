"""All operations and their options as arrays, with the least that each of them can take."""

from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.floor.data import Option
from vcms_plugins.models.schedule.problem import ScheduleProblem

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_ROUNDING = 1e-9


class Steps:
    """Operations are numbered job by job, and options operation by operation."""

    def __init__(self, problem: ScheduleProblem) -> None:
        self._floor = floor = problem.floor
        operations = [operation for job in floor.jobs for operation in job.operations]
        options = [option for operation in operations for option in operation.options]
        lengths = np.array([len(job.operations) for job in floor.jobs])
        self.job = np.repeat(np.arange(len(lengths)), lengths)
        self.first_of_job = np.concatenate([[0], np.cumsum(lengths)])
        self.choices = np.array([len(operation.options) for operation in operations])
        self.first_option = np.concatenate([[0], np.cumsum(self.choices)])
        self.earliest = self._earliest(problem)

        self.machines = list(floor.kinds)
        number_of = {name: number for number, name in enumerate(self.machines)}
        self.machine = np.array([number_of[option.machine] for option in options])
        self.is_outside = np.array([kind == "outside" for kind in floor.kinds.values()])[self.machine]
        pieces = np.repeat(_column(operations, "pieces"), self.choices)
        self._full_setup = _column(options, "setup")
        self._family = self._families(options)
        has_company = (self._family > 0) & (np.bincount(self._family)[self._family] > 1)
        self._setup = self._full_setup * np.where(has_company, min(1.0, floor.family_setup), 1.0)
        self.labour = np.zeros(len(options))
        if floor.heads:
            self.labour = np.where(self.is_outside, 0.0, self._setup + pieces * _column(options, "labour_time"))
        self.hours = np.maximum(self._setup + pieces * _column(options, "time"), self.labour)
        self.wait = _column(options, "wait")

        is_last = np.diff(self.job, append=-1) != 0
        self.leaves_its_cell = self._has_no_place_in_common_with_the_next() & ~is_last
        way = np.where(self.leaves_its_cell, floor.handover_hours, min(floor.move_hours, floor.handover_hours))
        self.way = np.where(is_last, 0.0, way)
        """The least hours of the transfer that follows each operation."""

    def least(self, by_option: NDArray[Any]) -> NDArray[Any]:
        """Gives, for each operation, the least of its options' values."""
        return np.minimum.reduceat(by_option, self.first_option[:-1])

    def rough_makespan(self) -> float:
        """Estimates the makespan of a shop that never closes. It is no bound."""
        shared = self.hours / np.repeat(self.choices, self.choices)
        longest_job = np.bincount(self.job, self.least(self.hours + self.wait) + self.way).max()
        return float(self.earliest.max() + max(longest_job, np.bincount(self.machine, shared).max()))

    def are_whole(self) -> bool:
        """Tells whether every time that a schedule can be made of is a whole number of hours."""
        floor = self._floor
        setups = self._full_setup, self._full_setup * floor.family_setup
        times = np.concatenate(
            [self.hours, self.wait, self.earliest, *setups, [floor.move_hours, floor.handover_hours]]
        )
        return bool(np.abs(times - np.rint(times)).max() < _ROUNDING)

    def least_setups(self) -> float:
        """Gives the least hours of setup. A family that a machine cannot avoid is set up there in full once."""
        extra = np.full(self._family.max() + 1, np.inf)
        np.minimum.at(extra, self._family, self._full_setup - self._setup)
        unavoidable = np.unique(self._family[np.repeat(self.choices == 1, self.choices)])
        return float(self.least(self._setup).sum() + extra[unavoidable].sum())

    def least_loans(self) -> float:
        """Gives the least hours of labour on machines that only people from other cells can run."""
        floor = self._floor
        homes: dict[str, set[str | None]] = {}
        for head in floor.heads:
            homes.setdefault(head.name, set()).add(head.cells[0])
        skilled: dict[str, set[str | None]] = {name: set() for name in self.machines}
        for worker, machine in floor.skills:
            skilled.setdefault(machine, set()).update(homes.get(worker, ()))
        at_home = {
            unit.name for unit in floor.units if unit.cells[0] is None or skilled[unit.name] & {None, unit.cells[0]}
        }
        needs_a_loan = np.array([name not in at_home for name in self.machines])
        return float(self.least(self.labour * needs_a_loan[self.machine]).sum())

    def _earliest(self, problem: ScheduleProblem) -> Floats:
        jobs = self._floor.jobs
        not_before = np.full(len(self.job), float(problem.now))
        if problem.booked:
            held = problem.held()
            for number, key in enumerate((job.order, step.name) for job in jobs for step in job.operations):
                if key in held:
                    not_before[number] = held[key].start
        earliest: Floats = np.maximum(_column(jobs, "release")[self.job], not_before)
        return earliest

    def _families(self, options: list[Option]) -> Ints:
        """Numbers the pairs of a machine and a family from 1. Where no setup can be shared, the number is 0."""
        numbers: dict[tuple[str, Any], int] = {}
        family = np.zeros(len(options), np.int64)
        has_setups = np.bincount(self.machine, self._full_setup)[self.machine] > 0
        for at in np.flatnonzero(has_setups & ~self.is_outside).tolist():
            family[at] = numbers.setdefault((options[at].machine, options[at].family), len(numbers) + 1)
        return family

    def _has_no_place_in_common_with_the_next(self) -> NDArray[np.bool_]:
        """A place is a cell, or the department of a machine's units that are in none. Each is one bit."""
        bits: dict[tuple[str, str], int] = {}
        places = dict.fromkeys(self.machines, 0)
        for unit in self._floor.units:
            place = ("machine", unit.name) if unit.cells[0] is None else ("cell", unit.cells[0])
            places[unit.name] |= 1 << bits.setdefault(place, len(bits))
        of_option = np.array(list(places.values()), object)[self.machine]
        of_operation = np.bitwise_or.reduceat(of_option, self.first_option[:-1])
        return np.asarray((of_operation & np.roll(of_operation, -1)) == 0, bool)


def _column(rows: Any, name: str) -> Floats:
    return np.fromiter(map(attrgetter(name), rows), float, len(rows))
