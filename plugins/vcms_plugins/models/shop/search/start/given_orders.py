"""Puts whole orders into the lots that a state has taken from a given plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from vcms_api import Plan
from vcms_plugins.floor.streams import Stream
from vcms_plugins.models.shop.problem.packing import PlannedLot, pack_orders
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.encoding import Encoding


def adopt_orders(encoding: Encoding, state: State, plan: Plan, adopted: Mapping[int, Sequence[PlannedLot]]) -> None:
    """`adopted` holds each product's lots, numbered as in the state. Lots that get no orders are planned anew later."""
    supply = defaultdict(list)
    for row in plan.supply:
        supply[Stream(row.part, row.route, row.operation)].append(row)
    for product, lots in adopted.items():
        numbers = [int(lot.number) for lot in lots]
        orders = encoding.orders[product]
        ways = pack_orders(encoding.problem, orders, lots, supply)
        if ways is None:
            continue
        state.lot_tied[numbers] = 0.0  # lots on one route may share its demand otherwise than was guessed
        for index, way in enumerate(ways):
            if way.lot is not None:
                order, lot = encoding.data.products.first_order[product] + index, numbers[way.lot]
                state.order_is_made[order], state.order_lot[order] = 1, lot
                if not orders[index].stream.is_free:
                    state.lot_tied[lot] += orders[index].pieces
