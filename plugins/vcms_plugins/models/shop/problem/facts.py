"""What the shop's tables say, in the shape that the model uses. No default is chosen here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vcms_api import Shop
from vcms_plugins.floor.components import demand_for_components
from vcms_plugins.floor.people import skill_levels, workers_of
from vcms_plugins.floor.streams import DECIMALS, Course, RowKey, Share, Stream, share_out_demand
from vcms_plugins.models.floor import Floor
from vcms_plugins.models.routing import Routes, Step, read_routes, slowdown, with_scrap_and_efficiency

Name = tuple[str, str]
"""The kind (machine or worker) and name of something that can be in a cell."""


class Capacity(NamedTuple):
    """A machine or worker in one period. Hours are those of one unit or head."""

    units: int
    hours: float
    overtime_hours: float


@dataclass(frozen=True)
class Facts:
    shop: Shop

    @property
    def periods(self) -> tuple[str, ...]:
        return self.shop.period_names

    @cached_property
    def has_scrap_or_efficiency(self) -> bool:
        return any(row.scrap for row in self.shop.routings) or any(row.efficiency for row in self.shop.machines)

    @cached_property
    def routes(self) -> Routes:
        """Their times are those of a good piece, so they hold the scrap and the machines' efficiency."""
        routes = read_routes(self.shop, attended=True)
        return with_scrap_and_efficiency(self.shop, routes) if self.has_scrap_or_efficiency else routes

    def courses(self, stream: Stream) -> list[Course]:
        """Gives the courses whose lots can serve a stream."""
        if stream.is_free:
            return [Course(stream.part, route) for route in self.routes[stream.part]]
        return [Course(*stream)]

    def steps(self, course: Course) -> tuple[Step, ...]:
        """Gives the steps that a lot on this course goes through."""
        steps = self.routes[course.part][course.route]
        if course.operation is None:
            return steps
        return steps[[step.operation for step in steps].index(course.operation) :]

    @cached_property
    def shares(self) -> Mapping[RowKey, list[Share]]:
        """What each row of the shop's demand is made of."""
        return share_out_demand(self.shop)

    @cached_property
    def component_demand(self) -> Mapping[str, Mapping[str, float]]:
        """The pieces that assemblies need of each part, by period."""
        return demand_for_components(self.shop, self.shares)

    @cached_property
    def demand(self) -> Mapping[Stream, Mapping[str, float]]:
        """By period. Every part has a stream without a route, even if it is empty."""
        if not self.shop.demand:
            return {Stream(part): {self.periods[0]: 1.0} for part in self.shop.part_names}
        found: dict[Stream, dict[str, float]] = {
            Stream(part): dict(self.component_demand.get(part, {})) for part in self.shop.part_names
        }
        for (_, period, _), shares in self.shares.items():
            for stream, pieces, _ in shares:
                own = found.setdefault(stream, {})
                own[period] = round(own[period] + pieces, DECIMALS) if period in own else pieces
        return found

    def opening_stock(self, stream: Stream) -> float:
        return (self.shop.part(stream.part).stock or 0.0) if stream.is_free else 0.0

    @cached_property
    def divisible_parts(self) -> frozenset[str]:
        """Parts whose demand or opening stock is not in whole pieces."""
        return frozenset(
            stream.part
            for stream, demand in self.demand.items()
            if any(quantity % 1 for quantity in (*demand.values(), self.opening_stock(stream)))
        )

    @cached_property
    def kinds(self) -> Mapping[str, str]:
        return {name: self.shop.machine(name).kind or "cell" for name in self.shop.machine_names}

    @property
    def workers(self) -> tuple[str, ...]:
        return workers_of(self.shop)

    @cached_property
    def skills(self) -> Mapping[tuple[str, str], str]:
        """The level of each (worker, machine) pair that has one."""
        return skill_levels(self.shop)

    @cached_property
    def grouped(self) -> tuple[Name, ...]:
        """The machines and workers that are in cells."""
        homed = {worker for worker, machine in self.skills if self.kinds[machine] == "cell"}
        machines = [("machine", name) for name, kind in self.kinds.items() if kind == "cell"]
        return (*machines, *(("worker", name) for name in self.workers if name in homed))

    @cached_property
    def capacity(self) -> Mapping[tuple[str, Name], Capacity]:
        """By period and name. An outside machine is always there, without limit."""
        found = {}
        for period in self.periods:
            for kind, names in (("machine", tuple(self.kinds)), ("worker", self.workers)):
                for name in names:
                    row = (self.shop.machine if kind == "machine" else self.shop.worker)(name, period)
                    is_outside = kind == "machine" and self.kinds[name] == "outside"
                    units = 1 if is_outside or row.count is None else row.count
                    found[period, (kind, name)] = Capacity(units, *self.shop.timeline.hours(kind, name, period))
        return found

    def usable(self, period: str, name: Name) -> Capacity:
        """Gives the capacity that a plan may use. `max_load` takes a machine's overtime first, and then its hours."""
        capacity = self.capacity[period, name]
        if self.max_load is None or name[0] != "machine" or capacity.hours == math.inf:
            return capacity
        most = self.max_load * capacity.hours
        overtime = min(capacity.overtime_hours, max(0.0, most - capacity.hours))
        return Capacity(capacity.units, min(capacity.hours, most), overtime)

    @cached_property
    def max_load(self) -> float | None:
        share: float | None = self.shop.setting("max_load")
        return share

    def units(self, period: str, kind: str) -> int:
        """The machine units, or the heads, that are in cells."""
        return sum(self.capacity[period, name].units for name in self.grouped if name[0] == kind)

    def most_heads(self, worker: str) -> int:
        return max(self.capacity[period, ("worker", worker)].units for period in self.periods)

    def is_away(self, worker: str, period: str) -> bool:
        capacity = self.capacity[period, ("worker", worker)]
        return capacity.units == 0 or capacity.hours == 0

    def slowdown(self, machine: str, period: str) -> float:
        return slowdown(self.shop, machine, period)

    @cached_property
    def today(self) -> Mapping[Name, Mapping[str, int]]:
        """Today's units or heads by cell, for the names that are listed and can be in cells."""
        found: dict[Name, dict[str, int]] = {}
        grouped = set(self.grouped)
        for row in self.shop.cells:
            if (row.kind, row.name) in grouped:
                found.setdefault((row.kind, row.name), {})[row.cell] = 1 if row.count is None else row.count
        return found

    @cached_property
    def todays_sizes(self) -> Mapping[str, int]:
        """Machine units by cell, for every cell that `cells` names."""
        sizes = dict.fromkeys((row.cell for row in self.shop.cells), 0)
        for (kind, _), cells in self.today.items():
            for cell, units in cells.items():
                sizes[cell] += units if kind == "machine" else 0
        return sizes

    @cached_property
    def floor(self) -> Floor:
        return Floor(self.shop, map(self.shop.machine, self.kinds))
