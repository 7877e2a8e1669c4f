"""What happens between rounds of moves: prices are updated, and all totals are counted afresh."""

from vcms_plugins.models.shop.search.data import NO_CELL
from vcms_plugins.models.shop.search.estimate import estimate_again
from vcms_plugins.models.shop.search.grouping import mark_cells
from vcms_plugins.models.shop.search.labour import is_starved, rebalance, reconnect
from vcms_plugins.models.shop.search.layout import book_changes, kind_of
from vcms_plugins.models.shop.search.lots import carry, lots_of, path_of, shrink_lot
from vcms_plugins.models.shop.search.replanning import choose
from vcms_plugins.models.shop.search.state import COST, UNCOVERED, State
from vcms_plugins.models.shop.search.stations import book_station, is_overloaded, marginal_price
from vcms_plugins.models.shop.search.supply import book_supply
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def recount(s: State) -> None:
    """Derives everything from the layout, the training, the lots and the supply. It sheds rounding errors."""
    m, n, periods = s.data.members, s.data.network, s.data.periods
    s.totals[:] = 0.0
    s.size[:] = 0
    s.supply_booked[:] = 0.0
    for figures in (s.changed, s.load, s.overtime_paid, s.strain, s.balance, s.wage, s.flow):
        figures[:] = 0.0
    for member in m.grouped:
        mark_cells(s, member)
        for t in range(periods):
            book_changes(s, t, member)
    for skill in n.trainable:
        if s.able_from[skill] < periods:
            s.totals[COST] += n.training_cost[s.able_from[skill], skill]
    for t in range(periods):
        for slot in range(n.root - 1, -1, -1):  # pools first: their wages set those of the stations
            if s.cell[t, slot] != NO_CELL:
                s.size[t, kind_of(s, m.member_of[slot]), s.cell[t, slot]] += s.units[t, slot]
            reconnect(s, t, slot)
            if slot < m.stations:
                book_station(s, t, slot)
    for product in range(len(s.lots)):
        first, end = lots_of(s, product)
        for lot in range(first, end):
            carry(s, lot, 0.0, s.lot_quantity[lot])
        book_supply(s, product)
    rebalance(s)


@kernel
def update_prices(s: State, step: float) -> None:
    """Moves each station's price towards what its last hour costs, and that of uncovered labour up or down."""
    for t in range(s.data.periods):
        for station in range(s.data.members.stations):
            price = s.price[t, station] + step * (marginal_price(s, t, station) - s.price[t, station])
            s.price[t, station] = min(price, 1e12 * s.steering.base_price) * (price > 1e-3 * s.steering.base_price)
            firming = s.steering.firming if is_overloaded(s, t, station) else 1 / s.steering.firming
            s.firmness[t, station] = min(max(0.0, (1 + s.firmness[t, station]) * firming - 1), 1000.0)
            book_station(s, t, station)
            before = s.uncovered_price[t, station]
            scarce = s.totals[UNCOVERED] > 0 and s.wage[t, station] >= 0.99 * before and s.load[t, station] > 0
            after = before * (1 + step) if scarce else before / (1 + step / 4)
            after = min(max(after, s.steering.least_uncovered_price), 1e9 * s.steering.least_uncovered_price)
            if after != before:
                s.uncovered_price[t, station] = after
                reconnect(s, t, station)
    rebalance(s)


@kernel
def update_estimates(s: State) -> None:
    """Sets the estimate's prices from the present ones, and notes which products cost most."""
    m, p = s.data.members, s.data.products
    for t in range(s.data.periods):
        for station in range(m.stations):
            machine = m.member_of[station]
            closed = m.hours[t, machine] == 0 and not s.steering.refining
            price = 1e15 if closed else s.price[t, station] * m.slowdown[t, machine]
            s.hour_price[t, station] = m.hourly_cost[t, machine] + price
            s.labour_price[t, station] = 0.0 if s.steering.refining else s.wage[t, station]
    s.scratch.period_shifted[:] = True
    s.piece_estimate[:] = -1.0
    for stream in range(len(p.product_of)):
        estimate_again(s, stream)
    running = 0.0
    for product in range(len(s.lots)):
        running += s.supply_booked[product, 0] + 1e-9
        for stream in range(p.first_stream[product], p.first_stream[product + 1]) if s.steering.refining else range(0):
            running += s.estimate[stream]
        first, end = lots_of(s, product)
        for lot in range(first, end):
            running += s.lot_quantity[lot] * max(0.0, s.lot_piece_cost[lot] - p.least_cost[product, s.lot_period[lot]])
        s.steering.regret[product] = running


@kernel
def _is_in_excess(s: State, lot: int) -> bool:
    p, t = s.data.products, s.lot_period[lot]
    for option in path_of(s, lot):
        station = p.slot[option]
        if p.time[option] + p.setup[option] > 0 and is_overloaded(s, t, station):
            return True
        if p.labour_time[option] + p.labour_setup[option] > 0 and is_starved(s, t, station):
            for other in range(s.data.members.stations):
                if s.flow[t, other] > 0:
                    return True
    return False


@kernel
def shed_excess(s: State) -> None:
    """Closes lots until every limit holds, and chooses their products. Those with least at stake go first."""
    m, p = s.data.members, s.data.products
    for machine in range(m.machines):
        for user in range(p.first_user[machine + 1] - 1, p.first_user[machine] - 1, -1):
            product = p.product_of[p.user[user]]
            first, end = lots_of(s, product)
            for lot in range(end - 1, first - 1, -1):
                if _is_in_excess(s, lot):
                    choose(s, product)
                    shrink_lot(s, product, lot, s.lot_quantity[lot])
                    rebalance(s)
