"""Meets a product's open demand, each time from the cheapest source: any period, made or bought."""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.bookkeeping.labour import has_no_labour_left, rebalance
from vcms_plugins.models.shop.search.bookkeeping.lots import (
    find_lot,
    lots_of,
    open_lot,
    path_costs,
    path_of,
    resize_lot,
    steps_of,
)
from vcms_plugins.models.shop.search.bookkeeping.state import UNCOVERED, State, add
from vcms_plugins.models.shop.search.bookkeeping.supply import deliver
from vcms_plugins.models.shop.search.planning.paths import find_path, least_lot, quote
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance, uniform

NEW_LOT, BUY, GO_SHORT, NOTHING = -1, -2, -3, -4
"""These are the sources other than a lot that is there."""
UNKNOWN = -2
"""In `scratch.path_route`, this marks a period whose path has not been searched for yet."""
CAREFUL_MOVES = 30
"""Once labour has run out, it is balanced after each lot for this many moves. That is too slow to do always."""
_ROUNDING_MARGIN = 1 + 1e-9
_PIN_RELEASE_CHANCE = 0.3
"""One lot may be enough to keep a pin, so with this chance the later ones are planned without regard to it."""

Offer = tuple[float, int, int, float]
"""An offer is a cost for each piece, a source, a period and a number of pieces."""


@kernel
def may_beat(state: State, least: float, best: Offer) -> bool:
    """Tells whether making a piece, which costs at least so much, is worth a quote."""
    return bool(least < best[0] or state.data.added.rewards_work)


@kernel
def offer_to_make(state: State, stream: int, t: int, pieces: float, carrying: float, best: Offer) -> Offer:
    """Gives the better of `best` and making the pieces in period t, in a lot that is there or in a new one."""
    products = state.data.products
    scratch = state.scratch
    product = state.data.products.product_of[stream]
    first, end = lots_of(state, product)
    for lot in range(first, end):
        usable = state.lot_period[lot] == t and products.stream_route[stream] in (NOBODY, state.lot_route[lot])
        if usable and may_beat(state, carrying + state.lot_piece_cost[lot], best):
            fit, cost = quote(state, product, t, path_of(state, lot), pieces, False)
            cost += carrying + state.lot_piece_cost[lot] + state.style.noise * uniform(state.dice)
            if cost < best[0] and (fit >= pieces or not products.keeps_orders_whole):
                best = (cost, lot, t, fit)
    if end == products.first_lot[product + 1]:
        return best
    if scratch.path_route[t] == UNKNOWN:
        find_path(state, stream, t, pieces)
    route = scratch.path_route[t]
    if route == NOBODY:
        return best
    path = scratch.path[t, : steps_of(state, route)]
    piece, fixed = path_costs(state, product, t, route, path)
    if may_beat(state, carrying + piece, best) and find_lot(state, product, t, path) == NOBODY:
        least = pieces if products.keeps_orders_whole else least_lot(state, route, t)
        fit, cost = quote(state, product, t, path, max(pieces, least), True)
        is_large_enough = pieces >= least - products.negligible[product] or state.style.tops_up
        if fit > 0 and fit >= least and is_large_enough:
            cost += carrying + piece + state.style.setup_weight * fixed / fit + state.style.noise * uniform(state.dice)
            if cost < best[0]:
                best = (cost, NEW_LOT, t, min(fit, pieces))
    return best


@kernel
def _best_offer(state: State, stream: int, due: int, wanted: float, may_make: bool) -> Offer:
    """Looks at the period itself and the ones before it, then at the later ones."""
    products, product = state.data.products, state.data.products.product_of[stream]
    best = (products.shortage_cost[product, due], NOTHING, due, 0.0)
    negligible = products.negligible[product]
    t, step, carrying, pieces = due, -1, 0.0, wanted
    while True:
        if carrying + products.subcontract_cost[product, t] < best[0]:
            best = (carrying + products.subcontract_cost[product, t], BUY, t, pieces)
        served = products.demand[stream, t] - state.short[stream, t]
        if served > negligible and carrying + products.shortage_cost[product, t] < best[0]:
            best = (carrying + products.shortage_cost[product, t], GO_SHORT, t, min(pieces, served))
        if may_make and may_beat(state, carrying + products.least_cost[product, t], best):
            best = offer_to_make(state, stream, t, pieces, carrying, best)
        if step < 0 and t == 0:
            t, step, carrying, pieces = due, 1, 0.0, wanted
        edge = min(t, t + step)
        against = state.net[stream, edge] * step  # pieces that cross this period's end the other way
        if step > 0 and (
            t == state.data.periods - 1 or (against <= negligible and products.delay_cost[product, edge] == math.inf)
        ):
            return best
        if against > negligible:
            carrying -= products.holding_cost[product, edge] if step > 0 else products.delay_cost[product, edge]
            pieces = min(pieces, against)
        else:
            carrying += products.delay_cost[product, edge] if step > 0 else products.holding_cost[product, edge]
        t += step


@kernel
def make(state: State, stream: int, lot: int, pieces: float, fewest: float) -> float:
    """Adds pieces to a lot, and gives how many there was labour for. That is none, if it is less than `fewest`."""
    products = state.data.products
    t = state.lot_period[lot]
    product = state.data.products.product_of[stream]
    quantity = state.lot_quantity[lot]
    tied = state.lot_tied[lot]
    is_tied = products.stream_route[stream] != NOBODY
    while True:
        resize_lot(state, product, lot, quantity + pieces, tied + pieces if is_tied else tied)
        if state.steering.soft or not state.style.careful:
            return pieces
        rebalance(state)
        if state.totals[UNCOVERED] <= 0 or pieces == 0:
            return pieces
        state.style.careful = CAREFUL_MOVES
        scarce = 0.0
        for option in path_of(state, lot):
            if has_no_labour_left(state, t, products.slot[option]):
                state.scratch.blocked[t, products.slot[option]] = state.scratch.fill_number
                scarce += products.labour_time[option]
        least_cut = 0.0 if products.whole[product] else 2 * products.negligible[product]
        pieces -= max(state.totals[UNCOVERED] / scarce * _ROUNDING_MARGIN, least_cut)
        pieces = np.floor(pieces) if products.whole[product] else pieces
        pieces = pieces if pieces > products.negligible[product] and pieces >= fewest else 0.0


@kernel
def _serve(state: State, stream: int, due: int, may_make: bool) -> bool:
    """Takes the best offer for one period's shortage. Gives False if going short is cheapest."""
    products = state.data.products
    scratch = state.scratch
    style = state.style
    product = state.data.products.product_of[stream]
    wanted = state.short[stream, due]
    if style.chunk < 1:
        part = np.floor(style.chunk * wanted) + 1 if products.whole[product] else style.chunk * wanted
        part = min(wanted, max(part, least_lot(state, products.first_route[product], due)))
        wanted, style.chunk = (part if part > products.negligible[product] else wanted), 1.0
    _, source, t, pieces = _best_offer(state, stream, due, wanted, may_make)
    if source == NOTHING or (style.sparing and source in (BUY, GO_SHORT)):
        return False
    if source == BUY:
        add(state, state.bought, (stream, t), pieces)
    elif source == GO_SHORT:
        add(state, state.short, (stream, t), pieces)
    else:
        if source == NEW_LOT:
            route = scratch.path_route[t]
            source = open_lot(state, product, t, route, scratch.path[t, : steps_of(state, route)])
            style.setup_weight = 1.0
            if style.pin_bonus > 0 and chance(state.dice, _PIN_RELEASE_CHANCE * state.steering.variety):
                style.pin_bonus = 0.0
        fewest = least_lot(state, state.lot_route[source], t) - state.lot_quantity[source]
        pieces = make(state, stream, source, pieces, fewest)
        if pieces < state.short[stream, due]:
            scratch.path_route[t] = UNKNOWN
    deliver(state, stream, t, due, pieces)
    return True


@kernel
def fill(state: State, product: int, may_make: bool) -> None:
    """Meets the product's open demand, period by period, for as long as that is cheaper than going short."""
    products, scratch, periods = state.data.products, state.scratch, state.data.periods
    scratch.fill_number += 1
    tries = 2 * (products.first_lot[product + 1] - products.first_lot[product])
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        passes = 2 if state.style.sparing else 1
        for _ in range(passes):
            scratch.path_route[:] = UNKNOWN
            for turn in range(periods):
                due = periods - 1 - turn if state.style.backwards else turn
                for _ in range(tries):
                    is_met = state.short[stream, due] <= products.negligible[product]
                    if is_met or not _serve(state, stream, due, may_make):
                        break
            state.style.sparing = False
