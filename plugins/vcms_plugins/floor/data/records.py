"""The floor as plain data. Every time is in elapsed hours after its start."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from vcms_api import Calendar

HOUR = timedelta(hours=1)


class Option(NamedTuple):
    """One machine that can do an operation. Its efficiency is in the times already."""

    machine: str
    setup: float
    time: float
    """Machine hours a piece."""
    labour_time: float
    """Labour hours a piece. Only a floor with heads reads it."""
    wait: float
    family: str | tuple[str, str]
    """Equal families share a setup. Where the routing names none, this is the part and the operation."""


class Operation(NamedTuple):
    """One step of one job."""

    name: str
    pieces: float
    """The pieces that it works on, scrap included."""
    options: tuple[Option, ...]
    cell: str | None = None
    """The cell in which a plan has it done, or None for any unit."""
    machine: str | None = None
    """The machine that a plan prefers among the options."""


class Job(NamedTuple):
    """An order, or a lot that was cut from the demand."""

    order: str
    part: str
    route: str | None
    quantity: float
    batch: float
    release: float
    """It is never before the start."""
    due: float
    """It is infinite without a date, and negative where the order is overdue."""
    weight: float
    feeds: str | None
    value: float | None
    operations: tuple[Operation, ...]
    period: str
    """The period in whose demand it counts."""


class Resource(NamedTuple):
    """One unit of a machine, or one head of a worker. It is closed in a period in which the shop does not have it."""

    name: str
    number: int
    calendar: Calendar
    cells: tuple[str | None, ...]
    """Its cell in each period, or None. A unit in no cell stands in its machine's department."""


@dataclass(frozen=True)
class Floor:
    """All that a schedule or a simulated run depends on. Vary it with `dataclasses.replace`."""

    start: datetime
    periods: tuple[str, ...]
    period_starts: tuple[float, ...]
    """The first is 0, and the last period's cells stay for good."""
    end: float
    """When the last period ends."""
    jobs: tuple[Job, ...]
    kinds: Mapping[str, str]
    """Whether each machine is `cell`, `shared` or `outside`. An outside machine has one unit."""
    units: tuple[Resource, ...]
    heads: tuple[Resource, ...]
    skills: frozenset[tuple[str, str]]
    """The pairs of a worker and a machine that the worker can run."""
    mtbf: Mapping[str, float]
    mttr: Mapping[str, float]
    """These two hold only the machines that break down."""
    move_hours: float
    handover_hours: float
    family_setup: float
    assumed: tuple[str, ...] = ()

    def moment(self, hours: float) -> datetime:
        """Gives the moment that lies so many hours after the start."""
        return self.start + hours * HOUR

    def cell_at(self, resource: Resource, hours: float) -> str | None:
        """Gives the cell of a unit or head at a time."""
        return resource.cells[max(0, bisect_right(self.period_starts, hours) - 1)]
