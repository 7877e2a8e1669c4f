"""Splits a shop's demand into the streams that are balanced by themselves."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from vcms_api import Shop

DECIMALS = 9
"""Differences of pieces are rounded to this, so that no crumb of a float is left to plan."""


class Stream(NamedTuple):
    """Demand that is balanced by itself: a part's, that which names a route, or pieces in progress on a route."""

    part: str
    route: str | None = None
    operation: str | None = None
    """For pieces in progress, the first step still to do."""

    @property
    def is_free(self) -> bool:
        """Whether any route, and opening stock, may meet it."""
        return self.route is None and self.operation is None


class Course(NamedTuple):
    """What a lot goes through: a whole route or, for pieces in progress, its steps from `operation` on."""

    part: str
    route: str | None
    operation: str | None = None


class Share(NamedTuple):
    """Those pieces of a row of the demand that belong to one order, or to none."""

    stream: Stream
    pieces: float
    order: str | None


RowKey = tuple[str, str, str | None]
"""The part, period and route of a row of the demand."""


def share_out_demand(shop: Shop) -> Mapping[RowKey, list[Share]]:
    """Gives the shares of each row. Where a row holds less than its orders, those in progress come first."""
    orders: dict[RowKey, list[Share]] = defaultdict(list)
    for order in shop.orders:
        key = (order.part, shop.timeline.period_of(order), order.route)
        orders[key].append(Share(_stream_of(shop, order), order.quantity, order.order))
    found = {}
    for row in shop.demand:
        key = (row.part, row.period, row.route)
        found[key] = list(_shares(Stream(row.part, row.route), row.quantity, orders.get(key, [])))
    return found


def _stream_of(shop: Shop, order: Any) -> Stream:
    route, steps_left = shop.steps_left(order)
    if len(steps_left) < len(shop.operations(order.part)[route]):
        return Stream(order.part, route, steps_left[0][0].operation)
    return Stream(order.part, order.route)


def _shares(ordinary: Stream, pieces: float, orders: list[Share]) -> Iterator[Share]:
    for share in sorted(orders, key=lambda share: share.stream.operation is None):
        taken = min(pieces, share.pieces)
        if taken:
            yield share._replace(pieces=taken)
            pieces = max(0.0, round(pieces - taken, DECIMALS))
    if pieces or not orders:
        yield Share(ordinary, pieces, None)
