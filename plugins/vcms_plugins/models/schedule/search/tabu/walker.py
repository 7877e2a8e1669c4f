"""One thread's tabu searches."""

import math

import numpy as np

from vcms_plugins.models.schedule.search.booking.occupancy import MAKESPAN, Occupancy
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Pace
from vcms_plugins.models.schedule.search.starting import Dispatcher
from vcms_plugins.models.schedule.search.tabu.population import Member, P, Population, between
from vcms_plugins.models.schedule.search.tabu.walk import Walk
from vcms_plugins.models.schedule.search.tabu.walking import begin, walk_on
from vcms_plugins.numerics.kernels.bundle import Ints

_WORK_A_CALL = 2_000_000
"""Moves times operations. This takes a few hundredths of a second, so that the thread soon sees a cancel."""


class Walker:
    """A walker runs one tabu search after another, and gives their schedules to the population."""

    def __init__(self, walk: Walk, dispatcher: Dispatcher, incumbent: Incumbent, pace: Pace) -> None:
        self._walk, self._dispatcher, self._incumbent, self._pace = walk, dispatcher, incumbent, pace
        self._count = walk.graph.nobody
        self._random = np.random.default_rng(int(walk.dice.counter[0]))

    def run(self, population: Population, share: float, most_moves: float) -> None:
        """Searches for this share of what is left of the budget, but no longer than so many moves take."""
        pace = self._pace
        self._lap = pace.begin_lap(most_moves, share)
        start: tuple[Ints, Ints] | None = _order_and_units(self._incumbent.best)
        walks = 0
        while self._goes_on():
            member = self._improve(*(start or self._fresh_start()))
            walks += 1
            done = self._lap.done()
            if walks == 1:
                walks_in_all = pace.threads / max(done, 1e-9)
                population.size = int(np.clip(walks_in_all / P["walks"], P["least"], P["most"]))
            population.admit(member, done)
            parents = population.parents(self._random)
            start = None if parents is None else between(*parents, self._random)

    def _goes_on(self) -> bool:
        return self._lap.done() < 1 and not self._incumbent.is_unbeatable

    def _fresh_start(self) -> tuple[Ints, Ints]:
        factors = self._random.lognormal(0.0, P["noise"], self._count)
        occupancy = self._dispatcher.dispatch(self._dispatcher.by_work_left(factors))
        return _order_and_units(occupancy or self._incumbent.best)

    def _improve(self, order: Ints, units: Ints) -> Member:
        walk, pace = self._walk, self._pace
        begin(walk, order, units)
        while self._goes_on():
            moves = min(pace.allowed(), math.ceil(_WORK_A_CALL / self._count))
            made = walk_on(walk, moves, int(P["patience"] * self._count), self._incumbent.least_makespan)
            pace.moves += max(1, made)
            if made < moves:
                break
        begin(walk, walk.best_order.copy(), walk.best_unit.copy())
        heads = walk.graph.head[:-1]
        if walk.best_makespan < self._incumbent.best.figures[MAKESPAN]:
            requests = self._dispatcher.in_order(walk.best_order, walk.best_unit, heads)
            occupancy = self._dispatcher.dispatch(requests)
            if occupancy is not None:
                self._incumbent.offer(occupancy)
        return Member.of(walk.best_makespan, walk.best_unit, walk.best_order, heads)


def _order_and_units(occupancy: Occupancy) -> tuple[Ints, Ints]:
    slots = occupancy.slots
    return np.argsort(slots["end"], kind="stable").astype(np.int64), slots["unit"].copy()
