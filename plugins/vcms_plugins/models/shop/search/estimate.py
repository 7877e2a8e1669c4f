"""What a layout would cost if hours could be had at fixed prices."""

import math

from vcms_plugins.models.shop.search.data import NO_CELL
from vcms_plugins.models.shop.search.paths import routes_of
from vcms_plugins.models.shop.search.state import LABELS_A_STEP, State, put
from vcms_plugins.numerics.kernels.compiling import kernel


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
