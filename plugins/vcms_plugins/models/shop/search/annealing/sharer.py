"""Decides when one thread shares the units out anew by sketches, and for how long."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vcms_plugins.models.shop.search.allotting.program import LotProgram, moves_a_program, suits
from vcms_plugins.models.shop.search.annealing.pace import CycleBudget
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.sketching.breeding import Breeder, Draft
from vcms_plugins.models.shop.search.sketching.evolution import Archive, Population
from vcms_plugins.models.shop.search.sketching.outline import Outline
from vcms_plugins.models.shop.search.start.crews import seat_crews
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.kernels.bundle import Floats

_WORK_A_SECOND = 6_000_000
_WORK_AN_ITERATION = 50
"""These rough speeds turn what is left of the budget into work on sketches, and that work back into iterations."""
_BUDGET_SHARE = 0.87
"""A population takes at most this share of the budget that is left, since its cells still need their lots."""
_FIRST_CHILDREN, _MOST_CHILDREN = 1000, 25_000
_GROWTH = 5
"""Each population has this many times the children of the last, so that the planner soon sees good cells."""
_ROOM_TO_GROW = 10
"""A population is kept small only if there is time for so many like it. Otherwise one large one does better."""
_CHILDREN_A_CHOICE = 1 / 50
"""A small shop needs no more children than so many for the square of its units times its cells."""
_MOST_SKETCHED = 6
"""Another population waits until the sketches have had less than this multiple of the cycles' iterations."""
_MOST_FINALISTS = 12
_PROGRAMS_SHARE = 0.33
"""The linear programs of the finalists take at most this share of the budget that is left."""
_FLAWLESS_TRIES = 10
"""Sketches that cost nothing differ only in how well the people fit them, so up to this many more are tried."""
_QUICK_WORK, _QUICK_SHARE = 600_000, 0.05
"""A population is quick if it takes neither a tenth of a second nor this share of the budget."""
_PROBES = 3
"""So many random sketches show whether sharing will pay."""


class _Probe(NamedTuple):
    """The random sketches may take this `share` of the budget, and must `gain` this share of the cost."""

    share: float
    gain: float


_JOB_SHOP_PROBE = _Probe(share=0.15, gain=0.05)
_OTHER_PROBE = _Probe(share=0.02, gain=0.25)
"""Where machines have few units, the first cycle gains a tenth or more on the first grouping, and in far less time."""


class Sharer:
    """The sharer finds groupings that see the hours, for shops whose machines have many units to share out."""

    def __init__(self, state: State, starter: Starter, budget: CycleBudget, outline: Outline, archive: Archive) -> None:
        self._state, self._starter, self._budget = state, starter, budget
        self._outline, self._archive = outline, archive
        self._random = np.random.default_rng(int(state.dice.counter[0]))
        self._breeders = [Breeder(outline, level, self._random) for level in range(len(outline.levels))]
        self._coarse = self._breeders[0]
        self._children, self._last_work = _FIRST_CHILDREN, 0
        self._iterations = 0
        self.wants_another = False
        """Whether another population should follow at once, because the last was kept small or had nothing to mend."""
        self._tries_left = _FLAWLESS_TRIES if state.data.members.has_crews and outline.is_job_shop else 0
        self._was_flawless = False
        choices = int(outline.seats.first_unit[-1]) * outline.seats.cells
        self._most_children = min(_MOST_CHILDREN, max(choices, _CHILDREN_A_CHOICE * choices**2))
        self.is_job_shop = outline.is_job_shop

    def would_gain(self) -> bool:
        """Tells whether a few random sketches beat the state's grouping."""
        probe = _JOB_SHOP_PROBE if self.is_job_shop else _OTHER_PROBE
        if (_PROBES + 1) * self._coarse.work_a_fresh_draft > probe.share * self._work_left():
            return False
        least = min(self._coarse.fresh().cost for _ in range(_PROBES))
        present = self._sketch_the_state()  # last, since its appraisal changes the prices of later sketches
        self._count_iterations()
        return least < (1 - probe.gain) * present.sketched_cost

    def is_quick(self) -> bool:
        """Tells whether a whole population takes so little time that there can be many."""
        return self._most_children * self._coarse.work_a_child < min(_QUICK_WORK, _QUICK_SHARE * self._work_left())

    def has_time(self) -> bool:
        """Tells whether enough of the budget is left for a population."""
        return _BUDGET_SHARE * self._work_left() > _PROBES * self._coarse.work_a_fresh_draft

    def has_time_for_more(self) -> bool:
        """Tells whether another population is due: one as large as the last, within the sketches' share of the work."""
        has_room = _BUDGET_SHARE * self._work_left() > self._last_work
        annealed = self._state.steering.moves - self._iterations
        return has_room and self.has_time() and self._iterations < _MOST_SKETCHED * annealed

    def share(self, show: Callable[[], None]) -> bool:
        """Evolves a population, which may breed with the state's cells, and leaves the state with its best grouping.

        Tells whether the state has lots too. On the way it holds earlier groupings, and `show` is called with each.
        """
        steering, work_a_child = self._state.steering, self._coarse.work_a_child
        self._sketch_the_state()
        affordable = _BUDGET_SHARE * self._work_left() / work_a_child
        children = min(affordable, self._most_children)
        has_room_to_grow = self._was_flawless or affordable > _ROOM_TO_GROW * self._children
        is_kept_small = self._children < children and has_room_to_grow
        if is_kept_small:
            children = self._children
        first_work, began = self._work(), time.monotonic()
        seconds = _BUDGET_SHARE * self._budget.to_share(steering)
        is_timed = self._budget.iterations is None
        takes_all = is_timed and children == affordable

        def done() -> float:
            if not self._budget.left(steering.moves):
                return 1.0
            worked = (self._work() - first_work) / (work_a_child * max(1.0, children))
            waited = (time.monotonic() - began) / seconds if is_timed and seconds else 0.0
            return waited if takes_all else max(worked, waited)

        population = Population(self._breeders, self._archive, self._random)
        for draft in population.evolve(done):
            if done() < 1:
                self._seat(draft)
                show()
        self._last_work = self._work() - first_work
        self._count_iterations()
        self._was_flawless = population.has_flawless_draft()
        if self._was_flawless:
            self.wants_another, self._tries_left = self._tries_left > 0, self._tries_left - 1
        else:
            self.wants_another, self._children = is_kept_small, min(self._children * _GROWTH, _MOST_CHILDREN)
        return self._seat_the_best(population.finalists())

    def _seat_the_best(self, finalists: list[Draft]) -> bool:
        """Lets linear programs choose among the drafts and plan the lots, if they suit the shop and there is time."""
        state, moves = self._state, moves_a_program(self._state.data)
        last_program = (1 - _PROGRAMS_SHARE) * self._work_left() + moves * _WORK_AN_ITERATION
        best: LotProgram | None = None
        winner, least = finalists[0], math.inf
        has_programs = suits(state.data) and not self._outline.seats.has_queues
        for draft in finalists[:_MOST_FINALISTS] if has_programs else ():
            if self._work_left() < last_program:
                break
            self._seat(draft)
            crew_cost = self._outline.crew_cost * np.diff(draft.grouping, axis=1).clip(min=0).sum()
            program, ceiling = LotProgram(state), least - crew_cost
            program.solve(state, ceiling, lambda: self._work_left() > 0)
            if program.cost < ceiling:
                best, winner, least = program, draft, program.cost + crew_cost
        self._seat(winner, best.hours() if best else None)
        if best:
            best.put_lots_into(state)
        return best is not None

    def _work(self) -> int:
        return sum(breeder.work for breeder in self._breeders)

    def _count_iterations(self) -> None:
        """Adds the work on sketches to the thread's moves, so that a limit on the iterations bounds both."""
        iterations = self._work() // _WORK_AN_ITERATION
        self._state.steering.moves += iterations - self._iterations
        self._iterations = iterations

    def _work_left(self) -> float:
        speed = _WORK_A_SECOND if self._budget.iterations is None else _WORK_AN_ITERATION
        return self._budget.to_share(self._state.steering) * speed

    def _sketch_the_state(self) -> Draft:
        """The draft goes into the archive, so that what the search has gained since the last population is bred on."""
        grouping = self._starter.grouping_of(self._state, self._outline.busiest)
        draft = self._coarse.appraise(self._coarse.from_grouping(grouping[self._outline.members]))
        self._archive.keep(self, 0, draft)
        return draft

    def _hours_of(self, draft: Draft) -> Floats:
        """Gives the hours that a draft's units work, by member, period and cell."""
        outline, periods = self._outline, self._state.data.periods
        lengths = np.diff(outline.first_periods, append=periods)
        worked = np.minimum(draft.load, draft.grouping * outline.seats.hours[:, :, None])
        hours = np.zeros((len(self._starter.today), periods, outline.seats.cells))
        hours[outline.members] = (worked / lengths[:, None]).repeat(lengths, axis=1)
        return hours

    def _seat(self, draft: Draft, hours: Floats | None = None) -> None:
        """Each head has one home for all periods, by the hours of work that are given, or else by the draft's."""
        outline, grouping = self._outline, np.zeros_like(self._starter.today)
        need = self._hours_of(draft) if hours is None else hours
        seat_crews(self._state.data, grouping, need, self._starter.today)
        by_period = {}
        for stretch, period in enumerate(outline.first_periods.tolist()):
            by_period[period] = grouping.copy()
            by_period[period][outline.members] = draft.grouping[:, stretch]
        self._starter.set_grouping(self._state, by_period[0], by_period)
