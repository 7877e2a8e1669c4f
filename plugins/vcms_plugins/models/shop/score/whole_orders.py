"""Finds the whole orders in a plan, for the rule that forbids splitting them and for the order list."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vcms_api import Supply, WholeOrder
from vcms_plugins.floor.streams import Stream
from vcms_plugins.models.shop.problem.orders import Order
from vcms_plugins.models.shop.problem.packing import PlannedLot, Way, pack_orders
from vcms_plugins.models.shop.score.tally import Tally


class Packing(NamedTuple):
    """A part's orders and lots, and the way in which each order is met. It has no ways if an order is split."""

    part: str
    orders: list[Order]
    lots: list[PlannedLot]
    ways: list[Way] | None


def packings(tally: Tally) -> Iterator[Packing]:
    """Gives a packing for each part, if orders must stay whole."""
    rules = tally.problem.lot_rules
    if not rules.keeps_orders_whole:
        return
    orders: dict[str, list[Order]] = defaultdict(list)
    lots: dict[str, list[PlannedLot]] = defaultdict(list)
    supply: dict[Stream, list[Supply]] = defaultdict(list)
    for stream, own in rules.orders.items():
        orders[stream.part] += own
    for lot in tally.lots:
        lots[lot.part].append(PlannedLot(lot.period, tally.course_of(lot), lot.quantity, lot.number))
    for row in tally.plan.supply:
        supply[tally.stream_of(row)].append(row)
    for part, own in orders.items():
        yield Packing(part, own, lots[part], pack_orders(tally.problem, own, lots[part], supply))


def whole_orders(tally: Tally) -> Mapping[str, WholeOrder]:
    """Gives how the plan meets each of the shop's orders, for the parts whose orders it keeps whole."""
    shares = [share for own in tally.facts.shares.values() for share in own if share.order]
    planned = {share.order: share.pieces for share in shares}
    found, parts = {}, set()
    for part, orders, lots, ways in packings(tally):
        if ways is None:
            continue
        parts.add(part)
        for order, way in zip(orders, ways, strict=True):
            if order.name:
                lot = None if way.lot is None else lots[way.lot].number
                found[order.name] = WholeOrder(planned[order.name] - order.pieces, order.pieces, way.period, lot)
    rows = (row for row in tally.facts.shop.orders if row.part in parts)
    return {row.order: found.get(row.order) or WholeOrder(from_stock=planned.get(row.order, 0.0)) for row in rows}
