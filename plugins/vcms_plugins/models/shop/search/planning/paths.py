"""The cheapest way through the machines for some pieces of a product, at the present loads and wages."""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.additions import note_path, price_of_noted, room_for_noted
from vcms_plugins.models.shop.search.bookkeeping.data import FORBID, NO_CELL, NOBODY, Added
from vcms_plugins.models.shop.search.bookkeeping.labour import has_no_labour_left
from vcms_plugins.models.shop.search.bookkeeping.lead_time import price_of_handover, price_of_step
from vcms_plugins.models.shop.search.bookkeeping.lots import would_share_part
from vcms_plugins.models.shop.search.bookkeeping.state import LABELS_A_STEP, State
from vcms_plugins.models.shop.search.bookkeeping.stations import SLACK, extra_cost
from vcms_plugins.models.shop.search.bookkeeping.workload import has_most, room_in_cell, underload_saved
from vcms_plugins.models.shop.search.planning.added_costs import added_cost_of_step, added_cost_of_trip
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import uniform


@kernel
def _room(state: State, product: int, t: int, station: int, time: float, setup: float) -> float:
    """Gives how many more pieces fit on a station."""
    limit = state.limit[t, station]
    if state.steering.soft and not state.style.sparing and limit > 0:
        return math.inf
    if state.style.sparing and not state.steering.soft:
        limit = state.regular[t, station]
    whole = state.data.products.whole[product]
    slowdown = state.data.members.slowdown[t, state.data.members.member_of[station]]
    free = max(0.0, limit * (SLACK if whole or time == 0 else 1.0) - state.load[t, station]) / slowdown - setup
    if free < 0:
        return 0.0
    if time == 0:
        return math.inf
    return float(np.floor(free / time) if whole else free / time)


@kernel
def _lacks_labour(state: State, t: int, station: int) -> bool:
    if state.steering.soft:
        return False
    if has_no_labour_left(state, t, station):
        state.style.careful = max(state.style.careful, 1)
        return True
    return bool(state.scratch.blocked[t, station] == state.scratch.fill_number)


@kernel
def rule_cost(state: State, product: int, t: int, cell: int) -> float:
    """Gives what the planner's rules add to an hour of the product in a cell."""
    products, cost = state.data.products, 0.0
    for rule in range(products.first_rule[product], products.first_rule[product + 1]):
        if products.rule_holds[rule, t] and cell != NO_CELL:
            if products.rule_kind[rule] == FORBID:
                cost += math.inf if cell == products.rule_cell[rule] else 0.0
            else:
                cost += -state.style.pin_bonus if cell == products.rule_cell[rule] else state.style.pin_bonus
    return cost


@kernel
def _workload_cost(state: State, product: int, t: int, option: int, pieces: float) -> float:
    """Draws a piece to a cell that lacks hours. A greedy path also shuns a cell without room for all its steps."""
    products, route_hours = state.data.products, state.scratch.route_hours
    cell = state.cell[t, products.slot[option]]
    cost = -underload_saved(state, cell, pieces * products.time[option]) / pieces
    if (
        has_most(state, cell)
        and state.style.noise == 0
        and room_in_cell(state, product, t, cell, 0.0, route_hours) == 0
    ):
        cost += products.shortage_cost[product, t] * (products.time[option] + products.setup[option]) / route_hours
    return float(cost)


@kernel
def _route_hours(state: State, route: int, pieces: float) -> float:
    """Gives the most hours that a lot of so many pieces can take on a route."""
    products, hours = state.data.products, 0.0
    for step in range(products.first_step[route], products.first_step[route + 1]):
        longest = 0.0
        for option in range(products.first_option[step], products.first_option[step + 1]):
            longest = max(longest, products.setup[option] + pieces * products.time[option])
        hours += longest
    return hours


@kernel
def _fit_into_cells(state: State, product: int, t: int, path: Ints, pieces: float, is_new: bool) -> float:
    """Gives how many of the pieces the cells on a path have room for."""
    products, scratch = state.data.products, state.scratch
    for option in path:
        cell = state.cell[t, products.slot[option]]
        if has_most(state, cell):
            scratch.cell_time[cell] += products.time[option]
            scratch.cell_setup[cell] += products.setup[option] if is_new else 0.0
            pieces = min(
                pieces, room_in_cell(state, product, t, cell, scratch.cell_time[cell], scratch.cell_setup[cell])
            )
    scratch.cell_time[:] = 0.0
    scratch.cell_setup[:] = 0.0
    return pieces


@kernel
def _option_cost(state: State, product: int, t: int, option: int, pieces: float) -> float:
    """Gives what one step costs for each piece, on a station that may have room for only some of them."""
    products, members = state.data.products, state.data.members
    station, time, setup = products.slot[option], products.time[option], products.setup[option]
    if state.units[t, station] == 0 or would_share_part(state, t, option):
        return math.inf
    fit = min(pieces, _room(state, product, t, station, time, setup))
    cell = state.cell[t, station]
    if has_most(state, cell):
        fit = min(fit, room_in_cell(state, product, t, cell, time, setup))
    if fit < state.style.least_room:
        return math.inf
    labour = products.labour_time[option] + state.style.setup_weight * products.labour_setup[option] / fit
    if fit <= products.negligible[product] or (labour > 0 and _lacks_labour(state, t, station)):
        return math.inf
    machine = members.member_of[station]
    hours = time + state.style.setup_weight * setup / fit
    cost = hours * members.hourly_cost[t, machine] + labour * state.wage[t, station]
    cost += extra_cost(state, t, station, hours * fit * members.slowdown[t, machine]) / fit
    if members.limits_cell_hours:
        cost += _workload_cost(state, product, t, option, fit)
    if hours > 0 and products.first_rule[product] < products.first_rule[product + 1]:
        cost += hours * rule_cost(state, product, t, cell)
    if state.style.noise > 0:
        cost += state.style.noise * uniform(state.dice)
    return float(cost)


@kernel
def _extend(
    state: State, added: Added | None, product: int, t: int, route: int, step: int, pieces: float, first: int, end: int
) -> int:
    """Extends the labels from `first` to `end` by one step. Of the new ones that were last in the same cell
    and at the same place, only the cheapest stays. Gives the end of the new labels.

    Without the plugins' terms, `added` is None. Numba then compiles a copy of this innermost loop that leaves them out.
    """
    products, members, scratch = state.data.products, state.data.members, state.scratch
    new_end, is_timed = end, state.steering.job_hour_price > 0
    crossing_cost = products.crossing_cost[route, t]
    for option in range(products.first_option[step], products.first_option[step + 1]):
        own = _option_cost(state, product, t, option, pieces)
        if own == math.inf:
            continue
        if added is not None:
            own += added_cost_of_step(state, product, t, option, pieces)
            if own == math.inf:
                continue
        if is_timed:
            own += price_of_step(state, t, route, option, pieces)
        own_cell = state.cell[t, products.slot[option]]
        own_place = members.place[members.member_of[products.slot[option]]]
        for parent in range(first, end):
            cost = scratch.label_cost[parent] + own
            cell = scratch.label_cell[parent]
            place = scratch.label_place[parent]
            if is_timed and parent > 0:
                last_cell = state.cell[t, products.slot[scratch.label_option[parent]]]
                if own_cell == NO_CELL or own_cell != last_cell:
                    cost += price_of_handover(state, route)
            if own_cell != NO_CELL:
                cost += 0.0 if cell in (NO_CELL, own_cell) else crossing_cost
                if added is not None and state.data.added.counts_trips and cell not in (NO_CELL, own_cell):
                    cost += added_cost_of_trip(state, product, t, route, cell, own_cell, pieces)
                cell = own_cell
            if own_place != NOBODY:
                if place != NOBODY:
                    cost += products.travel_cost[product, t] * members.distance[place, own_place]
                place = own_place
            label = end
            while label < new_end and (scratch.label_cell[label] != cell or scratch.label_place[label] != place):
                label += 1
            if label == new_end and new_end - end < LABELS_A_STEP + option - products.first_option[step]:
                new_end += 1
            elif label == new_end or cost >= scratch.label_cost[label]:
                continue
            scratch.label_cost[label] = cost
            scratch.label_cell[label] = cell
            scratch.label_place[label] = place
            scratch.label_option[label], scratch.label_parent[label] = option, parent
    state.steering.work += products.first_option[step + 1] - products.first_option[step]
    return new_end


@kernel
def routes_of(state: State, stream: int) -> tuple[int, int]:
    """Gives the start and the end of the routes that can serve a stream."""
    products = state.data.products
    if products.stream_route[stream] != NOBODY:
        return products.stream_route[stream], products.stream_route[stream] + 1
    return products.first_route[products.product_of[stream]], products.first_route[products.product_of[stream] + 1]


@kernel
def least_lot(state: State, route: int, t: int) -> float:
    """Gives the fewest pieces that a lot may hold."""
    return float(state.data.products.least_lot[route, t]) if state.data.products.has_least_lots else 0.0


@kernel
def find_path(state: State, stream: int, t: int, pieces: float) -> None:
    """Leaves the cheapest path in `scratch.path[t]`, and its route (or NOBODY) in `scratch.path_route[t]`."""
    keeps_orders_whole = state.data.products.keeps_orders_whole
    is_too_few_to_split = pieces < 2 * least_lot(state, routes_of(state, stream)[0], t)
    takes_all = keeps_orders_whole or state.style.roomy or is_too_few_to_split
    while True:
        _search_routes(state, stream, t, pieces, takes_all)
        if not takes_all or keeps_orders_whole or state.scratch.path_route[t] != NOBODY:
            return
        takes_all = False


@kernel
def _search_routes(state: State, stream: int, t: int, wanted: float, takes_all: bool) -> None:
    """Searches the paths that have room for the least lot or, with `takes_all`, for all the pieces."""
    products, scratch = state.data.products, state.scratch
    added, product = state.data.added, products.product_of[stream]
    best, scratch.path_route[t] = math.inf, NOBODY
    first_route, end_route = routes_of(state, stream)
    for route in range(first_route, end_route):
        pieces = max(wanted, least_lot(state, route, t))
        state.style.least_room = pieces if takes_all else least_lot(state, route, t)
        setup_cost = state.style.setup_weight * products.setup_cost[route] / pieces
        scratch.label_cost[0] = setup_cost + state.style.noise * uniform(state.dice)
        scratch.label_cell[0], scratch.label_place[0] = NO_CELL, NOBODY
        if state.data.members.most_cell_hours < math.inf or added.limits > 0:
            scratch.route_hours = _route_hours(state, route, max(1.0, state.style.least_room))
        first, end = 0, 1
        for step in range(products.first_step[route], products.first_step[route + 1]):
            if first == end:
                break
            if added.counts_lots:
                first, end = end, _extend(state, added, product, t, route, step, pieces, first, end)
            else:
                first, end = end, _extend(state, None, product, t, route, step, pieces, first, end)
        for last in range(first, end):
            if scratch.label_cost[last] < best:
                best, scratch.path_route[t], label = scratch.label_cost[last], route, last
                for step in range(products.first_step[route + 1] - products.first_step[route] - 1, -1, -1):
                    scratch.path[t, step] = scratch.label_option[label]
                    label = scratch.label_parent[label]


@kernel
def quote(state: State, product: int, t: int, path: Ints, pieces: float, is_new: bool) -> tuple[float, float]:
    """Gives how many of the pieces fit on a path, and what each of them costs in overtime and labour."""
    products, members, scratch = state.data.products, state.data.members, state.scratch
    if members.most_cell_hours < math.inf:
        pieces = _fit_into_cells(state, product, t, path, pieces, is_new)
    for option in path:  # a path may visit a station twice
        station = products.slot[option]
        scratch.time_on[station] += products.time[option]
        if is_new:
            scratch.setup_on[station] += products.setup[option]
        pieces = min(pieces, _room(state, product, t, station, scratch.time_on[station], scratch.setup_on[station]))
        if products.labour_time[option] > 0 and _lacks_labour(state, t, station):
            pieces = 0.0
    cost = 0.0
    setups = state.style.setup_weight if is_new else 0.0
    if state.data.added.counts_lots:
        note_path(state, t, path, state.cell)
        pieces = min(pieces, room_for_noted(state, product, is_new))
        cost += price_of_noted(state, pieces, setups)
    for option in path:
        station = products.slot[option]
        slowdown = members.slowdown[t, members.member_of[station]]
        hours = (pieces * scratch.time_on[station] + setups * scratch.setup_on[station]) * slowdown
        scratch.time_on[station] = scratch.setup_on[station] = 0.0
        cost += extra_cost(state, t, station, hours)
        cost -= underload_saved(state, state.cell[t, station], pieces * products.time[option])
        labour = pieces * products.labour_time[option] + setups * products.labour_setup[option]
        cost += labour * state.wage[t, station]
    state.steering.work += len(path)
    return (pieces, cost / pieces) if pieces > products.negligible[product] else (0.0, math.inf)
