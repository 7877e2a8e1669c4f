"""A shop as the `shop` model reads it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from vcms_api import TABLES, Plan, Problem, Shop
from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.models.routing import Times, find_step
from vcms_plugins.models.shop.problem import remarks, workload
from vcms_plugins.models.shop.problem.additions import Additions
from vcms_plugins.models.shop.problem.cells import Cells, todays_cells
from vcms_plugins.models.shop.problem.facts import Facts
from vcms_plugins.models.shop.problem.lot_rules import LotRules
from vcms_plugins.models.shop.problem.orders import Order
from vcms_plugins.models.shop.problem.prices import ModeratePrices, Prices
from vcms_plugins.models.shop.problem.timing import Timing
from vcms_plugins.models.shop.problem.workload import Workload, choose_workload
from vcms_plugins.models.tolerance import exceeds

_MOST_PATHS = 4000
"""With more paths than this, the integer program grows too large for a proof."""


class Rule(NamedTuple):
    """A rule is one of the planner's `pin`, `forbid`, `together` and `apart`, in a period in which it holds."""

    rule: str
    kind: str
    name: str
    other: str
    fewest: int = 1
    """The units or heads that a pin keeps in its cell."""

    @property
    def names(self) -> tuple[str, ...]:
        """Gives the machines, workers or parts that the rule is about."""
        return (self.name, self.other) if self.rule in ("together", "apart") else (self.name,)

    def __str__(self) -> str:
        phrase = {"pin": "to", "forbid": "in"}.get(self.rule, "and")
        times = f" ×{self.fewest}" if self.fewest > 1 else ""
        return f'{self.rule} {self.kind} "{self.name}"{times} {phrase} "{self.other}"'


@dataclass(frozen=True)
class ShopProblem(Problem):
    """The problem holds what the scorer and the forms read. `scored.py` adds the methods that need them."""

    facts: Facts
    lot_rules: LotRules
    prices: Prices
    additions: Additions
    cells: Cells
    cell_defaults: Sequence[str]
    keep_today: bool = False
    """Whoever is in a cell today stays there, in place of the rules."""
    most: Mapping[str, float] = field(default_factory=dict)
    """In a trade-off, the most pieces that may be `short` and `bought`."""
    held: Mapping[str, Sequence[Rule]] = field(default_factory=dict)
    """By period, the rules that hold a plan's cells in place, beside the planner's."""

    @cached_property
    def workload(self) -> Workload:
        """Gives the limits on a cell's hours. Today's cells are taken as they are, so they have none."""
        return Workload() if self.keep_today else choose_workload(self.facts, self.prices, len(self.cells.names))

    @cached_property
    def timing(self) -> Timing:
        """Gives what the lead time depends on, apart from the plan."""
        return Timing(self.facts)

    @cached_property
    def settings(self) -> Mapping[str, Any]:  # type: ignore[override]
        return {
            "model": "shop",
            "cells": len(self.cells.names),
            "min_cell_size": self.cells.min_size,
            "max_cell_size": self.cells.max_size,
            "min_cell_workers": self.cells.min_workers,
            "loan_cost": self.prices.loan,
            "change_cost": self.prices.change,
            **self.lot_rules.settings,
            **self.workload.settings,
        }

    @cached_property
    def assumed(self) -> Sequence[str]:  # type: ignore[override]
        return (
            *self.additions.assumed(),
            *self.cell_defaults,
            *self.workload.assumed,
            *self.prices.assumed(),
            *self.lot_rules.assumed(),
            *remarks.assumptions(self.facts),
        )

    @cached_property
    def warnings(self) -> Sequence[str]:  # type: ignore[override]
        return (
            *remarks.warnings(self.facts),
            *self.lot_rules.warnings(),
            *workload.warnings(self.facts, self.prices, self.workload, len(self.cells.names)),
        )

    @cached_property
    def provable(self) -> bool:  # type: ignore[override]
        """A plan in cells that are held is only a comparison, and not worth a proof."""
        return not (self.keep_today or self.held) and self.keeps_all_names and self.has_few_paths

    @cached_property
    def has_few_paths(self) -> bool:
        """Whether the formulation can give every path of every part a lot of its own in every period."""
        facts, cells, paths = self.facts, len(self.cells.names), 0
        courses = {course for stream in facts.demand for course in facts.courses(stream)}
        for steps in map(facts.steps, courses):
            choices = (sum(cells if facts.kinds[m] == "cell" else 1 for m in step.machines) for step in steps)
            paths += len(facts.periods) * math.prod(choices)
            if paths > _MOST_PATHS:
                return False
        return True

    @property
    def keeps_all_names(self) -> bool:
        """False with fewer cells than today: a plan may then keep other names of today's than the usual ones."""
        return self.facts.todays_sizes.keys() <= set(self.cells.names)

    def rules(self, period: str) -> list[Rule]:
        """Gives the rules in force in a period. A rule rests while a name in it has no unit or head, and
        a pin keeps no more than there are."""

        def fewest(row: Any) -> int:
            capacity = self.facts.capacity.get((period, (row.kind, row.name)))
            return min(row.count or 1, capacity.units) if capacity else 1

        def rests(rule: Rule) -> bool:
            capacities = (self.facts.capacity.get((period, (rule.kind, name))) for name in rule.names)
            return any(capacity and capacity.units == 0 for capacity in capacities)

        if self.keep_today:
            return []
        rows = (row for row in self.facts.shop.rules if row.period in (None, period))
        given = (Rule(row.rule, row.kind, row.name, row.other, fewest(row)) for row in rows)
        return [rule for rule in dict.fromkeys((*given, *self.held.get(period, ()))) if not rests(rule)]

    def periods_for(self, order: Order) -> Sequence[str]:
        """Gives the periods in which an order can be made: up to its own, and later ones for as long as it may wait."""
        periods = self.facts.periods
        last = periods.index(order.period)
        while last + 1 < len(periods) and self.prices.part(order.stream.part, periods[last]).delay is not None:
            last += 1
        return periods[: last + 1]

    def hours_of_operation(self, step: Any, pieces: float, period: str) -> float:
        """Gives the setup and the run time of a lot of good pieces. A test holds these hours to the scorer's."""
        is_as_written = step.worker is None and not self.facts.has_scrap_or_efficiency
        times = step if is_as_written else self._slowest(step)
        return (times.setup or 0.0) + pieces * (times.time or 0.0)

    def load_of_operation(self, step: Any, pieces: float, period: str) -> float:
        """Gives the lot's hours, stretched by the machine's breakdowns."""
        return self.hours_of_operation(step, pieces, period) * self.facts.slowdown(step.machine, period)

    def labour_of_operation(self, step: Any, pieces: float, period: str) -> float:
        """Gives the setup and the attended time of a lot."""
        times = self._slowest(step)
        return times.setup + pieces * times.labour_time

    def planned_demand(self, shop: Shop) -> Sequence[Any]:
        """Gives the shop's demand, with the pieces that assemblies need added to their components' rows."""
        rows = {(row.part, row.period, row.route): row for row in shop.demand}
        for part, by_period in self.facts.component_demand.items():
            for period, pieces in by_period.items():
                row = rows.get((part, period, None)) or TABLES["demand"].whole_row((part, period, None, 0.0))
                rows[part, period, None] = row._replace(quantity=row.quantity + pieces)
        return tuple(rows.values())

    def hours_of_demand(self, shop: Shop, demand: Any) -> float:
        """Gives the hours of one lot for the pieces in progress at each step, and of one for the row's others."""
        in_progress: dict[Stream, float] = defaultdict(float)
        for share in self.facts.shares.get((demand.part, demand.period, demand.route), ()) if shop.orders else ():
            if share.stream.operation is not None:
                in_progress[share.stream] += share.pieces
        not_begun = demand.quantity - sum(in_progress.values())
        hours = 0.0
        if not in_progress or exceeds(not_begun, 0):
            hours = super().hours_of_demand(shop, demand._replace(quantity=not_begun))
        for stream, pieces in in_progress.items():
            for step in self.facts.steps(Course(*stream)):
                times = next(iter(step.machines.values()))
                hours += times.setup + pieces * times.time
        return hours

    def pieces_a_trip(self, shop: Shop, part: str, route: str | None, period: str) -> float:
        """Gives the batch or, where an order is one trip, the part's mean order."""
        return self.lot_rules.batch(part, route, period)

    def price_of_crossing(self, part: str, period: str) -> float:
        """Gives the part's `crossing_cost`, or the one that is assumed."""
        return self.prices.part(part, period).crossing

    def _slowest(self, step: Any) -> Times:
        """Gives the times for a row of the routings. Of rows that differ only in their worker, the slowest counts."""
        operation = find_step(self.facts.routes[step.part][step.route], step.operation)
        assert operation
        return operation.machines[step.machine]

    def as_today(self) -> "ShopProblem | None":
        if not any(self.facts.todays_sizes.values()):
            return None
        cells = todays_cells(self.facts, self.cells)
        return replace(self, cells=cells, additions=self.additions.in_cells(cells.names), keep_today=True)

    def with_cells_of(self, plan: Plan, periods: Sequence[str]) -> "ShopProblem":
        """Gives the problem with every unit and head pinned to its cell in the plan."""
        held: dict[str, list[Rule]] = defaultdict(list)
        for row in plan.cells:
            if row.period in periods and row.kind != "part" and round(row.count):
                held[row.period].append(Rule("pin", row.kind, row.name, row.cell, round(row.count)))
        return replace(self, held=dict(held))

    def for_choosing_cells(self, plan: Plan) -> "ShopProblem | None":
        """Gives the problem at moderate prices, if the plan leaves pieces short whose price is only assumed."""
        short = (row for row in plan.supply if exceeds(row.short, 0))
        if any(self.facts.shop.part(row.part, row.period).shortage_cost is None for row in short):
            return replace(self, prices=ModeratePrices(self.facts, self.lot_rules, self.additions))
        return None


def hold_to(problem: ShopProblem, cheapest: Plan) -> ShopProblem:
    """Making nothing would level any load. So no more may go short, or be bought, than at the least cost found."""
    return replace(problem, most={n: sum(getattr(row, n) for row in cheapest.supply) for n in ("short", "bought")})
