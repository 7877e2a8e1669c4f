"""The name behind each index."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.models.routing import Step
from vcms_plugins.models.shop.problem import Rule, ShopProblem
from vcms_plugins.models.shop.problem.additions import MACHINE_HOURS, PIECES, TRIPS
from vcms_plugins.models.shop.problem.facts import Name
from vcms_plugins.models.shop.problem.orders import Order
from vcms_plugins.models.shop.problem.prices import PartPrices
from vcms_plugins.models.shop.search.bookkeeping.data import APART, FORBID, PIN, TOGETHER
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

_RULE_KINDS = {"pin": PIN, "forbid": FORBID, "together": TOGETHER, "apart": APART}
Rules = Mapping[Rule, list[bool]]
"""For each rule, whether it holds in each period."""


class Product(NamedTuple):
    """Streams of one part whose lots are planned together. Pieces in progress at a step are a product alone."""

    part: str
    streams: list[Stream]
    courses: list[Course]


class Route(NamedTuple):
    course: Course
    steps: Sequence[Step]


class Index:
    """The index numbers the members, skills, products, streams and routes."""

    def __init__(self, problem: ShopProblem) -> None:
        self.problem, facts = problem, problem.facts
        self.facts, self.prices = facts, problem.prices
        self.periods = facts.periods
        self.members = [*(("machine", name) for name in facts.kinds), *(("worker", name) for name in facts.workers)]
        self.member_index = {name: index for index, name in enumerate(self.members)}
        self.cell_index = {name: index for index, name in enumerate(problem.cells.names)}
        self.skills = [pair for pair in facts.skills if facts.kinds[pair[1]] != "outside"]
        self._rules: dict[Name, dict[Rule, list[bool]]] = defaultdict(dict)
        for t, period in enumerate(self.periods):
            for rule in problem.rules(period):
                both = (rule, rule._replace(name=rule.other, other=rule.name))
                for side in both if rule.rule in ("together", "apart") else both[:1]:
                    self._rules[side.kind, side.name].setdefault(side, [False] * len(self.periods))[t] = True
        self.products = self._find_products()
        self.streams = [stream for product in self.products for stream in product.streams]
        self.routes = [Route(course, facts.steps(course)) for product in self.products for course in product.courses]
        self.orders = list(map(self._orders_of, self.products))
        """These are each product's orders, if they must stay whole."""

    def _orders_of(self, product: Product) -> list[Order]:
        rules = self.problem.lot_rules
        if not rules.keeps_orders_whole:
            return []
        orders = (order for stream in product.streams for order in rules.orders[stream])
        return sorted(orders, key=lambda order: (order.stream.is_free, self.periods.index(order.period), -order.pieces))

    def _find_products(self) -> list[Product]:
        facts, streams = self.facts, defaultdict(list)
        wanted = [own for own, demand in facts.demand.items() if any(demand.values()) or facts.opening_stock(own)]
        found = []
        for stream in wanted:
            if stream.operation is None:
                streams[stream.part].append(stream)
            else:
                found.append(Product(stream.part, [stream], facts.courses(stream)))
        for part, own in streams.items():
            own.sort(key=lambda stream: stream.is_free)
            if own[-1].is_free:
                found.append(Product(part, own, facts.courses(own[-1])))
            elif ("part", part) in self._rules:
                found.append(Product(part, own, [Course(*stream) for stream in own]))
            else:
                found += [Product(part, [stream], facts.courses(stream)) for stream in own]
        return found

    def hourly_cost(self, machine: str, period: str) -> float:
        """Gives the cost of a machine's hour, with what the plugins charge for it in any cell."""
        return self.prices.running(machine, period) + self.problem.additions.price(MACHINE_HOURS, period, machine)

    def part_prices(self, part: str, period: str) -> PartPrices:
        """Gives a part's prices, with what the plugins charge for its pieces and for its trips between any cells."""
        own, additions = self.prices.part(part, period), self.problem.additions
        if not additions.costs:
            return own
        return own._replace(
            crossing=own.crossing + additions.price(TRIPS, period, part),
            production=own.production + additions.price(PIECES, period, part),
        )

    def by_period(self, rows: Iterable[Iterable[float]]) -> Floats:
        """Gives the rows as an array with a column for each period."""
        return floats(value for row in rows for value in row).reshape(-1, len(self.periods))

    def rules_of_member(self, name: Name) -> Rules:
        """Gives the rules for a machine or a worker."""
        return self._rules.get(name, {})

    def rules_of_product(self, product: Product) -> Rules:
        """Gives the rules for the product's part. A pin does not hold for pieces in progress."""
        rules = self._rules.get(("part", product.part), {})
        if product.streams[0].operation is None:
            return rules
        return {rule: periods for rule, periods in rules.items() if rule.rule != "pin"}

    def rule_arrays(self, own: Sequence[Rules]) -> tuple[Ints, Ints, Ints, Flags]:
        """Gives the first rule of each member or product, and each rule's kind, other side and periods."""
        rules = [rule for each in own for rule in each]
        others = (
            self.cell_index[r.other] if r.rule in ("pin", "forbid") else self.member_index[r.kind, r.other]
            for r in rules
        )
        holds = self.by_period(periods for each in own for periods in each.values()).astype(np.bool_)
        return firsts(own), ints(_RULE_KINDS[rule.rule] for rule in rules), ints(others), holds
