"""Matches the rows of a schedule with the floor's jobs, units and heads."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vcms_api import Violation, natural_key
from vcms_plugins.floor.data import Floor, Job, Operation, Option, Resource
from vcms_plugins.floor.score.hours import TOLERANCE

_LONGEST_HOURS = 1000 * 365 * 24


class Duty(NamedTuple):
    """A stretch for which one head attends to an operation."""

    head: Resource
    start: float
    end: float


@dataclass(eq=False, slots=True)
class Booking:
    """One operation on its unit."""

    job: Job
    operation: Operation
    option: Option
    unit: Resource
    cell: str | None
    """The unit's cell when the operation starts."""
    start: float
    end: float
    duties: list[Duty] = field(default_factory=list)

    def __str__(self) -> str:
        return _step(self.job.order, self.operation.name)


class Bookings:
    """A schedule's operations, and the faults of those rows that the floor cannot place."""

    def __init__(self, floor: Floor, schedule: Iterable[Any], duties: Iterable[Any]) -> None:
        self._floor = floor
        self._steps = {
            (job.order, natural_key(operation.name)): (job, operation)
            for job in floor.jobs
            for operation in job.operations
        }
        self._units = {(unit.name, unit.number): unit for unit in floor.units}
        self._heads = {(head.name, head.number): head for head in floor.heads}
        self._booked: dict[Any, Booking | None] = {}
        self.violations: list[Violation] = []
        for row in map(_fields, schedule):
            self._add_operation(row)
        for row in map(_fields, duties):
            self._add_duty(row)
        for key, (job, operation) in self._steps.items():
            if key not in self._booked:
                self._fault("steps", f"{_step(job.order, operation.name)} is not in the schedule.")
        self.all = [booking for booking in self._booked.values() if booking]
        self.is_complete = len(self.all) == len(self._steps)

    def of_job(self, job: Job) -> list[Booking]:
        """Gives a job's operations in the order of its route. The schedule must be complete."""
        return list(filter(None, (self._booked[job.order, natural_key(step.name)] for step in job.operations)))

    def by_unit(self) -> list[list[Booking]]:
        """Gives the operations of each unit inside the shop, in the order of time."""
        found = defaultdict(list)
        for booking in sorted(self.all, key=lambda booking: (booking.start, booking.end)):
            if self._floor.kinds[booking.unit.name] != "outside":
                found[booking.unit.name, booking.unit.number].append(booking)
        return list(found.values())

    def _add_operation(self, row: Mapping[str, Any]) -> None:
        key, step = _key(row), _step(row["order"], row["operation"])
        if key not in self._steps:
            self._fault("steps", f"{step} is not among the steps that are still to do.")
        elif key in self._booked:
            self._fault("steps", f"{step} is in the schedule twice.")
        else:
            self._booked[key] = self._placed(row, *self._steps[key])

    def _placed(self, row: Mapping[str, Any], job: Job, operation: Operation) -> Booking | None:
        step, machine = _step(job.order, operation.name), row["machine"]
        option = next((option for option in operation.options if option.machine == machine), None)
        number = 1 if row.get("unit") is None or self._floor.kinds.get(machine) == "outside" else row["unit"]
        unit = self._units.get((machine, number))
        if option is None:
            self._fault("steps", f'{step} cannot be done on "{machine}".')
        elif unit is None:
            self._fault("steps", f'{step} is on unit {number} of "{machine}", and there is no such unit.')
        elif not _is_stretch(row):
            self._fault("steps", f"{step} runs from hour {row['start']} to {row['end']}, which is no stretch of time.")
        else:
            cell = self._floor.cell_at(unit, row["start"])
            if row.get("cell") not in (None, cell):
                self._fault("steps", f'{step} is in the cell "{row["cell"]}", but its unit is not.')
            return Booking(job, operation, option, unit, cell, row["start"], row["end"])
        return None

    def _add_duty(self, row: Mapping[str, Any]) -> None:
        step, number = _step(row["order"], row["operation"]), 1 if row.get("head") is None else row["head"]
        booking, head = self._booked.get(_key(row)), self._heads.get((row["worker"], number))
        if _key(row) not in self._booked:
            self._fault("labour", f"{step} has a duty, but is not in the schedule.")
        elif head is None:
            self._fault("labour", f'{step} has a duty of head {number} of "{row["worker"]}", who does not exist.')
        elif not _is_stretch(row):
            self._fault("labour", f"{step} has a duty from hour {row['start']} to {row['end']}, which cannot be.")
        elif booking:
            booking.duties.append(Duty(head, row["start"], row["end"]))

    def _fault(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))


def _fields(row: Any) -> Mapping[str, Any]:
    return row if isinstance(row, Mapping) else row._asdict()


def _key(row: Mapping[str, Any]) -> tuple[str, Any]:
    return row["order"], natural_key(str(row["operation"]))


def _step(order: str, operation: str) -> str:
    return f'Operation {operation} of "{order}"'


def _is_stretch(row: Mapping[str, Any]) -> bool:
    return bool(-_LONGEST_HOURS < row["start"] <= row["end"] + TOLERANCE < _LONGEST_HOURS)
