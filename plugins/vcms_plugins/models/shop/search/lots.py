"""Opens, resizes and closes lots, with the hours and costs that they carry."""

from vcms_plugins.models.shop.search.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.labour import on_grid, unbalance
from vcms_plugins.models.shop.search.state import COST, State, add, put
from vcms_plugins.models.shop.search.stations import book_station
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def lots_of(s: State, product: int) -> tuple[int, int]:
    first = s.data.products.first_lot[product]
    return first, first + s.lots[product]


@kernel
def steps_of(s: State, route: int) -> int:
    return int(s.data.products.first_step[route + 1] - s.data.products.first_step[route])


@kernel
def path_of(s: State, lot: int) -> Ints:
    first = s.data.products.first_path[lot]
    return s.lot_path[first : first + steps_of(s, s.lot_route[lot])]


@kernel
def visits(s: State, lot: int, station: int) -> bool:
    for option in path_of(s, lot):  # noqa: SIM110
        if s.data.products.slot[option] == station:
            return True
    return False


@kernel
def path_costs(s: State, product: int, t: int, route: int, path: Ints) -> tuple[float, float]:
    """What a path costs for each piece and for each lot, apart from overtime and labour."""
    p, m = s.data.products, s.data.members
    piece, fixed = p.production_cost[product, t], p.setup_cost[route]
    cell, place = NO_CELL, NOBODY
    for option in path:
        station = p.slot[option]
        machine = m.member_of[station]
        piece += m.hourly_cost[t, machine] * p.time[option]
        fixed += m.hourly_cost[t, machine] * p.setup[option]
        if s.cell[t, station] != NO_CELL:
            if cell not in (NO_CELL, s.cell[t, station]):
                piece += p.crossing_cost[route, t]
            cell = s.cell[t, station]
        if m.place[machine] != NOBODY:
            if place != NOBODY:
                piece += p.travel_cost[product, t] * m.distance[place, m.place[machine]]
            place = m.place[machine]
    return piece, fixed


@kernel
def find_lot(s: State, product: int, t: int, path: Ints) -> int:
    """The lot that takes this path in this period, or NOBODY."""
    first, end = lots_of(s, product)
    for lot in range(first, end):
        if s.lot_period[lot] == t:
            own, step = path_of(s, lot), 0
            while step < len(path) and own[step] == path[step]:  # routes share no option
                step += 1
            if step == len(path):
                return lot
    return NOBODY


@kernel
def open_lot(s: State, product: int, t: int, route: int, path: Ints) -> int:
    """A new lot, still empty. The caller has made sure that there is room for it."""
    lot = lots_of(s, product)[1]
    add(s, s.lots, product, 1)
    piece, fixed = path_costs(s, product, t, route, path)
    _describe(s, lot, t, route, path, piece, fixed)
    put(s, s.lot_quantity, lot, 0.0)
    put(s, s.lot_tied, lot, 0.0)
    return lot


@kernel
def _describe(s: State, lot: int, t: int, route: int, path: Ints, piece: float, fixed: float) -> None:
    put(s, s.lot_period, lot, t)
    put(s, s.lot_route, lot, route)
    put(s, s.lot_piece_cost, lot, piece)
    put(s, s.lot_fixed_cost, lot, fixed)
    for step in range(len(path)):
        put(s, s.lot_path, s.data.products.first_path[lot] + step, path[step])


@kernel
def carry(s: State, lot: int, before: float, after: float) -> None:
    """Books the hours and cost of a lot that goes from one quantity to another."""
    p, m, t = s.data.products, s.data.members, s.lot_period[lot]
    setups = int(after > 0) - int(before > 0)
    add(s, s.totals, COST, (after - before) * s.lot_piece_cost[lot] + setups * s.lot_fixed_cost[lot])
    for option in path_of(s, lot):
        station = p.slot[option]
        hours = setups * p.setup[option] + (after - before) * p.time[option]
        add(s, s.load, (t, station), hours * m.slowdown[t, m.member_of[station]])
        book_station(s, t, station)
        need = on_grid(s, p.labour_setup[option] + after * p.labour_time[option]) if after > 0 else 0.0
        needed = on_grid(s, p.labour_setup[option] + before * p.labour_time[option]) if before > 0 else 0.0
        unbalance(s, t, station, needed - need)
    s.steering.work += steps_of(s, s.lot_route[lot])


@kernel
def resize_lot(s: State, product: int, lot: int, quantity: float, tied: float) -> None:
    """Sets a lot's pieces, of which `tied` serve its route's own demand. An empty lot is closed, and the
    product's last lot takes its number."""
    p, t = s.data.products, s.lot_period[lot]
    if quantity < p.crumb[product] or quantity <= 0:
        quantity = tied = 0.0
    carry(s, lot, s.lot_quantity[lot], quantity)
    more_tied = tied - s.lot_tied[lot]
    if more_tied != 0:
        add(s, s.made, (p.route_stream[s.lot_route[lot]], t), more_tied)
    add(s, s.made, (p.first_stream[product + 1] - 1, t), quantity - s.lot_quantity[lot] - more_tied)
    if quantity == 0:
        last = lots_of(s, product)[1] - 1
        add(s, s.lots, product, -1)
        if last == lot:
            return
        piece, fixed = s.lot_piece_cost[last], s.lot_fixed_cost[last]
        _describe(s, lot, s.lot_period[last], s.lot_route[last], path_of(s, last), piece, fixed)
        quantity, tied = s.lot_quantity[last], s.lot_tied[last]
    put(s, s.lot_quantity, lot, quantity)
    put(s, s.lot_tied, lot, tied)


@kernel
def shrink_lot(s: State, product: int, lot: int, pieces: float) -> None:
    """Takes pieces from a lot: first those that serve demand which names no route."""
    left = max(0.0, s.lot_quantity[lot] - pieces)
    resize_lot(s, product, lot, left, min(s.lot_tied[lot], left))


@kernel
def close_lots(s: State, product: int) -> None:
    first, end = lots_of(s, product)
    for lot in range(end - 1, first - 1, -1):
        shrink_lot(s, product, lot, s.lot_quantity[lot])
