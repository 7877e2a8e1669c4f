"""Keeps `demand` in step with `orders` and with the setting `start`.

The column `ordered` says how much of a row came from the orders when it was last worked out. The rest of the row is
the planner's own. So either table can be edited, even in a saved file, and nothing goes stale or counts twice.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from vcms_api.data.errors import listing
from vcms_api.data.horizon import Horizon, dated_spans, lay_out
from vcms_api.data.moments import first_moment, last_moment
from vcms_api.data.ordering import order_periods
from vcms_api.data.parsing import Draft, Place
from vcms_api.data.tables import TABLES, Order

Key = tuple[str, str, str | None]
"""A part, a period and a route."""
_DECIMALS = 9


@dataclass
class _Total:
    """What one row of the demand is made of."""

    row: Any
    place: Place
    own: float = 0.0
    """The pieces beyond the orders. They are negative where the planner has lowered the row."""
    unmarked: float | None = None
    """The pieces of rows that do not say how many of them are orders."""
    ordered: float = 0.0


def follow_orders(draft: Draft) -> Horizon | None:
    """Rewrites the draft's demand, and gives its horizon. A shop with neither orders nor a start has none."""
    start = draft.setting("start")
    was_ordered = any(row.ordered is not None for row in draft.rows["demand"])
    if not (draft.rows["orders"] or start or was_ordered):
        return None
    horizon = _horizon(draft, first_moment(start) if start else None)
    totals = _stated_totals(draft, horizon)
    demand_decides = "orders" in draft.kept and "demand" not in draft.kept
    if demand_decides:
        _drop_orders_without_demand(draft, horizon, totals)
    _add_orders(draft, horizon, totals)
    _write(draft, totals.values(), demand_decides)
    return horizon if draft.rows["orders"] or start else None


def period_of_order(horizon: Horizon, order: Order) -> str:
    """Names the period in whose demand an order counts."""
    if order.period and order.period in horizon.spans:
        return order.period
    if order.period in horizon.past:
        return next(iter(horizon.spans))
    return horizon.period_of(last_moment(order.due) if order.due else None)


def _horizon(draft: Draft, start: datetime | None) -> Horizon:
    """A period that only earlier orders have opened is not kept, but new periods are as long as it."""
    demand = [row for row in draft.rows["demand"] if row.period]
    of_orders = {order.period for order in draft.rows["orders"] if order.period}
    every = order_periods({row.period for row in demand} | of_orders)
    names = list(dict.fromkeys(row.period for row in draft.rows["periods"] if row.period))
    if not names:
        own = {row.period for row in demand if row.quantity != row.ordered} | of_orders
        names = [name for name in every if name in own] if dated_spans(every) else every
    elif dated_spans(names) and start:
        spans = dated_spans(list(dict.fromkeys([*names, *every]))) or {}
        names += [name for name in every if name not in names and name in spans and spans[name].end <= start]
    dues = [last_moment(due) for due in {order.due for order in draft.rows["orders"] if not order.period} if due]
    if not (names or dues or start):
        names = every or ["1"]
    of_hours = {row.period for table in ("machines", "workers") for row in draft.rows[table] if row.period}
    examples = every or sorted(of_hours)
    return lay_out(names, start=start, dues=dues, hours_per=draft.setting("hours_per"), examples=examples)


def _stated_totals(draft: Draft, horizon: Horizon) -> dict[Any, _Total]:
    """Gives the demand's rows by their key, with those of periods that are over moved to the first."""
    totals: dict[Any, _Total] = {}
    seen: set[Key] = set()
    overdue = 0.0
    for index, (row, place) in enumerate(zip(draft.rows["demand"], draft.places["demand"], strict=True)):
        key: Any = (row.part, row.period, row.route)
        if key in seen or None in (row.part, row.period, row.quantity):
            totals[index] = _Total(row, place, own=row.quantity or 0.0)  # validation names its fault
            continue
        seen.add(key)
        if row.period in horizon.past:
            row = row._replace(period=next(iter(horizon.spans)), due=None)
            overdue += row.quantity - (row.ordered or 0.0)
        total = totals.setdefault((row.part, row.period, row.route), _Total(row, place))
        if row.ordered is None:
            total.unmarked = (total.unmarked or 0.0) + row.quantity
        else:
            total.own += row.quantity - row.ordered
    if overdue > 0:
        draft.assumed.append(
            f"The demand of {listing(order_periods(horizon.past))} is overdue at the start, so its {overdue:,.10g} "
            f"pieces count in {next(iter(horizon.spans))}."
        )
    return totals


def _key_of(horizon: Horizon, order: Order) -> Key:
    return order.part, period_of_order(horizon, order), order.route


def _drop_orders_without_demand(draft: Draft, horizon: Horizon, totals: dict[Any, _Total]) -> None:
    """Whoever replaces the demand, and leaves the orders alone, gets that demand and no more."""
    orders = draft.rows["orders"]
    gone = {order.order for order in orders if order.quantity and _key_of(horizon, order) not in totals}
    if gone:
        staying = [at for at, order in enumerate(orders) if order.order not in gone]
        draft.rows["orders"] = [
            orders[at]._replace(feeds=None) if orders[at].feeds in gone else orders[at] for at in staying
        ]
        draft.places["orders"] = [draft.places["orders"][at] for at in staying]
        draft.warnings.append(
            f"These orders were left out, as the new demand has no row for them: {listing(sorted(gone))}."
        )


def _add_orders(draft: Draft, horizon: Horizon, totals: dict[Any, _Total]) -> None:
    """An order of an unknown part or route is passed over, so that its fault is told once."""
    routes = {(row.part, route) for row in draft.rows["routings"] for route in (row.route, None)}
    for order, place in zip(draft.rows["orders"], draft.places["orders"], strict=True):
        if order.quantity and (order.part, order.route) in routes:
            key = _key_of(horizon, order)
            if key not in totals:
                totals[key] = _Total(TABLES["demand"].whole_row((*key, 0.0)), place)
            totals[key].ordered += order.quantity


def _write(draft: Draft, totals: Iterable[_Total], demand_decides: bool) -> None:
    """A row without `ordered` is taken to hold its orders already."""
    has_orders = bool(draft.rows["orders"])
    draft.rows["demand"], draft.places["demand"] = [], []
    beyond_orders = 0.0
    for total in totals:
        quantity = total.own + total.ordered
        if total.unmarked is not None:
            beyond = total.unmarked - total.ordered
            quantity += beyond if demand_decides else max(0.0, beyond)
            beyond_orders += max(0.0, beyond)
        quantity = max(0.0, round(quantity, _DECIMALS))
        is_left_by_its_orders = total.row.ordered and not total.ordered and not quantity
        if not is_left_by_its_orders:
            ordered = round(total.ordered, _DECIMALS) if has_orders else None
            draft.rows["demand"].append(total.row._replace(quantity=quantity, ordered=ordered))
            draft.places["demand"].append(total.place)
    if has_orders and beyond_orders and not demand_decides:
        draft.assumed.append(
            f"The demand is taken to hold the orders already. Its other {beyond_orders:,.10g} pieces are planned too."
        )
