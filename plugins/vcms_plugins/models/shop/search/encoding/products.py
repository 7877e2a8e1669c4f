"""Products, with their demand, routes and options, as arrays."""

import math
from typing import Any

import numpy as np

from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Members, Products
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints, over_ranges
from vcms_plugins.models.shop.search.encoding.index import Index
from vcms_plugins.models.shop.search.encoding.lot_rules import encode_lot_rules
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_SPARE_LOTS = 20_000
"""There is room for this many split lots, shared out among the products."""
_LEAST_SPLITS = 4
_SPLITS_A_FULL_UNIT = 2
"""Each product has some room of its own, and more for each machine unit that it fills."""
_NEGLIGIBLE_PIECES = 1e-7
_NEGLIGIBLE_SHARES = (1e-15, 1e-11)
"""Less of a divisible product counts as none. It is held between these shares of the demand, to stay above rounding."""


def encode_products(index: Index, members: Members) -> Products:
    """Gives the products' arrays, with room for their lots."""
    facts, shop, products = index.facts, index.facts.shop, index.products
    lot_rules = index.problem.lot_rules
    prices = [[index.part_prices(product.part, period) for period in index.periods] for product in products]

    def price(name: str) -> Floats:
        """Gives a price by product and period, which is infinite for what cannot be done."""
        costs = ((getattr(part, name) for part in own) for own in prices)
        return index.by_period((math.inf if cost is None else cost for cost in own) for own in costs)

    first_stream, first_route = firsts(p.streams for p in products), firsts(p.courses for p in products)
    product_of = np.repeat(ints(range(len(products))), np.diff(first_stream))
    demand = index.by_period((facts.demand[s].get(period, 0.0) for period in index.periods) for s in index.streams)
    pieces = over_ranges(np.add, demand.sum(axis=1), first_stream)
    whole = np.array([product.part not in facts.divisible_parts for product in products], dtype=np.bool_)
    courses = [route.course for route in index.routes]
    batch = index.by_period((lot_rules.batch(c.part, c.route, period) for period in index.periods) for c in courses)
    crossing = np.repeat(price("crossing"), np.diff(first_route), axis=0) / batch
    route_index = {course: at for at, course in enumerate(courses)}
    stream_index = {stream: at for at, stream in enumerate(index.streams) if not stream.is_free}

    steps = _Steps(index, members)
    lots = over_ranges(np.add, (demand > 0).sum(axis=1), first_stream) + len(index.periods)
    lots += steps.room_for_splits(first_route, pieces)
    longest = over_ranges(np.maximum, np.diff(steps.first_step), first_route)
    users = _users(index, demand.sum(axis=1) * crossing[first_route[product_of], 0])
    first_rule, rule_kind, rule_cell, rule_holds = index.rule_arrays(list(map(index.rules_of_product, products)))
    least_cost = price("production") + over_ranges(np.minimum, steps.least_running_cost(), first_route)
    cheapest = np.minimum.reduce([least_cost, price("subcontract"), price("shortage")]).min(axis=1)
    return Products(
        first_stream=first_stream,
        first_route=first_route,
        first_lot=firsts(lots),
        first_path=np.cumsum(np.concatenate([ints([0]), np.repeat(longest, lots)])),
        whole=whole,
        negligible=np.where(whole, 0.5, np.clip(_NEGLIGIBLE_PIECES, *(share * pieces for share in _NEGLIGIBLE_SHARES))),
        **{
            f"{name}_cost": price(name)
            for name in ("travel", "production", "holding", "subcontract", "shortage", "delay")
        },
        least_cost=least_cost,
        first_rule=first_rule,
        rule_kind=rule_kind,
        rule_cell=rule_cell,
        rule_holds=rule_holds,
        product_of=product_of,
        stream_route=ints(NOBODY if stream.is_free else route_index[Course(*stream)] for stream in index.streams),
        demand=demand,
        stock=floats(map(facts.opening_stock, index.streams)),
        usual_lot=np.maximum(demand.sum(axis=1) / np.maximum(1, (demand > 0).sum(axis=1)), 1e-9),
        least_total=demand.sum(axis=1) * cheapest[product_of],
        first_step=steps.first_step,
        route_stream=ints(stream_index.get(Stream(*course), NOBODY) for course in courses),
        setup_cost=floats(shop.route(course.part, course.route).setup_cost or 0.0 for course in courses),
        crossing_cost=crossing,
        first_option=steps.first_option,
        **steps.options(),
        **encode_lot_rules(index, members),
        first_user=firsts(users),
        user=ints(stream for own in users for stream in own),
    )


def demand_beyond_stock(products: Products) -> Floats:
    """Gives the demand by stream and period that is left once opening stock has met the earliest."""
    from_stock = np.minimum(products.demand.cumsum(axis=1), products.stock[:, None])
    left: Floats = products.demand - np.diff(from_stock, axis=1, prepend=0.0)
    return left


class _Steps:
    """The steps of all routes. Each alternative machine gives one option for each of its slots."""

    def __init__(self, index: Index, members: Members) -> None:
        self._index, self._members = index, members
        steps = [step.machines for route in index.routes for step in route.steps]
        self._machine = ints(index.member_index["machine", name] for step in steps for name in step)
        times = floats(figure for step in steps for own in step.values() for figure in own)
        self._time, self._setup, self._labour_time = times.reshape(-1, 3).T
        self._slots = np.diff(members.first_slot)[self._machine]
        self._first_alternative = firsts(steps)
        self.first_step = firsts(route.steps for route in index.routes)
        self.first_option = firsts(self._slots)[self._first_alternative]

    def options(self) -> dict[str, Floats | Ints]:
        facts = self._index.facts
        staffed = np.array([bool(facts.workers) and kind != "outside" for kind in facts.kinds.values()])
        of_alternative = {
            "time": self._time,
            "setup": self._setup,
            "labour_time": np.where(staffed[self._machine], self._labour_time, 0.0),
            "labour_setup": np.where(staffed[self._machine], self._setup, 0.0),
        }
        offset = np.repeat(self._members.first_slot[self._machine] - firsts(self._slots)[:-1], self._slots)
        figures = {name: np.repeat(values, self._slots) for name, values in of_alternative.items()}
        return {"slot": offset + np.arange(len(offset)), **figures}

    def least_running_cost(self) -> Any:
        """Gives the least running cost of a piece, by route and period."""
        running = self._time[:, None] * self._members.hourly_cost.T[self._machine]
        return over_ranges(np.add, over_ranges(np.minimum, running, self._first_alternative), self.first_step)

    def room_for_splits(self, first_route: Ints, pieces: Floats) -> Any:
        """Gives each product's spare lots: more if it fills whole machines, but no more than it has options."""
        hours, first_step = self._members.hours, self.first_step[first_route]
        unit_hours = np.where(hours > 0, hours, np.inf).min(axis=0)[self._machine]
        units_filled = over_ranges(np.add, self._time / unit_hours, self._first_alternative[first_step]) * pieces
        room = _LEAST_SPLITS + _SPLITS_A_FULL_UNIT * units_filled + _SPARE_LOTS // max(1, len(pieces))
        return np.minimum(room, np.diff(self.first_option[first_step]) * len(hours)).astype(np.int64)


def _users(index: Index, stake: Floats) -> list[list[int]]:
    """Gives for each machine the streams that can use it, those with most at stake first."""
    users: list[list[int]] = [[] for _ in index.facts.kinds]
    for stream in np.argsort(-stake, kind="stable").tolist():
        routes = map(index.facts.steps, index.facts.courses(index.streams[stream]))
        for name in {name for steps in routes for step in steps for name in step.machines}:
            users[index.member_index["machine", name]].append(stream)
    return users
