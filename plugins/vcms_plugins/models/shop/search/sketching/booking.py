"""Changes a sketch, keeps its cost up to date, and takes a kick back."""

from vcms_plugins.models.shop.search.sketching.prices import (
    cell_hours_cost,
    changes_cost,
    excess_change,
    overflow_cost,
    rules_cost,
)
from vcms_plugins.models.shop.search.sketching.sketch import Lots, Paths, Routes, Sketch, Stations
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import Lanes, in_lane, total
from vcms_plugins.numerics.kernels.pile import clear, pop, push


@kernel
def nothing(sketch: Sketch) -> Lanes:
    """Gives 0 in every cell."""
    return sketch.only[0] * 0.0


@kernel
def steps_of(routes: Routes, route: int) -> int:
    """Gives the number of a route's steps."""
    return int(routes.first_step[route + 1] - routes.first_step[route])


@kernel
def home_of(sketch: Sketch, lot: int) -> int:
    """Gives the cell of a lot's middle step."""
    return int(sketch.paths.cell[sketch.lots.first_visit[lot] + steps_of(sketch.routes, sketch.paths.route[lot]) // 2])


@kernel
def hours_of(sketch: Sketch, lot: int, option: int) -> float:
    """Gives the hours that a lot takes at one option, in all stretches together."""
    lots, routes = sketch.lots, sketch.routes
    return float(lots.all_pieces[lot] * routes.time[option] + lots.all_setups[lot] * routes.setup[option])


@inner_kernel
def _note_change(sketch: Sketch, machine: int) -> None:
    push(sketch.agenda.changed_machines, machine)
    push(sketch.agenda.machines, machine)
    push(sketch.agenda.unheard, machine)
    push(sketch.quotes.stale, machine)


@inner_kernel
def _reprice(sketch: Sketch, machine: int, t: int) -> Lanes:
    """Brings a machine's overflow up to date, and gives the rise in its cost."""
    stations = sketch.stations
    units, load, escape = stations.units[machine, t], stations.load[machine, t], stations.escape[machine, t]
    cost = overflow_cost(sketch, machine, t, units, load, escape)
    rise = cost - stations.overflow_cost[machine, t]
    stations.overflow_cost[machine, t], stations.costly[machine, t] = cost, cost > sketch.least_gain
    sketch.agenda.tighter[machine, t] |= (rise > sketch.least_gain) & stations.present[machine, t]
    return rise


@inner_kernel
def add_load(sketch: Sketch, lot: int, due: int, t: int, step: int, option: int, shift: Lanes) -> None:
    """Adds to stretch `t` the hours and trips of a step for the pieces that are `due`, times each cell's `shift`."""
    routes, lots, stations, machine = sketch.routes, sketch.lots, sketch.stations, sketch.routes.machine[option]
    hours = lots.pieces[lot, due] * routes.time[option] + lots.setups[lot, due] * routes.setup[option]
    stations.load[machine, t] += shift * hours
    stations.escape[machine, t] += shift * (lots.pieces[lot, due] * routes.escape[step])


@inner_kernel
def _book_step(sketch: Sketch, lot: int, ahead: int, step: int, option: int, shift: Lanes, copies: float) -> Lanes:
    """Adds a step of a lot where `shift` is 1, and takes it away where it is −1. Gives the rise in the overflow.

    `copies` is the sum of the shift.
    """
    seats, routes, lots, stations = sketch.seats, sketch.routes, sketch.lots, sketch.stations
    machine, rise = routes.machine[option], nothing(sketch)
    for due in range(lots.first_due[lot], lots.end_due[lot]):
        if lots.pieces[lot, due] > 0:
            add_load(sketch, lot, due, due - ahead, step, option, shift)
            rise += _reprice(sketch, machine, due - ahead)
    hours = hours_of(sketch, lot, option)
    if copies != 0:
        stations.cost += copies * lots.all_pieces[lot] * routes.running_cost[option]
        stations.cost += excess_change(sketch, machine, copies * hours)
        stations.excess[machine] += copies * hours
    if seats.limits_hours:
        rise -= cell_hours_cost(seats, stations.cell_load[0])
        stations.cell_load[0] += shift * hours
        rise += cell_hours_cost(seats, stations.cell_load[0])
    _note_change(sketch, machine)
    return rise


@inner_kernel
def own_cost(sketch: Sketch, lot: int) -> float:
    """Gives what a lot's crossings and its holding cost."""
    routes, paths, first = sketch.routes, sketch.paths, sketch.lots.first_visit[lot]
    first_step, crossings = routes.first_step[paths.route[lot]], 0.0
    for at in range(1, steps_of(routes, paths.route[lot])):
        crossings += routes.entry_cost[first_step + at] * (paths.cell[first + at] != paths.cell[first + at - 1])
    return float(sketch.lots.all_pieces[lot] * crossings + sketch.lots.holding_cost[lot, paths.ahead[lot]])


@kernel
def _book_lot(sketch: Sketch, lot: int, copies: float) -> None:
    routes, paths, first = sketch.routes, sketch.paths, sketch.lots.first_visit[lot]
    first_step, rise = routes.first_step[paths.route[lot]], nothing(sketch)
    for at in range(steps_of(routes, paths.route[lot])):
        cell, option = paths.cell[first + at], paths.option[first + at]
        rise += _book_step(sketch, lot, paths.ahead[lot], first_step + at, option, sketch.only[cell] * copies, copies)
        sketch.agenda.relieved |= 1 << cell if copies < 0 else 0
    sketch.stations.cost += total(rise) + copies * own_cost(sketch, lot)


@kernel
def swap_path(sketch: Sketch, lot: int) -> None:
    """Gives a lot the proposed path. The old one becomes the proposal, so that a second call takes the first back."""
    routes, paths, new, first = sketch.routes, sketch.paths, sketch.proposal, sketch.lots.first_visit[lot]
    route, ahead, steps = paths.route[lot], paths.ahead[lot], steps_of(routes, paths.route[lot])
    only_cells_differ = new.route[0] == route and new.ahead[0] == ahead
    for at in range(steps):
        only_cells_differ &= new.option[at] == paths.option[first + at]
    push(sketch.agenda.changed_lots, lot)
    if not only_cells_differ:
        _book_lot(sketch, lot, -1.0)
        paths.route[lot], paths.ahead[lot], new.route[0], new.ahead[0] = new.route[0], new.ahead[0], route, ahead
        for at in range(sketch.lots.first_visit[lot + 1] - first):
            paths.cell[first + at], new.cell[at] = new.cell[at], paths.cell[first + at]
            paths.option[first + at], new.option[at] = new.option[at], paths.option[first + at]
        _book_lot(sketch, lot, 1.0)
        return
    rise, before = nothing(sketch), own_cost(sketch, lot)
    for at in range(steps):
        origin, target = paths.cell[first + at], new.cell[at]
        if origin != target:
            shift = sketch.only[target] - sketch.only[origin]
            rise += _book_step(sketch, lot, ahead, routes.first_step[route] + at, new.option[at], shift, 0.0)
            paths.cell[first + at], new.cell[at] = target, origin
            sketch.agenda.relieved |= 1 << origin
    sketch.stations.cost += total(rise) + own_cost(sketch, lot) - before


@kernel
def _add_units(sketch: Sketch, machine: int, first: int, end: int, more: Lanes) -> None:
    seats, stations = sketch.seats, sketch.stations
    rise = changes_cost(sketch, machine, first, end, more)
    for t in range(first, end):
        units = stations.units[machine, t] + more
        if seats.is_ruled[machine]:
            rise += rules_cost(sketch, machine, t, units) - rules_cost(sketch, machine, t, units - more)
        stations.units[machine, t], stations.present[machine, t] = units, units > 0.0
        stations.size[t] += more
        rise += _reprice(sketch, machine, t)
        sketch.agenda.tighter[machine, t] |= more < 0.0
        sketch.agenda.roomier[machine, t] |= more > 0.0
    stations.cost += total(rise)
    _note_change(sketch, machine)
    for rule in range(seats.first_rule[machine], seats.first_rule[machine + 1]):
        _note_change(sketch, seats.rule_other[rule])


@kernel
def move_unit(sketch: Sketch, machine: int, span: int, origin: int, target: int) -> None:
    """Sends one unit of a machine to another cell, for a span."""
    first, end = sketch.lots.span_first[span], sketch.lots.span_end[span]
    _add_units(sketch, machine, first, end, sketch.only[target] - sketch.only[origin])
    sketch.agenda.relieved |= 1 << origin


@kernel
def _copy_changes(sketch: Sketch, stations: Stations, paths: Paths, to_stations: Stations, to_paths: Paths) -> None:
    """Copies all that has changed since the last kick, and clears the agenda."""
    agenda, lots = sketch.agenda, sketch.lots
    while agenda.changed_machines.size:
        machine = pop(agenda.changed_machines)
        to_stations.excess[machine] = stations.excess[machine]
        for t in range(len(stations.size)):
            to_stations.units[machine, t] = stations.units[machine, t]
            to_stations.load[machine, t] = stations.load[machine, t]
            to_stations.escape[machine, t] = stations.escape[machine, t]
            to_stations.overflow_cost[machine, t] = stations.overflow_cost[machine, t]
            to_stations.present[machine, t] = stations.present[machine, t]
            to_stations.costly[machine, t] = stations.costly[machine, t]
            agenda.tighter[machine, t] = agenda.roomier[machine, t] = 0
    while agenda.changed_lots.size:
        copy_path(lots, pop(agenda.changed_lots), paths, to_paths)
    for t in range(len(stations.size)):
        to_stations.size[t] = stations.size[t]
    to_stations.cell_load[0], to_stations.cost, agenda.relieved = stations.cell_load[0], stations.cost, 0
    clear(agenda.held_lots)
    clear(agenda.held_machines)
    clear(agenda.lots)
    clear(agenda.machines)
    clear(agenda.unheard)


@kernel
def copy_path(lots: Lots, lot: int, source: Paths, target: Paths) -> None:
    """Copies the path of one lot."""
    target.route[lot], target.ahead[lot] = source.route[lot], source.ahead[lot]
    for visit in range(lots.first_visit[lot], lots.first_visit[lot + 1]):
        target.cell[visit], target.option[visit] = source.cell[visit], source.option[visit]


@kernel
def keep(sketch: Sketch) -> None:
    """Keeps all that has changed since the last kick."""
    _copy_changes(sketch, sketch.stations, sketch.paths, sketch.kept_stations, sketch.kept_paths)


@kernel
def take_back(sketch: Sketch) -> None:
    """Undoes all that has changed since the last kick."""
    changed = sketch.agenda.changed_machines
    for at in range(changed.size):
        push(sketch.quotes.stale, changed.items[at])
    _copy_changes(sketch, sketch.kept_stations, sketch.kept_paths, sketch.stations, sketch.paths)


@kernel
def remember_as_best(sketch: Sketch) -> None:
    """Puts the decisions aside."""
    sketch.best_cost = sketch.stations.cost
    for at in range(len(sketch.paths.memory)):
        sketch.best_paths.memory[at] = sketch.paths.memory[at]
    for machine in range(len(sketch.best_units)):
        for t in range(sketch.best_units.shape[1]):
            sketch.best_units[machine, t] = sketch.stations.units[machine, t]


@kernel
def _share_out_the_cost(sketch: Sketch) -> None:
    """Gives each stream its own cost, and a part of each overflow by the trips that it has at stake there."""
    routes, lots, paths, stations = sketch.routes, sketch.lots, sketch.paths, sketch.stations
    for stream in range(len(sketch.burden)):
        burden = 0.0
        for lot in range(lots.first_lot[stream], lots.first_lot[stream + 1]):
            burden += own_cost(sketch, lot)
            for at in range(steps_of(routes, paths.route[lot])):
                visit, escape = lots.first_visit[lot] + at, routes.escape[routes.first_step[paths.route[lot]] + at]
                machine, cell = routes.machine[paths.option[visit]], paths.cell[visit]
                for due in range(lots.first_due[lot], lots.end_due[lot]):
                    t, own = due - paths.ahead[lot], lots.pieces[lot, due] * escape
                    if stations.costly[machine, t] >> cell & 1 and own > 0:
                        share = own / max(own, in_lane(stations.escape[machine, t], cell))
                        burden += share * in_lane(stations.overflow_cost[machine, t], cell)
        sketch.burden[stream] = burden


@kernel
def return_to_best(sketch: Sketch) -> None:
    """Takes up the decisions that were put aside, and derives all else from them."""
    seats, stations, zero = sketch.seats, sketch.stations, nothing(sketch)
    machines, stretches = stations.units.shape
    stations.cost, stations.cell_load[0] = 0.0, zero
    for machine in range(machines):
        units = seats.first_unit[machine + 1] - seats.first_unit[machine]
        stations.excess[machine] = -units * seats.all_hours[machine]
        stations.cost += stretches * seats.rule_price * total(seats.least_units[machine])
        for t in range(stretches):
            stations.units[machine, t] = stations.load[machine, t] = stations.escape[machine, t] = zero
            stations.overflow_cost[machine, t] = stations.size[t] = zero
            stations.present[machine, t] = 0
    for machine in range(machines):
        for t in range(stretches):
            _add_units(sketch, machine, t, t + 1, sketch.best_units[machine, t])
    sketch.grouping_cost = stations.cost
    stations.cost += total(cell_hours_cost(seats, zero))
    for lot in range(len(sketch.paths.route)):
        copy_path(sketch.lots, lot, sketch.best_paths, sketch.paths)
        push(sketch.agenda.changed_lots, lot)
        _book_lot(sketch, lot, 1.0)
        sketch.homes[lot] = home_of(sketch, lot)
    keep(sketch)
    _share_out_the_cost(sketch)
