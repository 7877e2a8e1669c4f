"""Turns the problem into the arrays of `data`, and remembers the name behind each index."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence, Sized
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from vcms_plugins.kernels.bundle import Floats, Ints
from vcms_plugins.models.shop.facts import Step, Stream
from vcms_plugins.models.shop.problem import Rule, ShopProblem
from vcms_plugins.models.shop.search.data import (
    APART,
    FORBID,
    NOBODY,
    PIN,
    TOGETHER,
    Data,
    Members,
    Network,
    Products,
)

_RULE_KINDS = {"pin": PIN, "forbid": FORBID, "together": TOGETHER, "apart": APART}
_SPARE_LOTS = 20_000
"""Room for split lots, shared out among the products."""


class Product(NamedTuple):
    part: str
    streams: list[Stream]
    routes: list[str | None]


class Route(NamedTuple):
    part: str
    name: str | None
    steps: Sequence[Step]


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, dtype=np.float64)


def _firsts(sizes: Iterable[int | Sized]) -> Ints:
    return np.cumsum(_ints([0, *(len(size) if isinstance(size, Sized) else size for size in sizes)]))


def _or_never(cost: float | None) -> float:
    return math.inf if cost is None else cost


class Encoding:
    def __init__(self, problem: ShopProblem) -> None:
        self.problem, facts = problem, problem.facts
        self._facts, self._prices = facts, problem.prices
        self.periods = facts.periods
        self.members = [*(("machine", name) for name in facts.kinds), *(("worker", name) for name in facts.workers)]
        self.member_index = {name: index for index, name in enumerate(self.members)}
        self.cell_index = {name: index for index, name in enumerate(problem.cells.names)}
        self.skills = [pair for pair in facts.skills if facts.kinds[pair[1]] != "outside"]
        self._rules: dict[tuple[str, str], dict[Rule, list[bool]]] = defaultdict(dict)
        for t, period in enumerate(self.periods):
            for rule in problem.rules(period):
                both = (rule, rule._replace(name=rule.other, other=rule.name))
                for side in both if rule.rule in ("together", "apart") else both[:1]:
                    self._rules[side.kind, side.name].setdefault(side, [False] * len(self.periods))[t] = True
        self.products = self._find_products()
        self.streams = [stream for product in self.products for stream in product.streams]
        self.routes = [Route(p.part, r, facts.routes[p.part][r]) for p in self.products for r in p.routes]
        members = self._members()
        products = self._products(members)
        self.data = Data(
            periods=len(self.periods),
            members=members,
            network=self._network(members, products),
            products=products,
            affinity=self._affinity(products),
        )

    def _find_products(self) -> list[Product]:
        facts, streams = self._facts, defaultdict(list)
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

    def _by_period(self, rows: Iterable[Iterable[float]]) -> Floats:
        return _floats(value for row in rows for value in row).reshape(-1, len(self.periods))

    def _rule_arrays(self, names: Sequence[tuple[str, str]]) -> tuple[Ints, Ints, Ints, Any]:
        own = [self._rules.get(name, {}) for name in names]
        rules = [rule for each in own for rule in each]
        others = (
            self.cell_index[r.other] if r.rule in ("pin", "forbid") else self.member_index[r.kind, r.other]
            for r in rules
        )
        holds = self._by_period(periods for each in own for periods in each.values()).astype(np.bool_)
        return _firsts(own), _ints(_RULE_KINDS[rule.rule] for rule in rules), _ints(others), holds

    def _members(self) -> Members:
        facts, prices, cells = self._facts, self._prices, self.problem.cells

        def table(figure: Any, names: Sequence[tuple[str, str]] = self.members) -> Floats:
            return self._by_period((figure(period, name) for period in self.periods) for name in names).T

        machines = self.members[: len(facts.kinds)]
        units = table(lambda period, name: facts.capacity[period, name].units).astype(np.int64)
        grouped = _ints(self.member_index[name] for name in facts.grouped)
        slots = np.ones(len(self.members), dtype=np.int64)
        for member in grouped:
            most = max(1, units[:, member].max(), len(facts.today.get(self.members[member], ())))
            slots[member] = min(len(cells.names), most)
        travels = any(row.travel_cost for row in facts.shop.parts)
        placed = [name for name in facts.kinds if travels and name in facts.placed]
        first_rule, rule_kind, rule_other, rule_holds = self._rule_arrays(self.members)
        return Members(
            machines=len(machines),
            cells=len(cells.names),
            stations=slots[: len(machines)].sum(),
            grouped=grouped,
            grouped_machines=(grouped < len(machines)).sum(),
            fewest=_ints([cells.min_size, cells.min_workers if facts.workers else 0]),
            most=_ints([cells.max_size, 2**62]),
            first_slot=_firsts(slots),
            member_of=np.repeat(_ints(range(len(slots))), slots),
            units=np.vstack([units, _ints(sum(facts.today.get(name, {}).values()) for name in self.members)]),
            hours=table(lambda period, name: facts.capacity[period, name].hours),
            overtime_hours=table(lambda period, name: facts.capacity[period, name].overtime_hours),
            overtime_cost=table(lambda period, name: prices.overtime(name, period)),
            slowdown=table(lambda period, name: facts.slowdown(name[1], period), machines),
            hourly_cost=table(lambda period, name: prices.running(name[1], period), machines),
            place=_ints(placed.index(name) if name in placed else NOBODY for _, name in machines),
            distance=_floats(facts.distance(a, b) or 0.0 for a in placed for b in placed).reshape(2 * [len(placed)]),
            listed_today=np.array([name in facts.today for name in self.members]),
            keep_today=self.problem.keep_today,
            change_cost=prices.change,
            first_rule=first_rule,
            rule_kind=rule_kind,
            rule_other=rule_other,
            rule_holds=rule_holds,
        )

    def _products(self, members: Members) -> Products:
        facts, shop, products = self._facts, self._facts.shop, self.products
        prices = [[self._prices.part(product.part, period) for period in self.periods] for product in products]
        steps = [step for route in self.routes for step in route.steps]
        alternatives = [(self.member_index["machine", m], times) for s in steps for m, times in s.machines.items()]
        machine = _ints(index for index, _ in alternatives)
        times = _floats(figure for _, each in alternatives for figure in each).reshape(-1, 3)
        staffed = np.array([bool(facts.workers) and kind != "outside" for kind in facts.kinds.values()])
        slots = np.diff(members.first_slot)[machine]
        first_of_alternative = _firsts(slots)
        first_alternative = _firsts(step.machines for step in steps)
        first_step, first_route = _firsts(r.steps for r in self.routes), _firsts(p.routes for p in products)
        first_option = first_of_alternative[first_alternative]
        of_option = np.repeat(np.arange(len(machine)), slots)

        route_index = {(route.part, route.name): index for index, route in enumerate(self.routes)}
        stream_index = {stream: index for index, stream in enumerate(self.streams)}
        product_of = np.repeat(_ints(range(len(products))), [len(product.streams) for product in products])
        first_stream = _firsts(product.streams for product in products)
        demand = self._by_period((facts.demand[s].get(period, 0.0) for period in self.periods) for s in self.streams)
        crossing = self._by_period(
            (price.crossing / shop.batch(product.part, route, t) for price, t in zip(own, self.periods, strict=True))
            for product, own in zip(products, prices, strict=True)
            for route in product.routes
        )
        production = self._by_period((price.production for price in own) for own in prices)
        running = times[:, :1] * members.hourly_cost.T[machine]
        running = _reduce(np.add, _reduce(np.minimum, running, first_alternative), first_step)
        pieces = _reduce(np.add, demand.sum(axis=1), first_stream)

        # A product gets room for a lot for each demand and each period, and for splits on top of that.
        options = np.diff(first_option[first_step[first_route]])
        unit_hours = np.where(members.hours > 0, members.hours, np.inf).min(axis=0)[machine]
        crowding = _reduce(np.add, times[:, 0] / unit_hours, first_alternative[first_step[first_route]]) * pieces
        splits = np.minimum(options * len(self.periods), 4 + 2 * crowding + _SPARE_LOTS // max(1, len(products)))
        lots = _reduce(np.add, (demand > 0).sum(axis=1), first_stream) + len(self.periods) + splits.astype(np.int64)
        longest = _reduce(np.maximum, np.diff(first_step), first_route)

        stream_route = _ints(NOBODY if stream[1] is None else route_index[stream] for stream in self.streams)
        users: list[list[int]] = [[] for _ in facts.kinds]
        stake = demand.sum(axis=1) * crossing[first_route[product_of], 0]
        for stream in np.argsort(-stake, kind="stable").tolist():
            part, tied = self.streams[stream]
            own = (steps for route, steps in facts.routes[part].items() if tied in (None, route))
            for name in {name for route in own for step in route for name in step.machines}:
                users[self.member_index["machine", name]].append(stream)
        first_rule, rule_kind, rule_cell, rule_holds = self._rule_arrays([("part", p.part) for p in products])
        whole = np.array([product.part not in facts.divisible_parts for product in products], dtype=np.bool_)
        return Products(
            first_stream=first_stream,
            first_route=first_route,
            first_lot=_firsts(lots),
            first_path=np.cumsum(np.concatenate([_ints([0]), np.repeat(longest, lots)])),
            whole=whole,
            crumb=np.where(whole, 0.5, 1e-11 * pieces),
            travel_cost=self._by_period((price.travel for price in own) for own in prices),
            production_cost=production,
            holding_cost=self._by_period((price.holding for price in own) for own in prices),
            subcontract_cost=self._by_period((_or_never(price.subcontract) for price in own) for own in prices),
            shortage_cost=self._by_period((price.shortage for price in own) for own in prices),
            delay_cost=self._by_period((_or_never(price.delay) for price in own) for own in prices),
            least_cost=production + _reduce(np.minimum, running, first_route),
            first_rule=first_rule,
            rule_kind=rule_kind,
            rule_cell=rule_cell,
            rule_holds=rule_holds,
            product_of=product_of,
            stream_route=stream_route,
            demand=demand,
            stock=_floats(map(facts.opening_stock, self.streams)),
            usual_lot=np.maximum(demand.sum(axis=1) / np.maximum(1, (demand > 0).sum(axis=1)), 1e-9),
            first_step=first_step,
            route_stream=_ints(stream_index.get(r[:2], NOBODY) if r.name else NOBODY for r in self.routes),
            setup_cost=_floats(shop.route(route.part, route.name).setup_cost or 0.0 for route in self.routes),
            crossing_cost=crossing,
            first_option=first_option,
            slot=(members.first_slot[machine] - first_of_alternative[:-1])[of_option] + np.arange(len(of_option)),
            time=times[of_option, 0],
            setup=times[of_option, 1],
            labour_time=(times[:, 2] * staffed[machine])[of_option],
            labour_setup=(times[:, 1] * staffed[machine])[of_option],
            first_user=_firsts(users),
            user=_ints(stream for own in users for stream in own),
        )

    def _network(self, members: Members, products: Products) -> Network:
        facts, root = self._facts, len(members.member_of)
        workers = _ints(self.member_index["worker", worker] for worker, _ in self.skills)
        machines = _ints(self.member_index["machine", machine] for _, machine in self.skills)
        slots = [range(*ends) for ends in pairwise(members.first_slot.tolist())]
        arcs = [(root, slot, NOBODY) for slot in range(root) for _ in range(1 + (slot >= members.stations))]
        for skill, (worker, machine) in enumerate(zip(workers, machines, strict=True)):
            arcs += [(pool, station, skill) for pool in slots[worker] for station in slots[machine]]
        links: list[list[int]] = [[] for _ in range(root + 1)]
        for arc, (tail, head, _) in enumerate(arcs):
            links[tail].append(arc)
            links[head].append(arc)
        trainable = [skill for skill, pair in enumerate(self.skills) if facts.skills[pair] == "trainable"]
        training = np.full((len(self.periods), len(self.skills)), math.inf)
        for skill in trainable:
            for t, period in enumerate(self.periods):
                if not facts.is_away(self.skills[skill][0], period):
                    training[t, skill] = self._prices.training(*self.skills[skill], period)
        routes_end = products.first_step[products.first_route]
        a_piece, a_lot = (
            _reduce(np.add, _reduce(np.maximum, hours, products.first_option), routes_end)
            for hours in (products.labour_time, products.labour_setup)
        )
        need = a_piece[products.product_of] @ products.demand.sum(axis=1) + a_lot @ np.diff(products.first_lot)
        plenty = 2.0 ** math.ceil(math.log2(need + 1))
        return Network(
            root=root,
            loan_cost=self._prices.loan,
            grid=24 * plenty,
            plenty=plenty,
            tail=_ints(arc[0] for arc in arcs),
            head=_ints(arc[1] for arc in arcs),
            arc_skill=_ints(arc[2] for arc in arcs),
            first_link=_firsts(links[:root]),
            link_arc=_ints(arc for own in links[:root] for arc in own),
            skill_worker=workers,
            skill_machine=machines,
            trainable=_ints(trainable),
            training_cost=training,
        )

    def _affinity(self, products: Products) -> Floats:
        """Between machines: crossings, spread over the alternatives. With workers: loans, over the skilled."""
        facts = self._facts
        index = {name: self.member_index[kind, name] for kind, name in facts.grouped if kind == "machine"}
        pairs: dict[tuple[int, int], float] = defaultdict(float)
        labour: dict[str, float] = defaultdict(float)
        for stream, (product, tied) in enumerate(zip(products.product_of, products.stream_route, strict=True)):
            routes = range(*products.first_route[product : product + 2]) if tied == NOBODY else [tied]
            pieces = float(products.demand[stream].sum()) / len(routes)
            for route in routes:
                stake = pieces * float(products.crossing_cost[route, 0])
                steps = [step.machines for step in self.routes[route].steps if not index.keys().isdisjoint(step.machines)]
                for step in steps:
                    for name, times in step.items():
                        labour[name] += pieces * times.labour_time / len(step)
                for before, after in pairwise(steps):
                    for pair in ((index[a], index[b]) for a in before if a in index for b in after if b in index):
                        pairs[pair] += stake / len(before) / len(after)
        crews = defaultdict(list)
        for worker, machine in self.skills:
            if machine in index and facts.skills[worker, machine] == "skilled":
                crews[machine].append(self.member_index["worker", worker])
        for machine, crew in crews.items():
            for member in crew:
                pairs[index[machine], member] = self._prices.loan * labour[machine] / len(crew) ** 2
        affinity = np.zeros((len(self.members), len(self.members)))
        for pair, value in pairs.items():
            affinity[pair] = value if pair[0] != pair[1] else 0.0
        return affinity + affinity.T


def _reduce(operation: np.ufunc, values: Any, firsts: Ints) -> Any:
    """Reduces each range of rows. No range is empty, but there may be none."""
    return operation.reduceat(values, firsts[:-1]) if len(firsts) > 1 else values[:0]
