"""Finds the cheapest path for each stream and period, at given prices for the stations' hours."""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY, Data
from vcms_plugins.models.shop.search.bookkeeping.lots import path_costs, steps_of
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.models.shop.search.planning.paths import routes_of
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import compile_for, entry, kernel


class Offers(Bundle):
    """The prices and the lots' sizes go in, and an offer for each stream and period comes out."""

    price: Floats  # [t, station] of an hour of work, before breakdowns
    lot_size: Floats  # [stream, t] the pieces that share the setups
    cost: Floats  # [stream, t] a piece, with the prices; infinite if there is no path
    route: Ints
    path: Ints  # [stream, t, step]; NOBODY after the last step
    piece_cost: Floats  # without the prices
    lot_cost: Floats

    reach: Floats  # [step, cell] the least cost before the step, for a lot that was last in that cell
    option: Ints  # the option that gives the next step's reach
    came_from: Ints


def new_offers(data: Data) -> Offers:
    """Gives offers at no prices. A lot is as large as its period's demand, or else as the stream's usual lot."""
    products, steps = data.products, int(np.diff(data.products.first_step).max(initial=1))
    shape, labels = products.demand.shape, (steps + 1, data.members.cells)
    return Offers(
        price=np.zeros((data.periods, data.members.stations)),
        lot_size=np.where(products.demand > 0, products.demand, products.usual_lot[:, None]),
        **{name: np.zeros(shape) for name in ("cost", "piece_cost", "lot_cost")},
        route=np.zeros(shape, dtype=np.int64),
        path=np.zeros((*shape, steps), dtype=np.int64),
        reach=np.zeros(labels),
        **{name: np.zeros(labels, dtype=np.int64) for name in ("option", "came_from")},
    )


@kernel
def _cheapest_cell(offers: Offers, at: int) -> int:
    best = 0
    for cell in range(offers.reach.shape[1]):
        best = cell if offers.reach[at, cell] < offers.reach[at, best] else best
    return best


@kernel
def _search(state: State, offers: Offers, t: int, route: int, lot_size: float) -> None:
    products, members, reach = state.data.products, state.data.members, offers.reach
    for cell in range(members.cells):
        reach[0, cell] = products.setup_cost[route] / lot_size
    for at in range(steps_of(state, route)):
        step, best = products.first_step[route] + at, _cheapest_cell(offers, at)
        for cell in range(members.cells):
            reach[at + 1, cell] = math.inf
        for option in range(products.first_option[step], products.first_option[step + 1]):
            station, hours = products.slot[option], products.time[option] + products.setup[option] / lot_size
            if state.units[t, station] == 0 or (hours > 0 and state.limit[t, station] == 0):
                continue
            here = state.cell[t, station]
            own = hours * (offers.price[t, station] + members.hourly_cost[t, members.member_of[station]])
            crossed = reach[at, best] + products.crossing_cost[route, t]
            for cell in range(members.cells) if here == NO_CELL else range(here, here + 1):
                crosses = here != NO_CELL and crossed < reach[at, cell]
                cost = own + (crossed if crosses else reach[at, cell])
                if cost < reach[at + 1, cell]:
                    reach[at + 1, cell], offers.option[at, cell] = cost, option
                    offers.came_from[at, cell] = best if crosses else cell


@entry
def make_offers(state: State, offers: Offers) -> None:
    """Fills in the offers for the state's grouping."""
    for stream in range(len(offers.cost)):
        product, (first, end) = state.data.products.product_of[stream], routes_of(state, stream)
        for t in range(state.data.periods):
            offers.cost[stream, t], path = math.inf, offers.path[stream, t]
            for route in range(first, end):
                _search(state, offers, t, route, offers.lot_size[stream, t])
                steps = steps_of(state, route)
                cell = _cheapest_cell(offers, steps)
                cost = offers.reach[steps, cell] + state.data.products.production_cost[product, t]
                if cost >= offers.cost[stream, t]:
                    continue
                for at in range(len(path) - 1, -1, -1):
                    path[at] = offers.option[at, cell] if at < steps else NOBODY
                    cell = offers.came_from[at, cell] if at < steps else cell
                offers.cost[stream, t], offers.route[stream, t] = cost, route
                costs = path_costs(state, product, t, route, path[:steps])
                offers.piece_cost[stream, t], offers.lot_cost[stream, t] = costs


def load(state: State) -> None:
    """Loads or compiles the entry, without running it."""
    compile_for(make_offers, state, new_offers(state.data))
