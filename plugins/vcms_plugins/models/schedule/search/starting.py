"""Makes first schedules, by dispatching the operations in the order of a priority."""

import math
from collections.abc import Iterator

import numpy as np

from vcms_api import InputError
from vcms_plugins.floor.dispatching.encoding import LONGEST_YEARS
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.choosing import LEAST_LOAN_WAIT, Leanings
from vcms_plugins.models.schedule.search.booking.gaps import FORGIVEN_HOURS
from vcms_plugins.models.schedule.search.booking.ledger import count_afresh
from vcms_plugins.models.schedule.search.booking.lists import (
    ANEW,
    AS_BEFORE_IF_POSSIBLE,
    ONLY_AS_BEFORE,
    Request,
    book_list,
)
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy, empty_occupancy
from vcms_plugins.models.schedule.search.encoding import EncodedProblem
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.dice import new_dice

_MOST_ROOM = 16
"""The room for duties is doubled up to this multiple before an operation counts as one that cannot be done."""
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
            yield self._as_booked(keeps_order=True)
            yield self._as_booked(keeps_order=False)
            if (floor.booked["unit"] == NONE).any():
                yield self._as_booked(keeps_order=False, new_first=True)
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
        yield due[job]
        yield due[job] - self._work_left
        yield (jobs["release"] + work / np.maximum(jobs["weight"], 1e-9))[job]

    def _staggered_priorities(self) -> Iterator[Floats]:
        """Each job's steps are spread evenly over the whole time, or all of a job's go together."""
        floor = self._encoded.floor
        whole = self._work_left[floor.jobs["first"]][floor.operations["job"]]
        yield -self._work_left / np.maximum(whole, 1e-9)
        yield -whole

    def _as_booked(self, *, keeps_order: bool, new_first: bool = False) -> Table:
        """Gives a list that changes little. Held operations go first, with what they have to follow.

        With `keeps_order`, a delay pushes the later operations on. Without it, they stay and the delayed find gaps.
        With `new_first`, operations without a booking go ahead of all that are not held.
        """
        floor = self._encoded.floor
        booked, is_known = floor.booked, floor.booked["unit"] != NONE
        starts = np.where(is_known, booked["start"], self._starts_of_new())
        order = self.order_of(starts)
        is_first = np.zeros(len(order), bool)
        is_hurried = np.zeros(len(order), bool)
        for operation in order[::-1].tolist():
            successor = floor.successor[operation]
            leads_to_held = successor != NONE and is_first[successor]
            is_first[operation] = booked["is_held"][operation] or leads_to_held
            if leads_to_held and not booked["is_held"][operation]:
                is_hurried[operation] = is_hurried[successor] or self._arrives_too_late(operation, successor)
        keeps_time = is_known & ~is_hurried
        requests = Request.table(
            len(order),
            operation=np.arange(len(order)),
            unit=booked["unit"] if keeps_order else np.where(booked["is_held"], booked["unit"], NONE),
            not_before=np.where(keeps_time & keeps_order, starts, 0.0),
            way=np.where(keeps_time, AS_BEFORE_IF_POSSIBLE, ANEW),
        )[order]
        unmoved = requests.copy()
        unmoved["way"] = ONLY_AS_BEFORE
        is_finished, has_started = booked["is_finished"][order], booked["has_started"][order]
        # The past goes first, so that a running operation which takes longer now disturbs none of it.
        parts = [requests[is_finished], unmoved[has_started], requests[has_started]]
        if keeps_order:
            parts += [requests[is_first[order]], requests]
        else:
            parts += [unmoved[(is_first & keeps_time)[order]], requests[is_first[order]]]
            parts += [requests[~is_known[order] & new_first], unmoved, requests]
        return np.concatenate(parts, dtype=requests.dtype)

    def _arrives_too_late(self, operation: int, successor: int) -> bool:
        """Tells whether an operation that stays as it is booked would keep its successor from doing so."""
        floor = self._encoded.floor
        own, following = floor.booked[operation], floor.booked[successor]
        if NONE in (own["unit"], following["unit"]):
            return False
        unit, row = floor.units[own["unit"]], floor.operations[operation]
        options = floor.options[row["first"] : row["end"]]
        hours = options["wait"][options["kind"] == unit["kind"]][0]
        if row["steps_after"]:
            is_handover = unit["place"] != floor.units[following["unit"]]["place"]
            hours += floor.handover_hours if is_handover else floor.move_hours
        return bool(own["end"] + hours > following["start"] + FORGIVEN_HOURS)

    def _starts_of_new(self) -> Floats:
        """Gives the latest moments at which operations can start if their jobs are to be on time without waiting."""
        floor = self._encoded.floor
        latest = np.maximum(floor.due[floor.operations["job"]] - self._work_left, floor.earliest)
        return np.where(np.isfinite(latest), latest, math.inf)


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
