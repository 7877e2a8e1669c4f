"""One thread's walks on the graph: each improves one schedule, and gives it to the population."""

import math
from abc import ABC, abstractmethod

import numpy as np

from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.occupancy import LATENESS, LEAD_TIME, MAKESPAN, Occupancy
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Pace
from vcms_plugins.models.schedule.search.sequencing.population import WALKS_A_MEMBER, Member, Population, between
from vcms_plugins.models.schedule.search.sequencing.swapping import swap_on
from vcms_plugins.models.schedule.search.sequencing.tabu import walk_on
from vcms_plugins.models.schedule.search.sequencing.walk import begin, new_walk
from vcms_plugins.models.schedule.search.starting import Dispatcher
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.compiling import compile_for
from vcms_plugins.numerics.kernels.dice import Dice

_WORK_A_CALL = 2_000_000
"""Moves times operations. This takes a few hundredths of a second, so that the thread soon sees a cancel."""
_NOISE = 0.3
"""A fresh schedule is dispatched by the work left, with each operation's figure off by about this share."""
_PATIENCE = 25
"""A tabu search ends after so many moves for each operation without a gain."""
_SWEEPS, _ROUNDS = 1000, 20
"""An annealing has so many moves for each operation, and cools in at least so many rounds."""
_FRESH_TEMPERATURE, _CHILD_TEMPERATURE, _LAST_TEMPERATURE = 6.0, 2.0, 0.5
"""These count in the cost of delaying a usual job by a usual operation."""


class Walker(ABC):
    """A walker runs one walk after another, each from between two members of the population."""

    figure: int
    """The figure that it makes small."""

    def __init__(
        self, floor: FloorArrays, dispatcher: Dispatcher, incumbent: Incumbent, pace: Pace, dice: Dice
    ) -> None:
        self._floor, self._dispatcher, self._incumbent, self._pace = floor, dispatcher, incumbent, pace
        self._walk = new_walk(floor, dice, has_tails=self.figure == MAKESPAN)
        self._count = len(floor.operations)
        self._random = np.random.default_rng(int(dice.counter[0]))

    def compile(self) -> None:
        """Loads or compiles its kernels."""
        compile_for(begin, self._walk, self._walk.best_order, self._walk.best_unit)

    def run(self, population: Population, share: float, most_moves: float) -> None:
        """Searches for this share of what is left of the budget, but no longer than so many moves take."""
        self._lap = self._pace.begin_lap(most_moves, share)
        member = self._improved(*_order_and_units(self._incumbent.best), is_child=False)
        population.suit_to(self._pace.threads / max(self._lap.done(), 1e-9))
        while self._goes_on():
            population.admit(member, self._lap.done())
            parents = population.parents(self._random)
            start = self._fresh_start() if parents is None else between(*parents, self._random)
            member = self._improved(*start, is_child=parents is not None)

    @abstractmethod
    def _improve(self, *, is_child: bool) -> None:
        """Walks from the schedule that the graph holds, and leaves the best that it has seen in the walk."""

    def _goes_on(self) -> bool:
        return self._lap.done() < 1 and not self._incumbent.is_unbeatable

    def _moves_a_call(self) -> int:
        return min(self._pace.allowed(), math.ceil(_WORK_A_CALL / self._count))

    def _fresh_start(self) -> tuple[Ints, Ints]:
        factors = self._random.lognormal(0.0, _NOISE, self._count)
        occupancy = self._dispatcher.dispatch(self._dispatcher.by_work_left(factors))
        return _order_and_units(occupancy or self._incumbent.best)

    def _improved(self, order: Ints, units: Ints, *, is_child: bool) -> Member:
        walk = self._walk
        begin(walk, order, units)
        self._improve(is_child=is_child)
        value, order, units = walk.best_value, walk.best_order.copy(), walk.best_unit.copy()
        begin(walk, order, units)
        heads = walk.graph.head[:-1]
        if value < self._incumbent.best.figures[self.figure]:
            occupancy = self._dispatcher.dispatch(self._dispatcher.in_order(order, units, heads))
            if occupancy is not None:
                self._incumbent.offer(occupancy)
        return Member.of(value, units, order, heads)


class MakespanWalker(Walker):
    """This walker runs tabu searches."""

    figure = MAKESPAN

    def compile(self) -> None:
        """Loads or compiles its kernels."""
        super().compile()
        compile_for(walk_on, self._walk, 1, 1, 1.0)

    def _improve(self, *, is_child: bool) -> None:
        self._walk.best_value = self._walk.graph.makespan
        while self._goes_on():
            moves = self._moves_a_call()
            made = walk_on(self._walk, moves, _PATIENCE * self._count, self._incumbent.least_makespan)
            self._pace.moves += max(1, made)
            if made < moves:
                return


class LatenessWalker(Walker):
    """This walker anneals. A child begins cooler than a fresh schedule, so that it keeps what its parents share."""

    figure = LATENESS

    def compile(self) -> None:
        """Loads or compiles its kernels."""
        super().compile()
        compile_for(swap_on, self._walk, *self._due_and_weights(), 1, 1.0)

    def _due_and_weights(self) -> tuple[Floats, Floats]:
        return self._floor.due, self._floor.jobs["weight"].copy()

    def _improve(self, *, is_child: bool) -> None:
        due, weights = self._due_and_weights()
        step = self._floor.usual_hours * float(weights.mean())
        lap = self._pace.begin_lap(_SWEEPS * self._count, 1 / WALKS_A_MEMBER)
        hottest = _CHILD_TEMPERATURE if is_child else _FRESH_TEMPERATURE
        while self._goes_on() and (done := lap.done()) < 1:
            moves = min(self._moves_a_call(), math.ceil(_SWEEPS * self._count / _ROUNDS))
            swap_on(self._walk, due, weights, moves, step * hottest * (_LAST_TEMPERATURE / hottest) ** done)
            self._pace.moves += moves


class LeadTimeWalker(LatenessWalker):
    """The lead time is the lateness of jobs that are due at their release."""

    figure = LEAD_TIME

    def _due_and_weights(self) -> tuple[Floats, Floats]:
        jobs = self._floor.jobs
        return jobs["release"].copy(), np.full(len(jobs), 1 / len(jobs))


def _order_and_units(occupancy: Occupancy) -> tuple[Ints, Ints]:
    slots = occupancy.slots
    return np.argsort(slots["end"], kind="stable").astype(np.int64), slots["unit"].copy()
