"""The floor's plain scorer. It judges a schedule, and a simulated run without chance is one."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from vcms_api import Score, Violation
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.score.bookings import Bookings
from vcms_plugins.floor.score.rules import RULES, Tally, is_handover


def score_schedule(
    floor: Floor,
    schedule: Iterable[Any],
    duties: Iterable[Any] = (),
    *,
    further_rules: Sequence[Callable[[Tally], Iterable[Violation]]] = (),
) -> Score:
    """Gives a schedule's objectives and the rules that it breaks. One that lacks a step has no objectives.

    The rows are mappings or named tuples. Those of `schedule` have order, operation, machine, unit, start, end and
    perhaps cell. Those of `duties` have order, operation, worker, head, start and end.
    """
    bookings = Bookings(floor, schedule, duties)
    if not bookings.is_complete:
        return Score(violations=tuple(bookings.violations))
    tally = Tally(floor, bookings)
    violations = (*bookings.violations, *(violation for rule in (*RULES, *further_rules) for violation in rule(tally)))
    return Score(_objectives(tally), violations=violations)


def _objectives(tally: Tally) -> dict[str, float]:
    jobs, done = tally.floor.jobs, tally.done
    return {
        "lateness": sum(job.weight * max(0.0, done[job.order] - job.due) for job in jobs),
        "lead_time": sum(done[job.order] - job.release for job in jobs) / max(1, len(jobs)),
        "makespan": max(done.values(), default=0.0),
        "setups": sum(tally.setups.values()),
        "handovers": sum(1.0 for pair in tally.transfers() if is_handover(*pair)),
        "loans": _loans(tally),
    }


def _loans(tally: Tally) -> float:
    """Duty on a unit that is in no cell is no loan, nor is that of a head without a home."""
    return sum(
        tally.open_hours.of_both(booking.unit, *duty)
        for booking in tally.bookings
        for duty in booking.duties
        if booking.cell is not None and tally.floor.cell_at(duty.head, duty.start) not in (None, booking.cell)
    )
