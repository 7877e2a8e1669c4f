"""Completes a layout to a whole plan, or improves it first. The search's kernels do the work."""

from typing import cast

import numpy as np

from vcms_api import Plan
from vcms_plugins.models.shop.genome.layouts import Layout
from vcms_plugins.models.shop.search.annealing.annealer import set_base_prices, work_of_a_sweep
from vcms_plugins.models.shop.search.bookkeeping.additions import excess_of_limits
from vcms_plugins.models.shop.search.bookkeeping.state import (
    BOUGHT,
    CHANGES,
    COST,
    JOB_HOURS,
    SHORT,
    UNDERLOAD,
    new_state,
)
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.start.grouper import Grouper
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.models.tolerance import exceeds
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.kernels.dice import new_dice

_SWEEPS_FOR_LOTS = 4
_MOST_WORK_FOR_LOTS = 20_000
"""The greedy lots are improved for so many sweeps, but for no more than about two milliseconds."""
_SWEEPS_TO_REFINE = 8
_MOST_WORK_TO_REFINE = 1_000_000
_MOST_WORK_TO_REGROUP = 3_000_000
"""These keep one decoding within tenths of a second in any plant, since a solver cannot interrupt it."""
_ROUNDS_FOR_LOTS = 2
_ROUNDS_FOR_LEASTS = 20
_ROUNDS_TO_REFINE = 10
"""Between two rounds, the estimate is renewed, and the price of a broken least rises."""
_GROUPING_SHARE = 0.3
_CREW_SHARE = 0.3
"""While a layout is refined, these shares of the work go to its machines and its people."""
_VARIETY = 0.8
_LAST_GROUPING_TEMPERATURE = 0.01
_ANY_NUMBER = 2**60


class Completer:
    """The completer holds one plan at a time. That plan depends on the layout alone, and on nothing done before."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self._data = encoding, encoding.data
        self.starter = Starter(encoding)
        self.state = new_state(encoding.data, new_dice(0), encoding.delays)
        self._books_lead_time = self.state.delays.are_booked
        self._sweep = work_of_a_sweep(self._data)
        members = self._data.members
        seats = int(np.diff(members.first_slot)[members.grouped].sum())
        self._grouper = Grouper(self.state, self.starter, cast(Budget, self), seats)

    def left(self, _moves: int) -> int:
        """Gives the work that is left for a new grouping, in the place of a search's budget."""
        return max(0, _MOST_WORK_TO_REGROUP - self.state.steering.work)

    def complete(self, layout: Layout) -> list[float]:
        """Plans the lots, supply and labour in the nearest valid layout. Gives the objectives and the breach."""
        state, members = self.state, self._data.members
        self._begin(layout, seed=0)
        self._fill()
        if members.keep_today:  # the genes cannot place those who have no cell today
            self._refine()
        else:
            has_leasts = members.least_is_strict or self._data.added.rewards_work
            work = min(_SWEEPS_FOR_LOTS * self._sweep, _MOST_WORK_FOR_LOTS)
            self._descend(work, _ROUNDS_FOR_LEASTS if has_leasts else _ROUNDS_FOR_LOTS)
        engine.drop_needless_training(state)
        state.delays.are_booked = self._books_lead_time
        engine.rebuild(state, False)
        lead_time = max(0.0, state.totals[JOB_HOURS]) / state.delays.jobs
        return [max(0.0, state.totals[COST]), state.totals[CHANGES], self._imbalance(), lead_time, self._breach()]

    def improve(self, layout: Layout, seed: int, *, starts_afresh: bool) -> Layout:
        """Descends from a new first grouping or, if that is dearer and need not be taken, from the given layout."""
        state = self.state
        self._begin(layout, seed)
        self._fill()
        given, given_cost = state.memory.copy(), state.totals[COST]
        self._grouper.group(_LAST_GROUPING_TEMPERATURE)
        self._fill()
        if not starts_afresh and given_cost < state.totals[COST]:
            state.memory[:] = given
        self._refine()
        engine.drop_needless_training(self.state)
        return self._layout()

    def layout_of(self, plan: Plan) -> Layout:
        """Gives the valid layout that is nearest to a plan's."""
        self.starter.adopt(self.state, Plan(cells=plan.cells, training=plan.training))
        return self._layout()

    def _layout(self) -> Layout:
        groupings = [self.starter.grouping_of(self.state, t) for t in range(self._data.periods)]
        return Layout(np.array(groupings), self.state.able_from[self._data.network.trainable])

    def _begin(self, layout: Layout, seed: int) -> None:
        state, steering, network = self.state, self.state.steering, self._data.network
        self.starter.set_grouping(state, layout.groupings[0], dict(enumerate(layout.groupings)))
        for skill, t in zip(network.trainable.tolist(), layout.able_from.tolist(), strict=True):
            while t < self._data.periods and network.training_cost[t, skill] == np.inf:  # the worker is away
                t += 1
            state.able_from[skill] = t
        state.delays.are_booked = False  # nothing is chosen by the lead time, so it is counted once, at the end
        state.dice.counter[0] = seed
        state.style.careful = 0
        steering.work = steering.moves = 0
        steering.underload_price = steering.grouping_temperature = steering.variety = 0.0
        steering.grouping_share = steering.crew_share = 0.0
        set_base_prices(state)

    def _fill(self) -> None:
        self.state.uncovered_price[:] = self.state.steering.hard_uncovered_price
        engine.rebuild(self.state, True)

    def _refine(self) -> None:
        steering, members = self.state.steering, self._data.members
        steering.grouping_temperature = 0.0
        steering.grouping_share = _GROUPING_SHARE if members.cells > 1 and members.grouped_machines else 0.0
        steering.crew_share = _CREW_SHARE
        self._descend(min(_SWEEPS_TO_REFINE * self._sweep, _MOST_WORK_TO_REFINE), _ROUNDS_TO_REFINE)

    def _descend(self, work: int, rounds: int) -> None:
        """Tries moves, and keeps those that cost no more."""
        steering = self.state.steering
        steering.variety = _VARIETY
        steering.spent[:] = 0.0
        for _ in range(rounds):
            engine.refresh(self.state, 0.0)
            engine.anneal(self.state, _ANY_NUMBER, steering.work + work // rounds)

    def _imbalance(self) -> float:
        return float(engine.refresh(self.state, 0.0))

    def _breach(self) -> float:
        """Gives how far the plan is from the only limits that planning less cannot keep."""
        totals = self.state.totals
        breach = sum(excess_of_limits(self.state).values())
        if self._data.members.least_is_strict:
            breach += totals[UNDERLOAD]
        pieces = {"short": totals[SHORT], "bought": totals[BOUGHT]}
        most_pieces = self._encoding.problem.most.items()
        return float(breach + sum(pieces[name] - most for name, most in most_pieces if exceeds(pieces[name], most)))
