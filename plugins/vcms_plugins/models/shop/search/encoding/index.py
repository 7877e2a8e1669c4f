"""The name behind each index."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from vcms_plugins.models.routing import Step
from vcms_plugins.models.shop.problem import Rule, ShopProblem
from vcms_plugins.models.shop.problem.facts import Name, Stream
from vcms_plugins.models.shop.search.bookkeeping.data import APART, FORBID, PIN, TOGETHER
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

_RULE_KINDS = {"pin": PIN, "forbid": FORBID, "together": TOGETHER, "apart": APART}


class Product(NamedTuple):
    part: str
    streams: list[Stream]
    routes: list[str | None]


class Route(NamedTuple):
    part: str
    name: str | None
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
        self.routes = [Route(p.part, r, facts.routes[p.part][r]) for p in self.products for r in p.routes]

    def _find_products(self) -> list[Product]:
        facts, streams = self.facts, defaultdict(list)
        for stream, demand in facts.demand.items():
            if any(demand.values()) or facts.opening_stock(stream):
                streams[stream[0]].append(stream)
        found = []
        for part, own in streams.items():
            own.sort(key=lambda stream: stream[1] is None)
            if own[-1][1] is None:
                found.append(Product(part, own, list(facts.routes[part])))
            elif ("part", part) in self._rules:
                found.append(Product(part, own, [route for _, route in own]))
            else:
                found += [Product(part, [stream], [stream[1]]) for stream in own]
        return found

    def by_period(self, rows: Iterable[Iterable[float]]) -> Floats:
        """Gives the rows as an array with a column for each period."""
        return floats(value for row in rows for value in row).reshape(-1, len(self.periods))

    def rule_arrays(self, names: Sequence[Name]) -> tuple[Ints, Ints, Ints, Flags]:
        """Gives each name's first rule, and each rule's kind, other side and periods."""
        own = [self._rules.get(name, {}) for name in names]
        rules = [rule for each in own for rule in each]
        others = (
            self.cell_index[r.other] if r.rule in ("pin", "forbid") else self.member_index[r.kind, r.other]
            for r in rules
        )
        holds = self.by_period(periods for each in own for periods in each.values()).astype(np.bool_)
        return firsts(own), ints(_RULE_KINDS[rule.rule] for rule in rules), ints(others), holds
