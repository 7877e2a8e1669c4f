"""Decides when one thread shares the units out anew by sketches, and for how long."""

import time
from typing import NamedTuple

import numpy as np

from vcms_plugins.models.shop.search.annealing.pace import CycleBudget
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.sketching.breeding import Breeder, Draft
from vcms_plugins.models.shop.search.sketching.evolution import Archive, Population
from vcms_plugins.models.shop.search.sketching.outline import Outline
from vcms_plugins.models.shop.search.start.crews import seat_crews
from vcms_plugins.models.shop.search.start.starter import Starter

_MANY_UNITS = 3
_JOB_SHOP_SHARE = 0.4
"""A shop is a job shop if this share of its units belongs to machines with many units."""
_MOVES_A_SECOND = 5_000_000
_MOVES_AN_ITERATION = 60
"""These rough speeds turn what is left of the budget into moves on a sketch, and those moves back into iterations."""
_BUDGET_SHARE = 0.68
"""A population takes at most this share of the budget that is left, since its cells still need their lots."""
_FIRST_CHILDREN, _MOST_CHILDREN = 150, 3000
_GROWTH = 5
"""Each population has this many times the children of the last, so that the planner soon sees good cells."""
_ROOM_TO_GROW = 10
"""A population is kept small only if there is time for so many like it. Otherwise one large one does better."""
_CHILDREN_A_CHOICE = 3
"""A small shop needs no more children than so many for each pair of a unit and a cell."""
_MOST_SKETCHED = 3.75
"""Another population waits until the sketches have had less than this multiple of the cycles' iterations."""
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
        self._breeder = Breeder(outline, self._random)
        self._children, self._last_moves = _FIRST_CHILDREN, 0
        self._iterations = 0
        self.is_growing = False
        """Whether the last population was kept small, so that a larger one should follow at once."""
        units = np.diff(outline.seats.first_unit)
        self._most_children = min(_MOST_CHILDREN, _CHILDREN_A_CHOICE * int(units.sum()) * outline.seats.cells)
        self.is_job_shop = bool(units[units >= _MANY_UNITS].sum() >= _JOB_SHOP_SHARE * units.sum())

    def would_gain(self) -> bool:
        """Tells whether a few random sketches beat the state's grouping."""
        probe = _JOB_SHOP_PROBE if self.is_job_shop else _OTHER_PROBE
        if (_PROBES + 1) * self._breeder.moves_a_fresh_draft > probe.share * self._moves_left():
            return False
        present = self._sketch_the_state()
        least = min(self._breeder.fresh().cost for _ in range(_PROBES))
        self._count_iterations()
        return least < (1 - probe.gain) * present.cost

    def has_time(self) -> bool:
        """Tells whether enough of the budget is left for a population."""
        return _BUDGET_SHARE * self._moves_left() > _PROBES * self._breeder.moves_a_fresh_draft

    def has_time_for_more(self) -> bool:
        """Tells whether another population is due: one as large as the last, within the sketches' share of the work."""
        has_room = _BUDGET_SHARE * self._moves_left() > self._last_moves
        annealed = self._state.steering.moves - self._iterations
        return has_room and self.has_time() and self._iterations < _MOST_SKETCHED * annealed

    def share(self) -> None:
        """Evolves a population, which may breed with the state's cells, and leaves the state with its best grouping.

        The state is left with no lots.
        """
        breeder, steering = self._breeder, self._state.steering
        self._sketch_the_state()
        affordable = _BUDGET_SHARE * self._moves_left() / breeder.moves_a_child
        children = min(affordable, self._most_children)
        self.is_growing = self._children < children and affordable > _ROOM_TO_GROW * self._children
        if self.is_growing:
            children = self._children
        self._children = min(self._children * _GROWTH, _MOST_CHILDREN)
        first_move, began = breeder.moves, time.monotonic()
        seconds = _BUDGET_SHARE * self._budget.to_share(steering)
        is_timed = self._budget.iterations is None
        takes_all = is_timed and children == affordable

        def done() -> float:
            if not self._budget.left(steering.moves):
                return 1.0
            worked = (breeder.moves - first_move) / (breeder.moves_a_child * max(1.0, children))
            waited = (time.monotonic() - began) / seconds if is_timed and seconds else 0.0
            return waited if takes_all else max(worked, waited)

        self._seat(Population(breeder, self._archive, self._random, children).evolve(done))
        self._last_moves = breeder.moves - first_move
        self._count_iterations()

    def _count_iterations(self) -> None:
        """Adds the moves on sketches to the thread's own, so that a limit on the iterations bounds both."""
        iterations = self._breeder.moves // _MOVES_AN_ITERATION
        self._state.steering.moves += iterations - self._iterations
        self._iterations = iterations

    def _moves_left(self) -> float:
        speed = _MOVES_A_SECOND if self._budget.iterations is None else _MOVES_AN_ITERATION
        return self._budget.to_share(self._state.steering) * speed

    def _sketch_the_state(self) -> Draft:
        """The draft goes into the archive, so that what the search has gained since the last population is bred on."""
        grouping = self._starter.grouping_of(self._state, self._outline.busiest)
        draft = self._breeder.from_grouping(grouping[self._outline.members])
        self._archive.keep(self, draft)
        return draft

    def _seat(self, draft: Draft) -> None:
        grouping = np.zeros_like(self._starter.today)
        grouping[self._outline.members] = draft.grouping
        need = np.zeros(grouping.shape)
        need[self._outline.members] = np.minimum(draft.load, draft.grouping * self._outline.seats.all_hours[:, None])
        seat_crews(self._state.data, grouping, need, self._starter.today)
        self._starter.set_grouping(self._state, grouping)
