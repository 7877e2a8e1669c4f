"""One thread's search: cycles of annealing, each from a new grouping or from the best plan of all threads."""

import math
import random
from dataclasses import replace
from itertools import count

import numpy as np

from vcms_api import Plan
from vcms_plugins.models.shop.search.allotting.program import LotProgram, moves_a_program, suits
from vcms_plugins.models.shop.search.annealing.cycle import (
    Cycle,
    finishing_cycle,
    plain_cycle,
    random_cycle,
    steer_for_lead_time,
)
from vcms_plugins.models.shop.search.annealing.incumbent import Incumbent
from vcms_plugins.models.shop.search.annealing.pace import CYCLE_GROWTH, CycleBudget, Pace
from vcms_plugins.models.shop.search.annealing.sharer import Sharer
from vcms_plugins.models.shop.search.bookkeeping.data import Data
from vcms_plugins.models.shop.search.bookkeeping.state import COST, JOB_HOURS, SHORT, State, new_state
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.sketching.evolution import Archive
from vcms_plugins.models.shop.search.sketching.outline import Outline
from vcms_plugins.models.shop.search.start.grouper import Grouper
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.kernels.dice import new_dice

_WORK_A_CALL = 300_000
"""This takes a few hundredths of a second, so that the thread soon sees a cancel."""
_WORK_BETWEEN_PLANS = 20_000_000
_SWEEPS_BETWEEN_PLANS = 30
"""Hardening a copy to show takes about a sweep, so it waits for both of these."""
_WORK_AN_OPTION = 8
_LEAST_SWEEP = 1000
"""A sweep is about the work of planning every product once: this much for each option and period, plus the least."""
_SWEEPS_A_CYCLE = 40
"""The first cycle has this many sweeps, and a thorough one has as many for each machine unit and period."""
_SWEEPS_FOR_SHARED_CELLS = 250
"""A grouping from a sketch gets a cycle of this length, which is enough to show what it is worth."""
_PROGRAM_SHARE = 0.5
"""The linear program for today's cells may take this share of the budget."""
_SMALL_SHOP_SEATS = 60
"""With more units and periods than this, a job shop's groupings by affinity stand no chance against its sketches."""
_SKETCHED_CHANCE = 0.6
"""In a small shop, this share of the new groupings comes from sketches, which lead elsewhere than affinity does."""
_MOST_GROWTHS = 20
_USEFUL_FRACTION = 20
"""A cycle is long enough to vary once it is one part in this many of a thorough one."""
_WORK_DONE_FRACTION = 5
"""A varied cycle is at most one part in this many of the work so far, so that there is time for several."""
_ROUNDS_A_CYCLE = 100
_WARMING_ROUNDS = 5
"""Temperature and prices are set anew in each round. The prices need the first few to find their level."""
_PRICE_STEP = 0.15
"""In each round, a price goes this share of the way to its target, so that it does not swing."""
_BASE_PRICE_SHARE = 0.25
"""The prices of hours start from this share of the stake for an hour."""
_UNCOVERED_MARKUP = 1.2
_HARD_UNCOVERED_MARKUP = 4
"""Uncovered labour is dearer than overtime on loan and, under hard limits, than any chain of loans that covers it."""
_FIRMING = 1.2
"""A station's price grows steeper by this factor in each round in which it stays overloaded."""
_LAST_GROUPING_TEMPERATURES = (0.01, 0.1)
"""The first grouping cools to the lower temperature. Later ones stop anywhere between the two, so that they differ."""
_MOST_FALL = 100
"""A cost that has fallen by this factor is counted afresh, since it holds the rounding of the larger sum."""
_TRADE_OFF_COOLER = 3
"""A trade-off's cycles are this many times cooler, since they have limits to keep."""
_STAKE_FRACTION = 50
"""A goal is worth at least one part in this many of the stake, since the plan may cost next to nothing."""
_LEAD_TIME_STAKES = 100
"""When the first lots are planned in cells that were sketched for it, the lead time is worth so many stakes."""
_LEAD_TIME_FRACTION = 10
"""About one part in this many of the lead time depends on the cells. That weighs as much as all avoidable cost."""
_CHANGES_FRACTION = 4
_PIECES_FRACTION = 1000
"""One in so many units changing cell, or pieces short or bought, weighs as much as all avoidable cost."""
_SWEEPS_A_ROUND = 0.1
"""At least this much work on lots lies between two updates of the prices. A large plant has time for few sweeps."""
_MOVES_TO_HARDEN = 35
"""With fewer moves than this for each product, hardening soft limits would leave pieces short."""


def work_of_a_sweep(data: Data) -> int:
    """Gives about the work of planning every product once."""
    return _LEAST_SWEEP + _WORK_AN_OPTION * len(data.products.slot) * data.periods


def set_base_prices(state: State) -> None:
    """Sets the prices from which a search starts, by the scale of the shop."""
    steering = state.steering
    members = state.data.members
    network = state.data.network
    products = state.data.products
    hours = (
        products.demand.sum() * products.time.mean() * len(products.first_option) / len(products.first_step)
        if len(products.time)
        else 0.0
    )
    dearest_overtime = members.overtime_cost[:, members.machines :].max(initial=0.0)
    dearest_cover = dearest_overtime + 2 * network.loan_cost + state.data.added.worker_cost.max(initial=0.0)
    steering.base_price = _BASE_PRICE_SHARE * state.data.affinity.sum() / 2 / (hours or 1.0) or 1.0
    steering.least_uncovered_price = _UNCOVERED_MARKUP * dearest_cover + steering.base_price
    steering.hard_uncovered_price = _HARD_UNCOVERED_MARKUP * (network.root + 1) * steering.least_uncovered_price
    steering.stiffness, steering.firming = 1.0, _FIRMING
    steering.limit_price[:] = steering.base_price / state.data.added.largest_weight


class Annealer:
    """The annealer is one thread's search."""

    def __init__(self, encoding: Encoding, incumbent: Incumbent, budget: CycleBudget, *seeds: int) -> None:
        self._data = encoding.data
        self._starter = Starter(encoding)
        self._incumbent = incumbent
        self._budget = budget
        delays = encoding.delays if incumbent.needs_lead_time else None
        self.state = state = new_state(encoding.data, new_dice(*seeds), delays)
        self._random = random.Random(int(state.dice.counter[0]))
        members, products = self._data.members, self._data.products
        seats = np.diff(members.first_slot)[members.grouped]
        self._grouper = Grouper(state, self._starter, budget, int(seats.sum()))
        self._unit_periods = max(1, int(seats[: members.grouped_machines].sum())) * state.data.periods
        self._lots_a_unit = np.count_nonzero(products.demand) / self._unit_periods
        self._sweep = work_of_a_sweep(self._data)
        self._counted = 0.0
        self._sharer: Sharer | None = None
        self._quick_sharer: Sharer | None = None
        set_base_prices(state)

    def offer_a_rough_plan(self) -> None:
        """Offers a plan at once, for a plant in which a careful grouping would keep the planner waiting."""
        self._grouper.group_roughly()
        self._offer_a_greedy_plan()

    def begin(self, start: Plan | None) -> None:
        """Offers a first plan, from the given one or from a new grouping."""
        if start is not None:
            self._starter.adopt(self.state, start)
        else:
            self._grouper.group(min(_LAST_GROUPING_TEMPERATURES))
        self._offer_a_greedy_plan()

    def _offer_a_greedy_plan(self) -> None:
        self._rebuild(soft=False, everything=True)
        self._offer()

    def allot_lots(self) -> None:
        """Plans the lots of today's cells by the program that a proposal gets, so that the two compare fairly."""
        state, moves = self.state, moves_a_program(self._data)
        if not suits(self._data) or moves > _PROGRAM_SHARE * self._budget.moves_left(state.steering):
            return
        self._starter.set_grouping(state, self._starter.grouping_of(state))
        program = LotProgram(state)
        program.solve(state, math.inf, lambda: self._budget.left(state.steering.moves) > 0)
        if program.cost < math.inf:
            program.put_lots_into(state)
        self._finish(_SWEEPS_A_CYCLE, has_lots=program.cost < math.inf)

    def share_units(self, outline: Outline, archive: Archive, *, has_start: bool) -> None:
        """Offers a plan whose cells come from sketches, if that is likely to pay. Later cycles then use them too."""
        if not self._budget.left(self.state.steering.moves) or self._incumbent.is_unbeatable:
            return
        sharer = Sharer(self.state, self._starter, self._budget, outline, archive)
        if sharer.is_job_shop:
            self._sharer = sharer
        is_likely_to_pay = outline.seats.has_queues or (sharer.is_job_shop and not has_start)
        if sharer.has_time() and (is_likely_to_pay or sharer.would_gain()):
            self._sharer = sharer
            self._try_shared_cells(sharer)
            while sharer.wants_another and sharer.has_time() and not self._incumbent.is_unbeatable:
                self._try_shared_cells(sharer)
        elif not sharer.is_job_shop and sharer.is_quick():
            self._quick_sharer = sharer

    def _try_shared_cells(self, sharer: Sharer) -> None:
        self.state.memory[:] = self._incumbent.best.memory
        if self._incumbent.goal.is_lead_time:
            job_hours = self.state.totals[JOB_HOURS] or 1.0
            self.state.steering.job_hour_price = _LEAD_TIME_STAKES * self._data.affinity.sum() / 2 / job_hours
        has_lots = sharer.share(self._offer_a_greedy_plan)
        is_a_glance = has_lots and sharer.wants_another
        self._finish(_SWEEPS_A_CYCLE if is_a_glance else _SWEEPS_FOR_SHARED_CELLS, has_lots=has_lots)

    def _finish(self, sweeps: int, *, has_lots: bool) -> None:
        """Lets the people and the lots follow the state's machines."""
        if has_lots:
            self._offer_a_greedy_plan()
        cycle = finishing_cycle(self._lots_a_unit, soft=not has_lots or self.state.totals[SHORT] > 0)
        self._anneal(self._suited_to_goal(cycle), sweeps * self._sweep)

    def _suited_to_goal(self, cycle: Cycle) -> Cycle:
        """A trade-off allows no more pieces short than the cheapest plan has, so its limits are seldom soft."""
        goal = self._incumbent.goal
        if goal.is_cost:
            return cycle
        has_time = self._budget.moves_left(self.state.steering) >= _MOVES_TO_HARDEN * len(self.state.lots)
        is_soft = cycle.soft and has_time and goal.weighs_cost
        return replace(cycle, temperature=cycle.temperature / _TRADE_OFF_COOLER, soft=is_soft)

    def run(self) -> None:
        """Runs ever longer cycles until they are of some use, and then varied ones that grow with the work."""
        state, goal = self.state, self._incumbent.goal
        thorough = _SWEEPS_A_CYCLE * self._sweep * self._unit_periods
        for number in count():
            if not self._budget.left(state.steering.moves) or self._incumbent.is_unbeatable:
                return
            if self._sharer and number and self._sharer.has_time_for_more():
                self._try_shared_cells(self._sharer)
            effort = _SWEEPS_A_CYCLE * self._sweep * CYCLE_GROWTH ** min(number, _MOST_GROWTHS)
            if effort < thorough / _USEFUL_FRACTION or number == 0:
                cycle = plain_cycle(self._lots_a_unit)
            else:
                cycle = random_cycle(self._random, self._lots_a_unit)
                effort = thorough * (CYCLE_GROWTH ** self._random.random() if cycle.lumpy else 1)
                effort = min(effort, max(thorough / _USEFUL_FRACTION, state.steering.work / _WORK_DONE_FRACTION))
            if self._sharer and self._sharer.is_job_shop and self._unit_periods > _SMALL_SHOP_SEATS:
                cycle = replace(cycle, fresh=False)
            if cycle.fresh and self._quick_sharer and self._random.random() < _SKETCHED_CHANCE:
                self._try_shared_cells(self._quick_sharer)
                cycle, effort = plain_cycle(self._lots_a_unit), _SWEEPS_A_CYCLE * self._sweep
            elif cycle.fresh:
                self._grouper.group(self._random.uniform(*_LAST_GROUPING_TEMPERATURES))
            elif number or self._sharer:
                state.memory[:] = self._incumbent.best.memory
            if cycle.displaces_worker:
                self._displace_worker()
            self._anneal(self._suited_to_goal(cycle), effort)
            self._budget.end_cycle(goal.value(self._incumbent.best.figures))

    def _displace_worker(self) -> None:
        """Leaves the state with its first period's grouping, one head in another cell, and no lots."""
        members, grouping = self._data.members, self._starter.grouping_of(self.state)
        heads = [(worker, cell) for worker, cell in np.argwhere(grouping) if worker >= members.machines]
        if members.cells > 1 and heads:
            worker, cell = self._random.choice(heads)
            grouping[worker, cell] -= 1
            grouping[worker, (cell + self._random.randrange(1, members.cells)) % members.cells] += 1
        self._starter.set_grouping(self.state, grouping)

    def _rebuild(self, *, soft: bool, everything: bool = False) -> None:
        state = self.state
        state.steering.soft = soft
        state.uncovered_price[:] = state.steering.least_uncovered_price if soft else state.steering.hard_uncovered_price
        engine.rebuild(state, everything)
        self._counted = state.totals[COST]

    def _offer(self) -> None:
        if self.state.totals[COST] < self._counted / _MOST_FALL:
            self._rebuild(soft=False)
        engine.drop_needless_training(self.state)
        self._incumbent.offer(self.state, engine.refresh(self.state, 0.0))

    def _offer_a_hardened_copy(self) -> None:
        """Offers the plan as it would be under hard limits, so that a long cycle has something new to show."""
        memory = self.state.memory.copy()
        self._rebuild(soft=False)
        self._offer()
        self.state.memory[:], self.state.steering.soft = memory, True

    def _avoidable_cost(self, shortage_weight: float) -> float:
        state, products = self.state, self._data.products
        shortage = float((state.short * products.shortage_cost[products.product_of]).sum())
        least = float((state.made * products.least_cost[products.product_of]).sum())
        return max(0.0, float(state.totals[COST]) - shortage - least) + shortage_weight * shortage + 1e-9

    def _anneal(self, cycle: Cycle, effort: float) -> None:
        state, steering, members = self.state, self.state.steering, self._data.members
        self._rebuild(soft=cycle.soft, everything=cycle.fresh or cycle.displaces_worker)
        if self._incumbent.goal.is_lead_time and not cycle.soft:
            self._offer()
        money = self._avoidable_cost(cycle.shortage_weight)
        stake = self._data.affinity.sum() / 2 + members.change_cost * self._unit_periods
        if not self._incumbent.goal.is_cost:
            money = max(money, stake / _STAKE_FRACTION)
        pieces = max(1.0, float(self._data.products.demand.sum()) / _PIECES_FRACTION)
        spans = {"changes": self._unit_periods / _CHANGES_FRACTION, "imbalance": engine.refresh(state, 0.0) + 1e-6}
        spans |= {"cost": money, "short": pieces, "bought": pieces}
        spans["lead_time"] = (self._incumbent.best.figures.get("lead_time") or 1.0) / _LEAD_TIME_FRACTION
        pace, offered = Pace(self._budget, steering, effort), steering.work
        for round_ in count():
            done = pace.done()
            if done >= 1 or self._incumbent.is_unbeatable:
                break
            if steering.soft and not cycle.is_soft(done):
                self._rebuild(soft=False)
            if round_ == _WARMING_ROUNDS and steering.soft and self._incumbent.goal.is_cost:
                money = self._avoidable_cost(cycle.shortage_weight)
            self._incumbent.goal.steer(state, money, spans, done)
            cycle.steer(steering, done, money / self._unit_periods, self._lots_a_unit, round_ < _WARMING_ROUNDS)
            if self._incumbent.goal.is_lead_time:
                steer_for_lead_time(steering, done, state.totals[JOB_HOURS] / state.delays.jobs)
            if members.cells <= 1 or members.grouped_machines == 0:
                steering.grouping_share = 0.0
            least = _SWEEPS_A_ROUND * self._sweep / (1 - steering.grouping_share - steering.crew_share)
            until = steering.work + int(max(least, min(effort / _ROUNDS_A_CYCLE, _WORK_A_CALL)))
            while steering.work < until:
                moves = self._budget.left(steering.moves)
                if not moves:
                    break
                engine.anneal(state, steering.moves + moves, min(until, steering.work + _WORK_A_CALL))
            if not steering.soft:
                self._offer()
                continue
            engine.refresh(state, _PRICE_STEP)
            if steering.work > offered + max(_WORK_BETWEEN_PLANS, _SWEEPS_BETWEEN_PLANS * self._sweep):
                self._offer_a_hardened_copy()
                offered = steering.work
        self._rebuild(soft=False)
        self._offer()
