"""Adds closures and rush orders to a shop, and says so in a planner's words."""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from vcms_api.data.calendars import span_of_closure
from vcms_api.data.dates import Dates
from vcms_api.data.errors import InputError
from vcms_api.data.moments import first_moment, last_moment, read_moment
from vcms_api.data.parsing import Draft, raw_table
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES, Closure, Order

Row = Mapping[str, Any]


def read_closure(shop: Shop, row: Row) -> Closure:
    """Reads a closure. It raises InputError for one that could have no effect."""
    closure: Closure = _read(shop, "closures", row)
    _expect_dates(shop)
    span = span_of_closure(closure)
    begins, ends = shop.timeline.span(shop.period_names[0]).start, shop.timeline.span(shop.period_names[-1]).end
    if span.end <= span.start:
        raise InputError(
            f"The closure ends ({closure.end}) before it starts ({closure.start}). Correct one of the two."
        )
    if span.end <= begins or (span.start >= ends and not shop.orders):  # late orders run on after the last period
        planned = f"{_day(begins.date().isoformat())} to the end of {shop.period_names[-1]}"
        raise InputError(f"{closure_note(closure)} changes nothing, as the plan runs from {planned}. Check the dates.")
    if closure.kind == "machine" and closure.name and shop.machine(closure.name).kind == "outside":
        raise InputError(f'"{closure.name}" is an outside machine, which is always open. Change its kind first.')
    return closure


def with_closure(shop: Shop, row: Row) -> Shop:
    """Gives the shop with one more closure. One that starts at the same moment is never cut short."""
    new = read_closure(shop, row)
    alike = [old for old in shop.closures if (old.kind, old.name, old.unit, old.start) == new[:4]]
    longest = max([*alike, new], key=lambda closure: span_of_closure(closure).end)
    return _replaced(shop, closures=[*(old for old in shop.closures if old not in alike), longest])


def closure_note(closure: Closure) -> str:
    """Gives a text such as `HM10 unit 2 down from 8 to 12 February 2027`."""
    if closure.kind == "machine":
        who = f"{closure.name} unit {closure.unit} down" if closure.unit else f"{closure.name} down"
    elif closure.kind == "worker":
        who = f"{closure.name} head {closure.unit} away" if closure.unit else f"{closure.name} away"
    else:
        who = "the shop closed"
    start, end = closure.start, closure.end or closure.start[:10]
    if start == end:
        return f"{who} on {_day(start)}"
    is_within_a_month = start[:7] == end[:7] and ":" not in start + end
    return f"{who} from {first_moment(start).day if is_within_a_month else _day(start)} to {_day(end)}"


def read_rush_order(shop: Shop, row: Row) -> Order:
    """Reads an order. By default it counts as much as the weightiest and, if the periods have dates, is due at once."""
    taken = {order.order for order in shop.orders}
    number = next(name for n in range(1, len(taken) + 2) if (name := f"Rush {n}") not in taken)
    weight = max((1 if order.weight is None else order.weight for order in shop.orders), default=None)
    order: Order = _read(shop, "orders", {"order": number, "weight": weight, **row})
    if not order.quantity:
        raise InputError("A rush order needs a quantity above 0.")
    if not (order.due or shop.timeline.is_dated):
        return order
    _expect_dates(shop)
    begins = shop.timeline.span(shop.period_names[0]).start
    first_day = begins.date().isoformat()
    if order.due and last_moment(order.due) <= begins:  # it might open a period that is over
        raise InputError(f"The rush order is due before the plan begins on {_day(first_day)}. Give a later date.")
    return order._replace(due=order.due or first_day)


def with_rush_order(shop: Shop, row: Row) -> Shop:
    """Gives the shop with one more order. The demand is marked as not holding it yet, so it comes on top."""
    demand = [own._replace(ordered=own.ordered or 0.0) for own in shop.demand]
    order = read_rush_order(shop, row)
    feeders = _orders_feeding(shop, order) if shop.setting("component_orders") == "included" else ()
    return _replaced(shop, orders=[*shop.orders, order, *feeders], demand=demand)


def _orders_feeding(shop: Shop, order: Order) -> Iterator[Order]:
    """Where the orders hold those for their components, a new order must bring its own, level by level."""
    if order.part not in shop.part_names or order.route not in (None, *shop.operations(order.part)):
        return  # the shop names the fault
    good_share = math.prod(1 - max(row.scrap or 0 for row in rows) for rows in shop.steps_left(order)[1])
    made = (row for row in shop.components if row.part == order.part and row.component in shop.part_names)
    for number, row in enumerate(made, 1):
        pieces = order.quantity / good_share * (1 if row.quantity is None else row.quantity)
        feeder = Order(f"{order.order}.{number}", row.component, None, math.ceil(round(pieces, 6)), due=order.due)
        yield feeder._replace(weight=order.weight, feeds=order.order)
        yield from _orders_feeding(shop, feeder._replace(weight=order.weight))


def rush_order_note(order: Order) -> str:
    """Gives a text such as `rush order for 50 of Shaft due 12 February 2027`."""
    due = f" due {_day(order.due)}" if order.due else ""
    return f"rush order for {order.quantity:,.10g} of {order.part}{due}"


def _expect_dates(shop: Shop) -> None:
    if not shop.timeline.is_dated:
        raise InputError('The periods have no dates. Say when the plan begins first, in the setting "start".')


def _read(shop: Shop, table: str, row: Row) -> Any:
    """A date without its year is taken to lie near the start of the plan."""
    if not isinstance(row, Mapping):
        raise InputError(f"Give each change as a mapping of the columns of {table} to values, not as {row!r}.")
    values = dict.fromkeys(TABLES[table].column_names) | dict(row)
    begins = shop.timeline.span(shop.period_names[0]).start
    for column in TABLES[table].columns:
        if column.holds == "moment":
            values[column.name] = with_year(values[column.name], begins)
    draft = Draft()
    draft.add(raw_table(table, [values]))
    faults = [f"{fault.column}: {fault.message}" for fault in draft.faults] + draft.warnings
    if faults or not draft.rows[table]:
        raise InputError(*faults or [f"The new row of {table} is empty. Fill it in."])
    return draft.rows[table][0]


def with_year(value: Any, near: datetime) -> Any:
    """Gives a date that lacks its year the one in which it lies near a moment. Any other value stays as it is."""
    if not isinstance(value, str) or "/" in value:
        return value
    dates = Dates([])
    moment = None if dates.read(value) else dates.read_near(value, near)
    return read_moment(moment) if moment else value


def _replaced(shop: Shop, **tables: Any) -> Shop:
    """A fault is in the new row, so its place in the table would tell nothing."""
    try:
        return shop.replace(**tables)
    except InputError as error:
        raise InputError(*(fault.message for fault in error.faults)) from None


def _day(text: str) -> str:
    moment = first_moment(text)
    day = f"{moment.day} {moment:%B %Y}"
    return f"{day} {moment:%H:%M}" if ":" in text else day
