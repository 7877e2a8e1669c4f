"""The shop's costs, with defaults from its own scale for those that it does not give.

The yardstick is the *stake*: what crossings would cost if every move left its cell.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

from vcms_api import listing
from vcms_plugins.models.shop.problem.additions import MACHINE_HOURS, PIECES, QUANTITIES, TRIPS, WORKER_HOURS, Additions
from vcms_plugins.models.shop.problem.facts import Facts, Name
from vcms_plugins.models.shop.problem.lot_rules import LotRules

_MODERATE_MARKUP = 2
"""A moderate price is this many times the cost of a dear delivery, which may need both a machine's and a worker's
overtime."""
_BOOK_OF_ORDERS = 50
"""From so many orders on, a shop without prices is taken to deliver late rather than never."""


class PartPrices(NamedTuple):
    """Of one part in one period. None means that it cannot be bought, or cannot be late."""

    crossing: float
    travel: float
    production: float
    holding: float
    subcontract: float | None
    shortage: float
    delay: float | None


class _Stakes(NamedTuple):
    """The stake for each machine hour, and for each machine unit in a period, with the machine hours of all demand."""

    an_hour: float
    a_unit: float
    hours: float


def _either(given: float | None, default: float) -> float:
    return default if given is None else given


def rounded(value: float) -> float:
    """Keeps two digits, which is all that a default can claim."""
    return float(f"{min(value, 1e15):.2g}")


def _span(prices: Iterable[float]) -> str:
    costs = sorted(set(prices))
    return f"{costs[0]:g}" + (f" to {costs[-1]:g}" if len(costs) > 1 else "")


class Prices:
    def __init__(self, facts: Facts, lot_rules: LotRules, additions: Additions) -> None:
        self._facts, self._shop, self._lot_rules = facts, facts.shop, lot_rules
        self._dearest_added = {quantity: additions.dearest(quantity) for quantity in QUANTITIES}
        self._varying = {row.part for row in self._shop.parts if row.period is not None}
        self._parts: dict[tuple[str, str | None], PartPrices] = {}

    @cached_property
    def _stakes(self) -> _Stakes:
        """This reads every routing, so it waits until a price is wanted. An import's totals want none."""
        stake, hours = self._stake_and_hours()
        units = sum(self._facts.units(period, "machine") for period in self._facts.periods)
        return _Stakes(an_hour=stake / hours if hours else 1.0, a_unit=stake / max(1, units), hours=hours)

    @property
    def stake_an_hour(self) -> float:
        return self._stakes.an_hour

    @property
    def hours_of_demand(self) -> float:
        """The hours of all demand on the machines in cells, with one lot a period on each part's first route."""
        return self._stakes.hours

    @cached_property
    def loan(self) -> float:
        """The cost of an hour worked outside the home cell."""
        return _either(self._shop.setting("loan_cost"), rounded(self._stakes.an_hour / 10))

    @cached_property
    def change(self) -> float:
        """The cost of a unit or head that changes cell."""
        return _either(self._shop.setting("change_cost"), rounded(self._stakes.a_unit / 10))

    @cached_property
    def _overtime(self) -> float:
        dearest_hour = max((row.hourly_cost or 0.0 for row in self._shop.machines), default=0.0)
        return rounded(max(2 * self._stakes.an_hour, dearest_hour / 2, 2 * self.loan))

    @cached_property
    def _training(self) -> float:
        return rounded(max(self._stakes.a_unit, 2 * self.change))

    def part(self, part: str, period: str) -> PartPrices:
        key = (part, period if part in self._varying else None)
        if key not in self._parts:
            row = self._shop.part(*key)
            self._parts[key] = PartPrices(
                crossing=_either(row.crossing_cost, 1.0),
                travel=row.travel_cost or 0.0,
                production=row.production_cost or 0.0,
                holding=self._holding(part) if row.holding_cost is None else row.holding_cost,
                subcontract=row.subcontract_cost,
                shortage=self._assumed_shortage(part, period) if row.shortage_cost is None else row.shortage_cost,
                delay=self._delay_of(row),
            )
        return self._parts[key]

    def overtime(self, name: Name, period: str) -> float:
        return _either(self._row(name, period).overtime_cost, self._overtime)

    def training(self, worker: str, machine: str, period: str) -> float:
        cost = _either(self._shop.machine(machine, period).training_cost, self._training)
        return cost * self._facts.most_heads(worker)

    def running(self, machine: str, period: str) -> float:
        return self._shop.machine(machine, period).hourly_cost or 0.0

    def assumed(self) -> Iterator[str]:
        """A sentence for each default that can bear on the plan."""
        facts, shop = self._facts, self._shop
        parts = self._parts_without("crossing_cost")
        if parts:
            yield f"crossing_cost = 1 a trip{self._for(parts, shop.part_names)}."
        parts = self._parts_without("shortage_cost")
        if parts:
            yield (
                f"shortage_cost = {self._shortage:,.0f} a piece{self._for(parts, shop.part_names)}, "
                "so that nothing goes short while it can be made."
            )
        if self._assumes_delay:
            span = _span(map(self._delay, shop.part_names))
            yield (
                f"delay_cost = {span} a piece and period, "
                "so that an order which cannot be on time is late, and not dropped."
            )
        stocked = len(facts.periods) > 1 or any(row.stock for row in shop.parts)
        parts = self._parts_without("holding_cost")
        if stocked and parts:
            span = _span(map(self._holding, parts))
            yield f"holding_cost = {span} a piece and period{self._for(parts, shop.part_names)}."
        if shop.setting("loan_cost") is None and facts.workers:
            yield f"loan_cost = {self.loan:g} an hour worked outside the home cell."
        if shop.setting("change_cost") is None and (len(facts.periods) > 1 or facts.today):
            yield f"change_cost = {self.change:g} for each unit or head that changes cell."
        with_overtime = [(t, name) for (t, name), capacity in facts.capacity.items() if capacity.overtime_hours]
        names = [name[1] for t, name in with_overtime if self._row(name, t).overtime_cost is None]
        if names:
            yield f"overtime_cost = {self._overtime:g} an hour, for {listing(dict.fromkeys(names))}."
        taught = dict.fromkeys(machine for (_, machine), level in facts.skills.items() if level == "trainable")
        names = [m for m in taught if any(shop.machine(m, t).training_cost is None for t in facts.periods)]
        if names:
            yield f"training_cost = {self._training:g} a head, for {listing(names)}."

    @staticmethod
    def _for(names: list[str], among: Iterable[str]) -> str:
        return "" if len(names) == len(list(among)) else f", for {listing(names)}"

    def _row(self, name: Name, period: str) -> Any:
        return (self._shop.machine if name[0] == "machine" else self._shop.worker)(name[1], period)

    def _rows(self, part: str) -> list[Any]:
        """The part's row in each period, or just once if they are all the same."""
        return [self._shop.part(part, t) for t in (self._facts.periods if part in self._varying else [None])]

    def _parts_without(self, column: str) -> list[str]:
        return [p for p in self._shop.part_names if any(getattr(row, column) is None for row in self._rows(p))]

    def _crossing_a_piece(self, part: str, route: str | None) -> float:
        return _either(self._shop.part(part).crossing_cost, 1.0) / self._lot_rules.batch(part, route)

    def _stake_and_hours(self) -> tuple[float, float]:
        """Of all demand, on each part's first route and machines. Without a stake, each lot counts 1."""
        stake = hours = lots = 0.0
        for stream, demand in self._facts.demand.items():
            courses = self._facts.courses(stream)
            course = next((own for own in courses if own.route == stream.route), courses[0])
            pieces, orders = sum(demand.values()), sum(quantity > 0 for quantity in demand.values())
            path = [next(iter(step.machines.items())) for step in self._facts.steps(course)]
            inside = [times for machine, times in path if self._facts.kinds[machine] == "cell"]
            stake += pieces * self._crossing_a_piece(course.part, course.route) * max(0, len(inside) - 1)
            hours += sum(orders * times.setup + pieces * times.time for times in inside)
            lots += orders
        return stake or lots or 1.0, hours

    def _holding(self, part: str) -> float:
        """As much as one crossing, plus a hundredth of the cost of making it."""
        crossing = max(self._crossing_a_piece(part, route) for route in self._facts.routes[part])
        return rounded(crossing + (self._shop.part(part).production_cost or 0.0) / 100) or 0.01

    @cached_property
    def _assumes_delay(self) -> bool:
        """Whether the shop has a book of orders, and says nothing of what it costs to miss one."""
        is_priced = any(row.delay_cost is not None or row.shortage_cost is not None for row in self._shop.parts)
        return len(self._shop.orders) >= _BOOK_OF_ORDERS and len(self._facts.periods) > 1 and not is_priced

    def _delay_of(self, row: Any) -> float | None:
        return self._delay(row.part) if self._assumes_delay else row.delay_cost

    def _delay(self, part: str) -> float:
        """Twice what all crossings and overtime can cost for a piece, but far less than going short."""
        dearest = max(
            len(steps) * self._crossing_a_piece(part, route)
            + self._overtime * sum(max(times.time for times in step.machines.values()) for step in steps)
            for route, steps in self._facts.routes[part].items()
        )
        return rounded(min(2 * (dearest + self._holding(part)), self._shortage / (10 * len(self._facts.periods))))

    @cached_property
    def _dearest_overtime(self) -> float:
        return max(self.overtime(name, period) for period, name in self._facts.capacity)

    @cached_property
    def _farthest(self) -> float:
        floor = self._facts.floor
        return max((floor.distance(a, b) or 0.0 for a in floor.placed for b in floor.placed), default=0.0)

    def _added(self, part: str, route: str | None, lot: float) -> float:
        """Gives the most that the plugins' terms can charge for a piece in a lot of this size."""
        dearest, steps = self._dearest_added, self._facts.routes[part][route]
        if not any(dearest.values()):
            return 0.0
        hours = sum(max(max(t.time, t.labour_time) + t.setup / lot for t in step.machines.values()) for step in steps)
        trips = len(steps) / self._lot_rules.batch(part, route)
        return dearest[PIECES] + trips * dearest[TRIPS] + hours * (dearest[MACHINE_HOURS] + dearest[WORKER_HOURS])

    def _assumed_shortage(self, part: str, period: str) -> float:
        return self._shortage

    @cached_property
    def _shortage(self) -> float:
        """A power of ten, at least ten times the dearest way to deliver one piece of any part."""
        facts = self._facts
        running = max(self.running(machine, period) for machine in facts.kinds for period in facts.periods)
        slow = max(facts.slowdown(machine, period) for machine in facts.kinds for period in facts.periods)
        trainable = [pair for pair, level in facts.skills.items() if level == "trainable"]
        training = max((self.training(*pair, t) for pair in trainable for t in facts.periods), default=0.0)
        an_hour = running + self._dearest_overtime * (1 + slow) + self.loan
        dearest = 1.0
        for part, routes in facts.routes.items():
            for row in self._rows(part):
                waiting = (_either(row.holding_cost, self._holding(part)) + (row.delay_cost or 0)) * len(facts.periods)
                a_piece = waiting + (row.production_cost or 0) + (row.subcontract_cost or 0)
                for route, steps in routes.items():
                    crossing = _either(row.crossing_cost, 1.0) / self._lot_rules.batch(part, route, row.period)
                    a_step = crossing + (row.travel_cost or 0) * self._farthest + training + 4 * self.change
                    hours = sum(max(map(sum, step.machines.values())) for step in steps)
                    a_lot = (self._shop.route(part, route).setup_cost or 0) + hours * an_hour
                    dearest = max(dearest, a_piece + a_lot + len(steps) * a_step + self._added(part, route, 1.0))
        pieces_to_move = max(1.0, self._lot_rules.min_size)  # one more piece may need a lot of its own
        return float(10 ** math.ceil(math.log10(10 * dearest * pieces_to_move)))


class ModeratePrices(Prices):
    """These are the prices by which cells are chosen when pieces go short at an assumed price.

    That price is so high that one piece would outweigh all crossings and changes. Here a piece is worth about what it
    costs to deliver it in a dear way, in the cells as they are.
    """

    def _assumed_shortage(self, part: str, period: str) -> float:
        facts, row = self._facts, self._shop.part(part, period)
        lot = self._mean_lots.get(part, 1.0)
        dearest = 0.0
        for route, steps in facts.routes[part].items():
            a_piece = self._crossing_a_piece(part, route) * len(steps)
            a_piece += (row.travel_cost or 0.0) * self._farthest * (len(steps) - 1)
            a_piece += (self._shop.route(part, route).setup_cost or 0.0) / lot
            for step in steps:
                machine, times = next(iter(step.machines.items()))
                an_hour = self.running(machine, period) + self._dearest_overtime + self.loan
                a_piece += (times.time + times.setup / lot) * an_hour
            dearest = max(dearest, a_piece + self._added(part, route, lot))
        waiting = max(_either(row.holding_cost, self._holding(part)), self._delay_of(row) or 0.0)
        made = dearest + waiting + (row.production_cost or 0.0)
        return min(self._shortage, _MODERATE_MARKUP * max(made, row.subcontract_cost or 0.0))

    @cached_property
    def _mean_lots(self) -> dict[str, float]:
        """Gives each part's mean demand in the periods in which it has any."""
        quantities: dict[str, list[float]] = defaultdict(list)
        for stream, demand in self._facts.demand.items():
            quantities[stream.part] += (pieces for pieces in demand.values() if pieces > 0)
        return {part: fmean(own) for part, own in quantities.items() if own}
