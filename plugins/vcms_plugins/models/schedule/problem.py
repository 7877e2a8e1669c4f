"""A shop as the `schedule` model reads it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from vcms_api import Member, Plan, Problem, Shop
from vcms_plugins.floor.data import read_floor


class BookedDuty(NamedTuple):
    """A duty of the schedule that the shop has been working to."""

    worker: str
    head: int
    start: float
    end: float


class Booked(NamedTuple):
    """An operation of the schedule that the shop has been working to. Times are hours after the floor's start."""

    machine: str
    unit: int
    start: float
    end: float
    duties: tuple[BookedDuty, ...] = ()
    is_held: bool = False
    """A held operation keeps its unit and is never brought forward. It is delayed only where a rule forces that."""


class ScheduleProblem(Problem):
    """The floor, and what is booked on it already. Each unit and head keeps its cell throughout."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.floor = read_floor(shop)
        self.assumed = self.floor.assumed
        self.now = 0.0
        """Only a held operation starts before this hour."""
        self.booked: Mapping[tuple[str, str], Booked] = {}
        """It is keyed by the order and the operation's name on the floor."""

    def held(self) -> dict[tuple[str, str], Booked]:
        """Gives the held bookings, without those whose unit is gone or can no longer do the operation."""
        units = {(unit.name, unit.number) for unit in self.floor.units}
        held = {key: own for key, own in self.booked.items() if own.is_held and (own.machine, own.unit) in units}
        return {
            (job.order, step.name): held[job.order, step.name]
            for job in self.floor.jobs
            for step in job.operations
            if (job.order, step.name) in held
            if any(option.machine == held[job.order, step.name].machine for option in step.options)
        }

    def to_plan(self, schedule: Iterable[tuple[Any, ...]], duties: Iterable[tuple[Any, ...]]) -> Plan:
        """Makes a plan of rows whose values are in the order of the tables' columns. It names its cells too."""
        period = self.shop.period_names[0]
        members = (row for row in self.shop.cells if row.count != 0)
        cells = tuple(Member(period, row.cell, row.kind, row.name, row.count or 1) for row in members)
        return Plan(cells, extra_tables={"schedule": schedule, "duties": duties})
