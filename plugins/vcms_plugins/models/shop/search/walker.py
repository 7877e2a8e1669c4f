"""One thread's search: cycles of annealing, each from a new grouping or from the best plan of all threads."""

import random
from dataclasses import replace
from itertools import count

import numpy as np

from vcms_api import Plan
from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.board import Board
from vcms_plugins.models.shop.search.cycle import Cycle, plain_cycle, random_cycle
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.grouper import Grouper
from vcms_plugins.models.shop.search.pace import CycleBudget, Pace
from vcms_plugins.models.shop.search.starting import Starter
from vcms_plugins.models.shop.search.state import COST, new_state
from vcms_plugins.numerics.kernels.dice import new_dice

_WORK_A_CALL = 300_000
"""A few hundredths of a second, so that the thread soon sees a cancel."""
_WORK_BETWEEN_PLANS = 20_000_000
_WARMING_ROUNDS = 5
_PRICE_STEP = 0.15
_SWEEPS_A_ROUND = 0.1
"""The least work on lots between two updates of the prices. A large plant has time for few sweeps."""
_MOVES_TO_HARDEN = 35
"""For each product."""


class Walker:
    def __init__(self, encoding: Encoding, board: Board, budget: CycleBudget, *seeds: int) -> None:
        self._data, self._starter, self._board, self._budget = encoding.data, Starter(encoding), board, budget
        self.state = s = new_state(encoding.data, new_dice(*seeds))
        self._random = random.Random(int(s.dice.counter[0]))
        m, n, p = self._data.members, self._data.network, self._data.products
        seats = np.diff(m.first_slot)[m.grouped]
        self._grouper = Grouper(s, self._starter, budget, int(seats.sum()))
        self._unit_periods = max(1, int(seats[: m.grouped_machines].sum())) * s.data.periods
        self._lots_a_unit = np.count_nonzero(p.demand) / self._unit_periods
        self._sweep = 1000 + 8 * len(p.slot) * s.data.periods  # about the work of planning every product once
        self._counted = 0.0
        # Prices start from a quarter of the stake for an hour. Under hard limits, uncovered labour must be dearer
        # than any chain of loans and overtime that could cover it.
        hours = p.demand.sum() * p.time.mean() * len(p.first_option) / len(p.first_step) if len(p.time) else 0.0
        dearest_overtime = m.overtime_cost[:, m.machines :].max(initial=0.0)
        s.steering.base_price = 0.25 * self._data.affinity.sum() / 2 / (hours or 1.0) or 1.0
        s.steering.least_uncovered_price = 1.2 * (dearest_overtime + 2 * n.loan_cost) + s.steering.base_price
        s.steering.hard_uncovered_price = 4 * (n.root + 1) * s.steering.least_uncovered_price
        s.steering.stiffness, s.steering.firming = 1.0, 1.2

    def begin(self, start: Plan | None) -> None:
        """Gets a first plan onto the board."""
        if start is not None:
            self._starter.adopt(self.state, start)
        else:
            self._grouper.group(0.01)
        self._rebuild(soft=False, everything=True)
        self._offer()

    def walk(self) -> None:
        """Ever longer cycles until they are of some use, and then varied ones that grow with the work done."""
        s, aim = self.state, self._board.aim
        thorough = 40 * self._sweep * self._unit_periods
        for number in count():
            if not self._budget.left(s.steering.moves) or self._board.is_unbeatable:
                return
            effort = 40 * self._sweep * 4 ** min(number, 20)
            if effort < thorough / 20 or number == 0:
                cycle = plain_cycle(self._lots_a_unit)
            else:
                cycle = random_cycle(self._random, self._lots_a_unit)
                effort = thorough * (4 ** self._random.random() if cycle.lumpy else 1)
                effort = min(effort, max(thorough / 20, s.steering.work / 5))
            if cycle.fresh:
                self._grouper.group(self._random.uniform(0.01, 0.1))
            elif number:
                s.memory[:] = self._board.best.memory
            if cycle.uproots:
                self._uproot()
            if not aim.is_cost:  # a hasty hardening leaves pieces short, which a trade-off does not allow
                has_time = self._budget.moves_left(s.steering) >= _MOVES_TO_HARDEN * len(s.lots)
                cycle = replace(cycle, heat=cycle.heat / 3, soft=cycle.soft and has_time and aim.weighs_cost)
            self._anneal(cycle, effort)
            self._budget.end_cycle(aim.goal.value(self._board.best.figures))

    def _uproot(self) -> None:
        """Leaves the state with its first period's layout, one head in another cell, and no lots."""
        m, layout = self._data.members, self._starter.first_layout(self.state)
        if m.cells > 1 and (heads := [(worker, cell) for worker, cell in np.argwhere(layout) if worker >= m.machines]):
            worker, cell = self._random.choice(heads)
            layout[worker, cell] -= 1
            layout[worker, (cell + self._random.randrange(1, m.cells)) % m.cells] += 1
        self._starter.lay_out(self.state, layout)

    def _rebuild(self, *, soft: bool, everything: bool = False) -> None:
        s = self.state
        s.steering.soft = soft
        s.uncovered_price[:] = s.steering.least_uncovered_price if soft else s.steering.hard_uncovered_price
        engine.rebuild(s, everything)
        self._counted = s.totals[COST]

    def _offer(self) -> None:
        if self.state.totals[COST] < self._counted / 100:  # what is left of a far larger sum holds its rounding
            self._rebuild(soft=False)
        engine.drop_needless_training(self.state)
        self._board.offer(self.state, engine.refresh(self.state, 0.0))

    def _offer_a_hardened_copy(self) -> None:
        """So that there is something new to see during a long cycle."""
        memory = self.state.memory.copy()
        self._rebuild(soft=False)
        self._offer()
        self.state.memory[:], self.state.steering.soft = memory, True

    def _avoidable_cost(self, shortage_weight: float) -> float:
        s, p = self.state, self._data.products
        shortage = float((s.short * p.shortage_cost[p.product_of]).sum())
        least = float((s.made * p.least_cost[p.product_of]).sum())
        return max(0.0, float(s.totals[COST]) - shortage - least) + shortage_weight * shortage + 1e-9

    def _anneal(self, cycle: Cycle, effort: float) -> None:
        s, steering, m = self.state, self.state.steering, self._data.members
        self._rebuild(soft=cycle.soft, everything=cycle.fresh or cycle.uproots)
        money = self._avoidable_cost(cycle.shortage_weight)
        stake = self._data.affinity.sum() / 2 + m.change_cost * self._unit_periods
        if not self._board.aim.is_cost:  # the plan may cost next to nothing, and the goal must outweigh any
            money = max(money, stake / 50)
        pieces = max(1.0, float(self._data.products.demand.sum()) / 1000)
        spans = {"changes": self._unit_periods / 4, "imbalance": engine.refresh(s, 0.0) + 1e-6}
        spans |= {"cost": money, "short": pieces, "bought": pieces}
        pace, offered = Pace(self._budget, steering, effort), steering.work
        for round_ in count():
            if (done := pace.done()) >= 1 or self._board.is_unbeatable:
                break
            if steering.soft and not cycle.is_soft(done):
                self._rebuild(soft=False)
            if round_ == _WARMING_ROUNDS and steering.soft and self._board.aim.is_cost:
                money = self._avoidable_cost(cycle.shortage_weight)
            self._board.aim.steer(steering, money, spans, done)
            cycle.steer(steering, done, money / self._unit_periods, self._lots_a_unit, round_ < _WARMING_ROUNDS)
            steering.layout_share *= m.cells > 1 and m.grouped_machines > 0
            least = _SWEEPS_A_ROUND * self._sweep / (1 - steering.layout_share - steering.crew_share)
            until = steering.work + int(max(least, min(effort / 100, _WORK_A_CALL)))
            while steering.work < until and (moves := self._budget.left(steering.moves)):
                engine.anneal(s, steering.moves + moves, min(until, steering.work + _WORK_A_CALL))
            if not steering.soft:
                self._offer()
                continue
            engine.refresh(s, _PRICE_STEP)
            if steering.work > offered + max(_WORK_BETWEEN_PLANS, 30 * self._sweep):
                self._offer_a_hardened_copy()
                offered = steering.work
        self._rebuild(soft=False)
        self._offer()
