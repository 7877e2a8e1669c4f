"""Stock, lateness and shortage: which demand the pieces that are made or bought go to."""

import math

from vcms_plugins.models.shop.search.bookkeeping.state import (
    BOOKED_BOUGHT,
    BOOKED_COST,
    BOOKED_JOB_HOURS,
    BOOKED_SHORT,
    BOUGHT,
    COST,
    JOB_HOURS,
    SHORT,
    State,
    add,
    put,
)
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def deliver(state: State, stream: int, source: int, due: int, pieces: float) -> None:
    """Lets pieces from period `source` make up for a shortage in period `due`."""
    add(state, state.short, (stream, due), -pieces)
    for t in range(min(source, due), max(source, due)):
        add(state, state.net, (stream, t), pieces if source < due else -pieces)


@kernel
def _allocate(state: State, product: int, stream: int, source: int, pieces: float) -> float:
    """Delivers to the source's own period, then to earlier ones as far as they can wait, then to later ones.
    Gives what is left over."""
    products = state.data.products
    due, step = source, -1
    while pieces > 0 and due < state.data.periods:
        taken = min(pieces, state.short[stream, due])
        if taken > 0:
            deliver(state, stream, source, due, taken)
            pieces -= taken
        if step < 0 and (due == 0 or products.delay_cost[product, due - 1] == math.inf):
            due, step = source, 1
        due += step
    return pieces


@kernel
def reopen_stream(state: State, product: int, stream: int) -> None:
    """Delivers a stream's opening stock to its earliest demand, and leaves the rest short."""
    products, periods = state.data.products, state.data.periods
    for t in range(periods):
        put(state, state.short, (stream, t), products.demand[stream, t])
        put(state, state.bought, (stream, t), 0.0)
        put(state, state.net, (stream, t), 0.0)
    surplus = _allocate(state, product, stream, 0, products.stock[stream])
    for t in range(periods):
        state.net[stream, t] += surplus


@kernel
def closing_late(state: State, stream: int, t: int) -> float:
    """Gives the pieces that are late at a period's end."""
    if state.data.products.keeps_orders_whole:
        return float(state.late[stream, t])
    return float(max(0.0, -state.net[stream, t]))


@kernel
def reopen(state: State, product: int) -> bool:
    """Shares out stock and what is made anew, and leaves all other demand short.
    Gives False if more is made than can be delivered."""
    products, periods, fits = state.data.products, state.data.periods, True
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        reopen_stream(state, product, stream)
        for t in range(periods):
            if _allocate(state, product, stream, t, state.made[stream, t]) > products.negligible[product]:
                fits = False
    return fits


@kernel
def book_supply(state: State, product: int) -> None:
    """Brings the totals up to date with a product's stock, lateness, buying and shortage."""
    products = state.data.products
    cost = short = bought = 0.0
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        for t in range(state.data.periods):
            late = closing_late(state, stream, t)
            if state.net[stream, t] + late > 0:
                cost += (state.net[stream, t] + late) * products.holding_cost[product, t]
            if late > products.negligible[product]:
                cost += late * products.delay_cost[product, t]
            if state.bought[stream, t] > 0:
                cost += state.bought[stream, t] * products.subcontract_cost[product, t]
                bought += state.bought[stream, t]
            if state.short[stream, t] > products.negligible[product]:
                cost += state.short[stream, t] * products.shortage_cost[product, t]
                short += state.short[stream, t]
    _book(state, product, BOOKED_COST, COST, cost)
    _book(state, product, BOOKED_SHORT, SHORT, short)
    _book(state, product, BOOKED_BOUGHT, BOUGHT, bought)
    if state.delays.are_booked:
        _book(state, product, BOOKED_JOB_HOURS, JOB_HOURS, _hours_out_of_turn(state, product))


@kernel
def _hours_out_of_turn(state: State, product: int) -> float:
    """Gives the lead time that is counted for the jobs that are short, bought, late or made ahead."""
    products, delays, hours = state.data.products, state.delays, 0.0
    for stream in range(products.first_stream[product], products.first_stream[product + 1]):
        supplied = 0.0
        for t in range(state.data.periods):
            late = closing_late(state, stream, t)
            supplied += state.made[stream, t] + state.bought[stream, t]
            hours += (min(state.net[stream, t] + late, supplied) + late) * delays.displaced_hours[stream]
            for unmade in (state.short[stream, t], state.bought[stream, t]):
                if unmade > products.negligible[product]:
                    hours += unmade * delays.unmade_hours[stream]
    return hours


@kernel
def _book(state: State, product: int, column: int, total: int, value: float) -> None:
    if value != state.supply_booked[product, column]:
        add(state, state.totals, total, value - state.supply_booked[product, column])
        put(state, state.supply_booked, (product, column), value)
