"""When each order of a schedule is done, as a table and in sentences."""

import math
from collections.abc import Iterator

from vcms_api.data.descriptions import description
from vcms_api.data.grid import Grid, Value, rounded, shown
from vcms_api.data.timetable import Delivery, Timetable
from vcms_api.reporting.schedules.dates import in_a_sentence, written, written_due
from vcms_api.reporting.schedules.operations import Operations

COLUMNS = (
    "Order", "Part", "Description", "Customer", "Quantity", "Release", "Start", "Due", "Done", "Status", "Days late",
    "Cell", "Also in",
)  # fmt: skip
_HELP = "The latest orders come first. An overdue order was past its date before the schedule began."
_LEAST_DAYS = 0.01
"""No late order reads as 0 days late."""


def days_late(delivery: Delivery) -> float:
    """Gives the days, weekends included, by which a late order misses its date."""
    return max(_LEAST_DAYS, rounded(delivery.hours_late / 24))


def late_orders(timetable: Timetable) -> list[Delivery]:
    """Gives the orders that are done after they are due, the latest first."""
    late = (delivery for delivery in timetable.deliveries if delivery.is_late)
    return sorted(late, key=lambda delivery: -delivery.hours_late)


def order_table(operations: Operations) -> Grid:
    """Lists the orders with their dates: the late ones first, and the others by their due dates."""
    others = [delivery for delivery in operations.timetable.deliveries if not delivery.is_late]
    others.sort(key=lambda delivery: (math.inf if delivery.due is None else delivery.due, delivery.done))
    customers = {order.order: order.customer for order in operations.shop.orders}
    rows = (_row(operations, own, customers.get(own.order)) for own in (*late_orders(operations.timetable), *others))
    return Grid("Orders", COLUMNS, tuple(rows), help=_HELP)


def _is_overdue(delivery: Delivery) -> bool:
    return delivery.due is not None and delivery.due <= 0


def _status(delivery: Delivery) -> str | None:
    if delivery.is_late:
        return "overdue" if _is_overdue(delivery) else "late"
    return None if delivery.due is None else "on time"


def _row(operations: Operations, delivery: Delivery, customer: str | None) -> tuple[Value, ...]:
    timetable, tasks = operations.timetable, operations.by_order[delivery.order]
    visits = [task.cell for task in tasks if task.cell]
    most_visited = sorted(dict.fromkeys(visits), key=lambda cell: -visits.count(cell))
    cells = [operations.title(cell) or cell for cell in most_visited]
    return (
        delivery.order, delivery.part, description(operations.shop, "part", delivery.part), customer,
        delivery.quantity, written(timetable, delivery.release), written(timetable, tasks[0].start),
        written_due(timetable, delivery.due), written(timetable, delivery.done), _status(delivery),
        days_late(delivery) if delivery.is_late else None, next(iter(cells), None), ", ".join(cells[1:]) or None,
    )  # fmt: skip


def count_dated_orders(timetable: Timetable) -> str:
    """Says how many orders have each status."""
    late = late_orders(timetable)
    count = len(timetable.deliveries)
    undated = sum(delivery.due is None for delivery in timetable.deliveries)
    overdue = sum(map(_is_overdue, late))
    counts = {
        "on time": count - undated - len(late),
        "late": len(late) - overdue,
        "overdue before the start": overdue,
        "without a due date": undated,
    }
    told = ", ".join(f"{number:,} {status}" for status, number in counts.items() if number)
    return f"{count:,} {'order' if count == 1 else 'orders'}: {told}."


def order_sentences(timetable: Timetable) -> Iterator[str]:
    """Says how many orders are on time, which is the latest, and when all are done."""
    yield count_dated_orders(timetable)
    late = late_orders(timetable)
    if late:
        days = days_late(late[0])
        yield f"The latest is {late[0].order}, by {shown(days)} {'day' if days == 1 else 'days'}."
    begin, end = _first_work(timetable), max(delivery.done for delivery in timetable.deliveries)
    yield f"Work begins on {in_a_sentence(timetable, begin)}, and all is done on {in_a_sentence(timetable, end)}."


def _first_work(timetable: Timetable) -> float:
    """Gives the hour at which the shop itself begins. A vendor is always open, so its work may begin at midnight."""
    vendors = {unit.name for unit in timetable.units if unit.is_outside}
    starts = (task.start for task in timetable.tasks if task.machine not in vendors)
    return next(starts, timetable.tasks[0].start)
