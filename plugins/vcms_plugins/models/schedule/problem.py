"""A shop as the `schedule` model reads it."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from vcms_api import InputError, Member, Plan, Problem, Shop
from vcms_plugins.floor.data import read_floor
from vcms_plugins.models.schedule.booked import Booked, BookedDuty, read_booked
from vcms_plugins.models.schedule.past import with_past_as_booked

__all__ = ["Booked", "BookedDuty", "ScheduleProblem"]

_MOST_PROVABLE, _MOST_PROVABLE_WITH_PEOPLE = 90, 25
"""With more operations than this, CP-SAT seldom ends a proof in the seconds that `auto` can spare."""


class ScheduleProblem(Problem):
    """The floor, and what is booked on it already. Each unit and head keeps its cell throughout."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        floor = read_floor(shop)
        if not floor.jobs:
            raise InputError("There is nothing to schedule: the shop has no open orders and no demand.")
        schedule = read_booked(shop, floor)
        self.floor = with_past_as_booked(floor, schedule)
        self.assumed = (*_assumed_start(shop, floor.start), *floor.assumed, *schedule.assumed)
        self.warnings = schedule.warnings
        self.settings = {row.key: row.value for row in shop.settings if row.key in ("now", "frozen_hours")}
        self.now = schedule.now
        """Only a held operation starts before this hour."""
        self.booked: Mapping[tuple[str, str], Booked] = schedule.booked
        """It is keyed by the order and the operation's name on the floor. Each is on a unit that can do it."""

    @property
    def operation_count(self) -> int:
        """The number of operations that a schedule holds."""
        return sum(len(job.operations) for job in self.floor.jobs)

    @property
    def provable(self) -> bool:  # type: ignore[override]
        """A proof is worth a try in a small shop, but not in planning again, where little is to move."""
        most = _MOST_PROVABLE_WITH_PEOPLE if self.floor.heads else _MOST_PROVABLE
        return self.operation_count <= most and not self.booked

    def held(self) -> dict[tuple[str, str], Booked]:
        """Gives the bookings that have started, are frozen or are pinned."""
        return {step: own for step, own in self.booked.items() if own.is_held}

    def to_plan(self, schedule: Iterable[tuple[Any, ...]], duties: Iterable[tuple[Any, ...]]) -> Plan:
        """Makes a plan of rows whose values are in the order of the tables' columns. It names its cells too."""
        period = self.shop.period_names[0]
        members = (row for row in self.shop.cells if row.count != 0)
        cells = tuple(Member(period, row.cell, row.kind, row.name, row.count or 1) for row in members)
        return Plan(cells, extra_tables={"schedule": schedule, "duties": duties})


def _assumed_start(shop: Shop, start: datetime) -> list[str]:
    if shop.timeline.start:
        return []
    return [f"The schedule begins on {start:%Y-%m-%d}, as the shop has no start. Set start to the day that you mean."]
