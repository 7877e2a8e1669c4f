"""Turns down a change of the grouping by the estimate, having looked at as few streams as it can."""

from vcms_plugins.models.shop.search.bookkeeping.cells import slot_in
from vcms_plugins.models.shop.search.bookkeeping.data import CELL_BIT_MASK, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.labour import skill_cost
from vcms_plugins.models.shop.search.bookkeeping.state import State, put
from vcms_plugins.models.shop.search.moves.estimate import estimate_again
from vcms_plugins.models.shop.search.planning.replanning import choose
from vcms_plugins.numerics.kernels.compiling import kernel

_FIRST_LOSERS = 3
"""This many streams are tried first for each station that closes. Most changes fail on so few."""
_STREAMS_A_UNIT_OF_WORK = 16
"""Testing a stream's bits is much cheaper than pricing an option, which is one unit of work."""


@kernel
def price_new_stations(state: State) -> None:
    """Gives each station that has just opened the prices of the one that its unit came from."""
    network, scratch = state.data.network, state.scratch
    for at in range(scratch.shifts):
        t, left, joined = scratch.shift_period[at], scratch.shift_left[at], scratch.shift_joined[at]
        if joined < state.data.members.stations and scratch.shift_opened[at]:
            wage = state.uncovered_price[t, left]
            put(state, state.uncovered_price, (t, joined), wage)
            put(state, state.price, (t, joined), state.price[t, left])
            put(state, state.hour_price, (t, joined), state.hour_price[t, left])
            for link in range(network.first_link[joined] + 1, network.first_link[joined + 1]):
                arc = network.link_arc[link]
                wage = min(wage, state.wage[t, network.tail[arc]] + skill_cost(state, t, arc))
            put(state, state.labour_price, (t, joined), wage)


@kernel
def _mark_cells(state: State, at: int, opened: bool) -> bool:
    """Notes for each period the cells in which the machine of a shift has opened, or else closed, a station.
    Gives False if there are none, or an earlier shift has stood for that machine."""
    scratch, machine, found = state.scratch, state.scratch.shift_member[at], False
    if machine >= state.data.members.machines:
        return False
    scratch.marked_cells[:] = 0
    for other in range(scratch.shifts):
        if scratch.shift_member[other] != machine:
            continue
        if other < at:
            return False
        t = scratch.shift_period[other]
        cell = scratch.shift_to[other] if opened else scratch.shift_from[other]
        is_marked = scratch.shift_opened[other] if opened else slot_in(state, t, machine, cell) == NOBODY
        if is_marked:
            scratch.marked_cells[t] |= 1 << (cell & CELL_BIT_MASK)
            found = True
    return found


@kernel
def _visits_marked(state: State, stream: int) -> bool:
    cells = 0
    for t in range(state.data.periods):
        cells |= state.cells_visited[stream, t] & state.scratch.marked_cells[t]
    return bool(cells != 0 and state.scratch.estimated[stream] != state.scratch.move_number)


@kernel
def _rise(state: State, stream: int) -> float:
    rise, differs = estimate_again(state, stream)
    if differs:
        choose(state, state.data.products.product_of[stream])
    return rise


@kernel
def _most_to_gain(state: State, stream: int) -> float:
    return float(state.estimate[stream] - state.data.products.least_total[stream])


@kernel
def _list_gainers(state: State) -> tuple[int, float]:
    """Lists the streams that pass through a cell in which one of their machines has opened a station.
    Gives their number, and the most that they can gain together."""
    products, scratch, count, most_gain = state.data.products, state.scratch, 0, 0.0
    for at in range(scratch.shifts):
        if _mark_cells(state, at, True):
            first = products.first_user[scratch.shift_member[at]]
            end = products.first_user[scratch.shift_member[at] + 1]
            state.steering.work += (end - first) // _STREAMS_A_UNIT_OF_WORK
            for stream in products.user[first:end]:
                if _visits_marked(state, stream):
                    scratch.estimated[stream], scratch.gainers[count] = scratch.move_number, stream
                    count, most_gain = count + 1, most_gain + _most_to_gain(state, stream)
    return count, most_gain


@kernel
def _loss(state: State, most_streams: int, enough: float) -> float:
    """Gives what the streams lose that used a station which has closed, those with most at stake first."""
    products, scratch, loss = state.data.products, state.scratch, 0.0
    for at in range(scratch.shifts):
        if _mark_cells(state, at, False):
            left = most_streams
            machine = scratch.shift_member[at]
            for stream in products.user[products.first_user[machine] : products.first_user[machine + 1]]:
                if _visits_marked(state, stream):
                    scratch.estimated[stream] = scratch.move_number
                    loss, left = loss + _rise(state, stream), left - 1
                    if loss > enough:
                        return loss
                    if left == 0:
                        break
    return loss


@kernel
def passes_screen(state: State, allowance: float) -> bool:
    """Tells whether the shifts raise the estimate by at most the allowance, and chooses their products."""
    scratch = state.scratch
    scratch.move_number += 1
    scratch.period_shifted[:] = False
    for at in range(scratch.shifts):
        scratch.period_shifted[scratch.shift_period[at]] = True
    gainers, most_gain = _list_gainers(state)
    rise = _loss(state, _FIRST_LOSERS, allowance + most_gain) if allowance + most_gain >= 0 else 0.0
    for stream in scratch.gainers[:gainers]:
        if rise - most_gain > allowance:
            return False
        most_gain -= _most_to_gain(state, stream)
        rise += _rise(state, stream)
    if rise <= allowance:
        rise += _loss(state, len(scratch.gainers), allowance - rise)
    return rise <= allowance
