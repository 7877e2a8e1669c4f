"""How demand may be cut into lots, and how a lot's trips are counted."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

from vcms_api import listing, natural_key
from vcms_plugins.floor.streams import DECIMALS, Course, Stream
from vcms_plugins.models.routing import Step, Times
from vcms_plugins.models.shop.problem.facts import Capacity, Facts
from vcms_plugins.models.shop.problem.orders import Order, mean_orders, open_orders
from vcms_plugins.models.tolerance import exceeds

NO_LOT_RULES = {"min_lot_size": 0, "min_lot_share": 0, "split_orders": "yes", "split_parts": "yes", "trip": "piece"}
"""With these settings, demand may be cut in any way, and each piece without a batch is a trip."""
_USUAL_SHARE = 0.2
_FEWEST_PIECES = 2
"""Under `min_lot_share`, no single piece is split off, however small the orders are."""
_MOST_OF_A_UNIT = 0.5
"""`min_lot_share` asks for no lot that takes more than this share of a machine unit's hours in a period."""


def operation_key(part: str, step: Step) -> Hashable:
    """Steps of a part's routes are the same operation if they have the same number and the same machines."""
    return part, natural_key(step.operation), frozenset(step.machines)


class LotRules:
    """The settings about lots, with their defaults."""

    def __init__(self, facts: Facts) -> None:
        self._facts, self._shop = facts, facts.shop
        setting, has_orders = facts.shop.setting, bool(facts.shop.orders)
        self.keeps_orders_whole: bool = setting("split_orders") == "no"
        self.keeps_parts_together: bool = setting("split_parts") == "no"
        self.min_size: float = setting("min_lot_size") or 0
        self._is_share_assumed = has_orders and setting("min_lot_size") is None and setting("min_lot_share") is None
        self._min_share: float = _USUAL_SHARE if self._is_share_assumed else setting("min_lot_share") or 0
        self._trip: str = setting("trip") or ("order" if has_orders else "piece")
        self.has_least_lots = bool(self.min_size or self._min_share) and not self.keeps_orders_whole
        self._least_lots: dict[Course, Mapping[str, float]] = {}

    @property
    def settings(self) -> Mapping[str, Any]:
        """Gives the settings as they are in force."""
        return {
            "min_lot_size": self.min_size,
            "min_lot_share": self._min_share,
            "split_orders": "no" if self.keeps_orders_whole else "yes",
            "split_parts": "no" if self.keeps_parts_together else "yes",
            "trip": self._trip,
        }

    @cached_property
    def orders(self) -> Mapping[Stream, list[Order]]:
        """What opening stock leaves of each stream's orders."""
        return open_orders(self._facts)

    @cached_property
    def _mean_orders(self) -> Mapping[str, float]:
        return mean_orders(self._facts)

    def batch(self, part: str, route: str | None, period: str | None = None) -> float:
        """Gives the pieces a trip."""
        given = self._shop.route(part, route).batch or self._shop.part(part, period).batch
        return given or (self._mean_orders[part] if self._trip == "order" else 1.0)

    def least_lot(self, course: Course, period: str) -> float:
        """Gives the fewest pieces that a lot may hold. That is never more than its demand needs."""
        if not self.has_least_lots:
            return 0.0
        if course not in self._least_lots:
            self._least_lots[course] = self._least_by_period(course)
        return self._least_lots[course][period]

    def _least_by_period(self, course: Course) -> Mapping[str, float]:
        least = dict.fromkeys(self._facts.periods, self._usual_least(course))
        served = {Stream(*course)} if course.operation else {Stream(*course), Stream(course.part)}
        for stream in served:
            needs: dict[str, float] = {}
            for order in self.orders.get(stream, ()):
                needs[order.period] = needs.get(order.period, 0.0) + order.pieces
            smallest_need = min(needs.values(), default=math.inf)
            least = {period: min(pieces, needs.get(period, smallest_need)) for period, pieces in least.items()}
        return least

    def _usual_least(self, course: Course) -> float:
        is_whole = course.part not in self._facts.divisible_parts
        by_share = 0.0
        if self._min_share:
            by_share = max(self._min_share * self._mean_orders[course.part], _FEWEST_PIECES if is_whole else 0)
            by_share = min(by_share, self._largest_lot(course, lambda own: _MOST_OF_A_UNIT * own.hours))
        least = round(max(self.min_size, by_share), DECIMALS)
        return math.ceil(least) if is_whole else least

    def _largest_lot(self, course: Course, hours_of: Callable[[Capacity], float]) -> float:
        """Gives the pieces that fit through every step in the best period, if each machine has those hours."""
        facts = self._facts

        def room(period: str, machine: str, times: Times) -> float:
            capacity = facts.capacity[period, ("machine", machine)]
            free = hours_of(capacity) / facts.slowdown(machine, period) - times.setup if capacity.units else -1.0
            if free < 0:
                return 0.0
            return free / times.time if times.time else math.inf

        return max(
            min(max(room(period, *choice) for choice in step.machines.items()) for step in facts.steps(course))
            for period in facts.periods
        )

    def assumed(self) -> Iterator[str]:
        """Gives a sentence for each default that can bear on the plan."""
        shop = self._shop
        unbatched = [
            part
            for part, routes in self._facts.routes.items()
            if shop.part(part).batch is None and any(shop.route(part, route).batch is None for route in routes)
        ]
        if unbatched and self._trip == "order":
            yield f"batch = the part's mean order, so that an order is one trip, for {listing(unbatched)}."
        elif unbatched:
            yield f"batch = 1, so that each piece is a trip, for {listing(unbatched)}."
        if self._is_share_assumed and self.has_least_lots:
            yield (
                f"min_lot_share = {_USUAL_SHARE:g}, so that no lot of less than {_USUAL_SHARE:.0%} of a part's "
                "mean order is split off. With split_orders = no, every order stays whole."
            )

    def warnings(self) -> Iterator[str]:
        """Tells of a setting without effect, and of orders that no lot can hold."""
        if not self.keeps_orders_whole:
            return
        if self.min_size:
            yield "min_lot_size has no effect with split_orders = no, since a lot may always hold one whole order."
        too_large = []
        for stream, orders in self.orders.items():
            courses = self._facts.courses(stream) if orders else []
            largest = max((self._largest_lot(course, _all_hours) for course in courses), default=0.0)
            too_large += [own.name or own.stream.part for own in orders if exceeds(own.pieces, largest)]
        if too_large:
            yield (
                "With split_orders = no, these orders fit into no period, so they are short or bought: "
                f"{listing(dict.fromkeys(too_large))}. Divide them, or set split_orders = yes."
            )


def _all_hours(capacity: Capacity) -> float:
    return capacity.units * (capacity.hours + capacity.overtime_hours)
