"""The plugins' costs and limits. Each is a *row*, to which a piece and a lot on a path add something.

What a step, a trip or a whole path adds is first noted in the scratch. One of `book_added`, `price_of_noted` and
`forget_noted` then clears the notes.
"""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.state import COST, State, add, put
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel

_PRICE_RISE = 1.5
_PRICE_FALL = 1.1
_LEAST_PRICE = 1e-2
_MOST_PRICE = 1e9
"""A limit's price changes by these factors in a round, and stays between these multiples of its first one."""


@kernel
def _note(state: State, t: int, key: int, route: int, a_piece: float, a_lot: float) -> None:
    added, scratch = state.data.added, state.scratch
    key += t * added.keys_a_period
    for entry in range(added.first_entry[key], added.first_entry[key + 1]):
        if added.entry_part[entry] not in (NOBODY, added.part_of[route]):
            continue
        row = added.entry_row[entry]
        if not scratch.is_noted[row]:
            scratch.is_noted[row], scratch.noted[scratch.noted_size] = True, row
            scratch.noted_size += 1
            scratch.noted_a_piece[row] = scratch.noted_a_lot[row] = 0.0
        scratch.noted_a_piece[row] += added.entry_weight[entry] * a_piece
        scratch.noted_a_lot[row] += added.entry_weight[entry] * a_lot


@kernel
def note_hours(state: State, t: int, option: int, cell: int, time: float, setup: float) -> None:
    """Notes hours on an option's machine in a cell."""
    members = state.data.members
    machine = members.member_of[state.data.products.slot[option]]
    _note(state, t, machine * (members.cells + 1) + cell - NO_CELL, state.data.added.route_of[option], time, setup)


@kernel
def note_trip(state: State, t: int, route: int, origin: int, target: int) -> None:
    """Notes a lot's way from one cell to another."""
    added = state.data.added
    key = added.first_trip_key + origin * state.data.members.cells + target
    _note(state, t, key, route, added.trips_a_piece[route, t], 0.0)


@kernel
def note_path(state: State, t: int, path: Ints, cells: Ints) -> None:
    """Notes the pieces, hours and trips of a path, whose stations are in these cells."""
    products, added = state.data.products, state.data.added
    route, last = added.route_of[path[0]], NO_CELL
    _note(state, t, added.first_piece_key + added.part_of[route], route, 1.0, 0.0)
    for option in path:
        cell = cells[t, products.slot[option]]
        note_hours(state, t, option, cell, products.time[option], products.setup[option])
        if cell != NO_CELL:
            if last not in (NO_CELL, cell):
                note_trip(state, t, route, last, cell)
            last = cell


@kernel
def forget_noted(state: State) -> None:
    """Clears the notes."""
    scratch = state.scratch
    for row in scratch.noted[: scratch.noted_size]:
        scratch.is_noted[row] = False
    scratch.noted_size = 0


@kernel
def book_added(state: State, t: int, path: Ints, before: float, after: float) -> None:
    """Books a lot that goes from one quantity to another.

    A move shifts a station before it closes that station's lots, so they are booked by the cell in which they opened.
    """
    scratch, setups = state.scratch, int(after > 0) - int(before > 0)
    if before == 0:
        for option in path:
            station = state.data.products.slot[option]
            put(state, state.booked_cell, (t, station), state.cell[t, station])
    note_path(state, t, path, state.booked_cell)
    for row in scratch.noted[: scratch.noted_size]:
        more = (after - before) * scratch.noted_a_piece[row] + setups * scratch.noted_a_lot[row]
        if row == state.data.added.limits:
            add(state, state.totals, COST, more)
        else:
            add(state, state.limited, row, more)
    forget_noted(state)


@kernel
def room_for_noted(state: State, product: int, is_new: bool) -> float:
    """Gives how many more pieces the caps have room for. While limits are soft, they only have a price."""
    added, scratch, room = state.data.added, state.scratch, math.inf
    if state.steering.soft and not state.style.sparing:
        return room
    whole = state.data.products.whole[product]
    for row in scratch.noted[: scratch.noted_size]:
        if added.is_cap[row]:
            a_piece = scratch.noted_a_piece[row]
            most = added.most[row] + (added.margin[row] if whole or a_piece == 0 else 0.0)
            free = max(0.0, most - state.limited[row]) - (scratch.noted_a_lot[row] if is_new else 0.0)
            if free < 0:
                return 0.0
            if a_piece > 0:
                room = min(room, free / a_piece)
    return float(np.floor(room) if whole else room)


@kernel
def _price_of_excess(state: State, row: int, more: float) -> float:
    """Gives the price of a row's excess, if it had this much more. It rises steeply as the soft limits harden."""
    excess = state.limited[row] + more - state.data.added.most[row] - 2 * state.data.added.margin[row]
    return float(state.steering.limit_price[row] * state.steering.stiffness * max(0.0, excess))


@kernel
def price_of_noted(state: State, pieces: float, setups: float) -> float:
    """Gives what so many pieces and setups add to the cost and to the price of broken limits."""
    scratch, price = state.scratch, 0.0
    for row in scratch.noted[: scratch.noted_size]:
        more = pieces * scratch.noted_a_piece[row] + setups * scratch.noted_a_lot[row]
        if row == state.data.added.limits:
            price += more
        else:
            price += _price_of_excess(state, row, more) - _price_of_excess(state, row, 0.0)
    forget_noted(state)
    return price


@kernel
def price_of_broken_limits(state: State) -> float:
    """Gives the price of all that exceeds a limit."""
    price = 0.0
    for row in range(state.data.added.limits):
        price += _price_of_excess(state, row, 0.0)
    return price


@kernel
def _is_broken(state: State, row: int) -> bool:
    return bool(state.limited[row] > state.data.added.most[row] + 2 * state.data.added.margin[row])


@kernel
def adds_to_broken_cap(state: State, t: int, path: Ints) -> bool:
    """Tells whether closing a lot on this path would help to keep a cap."""
    scratch, found = state.scratch, False
    note_path(state, t, path, state.cell)
    for row in scratch.noted[: scratch.noted_size]:
        if state.data.added.is_cap[row] and _is_broken(state, row):
            found = found or scratch.noted_a_piece[row] + scratch.noted_a_lot[row] > 0
    forget_noted(state)
    return found


@kernel
def update_limit_prices(state: State) -> None:
    """Raises the price of each limit that is broken, and lowers the others. A cap that is strict keeps its price."""
    added, steering = state.data.added, state.steering
    if steering.refining:
        return
    for row in range(added.limits):
        price, first = steering.limit_price[row], steering.base_price / added.largest_weight[row]
        if _is_broken(state, row):
            price *= _PRICE_RISE
        elif steering.soft or not added.is_cap[row]:
            price /= _PRICE_FALL
        steering.limit_price[row] = min(max(price, _LEAST_PRICE * first), _MOST_PRICE * first)


def excess_of_limits(state: State) -> dict[int, float]:
    """Gives by how much the state exceeds each limit that it breaks, by the limit's number."""
    added = state.data.added
    excess = state.limited - added.most
    return {row: float(excess[row]) for row in np.flatnonzero(excess > 2 * added.margin).tolist()}
