"""Plans a product whose orders may not be split: each goes into one lot, is bought, or goes short."""

import math

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.bookkeeping.lots import lots_of, open_lot, resize_lot, steps_of
from vcms_plugins.models.shop.search.bookkeeping.state import State, add, put
from vcms_plugins.models.shop.search.bookkeeping.supply import deliver, reopen_stream
from vcms_plugins.models.shop.search.planning.filling import (
    BUY,
    NEW_LOT,
    NOTHING,
    UNKNOWN,
    Offer,
    make,
    may_beat,
    offer_to_make,
)
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below

_TRIES_AN_ORDER = 3
"""An order looks for another lot if the labour for the first one runs out."""


@kernel
def _keep_orders_that_fit(state: State, product: int, lot: int) -> None:
    """Drops orders from a lot that a move has made smaller, and then cuts the lot to those that are left."""
    products = state.data.products
    first, orders = products.first_order[product], products.first_order[product + 1] - products.first_order[product]
    room_for_tied = state.lot_tied[lot] + products.negligible[product]
    room_for_free = state.lot_quantity[lot] - state.lot_tied[lot] + products.negligible[product]
    tied = free = 0.0
    offset = below(state.dice, max(1, orders))
    for turn in range(orders):
        order = first + (offset + turn) % orders
        if not state.order_is_made[order] or state.order_lot[order] != lot:
            continue
        pieces, is_tied = products.order_pieces[order], products.stream_route[products.order_stream[order]] != NOBODY
        if is_tied and tied + pieces <= room_for_tied:
            tied += pieces
        elif not is_tied and free + pieces <= room_for_free:
            free += pieces
        else:
            put(state, state.order_is_made, order, 0)
    if abs(tied + free - state.lot_quantity[lot]) > products.negligible[product]:
        resize_lot(state, product, lot, tied + free, tied)


@kernel
def _deliver_order(state: State, order: int, t: int) -> None:
    products = state.data.products
    stream, due, pieces = products.order_stream[order], products.order_due[order], products.order_pieces[order]
    deliver(state, stream, t, due, pieces)
    for waiting in range(due, t):
        add(state, state.late, (stream, waiting), pieces)


@kernel
def reopen_orders(state: State, product: int) -> None:
    """Delivers the opening stock and the orders that are still in lots, and leaves all other demand short."""
    products = state.data.products
    first, end = lots_of(state, product)
    for lot in range(end - 1, first - 1, -1):
        _keep_orders_that_fit(state, product, lot)
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        reopen_stream(state, product, stream)
        for t in range(state.data.periods):
            put(state, state.late, (stream, t), 0.0)
    for order in range(products.first_order[product], products.first_order[product + 1]):
        if state.order_is_made[order]:
            _deliver_order(state, order, state.lot_period[state.order_lot[order]])


@kernel
def _best_offer(state: State, product: int, order: int, may_make: bool) -> Offer:
    """Looks at the order's own period and the ones before it, then at the later ones."""
    products = state.data.products
    stream, due, pieces = products.order_stream[order], products.order_due[order], products.order_pieces[order]
    best = (products.shortage_cost[product, due], NOTHING, due, 0.0)
    carrying = 0.0
    for turn in range(state.data.periods):
        t = due - turn if turn <= due else turn
        if t < due:
            carrying += products.holding_cost[product, t]
        elif t > due:
            carrying = products.delay_cost[product, t - 1] + (carrying if t > due + 1 else 0.0)
        if carrying == math.inf:
            break
        if carrying + products.subcontract_cost[product, t] < best[0]:
            best = (carrying + products.subcontract_cost[product, t], BUY, t, pieces)
        if may_make and may_beat(state, carrying + products.least_cost[product, t], best):
            state.scratch.path_route[t] = UNKNOWN
            best = offer_to_make(state, stream, t, pieces, carrying, best)
    return best


@kernel
def _place(state: State, product: int, order: int, may_make: bool) -> None:
    """Takes the best offer for an order, unless going short is cheapest."""
    products, scratch = state.data.products, state.scratch
    stream, pieces = products.order_stream[order], products.order_pieces[order]
    for _ in range(_TRIES_AN_ORDER):
        _, source, t, _ = _best_offer(state, product, order, may_make)
        if source == NOTHING or (source == BUY and state.style.sparing):
            return
        if source == BUY:
            add(state, state.bought, (stream, t), pieces)
            _deliver_order(state, order, t)
            return
        if source == NEW_LOT:
            route = scratch.path_route[t]
            source = open_lot(state, product, t, route, scratch.path[t, : steps_of(state, route)])
            state.style.setup_weight = 1.0
        if make(state, stream, source, pieces, pieces) > 0:
            put(state, state.order_is_made, order, 1)
            put(state, state.order_lot, order, source)
            _deliver_order(state, order, t)
            return


@kernel
def fill_orders(state: State, product: int, may_make: bool) -> None:
    """Meets the product's open orders one by one. A style with a `chunk` begins that far into their list."""
    products, style = state.data.products, state.style
    state.scratch.fill_number += 1
    first, orders = products.first_order[product], products.first_order[product + 1] - products.first_order[product]
    offset = int(style.chunk * orders)
    for _ in range(2 if style.sparing else 1):
        for turn in range(orders):
            order = first + (offset + (orders - 1 - turn if style.backwards else turn)) % orders
            if not state.order_is_made[order]:
                _place(state, product, order, may_make)
        style.sparing = False
