"""Reads a plan's tables out of a state."""

from collections import Counter
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from vcms_api import Labour, Member, Plan, Supply, Training, Work
from vcms_plugins.models.shop.idle import seat_the_idle
from vcms_plugins.models.shop.search.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.state import State

_READ = "cell units able_from flow lots lot_period lot_route lot_quantity lot_path made bought short net"


class Decoder:
    """Copies what it needs at once, so that the search can go on. The plan is built only if it is wanted."""

    def __init__(self, encoding: Encoding, state: State) -> None:
        self._encoding, self._data = encoding, encoding.data
        self._s = SimpleNamespace(**{name: getattr(state, name).copy() for name in _READ.split()})
        self._cells = [*encoding.problem.cells.names, None]
        self._member = [encoding.members[member] for member in self._data.members.member_of]

    def __call__(self) -> Plan:
        need = [[0.0] * self._data.members.stations for _ in self._encoding.periods]
        work = tuple(self._work(need))
        labour = tuple(self._labour(need))
        plan = Plan(tuple(self._members()), work, tuple(self._supply()), labour, tuple(self._training()))
        return seat_the_idle(self._encoding.problem, plan)

    def _members(self) -> Iterator[Member]:
        s = self._s
        for t, period in enumerate(self._encoding.periods):
            slots = np.flatnonzero((s.units[t] > 0) & (s.cell[t] != NO_CELL))
            for slot in slots[np.argsort(s.cell[t, slots], kind="stable")].tolist():
                (kind, name), cell = self._member[slot], self._encoding.problem.cells.names[s.cell[t, slot]]
                yield Member(period, cell, kind, name, int(s.units[t, slot]))

    def _work(self, need: list[list[float]]) -> Iterator[Work]:
        """Adds up the hours of labour that each station needs, on the way."""
        s, p, encoding = self._s, self._data.products, self._encoding
        product = np.repeat(np.arange(len(s.lots)), s.lots)
        lots = p.first_lot[product] + np.arange(len(product)) - np.repeat(np.cumsum(s.lots) - s.lots, s.lots)
        lots = lots[np.argsort(s.lot_period[lots], kind="stable")]
        slots, setups, times = p.slot.tolist(), p.labour_setup.tolist(), p.labour_time.tolist()
        cells = s.cell.tolist()
        numbers: Counter[tuple[int, str]] = Counter()
        columns = (s.lot_period[lots], s.lot_route[lots], s.lot_quantity[lots], p.first_path[lots])
        for t, route, quantity, first in zip(*(column.tolist() for column in columns), strict=True):
            part, name, steps = encoding.routes[route]
            numbers[t, part] += 1
            lot, pieces = (encoding.periods[t], part, numbers[t, part], name), _tidy(quantity)
            for step, option in zip(steps, s.lot_path[first : first + len(steps)].tolist(), strict=True):
                slot = slots[option]
                need[t][slot] += setups[option] + quantity * times[option]
                yield Work(*lot, step.operation, self._member[slot][1], None, None, self._cells[cells[t][slot]], pieces)

    def _supply(self) -> Iterator[Supply]:
        s, p = self._s, self._data.products
        figures = np.stack([s.made, s.bought, s.short, s.net, -s.net], axis=2)
        figures[figures <= p.crumb[p.product_of][:, None, None]] = 0
        for t, period in enumerate(self._encoding.periods):
            for stream, own, demand in zip(self._encoding.streams, figures[:, t].tolist(), p.demand[:, t], strict=True):
                if stream[1] is None or demand or any(own):
                    yield Supply(period, *stream, *map(_tidy, own))

    def _labour(self, need: list[list[float]]) -> Iterator[Labour]:
        s, n = self._s, self._data.network
        for t, period in enumerate(self._encoding.periods):
            arcs = np.flatnonzero((s.flow[t] > 0) & (n.arc_skill != NOBODY))
            covered = np.bincount(n.head[arcs], s.flow[t, arcs], minlength=len(need[t]))
            for arc in arcs.tolist():
                pool, station = n.tail[arc], n.head[arc]
                # The flow is on a grid; the rows are to add up to the need itself.
                hours = float(f"{s.flow[t, arc] * need[t][station] / covered[station]:.10g}")
                if hours > 1e-8 * need[t][station]:
                    home, cell = (self._cells[s.cell[t, slot]] for slot in (pool, station))
                    yield Labour(period, self._member[pool][1], home, self._member[station][1], cell, hours)

    def _training(self) -> Iterator[Training]:
        """Each as late as it can be at the same cost."""
        s, n, periods = self._s, self._data.network, self._encoding.periods
        for skill in n.trainable[s.able_from[n.trainable] < len(periods)]:
            first, costs = s.able_from[skill], n.training_cost[:, skill]
            used = np.flatnonzero(s.flow[:, n.arc_skill == skill].sum(axis=1) > 0)
            t = max(t for t in range(first, (used[0] if len(used) else first) + 1) if costs[t] == costs[first])
            yield Training(periods[t], *self._encoding.skills[skill])


def _tidy(quantity: float) -> Any:
    return int(quantity) if quantity.is_integer() else float(f"{quantity:.12g}")
