"""The scorer's rules for a schedule that was planned again."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from vcms_api import Plan, Violation, listing, natural_key
from vcms_plugins.floor.score.bookings import Booking
from vcms_plugins.floor.score.hours import TOLERANCE
from vcms_plugins.floor.score.rules import Tally, is_handover
from vcms_plugins.models.schedule.booked import Booked, name_of
from vcms_plugins.models.schedule.problem import ScheduleProblem

_NOTICED_DELAY = 1 / 60
"""A held operation that is delayed by less than a minute is not worth a warning."""
_LEAST_PUSH = 1e-6
"""What ends so little after a booked start differs from it only by rounding."""


def held(problem: ScheduleProblem, tally: Tally) -> Iterator[Violation]:
    """An operation that has started, is frozen or is pinned keeps its unit, and is not brought forward."""
    for booking in tally.bookings:
        booked = _booked(problem, booking)
        if booked is None or not booked.is_held:
            continue
        if (booking.unit.name, booking.unit.number) != (booked.machine, booked.unit):
            yield Violation("held", f'{booking} has to stay on unit {booked.unit} of "{booked.machine}".')
        if booking.start < booked.start - TOLERANCE:
            yield Violation("held", f"{booking} starts at hour {booking.start:.4f}, but is held at {booked.start:.4f}.")


def started(problem: ScheduleProblem, tally: Tally) -> Iterator[Violation]:
    """An operation that has started keeps its start, unless it cannot be there or an earlier one still has its unit."""
    earliest = _arrivals(tally)
    for own in tally.by_unit:
        for before, after in pairwise(own):
            first, second = _booked(problem, before), _booked(problem, after)
            if first and second and first.has_started(problem.now) and first.start <= second.start:
                earliest[after] = max(earliest[after], before.end)
    for booking in tally.bookings:
        booked = _booked(problem, booking)
        if booked is None or not booked.has_started(problem.now):
            continue
        is_forced = earliest[booking] > booked.start + _LEAST_PUSH
        if booking.start > booked.start + TOLERANCE and not is_forced:
            yield Violation("started", f"{booking} started at hour {booked.start:.4f}, not at {booking.start:.4f}.")


def now(problem: ScheduleProblem, tally: Tally) -> Iterator[Violation]:
    """Only an operation that has started lies before the present moment."""
    for booking in tally.bookings:
        booked = _booked(problem, booking)
        if booking.start < problem.now - TOLERANCE and not (booked and booked.is_held):
            yield Violation("now", f"{booking} starts at hour {booking.start:.4f}, but it is {problem.now:.4f} now.")


HELD_RULES = (held, started, now)


def warnings_of_delays(problem: ScheduleProblem, plan: Plan) -> list[str]:
    """Names the frozen and pinned operations that start or end later than they were booked, the worst first."""
    waiting = {step: own for step, own in problem.held().items() if not own.has_started(problem.now)}
    if not waiting:
        return []
    rows = {(row.order, natural_key(row.operation)): row for row in plan.schedule}
    delays = {step: _delay(own, rows[step[0], natural_key(step[1])]) for step, own in waiting.items()}
    delayed = sorted((step for step in delays if delays[step] >= _NOTICED_DELAY), key=lambda step: -delays[step])
    named = [f"{name_of(step)} by {round(delays[step], 2):,g} h" for step in delayed]
    return [f"Frozen or pinned operations had to be delayed: {listing(named)}."] if named else []


def _delay(booked: Booked, row: Any) -> float:
    """An operation that was moved by hand has no booked end."""
    of_end = row.end - booked.end if booked.end > booked.start else 0.0
    return float(max(row.start - booked.start, of_end))


def _booked(problem: ScheduleProblem, booking: Booking) -> Booked | None:
    return problem.booked.get((booking.job.order, booking.operation.name))


def _arrivals(tally: Tally) -> dict[Booking, float]:
    """Gives the hour from which each operation's order is at its unit."""
    floor = tally.floor
    arrivals = {booking: booking.job.release for booking in tally.bookings}
    for job in floor.jobs:
        if job.feeds in tally.by_order:
            first = tally.by_order[job.feeds][0]
            arrivals[first] = max(arrivals[first], tally.done[job.order])
    for before, after in tally.transfers():
        way = floor.handover_hours if is_handover(before, after) else floor.move_hours
        arrivals[after] = before.end + before.option.wait + way
    return arrivals
