"""Says how one schedule differs from the one before it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from vcms_api.data.calendars import HOUR
from vcms_api.data.errors import expect, listing
from vcms_api.data.grid import Grid, rounded, shown
from vcms_api.data.plan import Plan
from vcms_api.data.sections import Section
from vcms_api.data.timetable import Delivery, Task, Timetable
from vcms_api.reporting.replanning.wording import in_hours, unit_names, unit_of
from vcms_api.reporting.schedules.dates import in_a_sentence, written

TITLE = "What changed"
_NOTICED = 1 / 60
"""A difference of less than a minute is no change."""
_MOST_NAMED = 5


class _Moved(NamedTuple):
    old: Task
    new: Task
    hours: float
    """By how much it starts later."""
    end_hours: float


class _Shifted(NamedTuple):
    old: Delivery
    new: Delivery
    hours: float
    """By how much it is done later."""


def schedule_changes(old: Timetable, new: Timetable) -> Section:
    """Says which operations have moved and by how much, and which orders are now done later or earlier.

    The two may have different starts and orders. The section's tables list the orders and then the operations, the
    largest change first. Its `figures` hold the counts, and the hours by which each order is `later` or `earlier`.
    """
    for timetable in (old, new):
        expect(timetable, Timetable, "Pass the timetable of a schedule.")
    offset = (new.start - old.start) / HOUR
    old_tasks = {(task.order, task.operation): task for task in old.tasks}
    pairs = [(old_tasks[task[:2]], task) for task in new.tasks if task[:2] in old_tasks]
    compared = (_Moved(was, own, own.start + offset - was.start, own.end + offset - was.end) for was, own in pairs)
    moved = sorted(filter(_has_moved, compared), key=lambda own: -max(abs(own.hours), abs(own.end_hours)))
    was_done = {delivery.order: delivery for delivery in old.deliveries}
    kept = [
        _Shifted(was_done[own.order], own, own.done + offset - was_done[own.order].done)
        for own in new.deliveries
        if own.order in was_done
    ]
    shifted = sorted((own for own in kept if abs(own.hours) >= _NOTICED), key=lambda own: -own.hours)
    added = [delivery for delivery in new.deliveries if delivery.order not in was_done]
    gone = len(was_done) - len(kept)
    sentences = (*_of_operations(moved, len(pairs)), *_of_orders(shifted), *_of_new_orders(new, added, gone))
    figures = {
        "operations": len(pairs),
        "moved": len(moved),
        "on_another_unit": sum(map(_has_changed_unit, moved)),
        "later": {own.new.order: own.hours for own in shifted if own.hours > 0},
        "earlier": {own.new.order: -own.hours for own in shifted if own.hours < 0},
        "new_orders": {delivery.order: written(new, delivery.done) for delivery in added},
        "lateness": {"before": _lateness(old), "now": _lateness(new)},
    }
    return Section(
        TITLE,
        sentences=(*sentences, *_of_lateness(old, new)),
        tables=(_order_table(old, new, shifted), _operation_table(old, new, moved)),
        figures=figures,
    )


def timetable_like(new: Timetable, plan: Plan, start: datetime) -> Timetable:
    """Gives as much of an old schedule's timetable as a comparison needs, where its own shop is no longer at hand.

    Its orders are taken to be those of the new timetable. One that is gone has no due date.
    """
    offset = (new.start - start) / HOUR
    rows = sorted(plan.schedule, key=lambda row: (row.start, row.end))
    tasks = tuple(
        Task(row.order, row.operation, "", 0.0, row.machine, row.unit or 1, row.cell, row.start, row.end, 0.0, False)
        for row in rows
    )
    last_waits = {task.order: task.wait for task in new.tasks}
    done = {task.order: task.end + last_waits.get(task.order, 0.0) for task in tasks}
    known = {own.order: own._replace(due=None if own.due is None else own.due + offset) for own in new.deliveries}
    gone = Delivery("", "", 0.0, 0.0, 0.0, None, 0.0)
    deliveries = tuple(known.get(order, gone)._replace(order=order, done=hour) for order, hour in done.items())
    return replace(new, start=start, now=0.0, tasks=tasks, duties=(), deliveries=deliveries)


def _has_changed_unit(own: _Moved) -> bool:
    return unit_of(own.old) != unit_of(own.new)


def _has_moved(own: _Moved) -> bool:
    return _has_changed_unit(own) or max(abs(own.hours), abs(own.end_hours)) >= _NOTICED


def _lateness(timetable: Timetable) -> float:
    return sum(delivery.weight * delivery.hours_late for delivery in timetable.deliveries)


def _of_operations(moved: Sequence[_Moved], count: int) -> Iterator[str]:
    if not moved:
        yield "No operation has moved."
        return
    kinds = {
        "to a later start": sum(own.hours >= _NOTICED for own in moved),
        "to an earlier start": sum(own.hours <= -_NOTICED for own in moved),
        "to another end": sum(abs(own.hours) < _NOTICED <= abs(own.end_hours) for own in moved),
        "to another unit": sum(map(_has_changed_unit, moved)),
    }
    how = ", ".join(f"{number:,} {kind}" for kind, number in kinds.items() if number)
    yield f"{len(moved):,} of {count:,} operations {'has' if len(moved) == 1 else 'have'} moved: {how}."


def _of_orders(shifted: Sequence[_Shifted]) -> Iterator[str]:
    later = [own for own in shifted if own.hours > 0]
    earlier = [own for own in reversed(shifted) if own.hours < 0]
    if not later:
        yield "No order is done later."
    for word, orders in (("later", later), ("earlier", earlier)):
        if orders:
            named = listing([f"{own.new.order} by {in_hours(abs(own.hours))}" for own in orders], _MOST_NAMED)
            yield f"{_orders_are(len(orders))} done {word}: {named}."
    now_late = [own.new.order for own in later if own.old.hours_late < _NOTICED <= own.new.hours_late]
    if now_late:
        yield f"{_orders_are(len(now_late))} no longer on time: {listing(now_late, _MOST_NAMED)}."
    rescued = [own.new.order for own in earlier if own.new.hours_late < _NOTICED <= own.old.hours_late]
    if rescued:
        yield f"{_orders_are(len(rescued))} now on time: {listing(rescued, _MOST_NAMED)}."


def _of_new_orders(new: Timetable, added: Sequence[Delivery], gone: int) -> Iterator[str]:
    if added:
        named = listing([f"{own.order} (done {in_a_sentence(new, own.done)})" for own in added], _MOST_NAMED)
        yield f"{_orders_are(len(added))} new: {named}."
    if gone:
        yield f"{_orders_are(gone)} no longer in the schedule."


def _of_lateness(old: Timetable, new: Timetable) -> Iterator[str]:
    before, now = (shown(rounded(_lateness(timetable))) for timetable in (old, new))
    if before != now:
        yield f"The lateness goes from {before} to {now} weighted hours."


def _orders_are(count: int) -> str:
    return "1 order is" if count == 1 else f"{count:,} orders are"


def _order_table(old: Timetable, new: Timetable, shifted: Sequence[_Shifted]) -> Grid:
    rows = tuple(
        (
            own.order,
            own.part,
            written(old, was.done),
            written(new, own.done),
            rounded(hours),
            rounded(was.hours_late),
            rounded(own.hours_late),
        )
        for was, own, hours in shifted
    )
    columns = ("Order", "Part", "Was done", "Is done", "Hours later", "Was late by", "Is late by")
    return Grid("Orders that are done at another time", columns, rows, help="All hours are elapsed hours.")


def _operation_table(old: Timetable, new: Timetable, moved: Sequence[_Moved]) -> Grid:
    names = unit_names(old) | unit_names(new)
    rows = tuple(
        (
            own.order,
            own.operation,
            names.get(unit_of(was), was.machine),
            names[unit_of(own)],
            written(old, was.start),
            written(new, own.start),
            rounded(hours),
            rounded(end_hours),
        )
        for was, own, hours, end_hours in moved
    )
    columns = ("Order", "Operation", "Was on", "Is on", "Old start", "New start", "Starts later by", "Ends later by")
    return Grid("Operations that have moved", columns, rows, help="Hours below 0 mean earlier.")
