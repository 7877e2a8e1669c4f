"""One thread's search: cycles of annealing, each from a new grouping or from the best plan of all threads."""

import math
import os
import random
from dataclasses import dataclass

import numpy as np

from vcms_api import Plan
from vcms_plugins.kernels.dice import new_dice
from vcms_plugins.models.shop.search import engine
from vcms_plugins.models.shop.search.board import Board, Snapshot
from vcms_plugins.models.shop.search.budget import Budget
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.starting import Starter
from vcms_plugins.models.shop.search.state import COST, new_state


def P(name, default):
    return float(os.environ.get("P_" + name, default))


_MOST_WORK_A_CALL = 2_000_000
"""About 20 ms, so that the thread soon sees a cancel."""


@dataclass(frozen=True)
class Cycle:
    effort: float
    """In the kernels' units of work."""
    heat: float
    """At the start, as a share of the avoidable cost for each machine unit and period."""
    soft_share: float
    """The first part of the cycle, in which limits are soft."""
    variety: float
    shortage_weight: float = 0.02
    """How much of the cost of shortages counts as avoidable."""


class Walker:
    def __init__(self, encoding: Encoding, starter: Starter, board: Board, budget: Budget, *seeds: int) -> None:
        self._data, self._starter, self._board, self._budget = encoding.data, starter, board, budget
        self.state = s = new_state(encoding.data, new_dice(*seeds))
        self._random = random.Random(int(s.dice.counter[0]))
        m, n, p = self._data.members, self._data.network, self._data.products
        self._unit_periods = max(1, int(np.diff(m.first_slot)[m.grouped[: m.grouped_machines]].sum()) * s.data.periods)
        self._sweep = 1000 + 8 * len(p.slot) * s.data.periods
        """About the work of planning every product once."""
        self._lots_a_unit = np.count_nonzero(p.demand) / self._unit_periods
        hours = p.demand.sum() * p.time.mean() * len(p.first_option) / len(p.first_step) if len(p.time) else 0.0
        dearest_overtime = m.overtime_cost[:, m.machines :].max(initial=0.0)
        s.steering.base_price = P("base", 0.25) * (self._data.affinity.sum() / 2 / (hours or 1.0)) or 1.0
        s.steering.least_uncovered_price = 1.2 * (dearest_overtime + 2 * n.loan_cost) + s.steering.base_price
        s.steering.hard_uncovered_price = 4 * (n.root + 1) * s.steering.least_uncovered_price
        s.steering.stiffness = 1.0

    def begin(self, plan: Plan | Snapshot | None) -> None:
        """Gets a first plan onto the board."""
        if isinstance(plan, Snapshot):
            self.state.memory[:] = plan.memory
        elif plan is not None:
            self._starter.adopt(self.state, plan)
        else:
            self._group(from_today=True)
        self._switch(soft=False, everything=not isinstance(plan, Snapshot))
        self._offer()

    def cycles(self, stop_when_settled: bool) -> None:
        s, dice, budget = self.state, self._random, self._budget
        thorough = self._sweep * P("thorough", 40) * self._unit_periods
        effort, number = self._sweep * 150.0, 0
        while not budget.is_spent(s.steering.moves):
            small = self._lots_a_unit < 3
            if budget.is_last(s.steering.work, effort, s.steering.moves):
                effort = math.inf
            explore = effort >= thorough and effort < math.inf
            heat = P("heat", 0.1) * (10 ** dice.uniform(-0.7, 1) if explore else 1)
            soft = P("soft", 0.9) if not explore or dice.random() < 0.5 else 0.0
            soft = soft if self._board.aim.is_cost else 0.0
            cycle = Cycle(effort, heat, soft, 1.0 if small else P("variety", 0.3), dice.choice([0, 0.02, 0.2]) if explore else 0.02)
            assert self._board.best
            fresh = explore and dice.random() < 0.3
            if fresh:
                self._group(from_today=False)
            elif number:
                s.memory[:] = self._board.best.memory
            self._anneal(cycle, fresh)
            if os.environ.get("TRACE"):
                print(number, cycle, s.totals[COST], self._board.best.figures, s.steering.moves, s.steering.work, budget.seconds(), flush=True)
            effort, number = min(thorough, 4 * effort), number + 1
            if stop_when_settled and budget.has_settled(self._board.aim.rank(self._board.best.figures)[1]):
                budget.stop()

    def _group(self, from_today: bool) -> None:
        s, m, starter = self.state, self._data.members, self._starter
        starter.lay_out(s, starter.today)
        if m.cells == 1 or len(m.grouped) == 0:
            return
        engine.rebuild(s, False)
        typical = self._data.affinity.sum() / max(1, m.units[0, m.grouped].sum()) + m.change_cost / 10
        hottest, coldest = typical * P("ghot", 0.15), typical * (P("gcold", 0.01) if from_today else self._random.uniform(0.01, 0.15))
        moves = int(P("gmoves", 4) * m.units[0, m.grouped].clip(max=m.cells).sum() * m.cells)
        for heat in np.geomspace(hottest, coldest, 30) if typical > 0 else ():
            s.steering.layout_heat = heat
            engine.group(s, moves)
        starter.lay_out(s, starter.first_layout(s))

    def _switch(self, *, soft: bool, everything: bool = False) -> None:
        s = self.state
        s.steering.soft = soft
        s.uncovered_price[:] = s.steering.least_uncovered_price if soft else s.steering.hard_uncovered_price
        engine.rebuild(s, everything)

    def _offer(self) -> None:
        self._board.offer(self.state, engine.refresh(self.state, 0.0)[1])

    def _avoidable_cost(self, shortage_weight: float) -> float:
        s, p = self.state, self._data.products
        shortage = float((s.short * p.shortage_cost[p.product_of]).sum())
        least = float((s.made * p.least_cost[p.product_of]).sum())
        return max(0.0, s.totals[COST] - shortage - least) + shortage_weight * shortage + 1e-9

    def _anneal(self, cycle: Cycle, fresh: bool) -> None:
        s, steering, budget = self.state, self.state.steering, self._budget
        steering.variety = cycle.variety
        self._switch(soft=cycle.soft_share > 0, everything=fresh)
        imbalance = engine.refresh(s, 0.0)[1]
        money = self._avoidable_cost(cycle.shortage_weight)
        pieces = max(1.0, float(self._data.products.demand.sum())) / 1000
        spans = {"cost": money, "changes": self._unit_periods / 4, "imbalance": imbalance + 1e-6, "short": pieces, "bought": pieces}
        self._board.aim.steer(steering, money, spans)
        can_regroup = self._data.members.cells > 1 and self._data.members.grouped_machines > 0
        progress, rounds = budget.pace(steering, cycle.effort), 0
        while (done := progress()) < 1 or steering.soft:
            if steering.soft and done >= cycle.soft_share:
                self._switch(soft=False)
                self._offer()
                continue
            cooled = min(1.0, done / (cycle.soft_share or 1.0))
            heat = cycle.heat * money / self._unit_periods * P("cool", 0.03) ** cooled
            settling = steering.soft and (rounds < 5 or cooled > P("settle", 0.93))
            steering.layout_heat = heat if steering.soft or not cycle.soft_share else heat * (1 - done) / (1 - cycle.soft_share)
            steering.crew_heat = steering.layout_heat * P("crewheat", 0.3)
            steering.lot_heat = steering.layout_heat * P("lotheat", 0.3) / max(1.0, self._lots_a_unit) ** 2
            steering.stiffness = P("stiff", 2) * (P("stiff2", 5) if settling and rounds >= 5 else 1)
            steering.screen_slack = money / self._unit_periods * (P("slack", 0.05) if self._lots_a_unit > 3 else 3)
            steering.layout_share = 0.0 if settling or not can_regroup else P("lshare", 0.6) if steering.soft or not cycle.soft_share else 0.1
            steering.crew_share = P("cshare", 0.1)
            steering.spent[:] = 0
            until = steering.work + max(self._sweep * P("round", 1) / (1 - steering.layout_share - steering.crew_share), min(cycle.effort / 100, _MOST_WORK_A_CALL))
            while steering.work < until and progress() < 1:
                engine.anneal(s, budget.moves, int(min(until + 1, steering.work + _MOST_WORK_A_CALL)))
            imbalance = engine.refresh(s, P("step", 0.3) if steering.soft else 0.0)[1]
            if not steering.soft and (cycle.soft_share or cooled > 0.5):
                self._board.offer(s, imbalance)
            rounds += 1
            if os.environ.get("TRACE") == "2" and rounds % 50 == 0:
                print("  ", rounds, round(done, 2), steering.soft, s.totals.round(), steering.moves, s.price.mean().round(2))
            if rounds == 5 and steering.soft:
                money = self._avoidable_cost(cycle.shortage_weight)
        self._switch(soft=False)
        self._offer()
