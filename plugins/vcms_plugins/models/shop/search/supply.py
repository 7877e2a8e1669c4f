"""Stock, lateness and shortage: which demand the pieces that are made or bought go to."""

import math

from vcms_plugins.models.shop.search.state import BOUGHT, COST, SHORT, State, add, put
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def deliver(s: State, stream: int, source: int, due: int, pieces: float) -> None:
    """Pieces from period `source` make up for a shortage in period `due`."""
    add(s, s.short, (stream, due), -pieces)
    for t in range(min(source, due), max(source, due)):
        add(s, s.net, (stream, t), pieces if source < due else -pieces)


@kernel
def _pour(s: State, product: int, stream: int, source: int, pieces: float) -> float:
    """Delivers to the source's own period, then to earlier ones as far as they can wait, then to later ones.
    Gives what is left over."""
    p = s.data.products
    due, step = source, -1
    while pieces > 0 and due < s.data.periods:
        taken = min(pieces, s.short[stream, due])
        if taken > 0:
            deliver(s, stream, source, due, taken)
            pieces -= taken
        if step < 0 and (due == 0 or p.delay_cost[product, due - 1] == math.inf):
            due, step = source, 1
        due += step
    return pieces


@kernel
def reopen(s: State, product: int) -> bool:
    """Shares out stock and what is made anew, and leaves all other demand short.
    False if more is made than can be delivered."""
    p, periods, fits = s.data.products, s.data.periods, True
    for stream in range(p.first_stream[product], p.first_stream[product + 1]):
        for t in range(periods):
            put(s, s.short, (stream, t), p.demand[stream, t])
            put(s, s.bought, (stream, t), 0.0)
            put(s, s.net, (stream, t), 0.0)
        surplus = _pour(s, product, stream, 0, p.stock[stream])
        for t in range(periods):
            if _pour(s, product, stream, t, s.made[stream, t]) > p.crumb[product]:
                fits = False
            s.net[stream, t] += surplus
    return fits


@kernel
def book_supply(s: State, product: int) -> None:
    """Brings the totals up to date with a product's stock, lateness, buying and shortage."""
    p = s.data.products
    cost = short = bought = 0.0
    for stream in range(p.first_stream[product], p.first_stream[product + 1]):
        for t in range(s.data.periods):
            if s.net[stream, t] > 0:
                cost += s.net[stream, t] * p.holding_cost[product, t]
            elif s.net[stream, t] < -p.crumb[product]:
                cost -= s.net[stream, t] * p.delay_cost[product, t]
            if s.bought[stream, t] > 0:
                cost += s.bought[stream, t] * p.subcontract_cost[product, t]
                bought += s.bought[stream, t]
            if s.short[stream, t] > p.crumb[product]:
                cost += s.short[stream, t] * p.shortage_cost[product, t]
                short += s.short[stream, t]
    _book(s, product, 0, COST, cost)
    _book(s, product, 1, SHORT, short)
    _book(s, product, 2, BOUGHT, bought)


@kernel
def _book(s: State, product: int, column: int, total: int, value: float) -> None:
    if value != s.supply_booked[product, column]:
        add(s, s.totals, total, value - s.supply_booked[product, column])
        put(s, s.supply_booked, (product, column), value)
