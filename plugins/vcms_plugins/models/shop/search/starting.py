"""Puts a starting point into a state: a layout alone, or all that still fits of a given plan."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from vcms_api import Plan, Work, natural_key
from vcms_plugins.models.shop.problem.facts import Name
from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.data import NO_CELL
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.seating import Seating
from vcms_plugins.models.shop.search.state import TODAY, State
from vcms_plugins.numerics.kernels.bundle import Ints


class Starter:
    """A layout here is an array of units by member and cell."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._data = encoding, encoding.data
        self._seatings = [Seating(encoding.problem, kind) for kind in ("machine", "worker")]
        self._rows = np.split(self._data.members.grouped, [self._data.members.grouped_machines])
        self.today = self._layout(encoding.problem.facts.today.items())

    def lay_out(self, s: State, first: Ints, later: Mapping[int, Ints] | None = None) -> None:
        """Empties the state, and gives each period the valid layout that is nearest to the one wanted for it,
        or else to the period before. Raises Infeasible if there is none."""
        m, n = self._data.members, self._data.network
        s.memory[:] = 0
        s.able_from[:] = -1
        s.able_from[n.trainable] = self._data.periods
        s.cell[:] = NO_CELL
        ungrouped = np.setdiff1d(np.arange(len(m.first_slot) - 1), m.grouped)
        s.units[:, m.first_slot[ungrouped]] = m.units[:, ungrouped]
        self._seat(s, TODAY, self.today)
        layout = first
        for t, period in enumerate(self._encoding.periods):
            wanted = (later or {}).get(t, layout)
            if m.keep_today:
                wanted = np.where(m.listed_today[:, None], self.today, wanted * 0)
            layout = np.zeros_like(first)
            for seating, rows in zip(self._seatings, self._rows, strict=True):
                layout[rows] = seating.nearest(period, wanted[rows])
            self._seat(s, t, layout)

    def first_layout(self, s: State) -> Ints:
        layout, slots = np.zeros_like(self.today), np.flatnonzero(s.cell[0] != NO_CELL)
        np.add.at(layout, (self._data.members.member_of[slots], s.cell[0, slots]), s.units[0, slots])
        return layout

    def adopt(self, s: State, plan: Plan) -> None:
        """Whatever the shop no longer has or allows is left out."""
        periods = {period: t for t, period in enumerate(self._encoding.periods)}
        seats: dict[int, list[tuple[Name, Mapping[str, float]]]] = defaultdict(list)
        # A plan for other periods gives its last grouping.
        last = plan.cells[-1].period if plan.cells and not any(r.period in periods for r in plan.cells) else None
        for row in plan.cells:
            if row.period in periods or row.period == last:
                seats[periods.get(row.period, 0)].append(((row.kind, row.name), {row.cell: row.count}))
        layouts = {t: self._layout(own) for t, own in seats.items()}
        self.lay_out(s, layouts[min(layouts)] if layouts else self.today, layouts)
        skills = {pair: skill for skill, pair in enumerate(self._encoding.skills)}
        for training in plan.training:
            t, skill = periods.get(training.period), skills.get((training.worker, training.machine))
            if t is not None and skill is not None and self._data.network.training_cost[t, skill] < math.inf:
                s.able_from[skill] = min(t, s.able_from[skill])
        self._adopt_lots(s, plan, periods)

    def _layout(self, seats: Iterable[tuple[Name, Mapping[str, float]]]) -> Ints:
        members, cells = self._encoding.member_index, self._encoding.cell_index
        layout = np.zeros((len(members), len(cells)), dtype=np.int64)
        for name, own in seats:
            for cell, units in own.items():
                if name in members and cell in cells and 0 < units <= 1e15:
                    layout[members[name], cells[cell]] += round(units)
        return layout

    def _seat(self, s: State, t: int, layout: Ints) -> None:
        members, cells = np.nonzero(layout)
        slots = self._data.members.first_slot[members] + np.arange(len(members)) - np.searchsorted(members, members)
        s.cell[t, slots], s.units[t, slots] = cells, layout[members, cells]

    def _adopt_lots(self, s: State, plan: Plan, periods: Mapping[str, int]) -> None:
        p = self._data.products
        routes = {route[:2]: index for index, route in enumerate(self._encoding.routes)}
        lots: dict[tuple[str, str, int | str], list[Work]] = defaultdict(list)
        for row in plan.work:
            if row.period in periods and (row.part, row.route) in routes and row.operation:
                lots[row.period, row.part, row.lot].append(row)
        tied_made = {(row.period, row.part, row.route): row.made for row in plan.supply if row.made > 0}
        for (period, part, _), rows in lots.items():
            t, route, quantity = periods[period], routes[part, rows[0].route], rows[0].quantity
            product = int(np.searchsorted(p.first_route, route, side="right")) - 1
            path = self._path(s, t, product, route, rows)
            if path is None or not 0 < quantity <= 1e15:
                continue
            quantity, tied = float(round(quantity) if p.whole[product] else quantity), 0.0
            if p.stream_route[p.first_stream[product + 1] - 1] >= 0:  # all of its demand names a route
                tied = quantity
            elif p.route_stream[route] >= 0:
                key = (period, part, rows[0].route)
                tied = float(min(quantity, tied_made.get(key, 0)))
                tied = tied // 1 if p.whole[product] else tied
                tied_made[key] = tied_made.get(key, 0) - tied
            engine.adopt_lot(s, product, t, route, path, quantity, tied)

    def _path(self, s: State, t: int, product: int, route: int, rows: list[Work]) -> Ints | None:
        encoding, p, m = self._encoding, self._data.products, self._data.members
        if len(rows) != len(encoding.routes[route].steps):
            return None
        forbidden = set()
        if p.first_rule[product] < p.first_rule[product + 1]:
            rules = encoding.problem.rules(rows[0].period)
            forbidden = {rule.other for rule in rules if rule[:3] == ("forbid", "part", rows[0].part)}
        path = []
        for step, row in enumerate(sorted(rows, key=lambda row: natural_key(row.operation)), p.first_step[route]):
            machine = encoding.member_index.get(("machine", row.machine))
            cell = NO_CELL if row.cell is None else encoding.cell_index.get(row.cell)
            for option in range(p.first_option[step], p.first_option[step + 1]):
                slot = p.slot[option]
                there = m.member_of[slot] == machine and s.cell[t, slot] == cell and s.units[t, slot] > 0
                takes_hours = p.time[option] + p.setup[option] > 0
                if there and not (takes_hours and (row.cell in forbidden or m.hours[t, machine] == 0)):
                    path.append(option)
                    break
            else:
                return None
        return np.array(path, dtype=np.int64)
