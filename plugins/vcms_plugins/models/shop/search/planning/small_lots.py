"""Mends the lots that hold less than the least lot size: they take pieces from larger ones, or are closed."""

import math

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.bookkeeping.lots import lots_of, path_of, resize_lot, shrink_lot
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.planning.filling import make
from vcms_plugins.models.shop.search.planning.paths import quote
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def _surplus(state: State, lot: int) -> float:
    """Gives the pieces by which a lot exceeds its least size."""
    return float(state.lot_quantity[lot] - state.data.products.least_lot[state.lot_route[lot], state.lot_period[lot]])


@kernel
def _can_spare(state: State, product: int, stream: int, lot: int, t: int) -> float:
    """Gives how many of a lot's pieces for the stream could as well be made in period t."""
    products = state.data.products
    if products.stream_route[stream] == NOBODY:
        pieces = state.lot_quantity[lot] - state.lot_tied[lot]
    else:
        pieces = state.lot_tied[lot] if state.lot_route[lot] == products.stream_route[stream] else 0.0
    for waiting in range(state.lot_period[lot], t):
        if products.delay_cost[product, waiting] == math.inf:
            pieces = min(pieces, state.net[stream, waiting])
    return float(min(pieces, _surplus(state, lot)))


@kernel
def _top_up(state: State, product: int, small: int) -> None:
    """Moves pieces into a small lot until it is large enough, from the lots of the nearest periods first."""
    products, t = state.data.products, state.lot_period[small]
    is_tied = state.lot_tied[small] > products.negligible[product]
    stream = products.route_stream[state.lot_route[small]] if is_tied else products.first_stream[product + 1] - 1
    first, end = lots_of(state, product)
    for distance in range(state.data.periods):
        for lot in range(first, end):
            if abs(state.lot_period[lot] - t) != distance:
                continue
            pieces = min(-_surplus(state, small), _can_spare(state, product, stream, lot, t))
            pieces = min(pieces, state.lot_quantity[lot] - 2 * products.negligible[product])  # it must stay open
            if pieces <= products.negligible[product]:
                continue
            tied = state.lot_tied[lot] - pieces if is_tied else state.lot_tied[lot]
            resize_lot(state, product, lot, state.lot_quantity[lot] - pieces, tied)
            if quote(state, product, t, path_of(state, small), pieces, False)[0] < pieces:
                return
            make(state, stream, small, pieces, pieces)


@kernel
def mend_small_lots(state: State, product: int, tops_up: bool) -> bool:
    """Leaves no lot below its least size, and gives False if there was none. The supply must then be reopened."""
    found = False
    first, end = lots_of(state, product)
    negligible = state.data.products.negligible[product]
    for lot in range(end - 1, first - 1, -1):
        if _surplus(state, lot) < -negligible:
            found = True
            if tops_up:
                _top_up(state, product, lot)
            if _surplus(state, lot) < -negligible:
                shrink_lot(state, product, lot, state.lot_quantity[lot])
    return found
