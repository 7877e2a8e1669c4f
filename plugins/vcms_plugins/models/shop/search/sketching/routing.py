"""Finds the cheapest path of one lot through the cells of a sketch."""

from vcms_plugins.models.shop.search.sketching.booking import hours_of, nothing, own_cost, steps_of, swap_path
from vcms_plugins.models.shop.search.sketching.prices import cell_hours_cost, excess_change, overflow_cost
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import Lanes, in_lane, lane_of_least, least, smaller, total, where
from vcms_plugins.numerics.kernels.pile import push


@inner_kernel
def _option_cost(sketch: Sketch, lot: int, ahead: int, step: int, option: int, own_cell: int) -> Lanes:
    """Gives what a step of a lot costs in each cell. It is booked already in the cell that the mask names, if any."""
    seats, routes, lots, stations = sketch.seats, sketch.routes, sketch.lots, sketch.stations
    machine, rise = routes.machine[option], nothing(sketch)
    sign = where(own_cell, -1.0, rise + 1.0)
    for due in range(lots.first_due[lot], lots.end_due[lot]):
        pieces, t = lots.pieces[lot, due], due - ahead
        if pieces > 0:
            hours = pieces * routes.time[option] + lots.setups[lot, due] * routes.setup[option]
            load = stations.load[machine, t] + sign * hours
            escape = stations.escape[machine, t] + sign * (pieces * routes.escape[step])
            rise += overflow_cost(sketch, machine, t, stations.units[machine, t], load, escape)
            rise -= stations.overflow_cost[machine, t]
    if seats.limits_hours:
        rise += cell_hours_cost(seats, stations.cell_load[0] + sign * hours_of(sketch, lot, option))
        rise -= cell_hours_cost(seats, stations.cell_load[0])
    return sign * rise


@kernel
def machine_cost(sketch: Sketch, lot: int, option: int, is_booked: bool) -> float:
    """Gives the part of a step's cost that is the same in every cell."""
    sign, machine = -1.0 if is_booked else 1.0, sketch.routes.machine[option]
    cost = sign * excess_change(sketch, machine, sign * hours_of(sketch, lot, option))
    return float(cost + sketch.lots.all_pieces[lot] * sketch.routes.running_cost[option])


@inner_kernel
def _search(sketch: Sketch, lot: int, route: int, ahead: int) -> tuple[float, float]:
    """Gives the least cost of a lot on a route, and what those of its present steps cost that lie on it."""
    routes, lots, paths, first = sketch.routes, sketch.lots, sketch.paths, sketch.lots.first_visit[lot]
    has_one_route = lots.first_route[lot] + 1 == lots.end_route[lot]
    cheapest, present = lots.holding_cost[lot, ahead], nothing(sketch)
    reach = present + cheapest
    for at in range(steps_of(routes, route)):
        step, best, choice = routes.first_step[route] + at, nothing(sketch) + BARRED, nothing(sketch)
        first_option, end_option = routes.first_option[step], routes.first_option[step + 1]
        for option in range(first_option, end_option):
            is_booked = route == paths.route[lot] and option == paths.option[first + at]
            own_cell = 1 << paths.cell[first + at] if is_booked and ahead == paths.ahead[lot] else 0
            cost = _option_cost(sketch, lot, ahead, step, option, own_cell)
            if first_option + 1 < end_option or not has_one_route:
                cost += machine_cost(sketch, lot, option, is_booked)
                choice = where(cost < best, option - first_option, choice)
            best, present = smaller(best, cost), present + where(own_cell, cost, 0.0)
        reach = smaller(reach, cheapest + lots.all_pieces[lot] * routes.entry_cost[step])
        reach = where(lots.may_visit[lot], reach + best, BARRED)
        sketch.reach[at], sketch.choice[at], cheapest = reach, choice, least(reach)
    sketch.work += 1
    return cheapest, total(present)


@kernel
def propose_what_was_found(sketch: Sketch, pieces: float, route: int, ahead: int) -> None:
    """Follows the last search back, which was for a lot of so many pieces."""
    routes, proposal, last = sketch.routes, sketch.proposal, steps_of(sketch.routes, route) - 1
    proposal.route[0], proposal.ahead[0], cell = route, ahead, lane_of_least(sketch.reach[last])
    for at in range(last, -1, -1):
        step = routes.first_step[route] + at
        proposal.cell[at] = cell
        proposal.option[at] = routes.first_option[step] + int(in_lane(sketch.choice[at], cell))
        if at > 0:
            before, crossing = sketch.reach[at - 1], pieces * routes.entry_cost[step]
            if in_lane(before, cell) > least(before) + crossing:
                cell = lane_of_least(before)


@kernel
def reroute(sketch: Sketch, lot: int) -> None:
    """Gives a lot its cheapest route, cells, machines and stretch, if that gains enough.

    The search prices each step alone, which misleads if two use one station. Such a lot is put back and held.
    """
    lots, own_route, own_ahead = sketch.lots, sketch.paths.route[lot], sketch.paths.ahead[lot]
    routes, aheads = lots.end_route[lot] - lots.first_route[lot], lots.first_due[lot] + 1
    route, ahead, ceiling, has_found = own_route, own_ahead, BARRED, False
    for _ in range(routes):
        for _ in range(aheads):
            if lots.holding_cost[lot, ahead] < ceiling:
                cost, present = _search(sketch, lot, route, ahead)
                if route == own_route and ahead == own_ahead:
                    ceiling = present + own_cost(sketch, lot) - sketch.least_gain
                if cost < ceiling:
                    propose_what_was_found(sketch, lots.all_pieces[lot], route, ahead)
                    ceiling, has_found = cost, True
            ahead = ahead + 1 if ahead + 1 < aheads else 0
        route = route + 1 if route + 1 < lots.end_route[lot] else lots.first_route[lot]
    if has_found:
        before = sketch.stations.cost
        swap_path(sketch, lot)
        if sketch.stations.cost > before - sketch.least_gain / 2:
            swap_path(sketch, lot)
            push(sketch.agenda.held_lots, lot)
