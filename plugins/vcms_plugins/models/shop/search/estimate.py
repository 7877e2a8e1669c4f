"""What a change of the layout is worth if hours could be had at fixed prices. It screens the changes."""

import math

from vcms_plugins.kernels.compiling import kernel
from vcms_plugins.models.shop.search.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.labour import skill_cost
from vcms_plugins.models.shop.search.paths import routes_of
from vcms_plugins.models.shop.search.replanning import choose
from vcms_plugins.models.shop.search.state import LABELS_A_STEP, State, put


@kernel
def _route_cost(s: State, route: int, t: int, lot: float) -> tuple[float, int]:
    """A piece's cost on a route's cheapest path, and that path's cells as bits."""
    p, w, crossing = s.data.products, s.scratch, s.data.products.crossing_cost[route, t]
    cost, cell, cells = w.label_cost, w.label_cell, w.label_place
    cost[0], cell[0], cells[0] = p.setup_cost[route] / lot, NO_CELL, 0
    first, end, best, setups = 0, 1, 0, 1 / lot
    for step in range(p.first_step[route], p.first_step[route + 1]):
        new = end
        for option in range(p.first_option[step], p.first_option[step + 1]):
            station = p.slot[option]
            if s.units[t, station] == 0:
                continue
            own = (p.time[option] + p.setup[option] * setups) * s.hour_price[t, station]
            own += (p.labour_time[option] + p.labour_setup[option] * setups) * s.labour_price[t, station]
            here = s.cell[t, station]
            if here == NO_CELL:
                for label in range(first, min(end, first + LABELS_A_STEP + end - new)):
                    cost[new], cell[new], cells[new] = cost[label] + own, cell[label], cells[label]
                    new += 1
                continue
            parent, least = best, cost[best] + crossing
            for label in range(first, end):
                if cell[label] in (here, NO_CELL) and cost[label] < least:
                    parent, least = label, cost[label]
            cost[new], cell[new], cells[new] = least + own, here, cells[parent] | 1 << (here & 63)
            new += 1
        if new == end:
            return math.inf, 0
        first, end, best = end, new, end
        for label in range(first + 1, end):
            best = label if cost[label] < cost[best] else best
    s.steering.work += (p.first_step[route + 1] - p.first_step[route]) // 2
    return cost[best], cells[best]


@kernel
def estimate_again(s: State, stream: int) -> tuple[float, bool]:
    """Works out a stream's estimate in the periods marked as shifted.
    Gives its rise, and whether any period's cost has changed."""
    p, w, product = s.data.products, s.scratch, s.data.products.product_of[stream]
    first, end = routes_of(s, stream)
    differs = False
    for t in range(s.data.periods):
        if w.period_shifted[t]:
            least, cells = math.inf, 0
            for route in range(first, end):
                cost, visited = _route_cost(s, route, t, p.usual_lot[stream])
                if cost < least:
                    least, cells = cost, visited
            if least != s.piece_estimate[stream, t] or cells != s.cells_visited[stream, t]:
                differs = differs or least != s.piece_estimate[stream, t]
                put(s, s.piece_estimate, (stream, t), least)
                put(s, s.cells_visited, (stream, t), cells)
    if not differs:
        return 0.0, False
    from_stock = math.inf
    for t in range(s.data.periods):
        made = s.piece_estimate[stream, 0 if s.steering.refining else t]
        own = min(made + p.production_cost[product, t], p.subcontract_cost[product, t])
        w.cheapest[t] = min(own, from_stock)
        from_stock = w.cheapest[t] + p.holding_cost[product, t]
    total, later = 0.0, math.inf
    for t in range(s.data.periods - 1, -1, -1):
        later = min(w.cheapest[t], later + p.delay_cost[product, t])
        total += p.demand[stream, t] * min(later, p.shortage_cost[product, t])
    rise = total - s.estimate[stream]
    put(s, s.estimate, stream, total)
    return rise, True


@kernel
def price_new_stations(s: State) -> None:
    """A station that has just opened takes the prices of the one that its unit came from."""
    n, w = s.data.network, s.scratch
    for at in range(w.shifts):
        t, left, joined = w.shift_period[at], w.shift_left[at], w.shift_joined[at]
        if joined < s.data.members.stations and s.units[t, joined] == 1:
            wage = s.uncovered_price[t, left]
            put(s, s.uncovered_price, (t, joined), wage)
            put(s, s.price, (t, joined), s.price[t, left])
            put(s, s.hour_price, (t, joined), s.hour_price[t, left])
            for link in range(n.first_link[joined] + 1, n.first_link[joined + 1]):
                arc = n.link_arc[link]
                wage = min(wage, s.wage[t, n.tail[arc]] + skill_cost(s, t, arc))
            put(s, s.labour_price, (t, joined), wage)


@kernel
def _cells_in_shifted_periods(s: State, stream: int) -> int:
    cells = 0
    for t in range(s.data.periods):
        cells |= s.cells_visited[stream, t] if s.scratch.period_shifted[t] else 0
    return cells


@kernel
def passes_screen(s: State, allowance: float) -> bool:
    """Whether the shifts raise the estimate by at most the allowance. Chooses the products that they touch.

    The streams that may gain come first. The others can only lose, so the count can stop early.
    """
    m, p, w = s.data.members, s.data.products, s.scratch
    w.move_number += 1
    w.period_shifted[:] = False
    for at in range(w.shifts):
        w.period_shifted[w.shift_period[at]] = True
    for losers in range(2):
        for at in range(w.shifts):
            machine, earlier = w.shift_member[at], NOBODY
            for other in range(at):
                if w.shift_member[other] == machine and w.shift_to[other] == w.shift_to[at]:
                    earlier = other
            if machine >= m.machines or earlier != NOBODY:
                continue
            bit = 1 << ((w.shift_from[at] if losers else w.shift_to[at]) & 63)
            s.steering.work += (p.first_user[machine + 1] - p.first_user[machine]) // 8
            for stream in p.user[p.first_user[machine] : p.first_user[machine + 1]]:
                if w.estimated[stream] != w.move_number and _cells_in_shifted_periods(s, stream) & bit:
                    w.estimated[stream] = w.move_number
                    rise, differs = estimate_again(s, stream)
                    allowance -= rise
                    if differs:
                        choose(s, p.product_of[stream])
                    if losers and allowance < 0:
                        return False
    return allowance >= 0
