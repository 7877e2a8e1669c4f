"""A schedule as people see it. Every time is in elapsed hours after the timetable's start."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from vcms_api.data.calendars import HOUR, Calendar

_LEAST_LATENESS = 1e-4
"""An order that misses its date by fewer hours than this has met it, but for rounding."""


class Task(NamedTuple):
    """One operation of one order, on one unit of a machine."""

    order: str
    operation: str
    part: str
    pieces: float
    """The pieces that it works on, scrap included."""
    machine: str
    unit: int
    cell: str | None
    start: float
    end: float
    setup: float
    """The open hours, from its start on, that go to its setup."""
    is_held: bool
    """Whether it has started, is frozen or is pinned, so that planning again leaves it where it is."""
    hours: float = 0.0
    """The open hours that its setup and its pieces take. It keeps its unit for longer if it waits for somebody."""
    wait: float = 0.0
    """The elapsed hours after its end for which the order cools, or is at a vendor."""
    transfer: float = 0.0
    """The elapsed hours of the way from the order's step before it."""
    is_handover: bool = False
    """Whether that way leaves a cell."""


class Duty(NamedTuple):
    """A stretch for which one head of a worker attends to a task."""

    order: str
    operation: str
    worker: str
    head: int
    start: float
    end: float


class Delivery(NamedTuple):
    """When an order is done."""

    order: str
    part: str
    quantity: float
    weight: float
    release: float
    due: float | None
    done: float
    feeds: str | None = None
    """The order that waits for this one."""

    @property
    def hours_late(self) -> float:
        """The hours by which it is done after it is due, or 0."""
        return 0.0 if self.due is None else max(0.0, self.done - self.due)

    @property
    def is_late(self) -> bool:
        """Whether it is done after it is due."""
        return self.hours_late > _LEAST_LATENESS


class Resource(NamedTuple):
    """One unit of a machine, or one head of a worker."""

    name: str
    number: int
    cell: str | None
    calendar: Calendar
    is_outside: bool = False
    """An outside machine takes any number of tasks at once."""
    skills: frozenset[str] = frozenset()
    """The machines that a head can run."""


@dataclass(frozen=True, kw_only=True)
class Timetable:
    """All that charts and lists show of a schedule. Tasks and duties are in the order of their starts."""

    start: datetime
    now: float
    """The moment from which it was planned. That is 0 unless it was planned again."""
    tasks: tuple[Task, ...]
    duties: tuple[Duty, ...]
    deliveries: tuple[Delivery, ...]
    units: tuple[Resource, ...]
    heads: tuple[Resource, ...]

    def moment(self, hours: float) -> datetime:
        """Gives the moment that lies so many hours after the start."""
        return self.start + hours * HOUR
