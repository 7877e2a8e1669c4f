"""Anneals a sketch. A move is first priced without changing anything, since nearly all are refused."""

from vcms_plugins.models.shop.search.sketching.sketch import (
    Sketch,
    add_units,
    book_lot,
    cell_hours_cost,
    excess_change,
    hours_of,
    is_linked,
    neighbours,
    overflow_cost,
    recount,
    steps_of,
    units_change,
)
from vcms_plugins.numerics.kernels.compiling import compile_for, entry, kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, uniform

_SWAP_CHANCE = 0.2
"""Two units change places even though the cells' sizes do not demand it."""
_WHOLE_PATH_MARK, _ONE_STEP_MARK, _FIRST_STEPS_MARK = 0.55, 0.67, 0.835
"""A uniform draw below a mark sends these steps to another cell. Above the last, it sends the last steps."""
_OTHER_ROUTE_CHANCE = 0.3
_ALL_LOTS_CHANCE = 0.25
"""All lots of the stream take the new path, since one alone seldom frees a unit."""
_MOVES_A_TEMPERATURE = 512


@kernel
def _move_units(sketch: Sketch, allowance: float) -> None:
    """Sends a unit to the cell of another, which may come back in exchange."""
    seats, dice = sketch.seats, sketch.dice
    unit, partner = below(dice, len(sketch.unit_cell)), below(dice, len(sketch.unit_cell) + seats.cells)
    has_partner = partner < len(sketch.unit_cell)  # a cell without any unit has to be reached too
    origin, target = sketch.unit_cell[unit], partner - len(sketch.unit_cell)
    if has_partner:
        target = sketch.unit_cell[partner]
    if origin == target:
        return
    swaps = sketch.size[origin] <= seats.fewest or sketch.size[target] >= seats.most or chance(dice, _SWAP_CHANCE)
    machine = seats.machine_of[unit]
    other = seats.machine_of[partner] if has_partner else machine
    if swaps and machine == other:
        return
    change = units_change(sketch, machine, origin, -1) + units_change(sketch, machine, target, 1)
    if swaps:
        change += units_change(sketch, other, target, -1) + units_change(sketch, other, origin, 1)
    if change <= allowance:
        _seat(sketch, unit, target)
        if swaps:
            _seat(sketch, partner, origin)


@kernel
def _seat(sketch: Sketch, unit: int, cell: int) -> None:
    machine = sketch.seats.machine_of[unit]
    add_units(sketch, machine, sketch.unit_cell[unit], -1)
    add_units(sketch, machine, cell, 1)
    sketch.unit_cell[unit] = cell


@kernel
def _propose_path(sketch: Sketch, lot: int, route: int) -> bool:
    """Sends some steps to a cell that has a unit for one of them. Gives False if that is not allowed, or no change."""
    seats, routes, dice = sketch.seats, sketch.routes, sketch.dice
    steps, first_step, visit = steps_of(routes, route), routes.first_step[route], sketch.lots.first_visit[lot]
    is_changed = is_new_route = route != sketch.route[lot]
    mark, cut = 0.0 if is_new_route else uniform(dice), below(dice, steps)
    low, high = 0, steps
    if mark >= _WHOLE_PATH_MARK:
        low = 0 if _ONE_STEP_MARK <= mark < _FIRST_STEPS_MARK else cut
        high = steps if mark >= _FIRST_STEPS_MARK else cut + 1
    option = between(dice, routes.first_option[first_step + cut], routes.first_option[first_step + cut + 1])
    machine = routes.machine[option]
    cell = sketch.unit_cell[between(dice, seats.first_unit[machine], seats.first_unit[machine + 1])]
    if not sketch.lots.may_visit[sketch.lots.stream_of[lot], cell]:
        return False
    for step in range(steps):
        option, own_cell = sketch.option[visit + step], sketch.cell[visit + step]
        if low <= step < high:
            first, end = routes.first_option[first_step + step], routes.first_option[first_step + step + 1]
            option, own_cell = first if is_new_route else option, cell
            if end - first > 1:
                drawn = between(dice, first, end)
                if sketch.units[routes.machine[drawn], cell] > 0 or sketch.units[routes.machine[option], cell] == 0:
                    option = drawn
            is_changed |= cell != sketch.cell[visit + step] or option != sketch.option[visit + step]
        sketch.new_option[step], sketch.new_cell[step] = option, own_cell
    return bool(is_changed)


@kernel
def _station_change(sketch: Sketch, machine: int, cell: int, lot: int, hours: float, trips: float) -> float:
    cost = overflow_cost(sketch, machine, cell, sketch.units[machine, cell], lot, hours, trips)
    return float(cost - sketch.overflow_cost[machine, cell])


@kernel
def _gain_of_leaving(sketch: Sketch, lot: int, keeps_route: bool) -> float:
    """Gives about what is saved where a lot leaves its path for the proposed one."""
    routes, first, pieces = sketch.routes, sketch.lots.first_visit[lot], sketch.lots.pieces[lot]
    end = first + steps_of(routes, sketch.route[lot])
    trip, gain = pieces * routes.crossing_cost[sketch.route[lot]], 0.0
    for visit in range(first, end):
        option, cell = sketch.option[visit], sketch.cell[visit]
        machine = routes.machine[option]
        if visit > first and sketch.cell[visit - 1] != cell and is_linked(routes, sketch.route[lot], visit - first):
            gain += trip
        keeps_machine = keeps_route and sketch.new_option[visit - first] == option
        if not keeps_machine:
            gain += pieces * routes.running_cost[option] - excess_change(
                sketch, machine, -hours_of(sketch, lot, option)
            )
        if sketch.overflow_cost[machine, cell] > 0:
            hours, trips = hours_of(sketch, lot, option), neighbours(sketch.cell, visit, first, end)
            if keeps_machine and sketch.new_cell[visit - first] == cell:
                hours, trips = 0.0, trips - neighbours(sketch.new_cell, visit - first, 0, end - first)
            gain -= _station_change(sketch, machine, cell, lot, -hours, -trip * trips)
    return float(gain)


@kernel
def _gain_in_cell_hours(sketch: Sketch, lot: int, route: int) -> float:
    """Gives about the most that the proposed path can save of the price of the cells' hours."""
    seats, gain = sketch.seats, 0.0
    first = sketch.lots.first_visit[lot]
    for step in range(min(steps_of(sketch.routes, route), steps_of(sketch.routes, sketch.route[lot]))):
        origin, target = sketch.cell_load[sketch.cell[first + step]], sketch.cell_load[sketch.new_cell[step]]
        if origin > seats.most_hours or target < seats.least_hours:
            hours = hours_of(sketch, lot, sketch.new_option[step])
            gain += cell_hours_cost(seats, origin) - cell_hours_cost(seats, origin - hours)
            gain += cell_hours_cost(seats, target) - cell_hours_cost(seats, target + hours)
    return gain


@kernel
def _lot_change(sketch: Sketch, lot: int, route: int, allowance: float) -> float:
    """Gives about what the proposed path would cost for a lot, and stops once that is above the allowance."""
    routes, first, pieces = sketch.routes, sketch.lots.first_visit[lot], sketch.lots.pieces[lot]
    keeps_route = route == sketch.route[lot]
    change = -_gain_of_leaving(sketch, lot, keeps_route)
    if sketch.seats.limits_hours:
        change -= _gain_in_cell_hours(sketch, lot, route)
    steps, trip = steps_of(routes, route), pieces * routes.crossing_cost[route]
    for step in range(steps):
        option, cell = sketch.new_option[step], sketch.new_cell[step]
        machine, hours = routes.machine[option], hours_of(sketch, lot, option)
        if step > 0 and sketch.new_cell[step - 1] != cell and is_linked(routes, route, step):
            change += trip
        keeps_machine = keeps_route and sketch.option[first + step] == option
        if not keeps_machine:
            change += excess_change(sketch, machine, hours) + pieces * routes.running_cost[option]
        if not (keeps_machine and sketch.cell[first + step] == cell):
            trips = trip * neighbours(sketch.new_cell, step, 0, steps)
            change += _station_change(sketch, machine, cell, lot, hours, trips)
        if change > allowance:
            break
    return float(change)


@kernel
def _take_path(sketch: Sketch, lot: int, route: int) -> None:
    first = sketch.lots.first_visit[lot]
    book_lot(sketch, lot, -1.0)
    sketch.old_route[lot], sketch.route[lot] = sketch.route[lot], route
    for visit in range(first, sketch.lots.first_visit[lot + 1]):
        sketch.old_cell[visit], sketch.old_option[visit] = sketch.cell[visit], sketch.option[visit]
    for step in range(steps_of(sketch.routes, route)):
        sketch.cell[first + step], sketch.option[first + step] = sketch.new_cell[step], sketch.new_option[step]
    book_lot(sketch, lot, 1.0)


@kernel
def _take_back(sketch: Sketch, lot: int) -> None:
    book_lot(sketch, lot, -1.0)
    sketch.route[lot] = sketch.old_route[lot]
    for visit in range(sketch.lots.first_visit[lot], sketch.lots.first_visit[lot + 1]):
        sketch.cell[visit], sketch.option[visit] = sketch.old_cell[visit], sketch.old_option[visit]
    book_lot(sketch, lot, 1.0)


@kernel
def _move_lots(sketch: Sketch, allowance: float) -> None:
    """Gives a lot, or all lots of its stream, another path. A move that was priced too low is taken back."""
    lots, dice = sketch.lots, sketch.dice
    lot = below(dice, len(sketch.route))
    stream, route, first, end = lots.stream_of[lot], sketch.route[lot], lot, lot + 1
    if lots.end_route[stream] - lots.first_route[stream] > 1 and chance(dice, _OTHER_ROUTE_CHANCE):
        route = between(dice, lots.first_route[stream], lots.end_route[stream])
    if not _propose_path(sketch, lot, route):
        return
    if lots.first_lot[stream + 1] - lots.first_lot[stream] > 1 and chance(dice, _ALL_LOTS_CHANCE):
        first, end = lots.first_lot[stream], lots.first_lot[stream + 1]
    change = 0.0
    for lot in range(first, end):
        change += _lot_change(sketch, lot, route, allowance - change)
        if change > allowance:
            return
    ceiling = sketch.cost + allowance
    for lot in range(first, end):
        _take_path(sketch, lot, route)
    if sketch.cost > ceiling:
        for lot in range(first, end):
            _take_back(sketch, lot)


@entry
def anneal(sketch: Sketch, moves: int, first_temperature: float, last_temperature: float, units_share: float) -> None:
    """Prices the sketch's decisions, and tries so many moves as it cools. `units_share` of them move units."""
    recount(sketch)
    temperature, rounds = first_temperature, moves // _MOVES_A_TEMPERATURE + 1
    cooling = (last_temperature / first_temperature) ** (1 / rounds)
    for move in range(moves):
        if move % _MOVES_A_TEMPERATURE == 0:
            temperature *= cooling
        allowance = temperature * sketch.draws[below(sketch.dice, len(sketch.draws))]
        if chance(sketch.dice, units_share):
            _move_units(sketch, allowance)
        else:
            _move_lots(sketch, allowance)


def load(sketch: Sketch) -> None:
    """Loads or compiles the entry, without running it."""
    compile_for(anneal, sketch, 0, 1.0, 1.0, 0.0)
