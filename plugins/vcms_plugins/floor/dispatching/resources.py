"""Turns a floor's machines, units and heads into arrays."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain

import numpy as np

from vcms_api import Calendar, natural_key
from vcms_plugins.floor.data import Floor, Resource
from vcms_plugins.floor.dispatching.kernels.arrays import Heads, Kinds, Units
from vcms_plugins.numerics.kernels.bundle import Ints

HOURS_A_WEEK = 168


def integers(values: Iterable[int]) -> Ints:
    """Gives whole numbers as an array of the type that the kernels are compiled for."""
    return np.fromiter(values, np.int64)


def firsts(lengths: Iterable[int]) -> Ints:
    """Gives where each of several runs of rows begins, and then where the last one ends."""
    return np.cumsum(integers(chain([0], lengths)))


class Resources:
    """The units that can ever work, and the heads. Machines, cells and calendars are numbered in the order of lists."""

    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self.machines = list(floor.kinds)
        self.kind_of = {machine: kind for kind, machine in enumerate(self.machines)}
        self._skilled = self._skilled_heads()
        workable = filter(self._can_work, floor.units)
        self.units = sorted(workable, key=lambda unit: (self.kind_of[unit.name], unit.number))
        self.unit_counts = Counter(unit.name for unit in self.units)
        everyone = [*self.units, *floor.heads]
        named = {cell for resource in everyone for cell in resource.cells if cell is not None}
        self.cells = [*sorted(named, key=natural_key), None]
        self.cell_of = {cell: number for number, cell in enumerate(self.cells)}
        self.calendars = list(dict.fromkeys(resource.calendar for resource in everyone))
        self.unit_arrays = Units(
            kind=integers(self.kind_of[unit.name] for unit in self.units),
            calendar=self._calendars_of(self.units),
            cell=self._cells_of(self.units),
        )
        self.kind_arrays = self._kind_arrays()
        self.head_arrays = self._head_arrays()

    def is_outside(self, machine: str) -> bool:
        """Tells whether a machine is a vendor's."""
        return self._floor.kinds.get(machine) == "outside"

    def obstacle(self, machine: str) -> str:
        """Says why a machine can never work, and what to do about it."""
        if not any(unit.name == machine and unit.calendar.week for unit in self._floor.units):
            return f'"{machine}" has no unit that is ever open. Give it a count and hours in machines.'
        if not self._skilled[machine]:
            return f'Nobody is skilled on "{machine}". Add a worker for it in skills.'
        return f'"{machine}" is never open while somebody who is skilled on it is at work. Change their shifts.'

    def _skilled_heads(self) -> dict[str, list[int]]:
        """Those with the fewest skills come first, so that the more versatile stay free."""
        heads, skills = self._floor.heads, self._floor.skills
        breadth = Counter(worker for worker, _ in skills)
        ranked = sorted(range(len(heads)), key=lambda head: breadth[heads[head].name])
        return {
            machine: [head for head in ranked if (heads[head].name, machine) in skills] for machine in self.machines
        }

    def _can_work(self, unit: Resource) -> bool:
        heads = self._floor.heads
        if self.is_outside(unit.name):
            return False
        if not heads:
            return bool(unit.calendar.week)
        return any(_share_hours(unit.calendar.week, heads[head].calendar.week) for head in self._skilled[unit.name])

    def _calendars_of(self, resources: Sequence[Resource]) -> Ints:
        number_of: dict[Calendar, int] = {calendar: number for number, calendar in enumerate(self.calendars)}
        return integers(number_of[resource.calendar] for resource in resources)

    def _cells_of(self, resources: Sequence[Resource]) -> Ints:
        periods = len(self._floor.period_starts)
        cells = integers(self.cell_of[own.cells[period]] for period in range(periods) for own in resources)
        return cells.reshape(periods, len(resources))

    def _kind_arrays(self) -> Kinds:
        units = self.unit_arrays
        units_in = np.zeros((len(units.cell), len(self.machines), len(self.cells)), np.int64)
        for period, cells in enumerate(units.cell):
            np.add.at(units_in[period], (units.kind, cells), 1)
        weekly_hours = {unit.name: unit.calendar.weekly_hours for unit in self.units}
        is_outside = np.array([self.is_outside(machine) for machine in self.machines], bool)
        return Kinds(
            first=firsts(self.unit_counts[machine] for machine in self.machines),
            is_outside=is_outside,
            needs_head=~is_outside & bool(self._floor.heads),
            open_share=np.array([weekly_hours.get(machine, HOURS_A_WEEK) / HOURS_A_WEEK for machine in self.machines]),
            units_in=units_in,
            first_head=firsts(map(len, self._skilled.values())),
            heads=integers(chain.from_iterable(self._skilled.values())),
        )

    def _head_arrays(self) -> Heads:
        heads = self._floor.heads
        kinds: list[list[int]] = [[] for _ in heads]
        for machine, skilled in self._skilled.items():
            for head in skilled:
                kinds[head].append(self.kind_of[machine])
        return Heads(
            calendar=self._calendars_of(heads),
            cell=self._cells_of(heads),
            first=firsts(map(len, kinds)),
            kinds=integers(chain.from_iterable(kinds)),
        )


@cache
def _share_hours(week: tuple[tuple[float, float], ...], other: tuple[tuple[float, float], ...]) -> bool:
    return any(max(one[0], two[0]) < min(one[1], two[1]) for one in week for two in other)
