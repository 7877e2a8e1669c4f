"""Packs the lots of the cells in focus anew, each wholly into one of them.

A large lot can seldom move in a sketch, because several units would have to move with it. Here the stations rent
their units instead, so any lot can move by itself. Only the lots' paths are kept, and the real units follow them.
"""

from vcms_plugins.models.shop.search.sketching.booking import add_load, copy_path, home_of, hours_of, nothing, steps_of
from vcms_plugins.models.shop.search.sketching.kicks import send_whole
from vcms_plugins.models.shop.search.sketching.prices import cell_hours_cost
from vcms_plugins.models.shop.search.sketching.renting import (
    adjust_prices,
    begin_renting,
    best_renting,
    needs_with,
    present_needs,
    rent,
    review_rentals,
    units_beyond_limits,
    useful_units,
)
from vcms_plugins.models.shop.search.sketching.reseating import some_noise
from vcms_plugins.models.shop.search.sketching.routing import machine_cost
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import Lanes, in_lane, lane_of_least, smaller, total, where

_TEMPERATURE = 0.009
_BEYOND_A_LIMIT = 1.0
"""Both are shares of the stake for a unit. When packings are compared, each unit beyond a limit costs the second."""
_FIRST_SHARE = 0.1
"""No packing is kept from this share of the sweeps, in which the fines find their level."""


@inner_kernel
def _price_moves(sketch: Sketch, lot: int, home: int) -> Lanes:
    """Gives what a lot would add to each other cell, and in its home's lane what it would add by leaving.

    Notes for each step the alternatives that it would use, and the units that would be rented.
    """
    routes, paths, rentals, first = sketch.routes, sketch.paths, sketch.rentals, sketch.lots.first_visit[lot]
    cost, hours, size, elsewhere = nothing(sketch), 0.0, rentals.size[0], ~(1 << home)
    sign = where(elsewhere, cost + 1.0, -1.0)
    for at in range(steps_of(routes, paths.route[lot])):
        step, own = routes.first_step[paths.route[lot]] + at, paths.option[first + at]
        first_option, end_option = routes.first_option[step], routes.first_option[step + 1]
        best, more, choice = nothing(sketch) + BARRED, nothing(sketch), nothing(sketch)
        for option in range(first_option, end_option):
            machine, time, setup = routes.machine[option], sign * routes.time[option], sign * routes.setup[option]
            needs = needs_with(sketch, machine, lot, time, setup, sign * routes.escape[step])
            returned = in_lane(smaller(useful_units(sketch, needs) - rentals.units[machine], 0.0), home)
            lacking = where(elsewhere, sign * returned, 0.0) + rentals.lacking[machine]
            rented, rise = best_renting(sketch, machine, needs, size, lacking)
            if first_option + 1 < end_option:
                rise += sign * machine_cost(sketch, lot, option, option == own)
            is_better = (rise < best) & (-1 if option == own else elsewhere)
            best, more = where(is_better, rise, best), where(is_better, rented, more)
            choice = where(is_better, option - first_option, choice)
        sketch.choice[at], rentals.more[at] = choice, more
        cost, size, hours = cost + best, size + more, hours + hours_of(sketch, lot, own)
    if sketch.seats.limits_hours:
        load = sketch.stations.cell_load[0]
        cost += cell_hours_cost(sketch.seats, load + sign * hours) - cell_hours_cost(sketch.seats, load)
    sketch.work += 1
    return cost


@inner_kernel
def _book(sketch: Sketch, lot: int, step: int, option: int, shift: Lanes, more: Lanes) -> None:
    """Adds a step of a lot where `shift` is 1, and takes it away where it is −1. So many more units are rented."""
    machine = sketch.routes.machine[option]
    for due in range(sketch.lots.first_due[lot], sketch.lots.end_due[lot]):
        add_load(sketch, lot, due, due, step, option, shift)
    sketch.stations.cell_load[0] += shift * hours_of(sketch, lot, option)
    rent(sketch, machine, present_needs(sketch, machine), sketch.rentals.units[machine] + more)


@kernel
def _move(sketch: Sketch, lot: int, origin: int, target: int) -> None:
    """Makes one of the moves that were last priced."""
    routes, paths, first = sketch.routes, sketch.paths, sketch.lots.first_visit[lot]
    leaving, joining = sketch.only[origin], sketch.only[target]
    for at in range(steps_of(routes, paths.route[lot])):
        step, old, more = routes.first_step[paths.route[lot]] + at, paths.option[first + at], sketch.rentals.more[at]
        new = routes.first_option[step] + int(in_lane(sketch.choice[at], target))
        paths.cell[first + at], paths.option[first + at] = target, new
        if new == old:
            _book(sketch, lot, step, old, joining - leaving, more * (joining + leaving))
            continue
        for option, copies, only in ((old, -1.0, leaving), (new, 1.0, joining)):
            sketch.stations.cost += copies * machine_cost(sketch, lot, option, copies < 0)
            sketch.stations.excess[routes.machine[option]] += copies * hours_of(sketch, lot, option)
            _book(sketch, lot, step, option, only * copies, more * only)


@kernel
def _sweep(sketch: Sketch, temperature: float) -> None:
    focus = sketch.focus
    for at in range(focus.lots.size):
        lot = focus.lots.items[at]
        home = home_of(sketch, lot)
        cost = _price_moves(sketch, lot, home)
        cost = where(1 << home, 0.0, cost + in_lane(cost, home)) - some_noise(sketch) * temperature
        cell = lane_of_least(where(focus.cells & sketch.lots.may_visit[lot], cost, BARRED))
        if cell != home:
            _move(sketch, lot, home, cell)


@kernel
def _rough_cost(sketch: Sketch, stake: float) -> float:
    """Gives a cost by which packings can be compared. Of the sketch's own cost, only the choice of machines changes."""
    cost = cell_hours_cost(sketch.seats, sketch.stations.cell_load[0])
    for machine in range(len(sketch.rentals.units)):
        cost += sketch.rentals.overflow_cost[machine]
    return float(sketch.stations.cost + total(cost) + _BEYOND_A_LIMIT * stake * units_beyond_limits(sketch))


@kernel
def repack(sketch: Sketch, stake: float) -> None:
    """Puts aside the best paths that it finds for the lots in focus. The sketch must then return to them."""
    lots, lowest, sweeps = sketch.focus.lots, BARRED, sketch.rentals.sweeps
    for at in range(lots.size):
        send_whole(sketch, lots.items[at], sketch.paths.route[lots.items[at]], home_of(sketch, lots.items[at]))
    begin_renting(sketch, stake)
    for sweep in range(sweeps):
        adjust_prices(sketch, 1 - sweep / sweeps, stake)
        _sweep(sketch, _TEMPERATURE * stake)
        review_rentals(sketch)
        cost = _rough_cost(sketch, stake)
        if cost < lowest and sweep >= _FIRST_SHARE * sweeps:
            lowest = cost
            for at in range(lots.size):
                copy_path(sketch.lots, lots.items[at], sketch.paths, sketch.best_paths)
