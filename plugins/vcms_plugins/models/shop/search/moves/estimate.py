"""What a grouping would cost if hours could be had at fixed prices."""

import math

from vcms_plugins.models.shop.search.bookkeeping.data import CELL_BIT_MASK, NO_CELL
from vcms_plugins.models.shop.search.bookkeeping.state import LABELS_A_STEP, State, put
from vcms_plugins.models.shop.search.planning.paths import routes_of
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def _route_cost(state: State, route: int, t: int, lot: float) -> tuple[float, int]:
    """Gives a piece's cost on a route's cheapest path, and that path's cells as bits."""
    products = state.data.products
    scratch = state.scratch
    crossing = state.data.products.crossing_cost[route, t]
    cost, cell, cells = (
        scratch.label_cost,
        scratch.label_cell,
        scratch.label_place,
    )  # the place's array holds the bits here
    cost[0], cell[0], cells[0] = products.setup_cost[route] / lot, NO_CELL, 0
    first, end, best, setups = 0, 1, 0, 1 / lot
    for step in range(products.first_step[route], products.first_step[route + 1]):
        new = end
        for option in range(products.first_option[step], products.first_option[step + 1]):
            station = products.slot[option]
            if state.units[t, station] == 0:
                continue
            own = (products.time[option] + products.setup[option] * setups) * state.hour_price[t, station]
            labour = products.labour_time[option] + products.labour_setup[option] * setups
            own += labour * state.labour_price[t, station]
            here = state.cell[t, station]
            if here == NO_CELL:
                for label in range(first, min(end, first + LABELS_A_STEP + end - new)):
                    cost[new], cell[new], cells[new] = cost[label] + own, cell[label], cells[label]
                    new += 1
                continue
            parent, least = best, cost[best] + crossing
            for label in range(first, end):
                if cell[label] in (here, NO_CELL) and cost[label] < least:
                    parent, least = label, cost[label]
            cost[new] = least + own
            cell[new] = here
            cells[new] = cells[parent] | 1 << (here & CELL_BIT_MASK)
            new += 1
        if new == end:
            return math.inf, 0
        first, end, best = end, new, end
        for label in range(first + 1, end):
            best = label if cost[label] < cost[best] else best
    state.steering.work += (products.first_step[route + 1] - products.first_step[route]) // 2
    return cost[best], cells[best]


@kernel
def estimate_again(state: State, stream: int) -> tuple[float, bool]:
    """Works out a stream's estimate in the periods marked as shifted.
    Gives its rise, and whether any period's cost has changed."""
    products = state.data.products
    scratch = state.scratch
    product = state.data.products.product_of[stream]
    first, end = routes_of(state, stream)
    differs = False
    for t in range(state.data.periods):
        if scratch.period_shifted[t]:
            least, cells = math.inf, 0
            for route in range(first, end):
                cost, visited = _route_cost(state, route, t, products.usual_lot[stream])
                if cost < least:
                    least, cells = cost, visited
            if least != state.piece_estimate[stream, t] or cells != state.cells_visited[stream, t]:
                differs = differs or least != state.piece_estimate[stream, t]
                put(state, state.piece_estimate, (stream, t), least)
                put(state, state.cells_visited, (stream, t), cells)
    if not differs:
        return 0.0, False
    from_stock = math.inf
    for t in range(state.data.periods):
        made = state.piece_estimate[stream, 0 if state.steering.refining else t]
        own = min(made + products.production_cost[product, t], products.subcontract_cost[product, t])
        scratch.cheapest[t] = min(own, from_stock)
        from_stock = scratch.cheapest[t] + products.holding_cost[product, t]
    total, later = 0.0, math.inf
    for t in range(state.data.periods - 1, -1, -1):
        later = min(scratch.cheapest[t], later + products.delay_cost[product, t])
        total += products.demand[stream, t] * min(later, products.shortage_cost[product, t])
    rise = total - state.estimate[stream]
    put(state, state.estimate, stream, total)
    return rise, True
