"""Turns down a change of the layout by the estimate, having looked at as few streams as it can."""

from vcms_plugins.models.shop.search.data import NOBODY
from vcms_plugins.models.shop.search.estimate import estimate_again
from vcms_plugins.models.shop.search.labour import skill_cost
from vcms_plugins.models.shop.search.layout import slot_in
from vcms_plugins.models.shop.search.replanning import choose
from vcms_plugins.models.shop.search.state import State, put
from vcms_plugins.numerics.kernels.compiling import kernel

_FIRST_LOSERS = 3
"""For each station that closes. Most changes fail on so few."""


@kernel
def price_new_stations(s: State) -> None:
    """A station that has just opened takes the prices of the one that its unit came from."""
    n, w = s.data.network, s.scratch
    for at in range(w.shifts):
        t, left, joined = w.shift_period[at], w.shift_left[at], w.shift_joined[at]
        if joined < s.data.members.stations and w.shift_opened[at]:
            wage = s.uncovered_price[t, left]
            put(s, s.uncovered_price, (t, joined), wage)
            put(s, s.price, (t, joined), s.price[t, left])
            put(s, s.hour_price, (t, joined), s.hour_price[t, left])
            for link in range(n.first_link[joined] + 1, n.first_link[joined + 1]):
                arc = n.link_arc[link]
                wage = min(wage, s.wage[t, n.tail[arc]] + skill_cost(s, t, arc))
            put(s, s.labour_price, (t, joined), wage)


@kernel
def _mark_cells(s: State, at: int, opened: bool) -> bool:
    """Notes for each period the cells in which the machine of a shift has opened, or else closed, a station.
    False if there are none, or an earlier shift has stood for that machine."""
    w, machine, found = s.scratch, s.scratch.shift_member[at], False
    if machine >= s.data.members.machines:
        return False
    w.marked_cells[:] = 0
    for other in range(w.shifts):
        if w.shift_member[other] != machine:
            continue
        if other < at:
            return False
        t, cell = w.shift_period[other], w.shift_to[other] if opened else w.shift_from[other]
        if w.shift_opened[other] if opened else slot_in(s, t, machine, cell) == NOBODY:
            w.marked_cells[t] |= 1 << (cell & 63)
            found = True
    return found


@kernel
def _visits_marked(s: State, stream: int) -> bool:
    cells = 0
    for t in range(s.data.periods):
        cells |= s.cells_visited[stream, t] & s.scratch.marked_cells[t]
    return bool(cells != 0 and s.scratch.estimated[stream] != s.scratch.move_number)


@kernel
def _rise(s: State, stream: int) -> float:
    rise, differs = estimate_again(s, stream)
    if differs:
        choose(s, s.data.products.product_of[stream])
    return rise


@kernel
def _most_to_gain(s: State, stream: int) -> float:
    return float(s.estimate[stream] - s.data.products.least_total[stream])


@kernel
def _list_gainers(s: State) -> tuple[int, float]:
    """The streams that pass through a cell in which one of their machines has opened a station.
    Gives their number, and the most that they can gain together."""
    p, w, count, hope = s.data.products, s.scratch, 0, 0.0
    for at in range(w.shifts):
        if _mark_cells(s, at, True):
            first, end = p.first_user[w.shift_member[at]], p.first_user[w.shift_member[at] + 1]
            s.steering.work += (end - first) // 16
            for stream in p.user[first:end]:
                if _visits_marked(s, stream):
                    w.estimated[stream], w.gainers[count] = w.move_number, stream
                    count, hope = count + 1, hope + _most_to_gain(s, stream)
    return count, hope


@kernel
def _loss(s: State, most_streams: int, enough: float) -> float:
    """What the streams lose that used a station which has closed, those with most at stake first."""
    p, w, loss = s.data.products, s.scratch, 0.0
    for at in range(w.shifts):
        if _mark_cells(s, at, False):
            left = most_streams
            for stream in p.user[p.first_user[w.shift_member[at]] : p.first_user[w.shift_member[at] + 1]]:
                if _visits_marked(s, stream):
                    w.estimated[stream] = w.move_number
                    loss, left = loss + _rise(s, stream), left - 1
                    if loss > enough:
                        return loss
                    if left == 0:
                        break
    return loss


@kernel
def passes_screen(s: State, allowance: float) -> bool:
    """Whether the shifts raise the estimate by at most the allowance. Chooses the products that they touch."""
    w = s.scratch
    w.move_number += 1
    w.period_shifted[:] = False
    for at in range(w.shifts):
        w.period_shifted[w.shift_period[at]] = True
    gainers, hope = _list_gainers(s)
    rise = _loss(s, _FIRST_LOSERS, allowance + hope) if allowance + hope >= 0 else 0.0
    for stream in w.gainers[:gainers]:
        if rise - hope > allowance:
            return False
        hope -= _most_to_gain(s, stream)
        rise += _rise(s, stream)
    if rise <= allowance:
        rise += _loss(s, len(w.gainers), allowance - rise)
    return rise <= allowance
