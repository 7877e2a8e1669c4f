"""Puts a starting point into a state: a grouping alone, or all that still fits of a given plan."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from vcms_api import Plan, Work, natural_key
from vcms_plugins.models.shop.problem.facts import Name
from vcms_plugins.models.shop.problem.packing import PlannedLot
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.state import TODAY, State
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.start.given_orders import adopt_orders
from vcms_plugins.models.shop.search.start.seating import Seating
from vcms_plugins.numerics.kernels.bundle import Ints

_MOST_COUNTED = 1e15
"""A larger count or quantity in a given plan is left out, since floats no longer count it exactly."""


class Starter:
    """The starter fills a state. A grouping is here an array of units by member and cell."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._data = encoding, encoding.data
        self._seatings = [Seating(encoding.problem, kind) for kind in ("machine", "worker")]
        self._rows = np.split(self._data.members.grouped, [self._data.members.grouped_machines])
        self.today = self._grouping(encoding.problem.facts.today.items())

    def set_grouping(self, state: State, first: Ints, later: Mapping[int, Ints] | None = None) -> None:
        """Empties the state, and gives each period the valid grouping that is nearest to the one wanted for it,
        or else to the period before. Raises Infeasible if there is none."""
        members, network = self._data.members, self._data.network
        state.memory[:] = 0
        state.able_from[:] = -1
        state.able_from[network.trainable] = self._data.periods
        state.cell[:] = NO_CELL
        ungrouped = np.setdiff1d(np.arange(len(members.first_slot) - 1), members.grouped)
        state.units[:, members.first_slot[ungrouped]] = members.units[:, ungrouped]
        self._seat(state, TODAY, self.today)
        grouping, groupings = first, []
        for t, period in enumerate(self._encoding.periods):
            wanted = (later or {}).get(t, grouping)
            if members.keep_today:
                wanted = np.where(members.listed_today[:, None], self.today, 0)
            grouping = np.zeros_like(first)
            for seating, rows in zip(self._seatings, self._rows, strict=True):
                grouping[rows] = seating.nearest(period, wanted[rows])
            groupings.append(grouping)
        by_period = np.array(groupings)
        for seating, rows in zip(self._seatings, self._rows, strict=True) if members.same_cells else ():
            by_period[:, rows] = seating.same_in_all_periods(by_period[:, rows])
        for t, grouping in enumerate(by_period):
            self._seat(state, t, grouping)

    def grouping_of(self, state: State, t: int = 0) -> Ints:
        """Gives the state's grouping in a period, by default the first."""
        grouping, slots = np.zeros_like(self.today), np.flatnonzero(state.cell[t] != NO_CELL)
        np.add.at(grouping, (self._data.members.member_of[slots], state.cell[t, slots]), state.units[t, slots])
        return grouping

    def adopt(self, state: State, plan: Plan) -> None:
        """Puts a plan into the state. Whatever the shop no longer has or allows is left out."""
        periods = {period: t for t, period in enumerate(self._encoding.periods)}
        seats: dict[int, list[tuple[Name, Mapping[str, float]]]] = defaultdict(list)
        # A plan for other periods gives its last grouping.
        last = plan.cells[-1].period if plan.cells and not any(r.period in periods for r in plan.cells) else None
        for row in plan.cells:
            if row.period in periods or row.period == last:
                seats[periods.get(row.period, 0)].append(((row.kind, row.name), {row.cell: row.count}))
        groupings = {t: self._grouping(own) for t, own in seats.items()}
        self.set_grouping(state, groupings[min(groupings)] if groupings else self.today, groupings)
        skills = {pair: skill for skill, pair in enumerate(self._encoding.skills)}
        for training in plan.training:
            t, skill = periods.get(training.period), skills.get((training.worker, training.machine))
            if t is not None and skill is not None and self._data.network.training_cost[t, skill] < math.inf:
                state.able_from[skill] = min(t, state.able_from[skill])
        self._adopt_lots(state, plan, periods)

    def _grouping(self, seats: Iterable[tuple[Name, Mapping[str, float]]]) -> Ints:
        members, cells = self._encoding.member_index, self._encoding.cell_index
        grouping = np.zeros((len(members), len(cells)), dtype=np.int64)
        for name, own in seats:
            for cell, units in own.items():
                if name in members and cell in cells and 0 < units <= _MOST_COUNTED:
                    grouping[members[name], cells[cell]] += round(units)
        return grouping

    def _seat(self, state: State, t: int, grouping: Ints) -> None:
        members, cells = np.nonzero(grouping)
        slots = self._data.members.first_slot[members] + np.arange(len(members)) - np.searchsorted(members, members)
        state.cell[t, slots], state.units[t, slots] = cells, grouping[members, cells]

    def _adopt_lots(self, state: State, plan: Plan, periods: Mapping[str, int]) -> None:
        products = self._data.products
        routes = {
            (course.part, course.route, natural_key(steps[0].operation)): index
            for index, (course, steps) in enumerate(self._encoding.routes)
        }
        lots: dict[tuple[str, str, int | str], list[Work]] = defaultdict(list)
        for row in plan.work:
            if row.period in periods and row.operation:
                lots[row.period, row.part, row.lot].append(row)
        tied_made = {(r.period, r.part, r.route): r.made for r in plan.supply if r.made > 0 and r.operation is None}
        adopted: dict[int, list[PlannedLot]] = defaultdict(list)
        for (period, part, _), rows in lots.items():
            route = routes.get((part, rows[0].route, min(natural_key(row.operation) for row in rows)))
            if route is None:
                continue
            t, quantity = periods[period], rows[0].quantity
            product = int(np.searchsorted(products.first_route, route, side="right")) - 1
            path = self._path(state, t, product, route, rows)
            if path is None or not 0 < quantity <= _MOST_COUNTED:
                continue
            quantity, tied = float(round(quantity) if products.whole[product] else quantity), 0.0
            if products.stream_route[products.first_stream[product + 1] - 1] >= 0:  # all of its demand names a route
                tied = quantity
            elif products.route_stream[route] >= 0:
                key = (period, part, rows[0].route)
                tied = float(min(quantity, tied_made.get(key, 0)))
                tied = tied // 1 if products.whole[product] else tied
                tied_made[key] = tied_made.get(key, 0) - tied
            lot = engine.adopt_lot(state, product, t, route, path, quantity, tied)
            if products.keeps_orders_whole and lot != NOBODY:
                adopted[product].append(PlannedLot(period, self._encoding.routes[route].course, quantity, lot))
        if adopted:
            adopt_orders(self._encoding, state, plan, adopted)

    def _path(self, state: State, t: int, product: int, route: int, rows: list[Work]) -> Ints | None:
        encoding, products, members = self._encoding, self._data.products, self._data.members
        if len(rows) != len(encoding.routes[route].steps):
            return None
        forbidden = set()
        if products.first_rule[product] < products.first_rule[product + 1]:
            rules = encoding.problem.rules(rows[0].period)
            own = (rule for rule in rules if rule.kind == "part" and rule.name == rows[0].part)
            forbidden = {rule.other for rule in own if rule.rule == "forbid"}
        path = []
        for step, row in enumerate(
            sorted(rows, key=lambda row: natural_key(row.operation)), products.first_step[route]
        ):
            machine = encoding.member_index.get(("machine", row.machine))
            cell = NO_CELL if row.cell is None else encoding.cell_index.get(row.cell)
            for option in range(products.first_option[step], products.first_option[step + 1]):
                slot = products.slot[option]
                there = members.member_of[slot] == machine and state.cell[t, slot] == cell and state.units[t, slot] > 0
                takes_hours = products.time[option] + products.setup[option] > 0
                if there and not (takes_hours and (row.cell in forbidden or members.hours[t, machine] == 0)):
                    path.append(option)
                    break
            else:
                return None
        return np.array(path, dtype=np.int64)
