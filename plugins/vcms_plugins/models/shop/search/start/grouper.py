"""Steers the kernels of `first_grouping` to a first grouping."""

import math
from itertools import combinations

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import FORBID, PIN
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.kernels.bundle import Ints

_MOVES_IN_A_MOMENT = 30_000
"""A stage of fewer moves is run even when the time is up, since it gains much and is not noticed."""
_MOVES_A_SEAT_AND_CELL = 4
_MOST_CELLS_TRIED = 30
"""In each stage, a unit tries each cell a few times. Proposals favour likely cells, so many cells need no more."""
_CHANGE_DISCOUNT = 10
"""The cost of a change adds a little to the stake, so that a shop without crossings still anneals."""
_AFFINITY_TEMPERATURES = np.geomspace(0.2, 0.02, 30)
_ROUGH_TEMPERATURES = _AFFINITY_TEMPERATURES[::3]
_ROUGH_FRACTION = 5
"""A rough grouping has fewer stages, each with one part in this many of the moves."""
_REFINING_TEMPERATURE = 0.12
_REFINING_STAGES = 20
"""Refining starts warm enough to undo what the pairs have misjudged, but not to melt the cells."""
_POLISHING_TEMPERATURES = (0.01, 0.001)
"""These are so low that today's cells are improved and not forgotten."""


class Grouper:
    """The grouper finds a first grouping. Its temperatures are shares of what a typical unit or head has at stake."""

    def __init__(self, state: State, starter: Starter, budget: Budget, seats: int) -> None:
        self._state, self._starter, self._budget = state, starter, budget
        members = state.data.members
        self._stake = state.data.affinity.sum() / max(1, seats) + members.change_cost / _CHANGE_DISCOUNT
        self._moves = 0
        if members.cells > 1 and self._stake:
            self._moves = _MOVES_A_SEAT_AND_CELL * seats * min(members.cells, _MOST_CELLS_TRIED)

    def group(self, last_temperature: float) -> None:
        """Leaves the state with a new grouping, the same in all periods, and no lots."""
        state, starter = self._state, self._starter
        self._begin_from(starter.today)
        if not self._moves:
            return
        for temperature in _AFFINITY_TEMPERATURES:
            state.steering.grouping_temperature = self._stake * temperature
            if self._moves < _MOVES_IN_A_MOMENT or self._budget.left(state.steering.moves):
                engine.group(state, self._moves)
        grouping = self._refine(_REFINING_TEMPERATURE, last_temperature)[1]
        if starter.today.any():  # the temperature has made it forget today's cells
            candidates = []
            for start in (self._named_as_today(grouping), starter.today):
                self._begin_from(start)
                candidates.append(self._refine(*_POLISHING_TEMPERATURES))
            grouping = min(candidates, key=lambda candidate: candidate[0])[1]
        starter.set_grouping(state, grouping)

    def group_roughly(self) -> None:
        """Does the same in a small share of the time, by the affinity of pairs alone."""
        self._begin_from(self._starter.today)
        for temperature in _ROUGH_TEMPERATURES:
            self._state.steering.grouping_temperature = self._stake * temperature
            engine.group(self._state, self._moves // _ROUGH_FRACTION)
        self._starter.set_grouping(self._state, self._starter.grouping_of(self._state))

    def _begin_from(self, grouping: Ints) -> None:
        self._starter.set_grouping(self._state, grouping)
        engine.rebuild(self._state, False)

    def _refine(self, first_temperature: float, last_temperature: float) -> tuple[float, Ints]:
        """Anneals by the estimate until nothing moves any more. Gives the estimate and the grouping."""
        state, values = self._state, [math.inf]
        state.steering.refining = True
        for temperature in (*np.geomspace(first_temperature, last_temperature, _REFINING_STAGES), 0.0):
            engine.refresh(state, 0.0)
            values.append(state.estimate.sum() + state.changed[0].sum() * state.data.members.change_cost)
            is_frozen = len(values) >= 3 and values[-3] == values[-2] == values[-1]
            if not temperature or not self._budget.left(state.steering.moves) or is_frozen:
                break
            state.steering.grouping_temperature = self._stake * temperature
            engine.group(state, self._moves)
        state.steering.refining = False
        return values[-1], self._starter.grouping_of(state)

    def _named_as_today(self, grouping: Ints) -> Ints:
        """Gives the same cells, with their names swapped so that as many as possible stay where they are today."""
        members, products = self._state.data.members, self._state.data.products
        ruled = {*members.rule_other[np.isin(members.rule_kind, (PIN, FORBID))], *products.rule_cell}
        staying = np.array(
            [np.minimum(column[:, None], self._starter.today).sum(axis=0) for column in grouping.T]
        ).tolist()
        order = list(range(members.cells))
        pairs = list(combinations(set(range(members.cells)) - ruled, 2))
        gained = True
        while gained:
            gained = False
            for a, b in pairs:
                if staying[order[a]][b] + staying[order[b]][a] > staying[order[a]][a] + staying[order[b]][b]:
                    order[a], order[b], gained = order[b], order[a], True
        return grouping[:, order]
