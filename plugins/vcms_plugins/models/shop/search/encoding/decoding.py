"""Reads a plan's tables out of a state."""

from collections import Counter
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from vcms_api import Labour, Member, Plan, Supply, Training, Work
from vcms_plugins.models.shop.idle import seat_the_idle
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.encoding import Encoding

_READ = "cell units able_from flow lots lot_period lot_route lot_quantity lot_path made bought short net late"
_LEAST_LABOUR_SHARE = 1e-8
"""A smaller share of a station's need comes from rounding, and gets no row."""


class Decoder:
    """Copies what it needs at once, so that the search can go on. The plan is built only if it is wanted."""

    def __init__(self, encoding: Encoding, state: State) -> None:
        self._encoding, self._data = encoding, encoding.data
        self._state = SimpleNamespace(**{name: getattr(state, name).copy() for name in _READ.split()})
        self._cells = [*encoding.problem.cells.names, None]
        self._member = [encoding.members[member] for member in self._data.members.member_of]

    def __call__(self) -> Plan:
        need = [[0.0] * self._data.members.stations for _ in self._encoding.periods]
        work = tuple(self._work(need))
        labour = tuple(self._labour(need))
        plan = Plan(tuple(self._members()), work, tuple(self._supply()), labour, tuple(self._training()))
        return seat_the_idle(self._encoding.problem, plan)

    def _members(self) -> Iterator[Member]:
        state = self._state
        for t, period in enumerate(self._encoding.periods):
            slots = np.flatnonzero((state.units[t] > 0) & (state.cell[t] != NO_CELL))
            for slot in slots[np.argsort(state.cell[t, slots], kind="stable")].tolist():
                (kind, name) = self._member[slot]
                cell = self._encoding.problem.cells.names[state.cell[t, slot]]
                yield Member(period, cell, kind, name, int(state.units[t, slot]))

    def _work(self, need: list[list[float]]) -> Iterator[Work]:
        """Adds up the hours of labour that each station needs, on the way."""
        state, products, encoding = self._state, self._data.products, self._encoding
        product = np.repeat(np.arange(len(state.lots)), state.lots)
        lots = (
            products.first_lot[product]
            + np.arange(len(product))
            - np.repeat(np.cumsum(state.lots) - state.lots, state.lots)
        )
        lots = lots[np.argsort(state.lot_period[lots], kind="stable")]
        slots = products.slot.tolist()
        setups = products.labour_setup.tolist()
        times = products.labour_time.tolist()
        cells = state.cell.tolist()
        numbers: Counter[tuple[int, str]] = Counter()
        columns = (state.lot_period[lots], state.lot_route[lots], state.lot_quantity[lots], products.first_path[lots])
        for t, route, quantity, first in zip(*(column.tolist() for column in columns), strict=True):
            (part, name, _), steps = encoding.routes[route]
            numbers[t, part] += 1
            lot, pieces = (encoding.periods[t], part, numbers[t, part], name), _tidy(quantity)
            for step, option in zip(steps, state.lot_path[first : first + len(steps)].tolist(), strict=True):
                slot = slots[option]
                need[t][slot] += setups[option] + quantity * times[option]
                yield Work(*lot, step.operation, self._member[slot][1], None, None, self._cells[cells[t][slot]], pieces)

    def _supply(self) -> Iterator[Supply]:
        state, products = self._state, self._data.products
        closing_late = state.late if products.keeps_orders_whole else np.maximum(0.0, -state.net)
        figures = np.stack([state.made, state.bought, state.short, state.net + closing_late, closing_late], axis=2)
        figures[figures <= products.negligible[products.product_of][:, None, None]] = 0
        for t, period in enumerate(self._encoding.periods):
            for stream, own, demand in zip(
                self._encoding.streams, figures[:, t].tolist(), products.demand[:, t], strict=True
            ):
                if stream.is_free or demand or any(own):
                    made, bought, short, stock, late = map(_tidy, own)
                    yield Supply(period, stream.part, stream.route, made, bought, short, stock, late, stream.operation)

    def _labour(self, need: list[list[float]]) -> Iterator[Labour]:
        state, network = self._state, self._data.network
        for t, period in enumerate(self._encoding.periods):
            arcs = np.flatnonzero((state.flow[t] > 0) & (network.arc_skill != NOBODY))
            covered = np.bincount(network.head[arcs], state.flow[t, arcs], minlength=len(need[t]))
            for arc in arcs.tolist():
                pool, station = network.tail[arc], network.head[arc]
                # The flow is rounded, but the rows are to add up to the need itself.
                hours = float(f"{state.flow[t, arc] * need[t][station] / covered[station]:.10g}")
                if hours > _LEAST_LABOUR_SHARE * need[t][station]:
                    home, cell = (self._cells[state.cell[t, slot]] for slot in (pool, station))
                    yield Labour(period, self._member[pool][1], home, self._member[station][1], cell, hours)

    def _training(self) -> Iterator[Training]:
        """Gives each training as late as it can be at the same cost."""
        state, network, periods = self._state, self._data.network, self._encoding.periods
        for skill in network.trainable[state.able_from[network.trainable] < len(periods)]:
            first, costs = state.able_from[skill], network.training_cost[:, skill]
            used = np.flatnonzero(state.flow[:, network.arc_skill == skill].sum(axis=1) > 0)
            latest = used[0] if len(used) else first
            t = max(t for t in range(first, latest + 1) if costs[t] == costs[first])
            yield Training(periods[t], *self._encoding.skills[skill])


def _tidy(quantity: float) -> Any:
    return int(quantity) if quantity.is_integer() else float(f"{quantity:.12g}")
