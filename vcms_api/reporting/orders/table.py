"""The order list, as a table and in a sentence."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import get_args

from vcms_api.data.grid import Grid, Value
from vcms_api.data.moments import last_moment
from vcms_api.data.shop import Shop
from vcms_api.reporting.orders.outcomes import PlannedOrder, Status

COLUMNS = (
    "Order", "Part", "Description", "Customer", "Quantity", "Due", "Status", "Late", "Short", "Cell", "Also in",
    "Made in", "For want of", "Next step", "Made", "From stock", "Bought", "Left out",
)  # fmt: skip
_STATUSES = get_args(Status)
_HELP = (
    "An order is on time if the plan has its pieces by the end of the period in which it is due. "
    "Late pieces come in a later period, and short ones never."
)
_COUNTED = {
    "lacks a component": "without a component",
    "overdue": "overdue at the start but not held up",
    "on time": "on time by the period's end",  # a simulation or a schedule counts to the day, and so finds fewer
}


def order_table(shop: Shop, orders: Sequence[PlannedOrder]) -> Grid:
    """Lists these orders, the troubled ones first and then by their due dates."""
    rows = tuple(_row(shop, planned) for planned in sorted(orders, key=_worst_first))
    return Grid("Orders", COLUMNS, rows, help=_HELP)


def _worst_first(planned: PlannedOrder) -> tuple[int, datetime]:
    due = planned.order.due
    return _STATUSES.index(planned.status), last_moment(due) if due else datetime.max


def _row(shop: Shop, planned: PlannedOrder) -> tuple[Value, ...]:
    order = planned.order
    return (
        order.order, order.part, shop.part(order.part).description, order.customer, order.quantity, order.due,
        planned.status, planned.late.get(planned.period), planned.short or None,
        next(iter(planned.cells), None), ", ".join(planned.cells[1:]) or None, ", ".join(planned.made) or None,
        "; ".join(planned.wants) or None, order.operation,
        sum(planned.made.values()) or None, planned.from_stock or None, planned.bought or None,
        planned.left_out or None,
    )  # fmt: skip


def count_orders(orders: Sequence[PlannedOrder]) -> str:
    """Says how many orders have each status."""
    counts = Counter(planned.status for planned in orders)
    told = [f"{counts[status]:,} {_COUNTED.get(status, status)}" for status in _STATUSES if counts[status]]
    return f"{len(orders):,} {'order' if len(orders) == 1 else 'orders'}: {', '.join(told)}."
