"""Makes first schedules, by dispatching the operations in the order of a priority."""

from collections.abc import Iterator

import numpy as np

from vcms_api import InputError
from vcms_plugins.floor.dispatching.encoding import LONGEST_YEARS
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.choosing import LEAST_LOAN_WAIT, Leanings
from vcms_plugins.models.schedule.search.booking.ledger import count_afresh
from vcms_plugins.models.schedule.search.booking.lists import (
    ANEW,
    Request,
    book_list,
)
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy, empty_occupancy
from vcms_plugins.models.schedule.search.encoding import EncodedProblem
from vcms_plugins.models.schedule.search.following import lists_as_booked
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.dice import new_dice

_MOST_ROOM = 16
"""The room for duties is doubled up to this multiple before an operation counts as one that cannot be done."""
_LEANINGS_TO_SHORT_JOBS = (0.15, 0.5, 2)
"""The more a shop is overloaded, the more it pays to put short and weighty jobs before those that are due sooner."""
_BUSY = 0.5
"""In choosing a unit, an hour for which it is kept counts as so many hours of waiting."""


class Dispatcher:
    """A dispatcher turns lists of requests into schedules."""

    def __init__(self, encoded: EncodedProblem) -> None:
        self._encoded = encoded
        self._room = 1
        floor = encoded.floor
        self._depth, self._work_left = _depth_and_work_left(floor)

    def dispatch(self, requests: Table) -> Occupancy | None:
        """Gives the schedule of a list, or None if it does not fit into the calendars as they are laid out."""
        occupancy, stuck = self._try(requests)
        return occupancy if stuck == NONE else None

    def first_schedule(self, requests: Table) -> Occupancy:
        """Gives the schedule of a list, and lays the calendars out as far as it needs, or raises InputError."""
        while True:
            occupancy, stuck = self._try(requests)
            if stuck == NONE:
                return occupancy
            has_grown = self._encoded.reach_further()
            if not has_grown and self._room >= _MOST_ROOM:
                order, operation = self._encoded.names[stuck]
                raise InputError(
                    f'Operation {operation} of "{order}" is not done after {LONGEST_YEARS} years. '
                    "Check its times, and the closures of its machine and of those who are skilled on it."
                )
            self._room = min(2 * self._room, _MOST_ROOM)

    def _try(self, requests: Table) -> tuple[Occupancy, int]:
        floor = self._encoded.floor
        occupancy = empty_occupancy(floor, self._room)
        leanings = Leanings(dice=new_dice(0), noise=0.0, handover=1e-3, loan_wait=LEAST_LOAN_WAIT, busy=_BUSY)
        stuck = book_list(floor, occupancy, leanings, requests)
        if stuck == NONE:
            count_afresh(floor, occupancy)
        return occupancy, stuck

    def usual_lists(self, *, for_makespan: bool) -> Iterator[Table]:
        """Yields the lists of the rules that suit the goal, the likeliest first."""
        floor = self._encoded.floor
        if (floor.booked["unit"] != NONE).any():
            starts = self._wanted_starts()
            yield from lists_as_booked(floor, starts, self.order_of(starts))
        elif for_makespan:
            yield self.by_work_left(np.ones(len(self._depth)))
            yield from map(self.by_priority, self._staggered_priorities())
        else:
            yield from map(self.by_priority, self._due_priorities())

    def by_work_left(self, factors: Floats) -> Table:
        """Gives the list in which the most work left goes first, each operation's times a factor."""
        return self.by_priority(-self._work_left * factors)

    def by_priority(self, keys: Floats, units: Ints | int = NONE, not_before: Floats | float = 0.0) -> Table:
        """Gives the list in which the least key goes first, but no operation before one that it has to follow."""
        return self.in_order(self.order_of(keys), units, not_before)

    def in_order(self, order: Ints, units: Ints | int, not_before: Floats | float) -> Table:
        """Gives the list of the operations in this order. The units and the times are by operation."""
        count = len(order)
        return Request.table(count, operation=np.arange(count), unit=units, not_before=not_before, way=ANEW)[order]

    def order_of(self, keys: Floats) -> Ints:
        """Sorts the operations by their keys. One that comes before another in a job has at most that one's key."""
        successor = self._encoded.floor.successor.tolist()
        lowered = keys.tolist()
        for operation in np.argsort(self._depth, kind="stable").tolist():
            if successor[operation] != NONE:
                lowered[operation] = min(lowered[operation], lowered[successor[operation]])
        return np.lexsort((-self._depth, lowered)).astype(np.int64)

    def _due_priorities(self) -> Iterator[Floats]:
        """Jobs without a due date come after all others, the shorter first."""
        floor = self._encoded.floor
        job, jobs = floor.operations["job"], floor.jobs
        work = self._work_left[jobs["first"]]
        latest = floor.due[np.isfinite(floor.due)].max(initial=0.0)
        due = np.where(np.isfinite(floor.due), floor.due, latest + jobs["release"] + work)
        yield due[job] - self._work_left
        work_for_weight = work * jobs["weight"].mean() / np.maximum(jobs["weight"], 1e-9)
        for leaning in _LEANINGS_TO_SHORT_JOBS:
            yield (np.maximum(due, jobs["release"] + work) + leaning * work_for_weight)[job] - self._work_left
        yield (jobs["release"] + work_for_weight)[job]

    def _staggered_priorities(self) -> Iterator[Floats]:
        """Each job's steps are spread evenly over the whole time, or all of a job's go together."""
        floor = self._encoded.floor
        whole = self._work_left[floor.jobs["first"]][floor.operations["job"]]
        yield -self._work_left / np.maximum(whole, 1e-9)
        yield -whole

    def _wanted_starts(self) -> Floats:
        """Gives the booked starts. A new operation gets the latest at which its job is on time without waiting."""
        floor = self._encoded.floor
        latest = np.maximum(floor.due[floor.operations["job"]] - self._work_left, floor.earliest)
        return np.where(floor.booked["unit"] == NONE, latest, floor.booked["start"])


def _depth_and_work_left(floor: FloorArrays) -> tuple[Ints, Floats]:
    """Gives the number of operations that follow each one, and the time that passes from its start to their end."""
    usual = floor.options[floor.operations["first"]]
    hours = (usual["setup"] + usual["run"]) / floor.kinds.open_share[usual["kind"]] + usual["wait"]
    depth, work_left = (floor.successor != NONE).astype(np.int64), hours.copy()
    ahead = floor.successor.copy()
    while (ahead != NONE).any():  # each round doubles the stretch of the chain that has been added up
        has_more = np.flatnonzero(ahead != NONE)
        onward = ahead[has_more]
        depth[has_more] += depth[onward]
        work_left[has_more] += work_left[onward]
        ahead[has_more] = ahead[onward]
    return depth, work_left
