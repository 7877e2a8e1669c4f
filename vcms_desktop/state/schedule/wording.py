"""A schedule's hours, orders and changes in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import time, timedelta

from vcms_api import Delivery, Grid, Section, Timetable, Wait, shown

_DAYS_FROM = 48
"""Hours. A longer stretch is told in days."""


def when(timetable: Timetable, hours: float) -> str:
    """Writes a moment such as "Mon 1 Mar 06:30"."""
    moment = timetable.moment(round(hours * 60) / 60)
    return f"{moment:%a} {moment.day} {moment:%b %H:%M}"


def how_long(hours: float) -> str:
    if hours < 1:
        return f"{max(1, round(hours * 60))} min"
    return f"{shown(round(hours, 1))} h" if hours < _DAYS_FROM else f"{shown(round(hours / 24, 1))} days"


def outcome(timetable: Timetable, delivery: Delivery) -> str:
    """Says when an order is done, and how that stands to its date. The end of a day is told as that day."""
    done = f"The order is done on {when(timetable, delivery.done)}"
    if delivery.due is None:
        return f"{done}."
    due = when(timetable, delivery.due)
    if timetable.moment(delivery.due).time() == time():
        day = timetable.moment(delivery.due) - timedelta(days=1)
        due = f"{day:%a} {day.day} {day:%b}"
    verdict = f"{how_long(delivery.hours_late)} late" if delivery.hours_late else "on time"
    return f"{done} and due on {due}, so it is {verdict}."


def summary(timetable: Timetable) -> str:
    """Says in one line how many orders are late, and when all are done."""
    deliveries = timetable.deliveries
    done = f"All is done on {when(timetable, max(delivery.done for delivery in deliveries))}."
    late = [delivery for delivery in deliveries if delivery.hours_late]
    if not late:
        return f"No order of {len(deliveries):,} is late. {done}"
    overdue = sum(delivery.due is not None and delivery.due <= 0 for delivery in late)
    latest = max(late, key=lambda delivery: delivery.hours_late)
    count = f"{len(late):,} of {len(deliveries):,} orders {'is' if len(late) == 1 else 'are'} late"
    if overdue:
        count += f", {overdue:,} of them overdue before the start"
    return f"{count}. The latest is {latest.order}, by {how_long(latest.hours_late)}. {done}"


def effect(before: Timetable, after: Timetable, changes: Section) -> str:
    """Sets lateness and late orders before and after a change side by side, and counts what has moved."""
    figures = changes.figures
    late = [sum(delivery.hours_late > 0 for delivery in own.deliveries) for own in (before, after)]
    lateness = [shown(round(figures["lateness"][key], 1)) for key in ("before", "now")]
    new_orders = "".join(f" {order} is done on {done}." for order, done in list(figures["new_orders"].items())[:2])
    return (
        f"Late orders: {late[0]:,} → {late[1]:,}. Lateness: {lateness[0]} → {lateness[1]} h. "
        f"Operations moved: {figures['moved']:,}. "
        f"Orders done later: {len(figures['later']):,}, earlier: {len(figures['earlier']):,}.{new_orders}"
    )


def some_columns(orders: Grid, columns: Iterable[str]) -> Grid:
    """Keeps these columns of the order list, as far as it has them."""
    kept = [orders.columns.index(column) for column in columns if column in orders.columns]
    rows = tuple(tuple(row[at] for at in kept) for row in orders.rows)
    return Grid("Orders, the latest first", tuple(orders.columns[at] for at in kept), rows)


def wait_table(delivery: Delivery, waits: Sequence[Wait]) -> Grid:
    """Lists what an order's time goes to, the most first. A queue behind several orders has one line."""
    hours: dict[str, float] = defaultdict(float)
    ahead = Counter(wait.operation for wait in waits if wait.cause == "busy")
    for wait in waits:
        is_in_queue = wait.cause == "busy" and ahead[wait.operation] > 1
        text = f"{wait.machine} is busy with {ahead[wait.operation]} other orders" if is_in_queue else wait.text
        hours[text] += wait.hours
    rows = tuple(
        (round(own, 1), text) for text, own in sorted(hours.items(), key=lambda entry: -entry[1]) if round(own, 1)
    )
    title = f"Where the time of {delivery.order} goes"
    if delivery.hours_late:
        title = f"Why {delivery.order} is {how_long(delivery.hours_late)} late"
    return Grid(title, ("Hours", "Cause"), rows)
