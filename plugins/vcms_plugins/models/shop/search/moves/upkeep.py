"""What happens between rounds of moves: prices are updated, and all totals are counted afresh."""

from vcms_plugins.models.shop.search.bookkeeping.additions import adds_to_broken_cap
from vcms_plugins.models.shop.search.bookkeeping.cells import book_changes, kind_of
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL
from vcms_plugins.models.shop.search.bookkeeping.labour import has_no_labour_left, rebalance, reconnect
from vcms_plugins.models.shop.search.bookkeeping.lots import book_lot, lots_of, path_of, shrink_lot
from vcms_plugins.models.shop.search.bookkeeping.state import BOOKED_COST, COST, UNCOVERED, State
from vcms_plugins.models.shop.search.bookkeeping.stations import book_station, is_overloaded, marginal_price
from vcms_plugins.models.shop.search.bookkeeping.supply import book_supply
from vcms_plugins.models.shop.search.bookkeeping.workload import is_overfull
from vcms_plugins.models.shop.search.moves.estimate import estimate_again
from vcms_plugins.models.shop.search.moves.first_grouping import mark_cells
from vcms_plugins.models.shop.search.planning.replanning import choose
from vcms_plugins.numerics.kernels.compiling import kernel

_LEAST_PRICE = 1e-3
"""Below this multiple of the base price, a station's price becomes 0, which is quicker to work with."""
_MOST_PRICE = 1e12
_MOST_UNCOVERED_PRICE = 1e9
_MOST_FIRMNESS = 1000.0
"""These factors keep prices finite where an overload cannot be removed."""
_SCARCE_WAGE = 0.99
"""Labour is scarce at a station whose wage has reached this share of the price of uncovered hours."""
_SLOWER_FALL = 4
"""The price of uncovered labour falls this many times more slowly than it rises, so that it does not swing."""
_CLOSED_PRICE = 1e15
"""The estimate charges this for an hour on a machine that has none. Infinity times no hours would be undefined."""
_LEAST_REGRET = 1e-9
"""Every product has some regret, so that one can be drawn even if none costs more than its least."""


@kernel
def recount(state: State) -> None:
    """Derives everything from the grouping, the training, the lots and the supply. It sheds rounding errors."""
    members, network, periods = state.data.members, state.data.network, state.data.periods
    state.totals[:] = 0.0
    state.size[:] = 0
    state.operation_lots[:] = 0
    state.total_in_cell[:] = 0.0
    state.due_in_cell[:] = 0.0
    state.supply_booked[:] = 0.0
    state.queued[:] = 0.0
    state.queue[:] = 0.0
    state.limited[:] = 0.0
    for figures in (
        state.changed,
        state.counted_hours,
        state.counted_labour,
        state.hours_in_cell,
        state.queue_hours,
        state.load,
        state.overtime_paid,
        state.strain,
        state.balance,
        state.wage,
        state.flow,
    ):
        figures[:] = 0.0
    for member in members.grouped:
        mark_cells(state, member)
        for t in range(periods):
            book_changes(state, t, member)
    for skill in network.trainable:
        if state.able_from[skill] < periods:
            state.totals[COST] += network.training_cost[state.able_from[skill], skill]
    for t in range(periods):
        for slot in range(network.root - 1, -1, -1):  # pools first: their wages set those of the stations
            if state.cell[t, slot] != NO_CELL:
                state.size[t, kind_of(state, members.member_of[slot]), state.cell[t, slot]] += state.units[t, slot]
            reconnect(state, t, slot)
            if slot < members.stations:
                book_station(state, t, slot)
    for product in range(len(state.lots)):
        first, end = lots_of(state, product)
        for lot in range(first, end):
            book_lot(state, lot, 0.0, state.lot_quantity[lot])
        book_supply(state, product)
    rebalance(state)


@kernel
def update_prices(state: State, step: float) -> None:
    """Moves each station's price towards what its last hour costs, and that of uncovered labour up or down."""
    for t in range(state.data.periods):
        for station in range(state.data.members.stations):
            price = state.price[t, station] + step * (marginal_price(state, t, station) - state.price[t, station])
            if price > _LEAST_PRICE * state.steering.base_price:
                state.price[t, station] = min(price, _MOST_PRICE * state.steering.base_price)
            else:
                state.price[t, station] = 0.0
            firming = state.steering.firming if is_overloaded(state, t, station) else 1 / state.steering.firming
            state.firmness[t, station] = min(max(0.0, (1 + state.firmness[t, station]) * firming - 1), _MOST_FIRMNESS)
            book_station(state, t, station)
            before = state.uncovered_price[t, station]
            scarce = (
                state.totals[UNCOVERED] > 0
                and state.wage[t, station] >= _SCARCE_WAGE * before
                and state.load[t, station] > 0
            )
            after = before * (1 + step) if scarce else before / (1 + step / _SLOWER_FALL)
            after = min(
                max(after, state.steering.least_uncovered_price),
                _MOST_UNCOVERED_PRICE * state.steering.least_uncovered_price,
            )
            if after != before:
                state.uncovered_price[t, station] = after
                reconnect(state, t, station)
    rebalance(state)


@kernel
def update_estimates(state: State) -> None:
    """Sets the estimate's prices from the present ones, and notes which products cost most."""
    members, products = state.data.members, state.data.products
    for t in range(state.data.periods):
        for station in range(members.stations):
            machine = members.member_of[station]
            closed = members.hours[t, machine] == 0 and not state.steering.refining
            price = _CLOSED_PRICE if closed else state.price[t, station] * members.slowdown[t, machine]
            state.hour_price[t, station] = members.hourly_cost[t, machine] + price
            state.labour_price[t, station] = 0.0 if state.steering.refining else state.wage[t, station]
    state.scratch.period_shifted[:] = True
    state.piece_estimate[:] = -1.0
    for stream in range(len(products.product_of)):
        estimate_again(state, stream)
    running = 0.0
    for product in range(len(state.lots)):
        running += state.supply_booked[product, BOOKED_COST] + _LEAST_REGRET
        if state.steering.refining:
            for stream in range(products.first_stream[product], products.first_stream[product + 1]):
                running += state.estimate[stream]
        first, end = lots_of(state, product)
        for lot in range(first, end):
            avoidable = state.lot_piece_cost[lot] - products.least_cost[product, state.lot_period[lot]]
            running += state.lot_quantity[lot] * max(0.0, avoidable)
        state.steering.regret[product] = running


@kernel
def _is_in_excess(state: State, lot: int) -> bool:
    products, t = state.data.products, state.lot_period[lot]
    for option in path_of(state, lot):
        station = products.slot[option]
        is_over = is_overloaded(state, t, station) or is_overfull(state, t, state.cell[t, station])
        if products.time[option] + products.setup[option] > 0 and is_over:
            return True
        if products.labour_time[option] + products.labour_setup[option] > 0 and has_no_labour_left(state, t, station):
            for other in range(state.data.members.stations):
                if state.flow[t, other] > 0:
                    return True
    return bool(state.data.added.counts_lots and adds_to_broken_cap(state, t, path_of(state, lot)))


@kernel
def shed_excess(state: State) -> None:
    """Closes lots until every limit holds, and chooses their products. Those with least at stake go first."""
    members, products = state.data.members, state.data.products
    for machine in range(members.machines):
        for user in range(products.first_user[machine + 1] - 1, products.first_user[machine] - 1, -1):
            product = products.product_of[products.user[user]]
            first, end = lots_of(state, product)
            for lot in range(end - 1, first - 1, -1):
                if _is_in_excess(state, lot):
                    choose(state, product)
                    shrink_lot(state, product, lot, state.lot_quantity[lot])
                    rebalance(state)
