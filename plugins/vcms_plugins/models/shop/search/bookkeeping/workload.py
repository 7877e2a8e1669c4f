"""The machine hours of each cell. Their most is always kept, and what they lack of their least has a price."""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, WORKER
from vcms_plugins.models.shop.search.bookkeeping.state import COST, UNDERLOAD, State, add, put
from vcms_plugins.numerics.kernels.compiling import kernel

_ROUNDING = 1e-8
"""A cell may miss a limit by this share, which is well within the scorer's tolerance."""
_PRICE_RISE = 1.5
_PRICE_FALL = 1.1
_MOST_PRICE = 1e9
"""A strict least's price changes by these factors in a round, and stays below this multiple of the base price."""


@kernel
def count_in_cell(state: State, t: int, station: int) -> None:
    """Brings the cells' hours up to date with a station's load and cell."""
    members, cell = state.data.members, state.cell[t, station]
    hours = 0.0 if cell == NO_CELL else state.load[t, station] / members.slowdown[t, members.member_of[station]]
    for own, more in ((state.counted_cell[t, station], -state.counted_hours[t, station]), (cell, hours)):
        if more != 0:
            add(state, state.hours_in_cell, (t, own), more)
            add(state, state.total_in_cell, own, more)
    put(state, state.counted_cell, (t, station), cell)
    put(state, state.counted_hours, (t, station), hours)


@kernel
def lacking(state: State, cell: int) -> float:
    """Gives the hours that a cell lacks in all periods together."""
    hours = state.due_in_cell[cell] - state.total_in_cell[cell]
    return float(hours) if hours > _ROUNDING * (1 + state.due_in_cell[cell]) else 0.0


@kernel
def book_underload(state: State) -> None:
    """Brings the totals up to date with the cells' hours and heads."""
    members, hours = state.data.members, 0.0
    if not members.has_least:
        return
    for cell in range(members.cells):
        heads = 0
        for t in range(state.data.periods):
            heads += state.size[t, WORKER, cell]
        due = max(members.least_cell_hours, members.least_head_hours * heads)
        if due != state.due_in_cell[cell]:
            put(state, state.due_in_cell, cell, due)
        hours += lacking(state, cell)
    add(state, state.totals, COST, (hours - state.totals[UNDERLOAD]) * members.underload_cost)
    put(state, state.totals, UNDERLOAD, hours)


@kernel
def underload_saved(state: State, cell: int, hours: float) -> float:
    """Gives what more hours in a cell save of the price of those that it lacks."""
    if not state.data.members.has_least or cell == NO_CELL:
        return 0.0
    price = state.data.members.underload_cost + state.steering.underload_price
    return float(price * min(hours, lacking(state, cell)))


@kernel
def update_underload_price(state: State) -> None:
    """Raises the price of a strict least while a cell lacks hours, and lowers it otherwise."""
    steering = state.steering
    if state.data.members.least_is_strict and not steering.refining:
        price = steering.underload_price * (_PRICE_RISE if state.totals[UNDERLOAD] > 0 else 1 / _PRICE_FALL)
        steering.underload_price = min(max(price, steering.base_price), _MOST_PRICE * steering.base_price)


@kernel
def has_most(state: State, cell: int) -> bool:
    """Tells whether the hours in this cell are limited."""
    return bool(state.data.members.most_cell_hours < math.inf and cell != NO_CELL)


@kernel
def is_overfull(state: State, t: int, cell: int) -> bool:
    """Tells whether a cell has more hours than its most."""
    most = state.data.members.most_cell_hours
    return bool(has_most(state, cell) and state.hours_in_cell[t, cell] > most * (1 + 2 * _ROUNDING))


@kernel
def room_in_cell(state: State, product: int, t: int, cell: int, time: float, setup: float) -> float:
    """Gives how many more pieces fit into a cell that has a most."""
    whole = state.data.products.whole[product]
    most = state.data.members.most_cell_hours * (1 + _ROUNDING if whole or time == 0 else 1.0)
    free = max(0.0, most - state.hours_in_cell[t, cell]) - setup
    if free < 0:
        return 0.0
    if time == 0:
        return math.inf
    return float(np.floor(free / time) if whole else free / time)
