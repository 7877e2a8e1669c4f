"""What the plugins' costs and limits add to a step or a trip, while a path is searched for."""

import math

from vcms_plugins.models.shop.search.bookkeeping.additions import (
    forget_noted,
    note_hours,
    note_trip,
    price_of_noted,
    room_for_noted,
)
from vcms_plugins.models.shop.search.bookkeeping.lots import steps_of
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def _cost_a_piece(state: State, product: int, pieces: float) -> float:
    """Gives the price of what is noted for each piece, which is infinite if the caps have no room."""
    fit = min(pieces, room_for_noted(state, product, True))
    price = price_of_noted(state, fit, state.style.setup_weight)
    if fit < state.style.least_room or fit <= state.data.products.negligible[product]:
        return math.inf
    return price / fit


@kernel
def added_cost_of_step(state: State, product: int, t: int, option: int, pieces: float) -> float:
    """Gives a step's added cost for each piece. A greedy path also shuns a cap without room for all its steps."""
    products, route_hours = state.data.products, state.scratch.route_hours
    cell = state.cell[t, products.slot[option]]
    note_hours(state, t, option, cell, products.time[option], products.setup[option])
    cost = _cost_a_piece(state, product, pieces)
    if state.style.noise == 0 and state.data.added.limits > 0:
        note_hours(state, t, option, cell, 0.0, route_hours)
        if room_for_noted(state, product, True) == 0:
            cost += products.shortage_cost[product, t] * (products.time[option] + products.setup[option]) / route_hours
        forget_noted(state)
    return float(cost)


@kernel
def added_cost_of_trip(
    state: State, product: int, t: int, route: int, origin: int, target: int, pieces: float
) -> float:
    """Gives a trip's added cost for each piece. A greedy path also shuns a cap without room for all its trips."""
    note_trip(state, t, route, origin, target)
    trips, shunning = steps_of(state, route) - 1, 0.0
    if state.style.noise == 0 and room_for_noted(state, product, True) < trips * max(1.0, state.style.least_room):
        shunning = state.data.products.shortage_cost[product, t] / trips
    return shunning + _cost_a_piece(state, product, pieces)
