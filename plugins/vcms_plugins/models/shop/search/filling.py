"""Meets a product's open demand, each time from the cheapest source: any period, made or bought."""

import math

import numpy as np

from vcms_plugins.models.shop.search.data import NOBODY
from vcms_plugins.models.shop.search.labour import is_starved, rebalance
from vcms_plugins.models.shop.search.lots import find_lot, lots_of, open_lot, path_costs, path_of, resize_lot, steps_of
from vcms_plugins.models.shop.search.paths import find_path, quote
from vcms_plugins.models.shop.search.state import UNCOVERED, State, add
from vcms_plugins.models.shop.search.supply import deliver
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance, uniform

NEW_LOT, BUY, GO_SHORT, NOTHING = -1, -2, -3, -4
"""The sources other than a lot that is there."""
UNKNOWN = -2
"""In `scratch.path_route`: not searched for yet."""
CAREFUL_MOVES = 30

Offer = tuple[float, int, int, float]
"""Cost a piece, source, period, pieces."""


@kernel
def _offer_to_make(s: State, stream: int, t: int, pieces: float, carrying: float, best: Offer) -> Offer:
    p, w, product = s.data.products, s.scratch, s.data.products.product_of[stream]
    first, end = lots_of(s, product)
    for lot in range(first, end):
        usable = s.lot_period[lot] == t and p.stream_route[stream] in (NOBODY, s.lot_route[lot])
        if usable and carrying + s.lot_piece_cost[lot] < best[0]:
            fit, cost = quote(s, product, t, path_of(s, lot), pieces, False)
            cost += carrying + s.lot_piece_cost[lot] + s.style.noise * uniform(s.dice)
            if cost < best[0]:
                best = (cost, lot, t, fit)
    if end == p.first_lot[product + 1]:
        return best
    if w.path_route[t] == UNKNOWN:
        find_path(s, stream, t, pieces)
    route = w.path_route[t]
    if route == NOBODY:
        return best
    path = w.path[t, : steps_of(s, route)]
    piece, fixed = path_costs(s, product, t, route, path)
    if carrying + piece < best[0] and find_lot(s, product, t, path) == NOBODY:
        fit, cost = quote(s, product, t, path, pieces, True)
        if fit > 0:
            cost += carrying + piece + s.style.setup_weight * fixed / fit + s.style.noise * uniform(s.dice)
            if cost < best[0]:
                best = (cost, NEW_LOT, t, fit)
    return best


@kernel
def _best_offer(s: State, stream: int, due: int, wanted: float, may_make: bool) -> Offer:
    """Looks at the period itself and the ones before it, then at the later ones."""
    p, product = s.data.products, s.data.products.product_of[stream]
    best, crumb = (p.shortage_cost[product, due], NOTHING, due, 0.0), p.crumb[product]
    t, step, carrying, pieces = due, -1, 0.0, wanted
    while True:
        if carrying + p.subcontract_cost[product, t] < best[0]:
            best = (carrying + p.subcontract_cost[product, t], BUY, t, pieces)
        served = p.demand[stream, t] - s.short[stream, t]
        if served > crumb and carrying + p.shortage_cost[product, t] < best[0]:
            best = (carrying + p.shortage_cost[product, t], GO_SHORT, t, min(pieces, served))
        if may_make and carrying + p.least_cost[product, t] < best[0]:
            best = _offer_to_make(s, stream, t, pieces, carrying, best)
        if step < 0 and t == 0:
            t, step, carrying, pieces = due, 1, 0.0, wanted
        edge = min(t, t + step)
        against = s.net[stream, edge] * step  # pieces that cross this period's end the other way
        if step > 0 and (t == s.data.periods - 1 or (against <= crumb and p.delay_cost[product, edge] == math.inf)):
            return best
        if against > crumb:
            carrying -= p.holding_cost[product, edge] if step > 0 else p.delay_cost[product, edge]
            pieces = min(pieces, against)
        else:
            carrying += p.delay_cost[product, edge] if step > 0 else p.holding_cost[product, edge]
        t += step


@kernel
def _make(s: State, stream: int, lot: int, pieces: float) -> float:
    """Adds pieces to a lot, and gives how many there was labour for."""
    p, t, product = s.data.products, s.lot_period[lot], s.data.products.product_of[stream]
    quantity, tied, is_tied = s.lot_quantity[lot], s.lot_tied[lot], p.stream_route[stream] != NOBODY
    while True:
        resize_lot(s, product, lot, quantity + pieces, tied + pieces * is_tied)
        if s.steering.soft or not s.style.careful:
            return pieces
        rebalance(s)
        if s.totals[UNCOVERED] <= 0 or pieces == 0:
            return pieces
        s.style.careful = CAREFUL_MOVES
        scarce = 0.0
        for option in path_of(s, lot):
            if is_starved(s, t, p.slot[option]):
                s.scratch.blocked[t, p.slot[option]] = s.scratch.fill_number
                scarce += p.labour_time[option]
        pieces -= max(s.totals[UNCOVERED] / scarce * (1 + 1e-9), 2 * p.crumb[product] * (not p.whole[product]))
        pieces = np.floor(pieces) if p.whole[product] else pieces
        pieces = pieces if pieces > p.crumb[product] else 0.0


@kernel
def _serve(s: State, stream: int, due: int, may_make: bool) -> bool:
    """Takes the best offer for one period's shortage. False if going short is cheapest."""
    p, w, style, product = s.data.products, s.scratch, s.style, s.data.products.product_of[stream]
    wanted = s.short[stream, due]
    if style.chunk < 1:
        part = np.floor(style.chunk * wanted) + 1 if p.whole[product] else style.chunk * wanted
        wanted, style.chunk = (part if part > p.crumb[product] else wanted), 1.0
    _, source, t, pieces = _best_offer(s, stream, due, wanted, may_make)
    if source == NOTHING or (style.sparing and source in (BUY, GO_SHORT)):
        return False
    if source == BUY:
        add(s, s.bought, (stream, t), pieces)
    elif source == GO_SHORT:
        add(s, s.short, (stream, t), pieces)
    else:
        if source == NEW_LOT:
            route = w.path_route[t]
            source = open_lot(s, product, t, route, w.path[t, : steps_of(s, route)])
            style.setup_weight = 1.0
            if style.pin_bonus > 0 and chance(s.dice, 0.3 * s.steering.variety):  # one lot may carry a pin
                style.pin_bonus = 0.0
        pieces = _make(s, stream, source, pieces)
        if pieces < s.short[stream, due]:
            w.path_route[t] = UNKNOWN
    deliver(s, stream, t, due, pieces)
    return True


@kernel
def fill(s: State, product: int, may_make: bool) -> None:
    p, w, periods = s.data.products, s.scratch, s.data.periods
    w.fill_number += 1
    tries = 2 * (p.first_lot[product + 1] - p.first_lot[product])
    for stream in range(p.first_stream[product], p.first_stream[product + 1]):
        for _ in range(1 + bool(s.style.sparing)):
            w.path_route[:] = UNKNOWN
            for turn in range(periods):
                due = periods - 1 - turn if s.style.backwards else turn
                for _ in range(tries):
                    if s.short[stream, due] <= p.crumb[product] or not _serve(s, stream, due, may_make):
                        break
            s.style.sparing = False
