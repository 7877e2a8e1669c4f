"""The demand as single orders, for the rules and the trips that go by orders."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

from vcms_plugins.floor.streams import DECIMALS, Stream
from vcms_plugins.models.shop.problem.facts import Facts


class Order(NamedTuple):
    """One of the shop's orders or, without a name, all other demand of a stream in one period."""

    stream: Stream
    period: str
    pieces: float
    name: str | None = None


def open_orders(facts: Facts) -> Mapping[Stream, list[Order]]:
    """Gives what opening stock leaves of each stream's orders, in the order in which they are due."""
    due = {row.order: row.due for row in facts.shop.orders if row.due}
    named: dict[tuple[Stream, str], list[Order]] = defaultdict(list)
    for (_, period, _), shares in facts.shares.items():
        for stream, pieces, name in shares:
            if name is not None:
                named[stream, period].append(Order(stream, period, pieces, name))
    found: dict[Stream, list[Order]] = {}
    for stream, demand in facts.demand.items():
        found[stream], stock = [], facts.opening_stock(stream)
        for period in facts.periods:
            orders = sorted(named[stream, period], key=lambda order: (order.name not in due, due.get(order.name or "")))
            rest = demand.get(period, 0.0) - sum(order.pieces for order in orders)
            for order in (*orders, Order(stream, period, max(0.0, rest))):
                from_stock = min(stock, order.pieces)
                stock -= from_stock
                pieces = round(order.pieces - from_stock, DECIMALS)
                if pieces > 0:
                    found[stream].append(order._replace(pieces=pieces))
    return found


def mean_orders(facts: Facts) -> Mapping[str, float]:
    """Gives each part's mean order. For a part without orders, that is its mean demand in a period that has some."""
    ordered: dict[str, list[float]] = defaultdict(list)
    demanded: dict[str, list[float]] = defaultdict(list)
    for row in facts.shop.orders:
        if row.quantity:
            ordered[row.part].append(row.quantity)
    for stream, demand in facts.demand.items():
        demanded[stream.part] += filter(None, demand.values())
    return {part: fmean(ordered[part] or demanded[part] or [1.0]) for part in facts.shop.part_names}
