"""Steers the kernels of `grouping` to a first layout."""

import math
from itertools import combinations

import numpy as np

from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.data import FORBID, PIN
from vcms_plugins.models.shop.search.starting import Starter
from vcms_plugins.models.shop.search.state import State
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.kernels.bundle import Ints

_MOVES_IN_A_MOMENT = 30_000


class Grouper:
    """Heats are shares of what a typical unit or head has at stake."""

    def __init__(self, state: State, starter: Starter, budget: Budget, seats: int) -> None:
        self._s, self._starter, self._budget = state, starter, budget
        members = state.data.members
        self._stake = state.data.affinity.sum() / max(1, seats) + members.change_cost / 10
        self._moves = 4 * seats * min(members.cells, 30) if members.cells > 1 and self._stake else 0

    def group(self, last_heat: float) -> None:
        """Leaves the state with a new layout, the same in all periods, and no lots."""
        s, starter = self._s, self._starter
        self._begin_from(starter.today)
        if not self._moves:
            return
        for heat in np.geomspace(0.2, 0.02, 30):
            s.steering.layout_heat = self._stake * heat
            if self._moves < _MOVES_IN_A_MOMENT or self._budget.left(s.steering.moves):
                engine.group(s, self._moves)
        layout = self._refine(0.12, last_heat)[1]
        if starter.today.any():  # the heat has made it forget today's cells
            candidates = []
            for start in (self._named_as_today(layout), starter.today):
                self._begin_from(start)
                candidates.append(self._refine(0.01, 0.001))
            layout = min(candidates, key=lambda candidate: candidate[0])[1]
        starter.lay_out(s, layout)

    def _begin_from(self, layout: Ints) -> None:
        self._starter.lay_out(self._s, layout)
        engine.rebuild(self._s, False)

    def _refine(self, first_heat: float, last_heat: float) -> tuple[float, Ints]:
        """Anneals by the estimate until nothing moves any more. Gives the estimate and the layout."""
        s, values = self._s, [math.inf]
        s.steering.refining = True
        for heat in (*np.geomspace(first_heat, last_heat, 20), 0.0):
            engine.refresh(s, 0.0)
            values.append(s.estimate.sum() + s.changed[0].sum() * s.data.members.change_cost)
            if not heat or not self._budget.left(s.steering.moves) or values[-3:] == values[-1:] * 3:
                break
            s.steering.layout_heat = self._stake * heat
            engine.group(s, self._moves)
        s.steering.refining = False
        return values[-1], self._starter.first_layout(s)

    def _named_as_today(self, layout: Ints) -> Ints:
        """The same cells, with their names swapped so that as many as possible stay where they are today."""
        m, p = self._s.data.members, self._s.data.products
        ruled = {*m.rule_other[np.isin(m.rule_kind, (PIN, FORBID))], *p.rule_cell}
        staying = np.array(
            [np.minimum(column[:, None], self._starter.today).sum(axis=0) for column in layout.T]
        ).tolist()
        order, pairs = list(range(m.cells)), list(combinations(set(range(m.cells)) - ruled, 2))
        gained = True
        while gained:
            gained = False
            for a, b in pairs:
                if staying[order[a]][b] + staying[order[b]][a] > staying[order[a]][a] + staying[order[b]][b]:
                    order[a], order[b], gained = order[b], order[a], True
        return layout[:, order]
