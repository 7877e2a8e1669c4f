"""Opens, resizes and closes lots, with the hours and costs that they carry."""

from vcms_plugins.models.shop.search.bookkeeping.additions import book_added
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.labour import unbalance
from vcms_plugins.models.shop.search.bookkeeping.lead_time import book_jobs
from vcms_plugins.models.shop.search.bookkeeping.state import COST, State, add, put
from vcms_plugins.models.shop.search.bookkeeping.stations import book_station, round_hours
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def lots_of(state: State, product: int) -> tuple[int, int]:
    """Gives the start and the end of the product's lots."""
    first = state.data.products.first_lot[product]
    return first, first + state.lots[product]


@kernel
def steps_of(state: State, route: int) -> int:
    """Gives the number of a route's steps."""
    return int(state.data.products.first_step[route + 1] - state.data.products.first_step[route])


@kernel
def path_of(state: State, lot: int) -> Ints:
    """Gives the lot's option for each step."""
    first = state.data.products.first_path[lot]
    return state.lot_path[first : first + steps_of(state, state.lot_route[lot])]


@kernel
def visits(state: State, lot: int, station: int) -> bool:
    """Tells whether the lot's path goes through the station."""
    for option in path_of(state, lot):  # noqa: SIM110
        if state.data.products.slot[option] == station:
            return True
    return False


@kernel
def path_costs(state: State, product: int, t: int, route: int, path: Ints) -> tuple[float, float]:
    """Gives what a path costs for each piece and for each lot, apart from overtime and labour."""
    products, members = state.data.products, state.data.members
    piece, fixed = products.production_cost[product, t], products.setup_cost[route]
    cell, place = NO_CELL, NOBODY
    for option in path:
        station = products.slot[option]
        machine = members.member_of[station]
        piece += members.hourly_cost[t, machine] * products.time[option]
        fixed += members.hourly_cost[t, machine] * products.setup[option]
        if state.cell[t, station] != NO_CELL:
            if cell not in (NO_CELL, state.cell[t, station]):
                piece += products.crossing_cost[route, t]
            cell = state.cell[t, station]
        if members.place[machine] != NOBODY:
            if place != NOBODY:
                piece += products.travel_cost[product, t] * members.distance[place, members.place[machine]]
            place = members.place[machine]
    return piece, fixed


@kernel
def find_lot(state: State, product: int, t: int, path: Ints) -> int:
    """Gives the lot that takes this path in this period, or NOBODY."""
    first, end = lots_of(state, product)
    for lot in range(first, end):
        if state.lot_period[lot] == t:
            own, step = path_of(state, lot), 0
            while step < len(path) and own[step] == path[step]:  # routes share no option
                step += 1
            if step == len(path):
                return lot
    return NOBODY


@kernel
def open_lot(state: State, product: int, t: int, route: int, path: Ints) -> int:
    """Gives a new, empty lot. The caller has made sure that there is room for it."""
    lot = lots_of(state, product)[1]
    add(state, state.lots, product, 1)
    piece, fixed = path_costs(state, product, t, route, path)
    _describe(state, lot, t, route, path, piece, fixed)
    put(state, state.lot_quantity, lot, 0.0)
    put(state, state.lot_tied, lot, 0.0)
    return lot


@kernel
def _describe(state: State, lot: int, t: int, route: int, path: Ints, piece: float, fixed: float) -> None:
    put(state, state.lot_period, lot, t)
    put(state, state.lot_route, lot, route)
    put(state, state.lot_piece_cost, lot, piece)
    put(state, state.lot_fixed_cost, lot, fixed)
    for step in range(len(path)):
        put(state, state.lot_path, state.data.products.first_path[lot] + step, path[step])


@kernel
def would_share_part(state: State, t: int, option: int) -> bool:
    """Tells whether the part's other lots do this operation in another cell, although parts are kept together."""
    products = state.data.products
    if not products.keeps_parts_together or products.operation[option] == NOBODY:
        return False
    operation, cell = products.operation[option], state.cell[t, products.slot[option]]
    return bool(state.operation_lots[t, operation] > 0 and state.operation_cell[t, operation] != cell)


@kernel
def _book_operations(state: State, lot: int, lots: int) -> None:
    """Counts a lot in, or out, at each of its operations in a cell."""
    products, t = state.data.products, state.lot_period[lot]
    for option in path_of(state, lot):
        if products.operation[option] != NOBODY:
            add(state, state.operation_lots, (t, products.operation[option]), lots)
            if lots > 0:
                put(state, state.operation_cell, (t, products.operation[option]), state.cell[t, products.slot[option]])


@kernel
def _renumber_orders(state: State, product: int, closed: int, last: int) -> None:
    """Opens the orders of a closed lot again, and gives its number to those of the last lot."""
    products = state.data.products
    for order in range(products.first_order[product], products.first_order[product + 1]):
        if state.order_lot[order] == closed:
            put(state, state.order_is_made, order, 0)
        elif state.order_lot[order] == last:
            put(state, state.order_lot, order, closed)


@kernel
def book_lot(state: State, lot: int, before: float, after: float) -> None:
    """Books the hours and cost of a lot that goes from one quantity to another."""
    products, members, t = state.data.products, state.data.members, state.lot_period[lot]
    setups = int(after > 0) - int(before > 0)
    add(state, state.totals, COST, (after - before) * state.lot_piece_cost[lot] + setups * state.lot_fixed_cost[lot])
    if state.delays.are_booked:
        book_jobs(state, lot, path_of(state, lot), before, after)
    if state.data.added.counts_lots:
        book_added(state, t, path_of(state, lot), before, after)
    for option in path_of(state, lot):
        station = products.slot[option]
        hours = setups * products.setup[option] + (after - before) * products.time[option]
        add(state, state.load, (t, station), hours * members.slowdown[t, members.member_of[station]])
        book_station(state, t, station)
        setup, time = products.labour_setup[option], products.labour_time[option]
        need = round_hours(state, setup + after * time) if after > 0 else 0.0
        needed = round_hours(state, setup + before * time) if before > 0 else 0.0
        unbalance(state, t, station, needed - need)
    if products.keeps_parts_together and setups != 0:
        _book_operations(state, lot, setups)
    state.steering.work += steps_of(state, state.lot_route[lot])


@kernel
def resize_lot(state: State, product: int, lot: int, quantity: float, tied: float) -> None:
    """Sets a lot's pieces, of which `tied` serve its route's own demand. An empty lot is closed, and the
    product's last lot takes its number."""
    products, t = state.data.products, state.lot_period[lot]
    if quantity < products.negligible[product] or quantity <= 0:
        quantity = tied = 0.0
    book_lot(state, lot, state.lot_quantity[lot], quantity)
    more_tied = tied - state.lot_tied[lot]
    if more_tied != 0:
        add(state, state.made, (products.route_stream[state.lot_route[lot]], t), more_tied)
    add(state, state.made, (products.first_stream[product + 1] - 1, t), quantity - state.lot_quantity[lot] - more_tied)
    if quantity == 0:
        last = lots_of(state, product)[1] - 1
        add(state, state.lots, product, -1)
        if products.keeps_orders_whole:
            _renumber_orders(state, product, lot, last)
        if last == lot:
            return
        piece, fixed = state.lot_piece_cost[last], state.lot_fixed_cost[last]
        _describe(state, lot, state.lot_period[last], state.lot_route[last], path_of(state, last), piece, fixed)
        if state.delays.are_booked:
            put(state, state.lot_job_hours, lot, state.lot_job_hours[last])
        quantity, tied = state.lot_quantity[last], state.lot_tied[last]
    put(state, state.lot_quantity, lot, quantity)
    put(state, state.lot_tied, lot, tied)


@kernel
def shrink_lot(state: State, product: int, lot: int, pieces: float) -> None:
    """Takes pieces from a lot: first those that serve demand which names no route."""
    left = max(0.0, state.lot_quantity[lot] - pieces)
    resize_lot(state, product, lot, left, min(state.lot_tied[lot], left))


@kernel
def close_lots(state: State, product: int) -> None:
    """Closes all of the product's lots."""
    first, end = lots_of(state, product)
    for lot in range(end - 1, first - 1, -1):
        shrink_lot(state, product, lot, state.lot_quantity[lot])
