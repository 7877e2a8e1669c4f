"""A sketch as arrays, and its cost."""

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice

_FIRST_SHARE = 0.6
"""The first hours to leave a station cost only this share of the mean, since a real plan finds the cheapest ones."""
_AHEAD_SHARE = 0.8
"""Making a peak's work earlier costs about this share of sending it elsewhere."""
_ROUNDING_HOURS = 1e-6
_DRAWS = 4096
"""So many draws of the exponential distribution are made in advance, since a logarithm takes as long as a move."""


class Seats(Bundle):
    """These are the machines that are in cells, with their hours and what their units cost in each cell."""

    cells: int
    fewest: int  # units a cell
    most: int
    first_unit: Ints
    machine_of: Ints  # [unit]
    hours: Floats  # [machine, stretch] a unit
    all_hours: Floats  # [machine] a unit, in all stretches together
    overtime_hours: Floats
    overtime_cost: Floats
    excess_price: float
    """This is the price of an hour for which no unit in any cell has room."""

    has_queues: bool
    """Whether the sketch is for the lead time. All its costs are then hours of jobs."""
    queueing: Floats  # [unit, point] the hours that jobs queue at a station with the machine's units up to this one
    points_an_hour: Floats  # [unit]
    absence_price: Floats  # [machine] of an hour in a cell that has no unit

    limits_hours: bool
    least_hours: float  # a cell
    most_hours: float
    underload_price: float

    is_free: bool
    """Whether no rule and no cost of change bears on any unit."""
    today: Ints  # [machine, cell]
    change_cost: Floats  # [machine]
    least_units: Ints  # [machine, cell] by the planner's rules
    most_units: Ints
    first_rule: Ints  # [machine]
    rule_other: Ints
    rule_joins: Flags  # together, or else apart
    rule_price: float


class Routes(Bundle):
    """These are the routes, with only those steps that must be done in a cell."""

    first_step: Ints
    crossing_cost: Floats  # a piece
    is_linked: Flags  # [step] whether it costs a crossing to come to it from another cell
    first_option: Ints
    machine: Ints  # [option]
    time: Floats
    setup: Floats
    running_cost: Floats  # a piece, above the step's least


class Lots(Bundle):
    """A stream's demand of all periods is one lot, or a few equal ones if it is large."""

    first_lot: Ints  # [stream]
    first_route: Ints
    end_route: Ints
    may_visit: Flags  # [stream, cell]
    stream_of: Ints  # [lot]
    first_visit: Ints  # room for the steps of its longest route
    pieces: Floats
    setups: Floats
    shares: Floats  # [lot, stretch] of its hours


class Sketch(Bundle):
    """After the problem come the decisions, which lie in `memory`. The rest follows from them."""

    seats: Seats
    routes: Routes
    lots: Lots
    dice: Dice
    draws: Floats

    memory: Ints
    unit_cell: Ints
    route: Ints  # [lot]
    cell: Ints  # [visit]
    option: Ints

    cost: float
    units: Ints  # [machine, cell]
    size: Ints  # [cell]
    load: Floats  # [machine, cell, stretch]
    escape: Floats  # [machine, cell] what the trips would cost if all of that load went to another cell
    overflow_cost: Floats
    excess: Floats  # [machine] its load less the hours of all its units
    cell_load: Floats

    new_cell: Ints  # [step] the path that a move proposes
    new_option: Ints
    old_route: Ints  # the decisions before a move
    old_cell: Ints
    old_option: Ints


def new_sketch(seats: Seats, routes: Routes, lots: Lots, dice: Dice) -> Sketch:
    """Gives a sketch with no decisions in it yet."""
    sizes = [len(seats.machine_of), len(lots.pieces), int(lots.first_visit[-1]), int(lots.first_visit[-1])]
    memory = np.zeros(sum(sizes), dtype=np.int64)
    unit_cell, route, cell, option = np.split(memory, np.cumsum(sizes)[:-1])
    steps = int(np.diff(lots.first_visit).max())
    return Sketch(
        seats=seats,
        routes=routes,
        lots=lots,
        dice=dice,
        draws=-np.log((np.arange(_DRAWS) + 0.5) / _DRAWS),
        memory=memory,
        unit_cell=unit_cell,
        route=route,
        cell=cell,
        option=option,
        cost=0.0,
        units=np.zeros_like(seats.today),
        size=np.zeros(seats.cells, dtype=np.int64),
        load=np.zeros((*seats.today.shape, seats.hours.shape[1])),
        escape=np.zeros(seats.today.shape),
        overflow_cost=np.zeros(seats.today.shape),
        excess=np.zeros_like(seats.all_hours),
        cell_load=np.zeros(seats.cells),
        new_cell=np.zeros(steps, dtype=np.int64),
        new_option=np.zeros(steps, dtype=np.int64),
        old_route=np.zeros_like(route),
        old_cell=np.zeros_like(cell),
        old_option=np.zeros_like(option),
    )


@kernel
def _queueing_cost(sketch: Sketch, machine: int, cell: int, units: int, hours: float) -> float:
    """Gives the hours that jobs queue at a station with so much more load. Its table goes on as a straight line."""
    seats, load = sketch.seats, max(0.0, sketch.load[machine, cell, 0] + hours)
    if units == 0:
        return float(load * seats.absence_price[machine])
    row = seats.first_unit[machine] + units - 1
    place = load * seats.points_an_hour[row]
    point = int(min(place, seats.queueing.shape[1] - 2))
    lower, upper = seats.queueing[row, point], seats.queueing[row, point + 1]
    return float(lower + (place - point) * (upper - lower))


@kernel
def overflow_cost(sketch: Sketch, machine: int, cell: int, units: int, lot: int, hours: float, trips: float) -> float:
    """Prices the load that a station's units would have no hours for, with so many more hours and trips of a lot.

    That load is done in overtime while this is cheaper, and then elsewhere. A peak that earlier stretches have room
    for counts only in part. A sketch for the lead time prices the station's queue instead.
    """
    seats, escape = sketch.seats, sketch.escape[machine, cell] + trips
    if seats.has_queues:
        return _queueing_cost(sketch, machine, cell, units, hours) + (escape if units == 0 else 0.0)
    if units == 0:
        return float(escape)
    load = behind = overdue = peaks = 0.0
    for stretch in range(seats.hours.shape[1]):
        own = sketch.load[machine, cell, stretch] + hours * sketch.lots.shares[lot, stretch]
        above = own - units * seats.hours[machine, stretch]
        load, behind, peaks = load + own, behind + above, peaks + max(0.0, above)
        overdue = max(overdue, behind)
    if peaks <= _ROUNDING_HOURS:
        return 0.0
    excess, cost = overdue + _AHEAD_SHARE * (peaks - overdue), 0.0
    if seats.overtime_cost[machine] * load < _FIRST_SHARE * escape:
        overtime = min(excess, units * seats.overtime_hours[machine])
        cost, excess = overtime * seats.overtime_cost[machine], excess - overtime
    share = excess / load
    return float(cost + escape * share * (_FIRST_SHARE + (1 - _FIRST_SHARE) * share))


@kernel
def excess_change(sketch: Sketch, machine: int, hours: float) -> float:
    """Gives what more or fewer hours cost on a machine whose units are all full, in whichever cells they are."""
    excess = sketch.excess[machine]
    return float(sketch.seats.excess_price * (max(0.0, excess + hours) - max(0.0, excess)))


@kernel
def cell_hours_cost(seats: Seats, hours: float) -> float:
    """Prices the hours by which a cell is below its least or above its most."""
    lacking, beyond = max(0.0, seats.least_hours - hours), max(0.0, hours - seats.most_hours)
    return float(seats.underload_price * lacking + seats.excess_price * beyond)


@kernel
def _seat_cost(sketch: Sketch, machine: int, cell: int, units: int) -> float:
    """Gives the cost of the changes, and the price of the broken rules, if a cell had so many units of a machine."""
    seats = sketch.seats
    broken = max(0, seats.least_units[machine, cell] - units) + max(0, units - seats.most_units[machine, cell])
    for rule in range(seats.first_rule[machine], seats.first_rule[machine + 1]):
        is_there, other_is_there = units > 0, sketch.units[seats.rule_other[rule], cell] > 0
        broken += is_there != other_is_there if seats.rule_joins[rule] else is_there and other_is_there
    return float(seats.rule_price * broken + seats.change_cost[machine] * max(0, units - seats.today[machine, cell]))


@kernel
def units_change(sketch: Sketch, machine: int, cell: int, more: int) -> float:
    """Gives what it would cost if a cell had so many more units of a machine."""
    units = sketch.units[machine, cell] + more
    change = overflow_cost(sketch, machine, cell, units, 0, 0.0, 0.0)
    if not sketch.seats.is_free:
        change += _seat_cost(sketch, machine, cell, units) - _seat_cost(sketch, machine, cell, units - more)
    return float(change - sketch.overflow_cost[machine, cell])


@kernel
def add_units(sketch: Sketch, machine: int, cell: int, more: int) -> None:
    """Gives a cell so many more units of a machine, and brings the cost up to date."""
    sketch.cost += units_change(sketch, machine, cell, more)
    sketch.units[machine, cell] += more
    sketch.size[cell] += more
    sketch.overflow_cost[machine, cell] = overflow_cost(sketch, machine, cell, sketch.units[machine, cell], 0, 0.0, 0.0)


@kernel
def steps_of(routes: Routes, route: int) -> int:
    """Gives the number of a route's steps."""
    return int(routes.first_step[route + 1] - routes.first_step[route])


@kernel
def is_linked(routes: Routes, route: int, step: int) -> bool:
    """Tells whether it costs a crossing to come to a route's step from another cell."""
    return bool(routes.is_linked[routes.first_step[route] + step])


@kernel
def neighbours(cells: Ints, at: int, first: int, end: int) -> int:
    """Counts the steps just before and after a step that are in its cell. Each would be a trip, if the step left."""
    return int(at > first and cells[at - 1] == cells[at]) + int(at + 1 < end and cells[at + 1] == cells[at])


@kernel
def hours_of(sketch: Sketch, lot: int, option: int) -> float:
    """Gives the hours that a lot takes at one option."""
    lots, routes = sketch.lots, sketch.routes
    return float(lots.pieces[lot] * routes.time[option] + lots.setups[lot] * routes.setup[option])


@kernel
def book_lot(sketch: Sketch, lot: int, sign: float) -> None:
    """Adds a lot to the loads and the cost, or takes it out of them if the sign is negative."""
    seats, routes, pieces = sketch.seats, sketch.routes, sign * sketch.lots.pieces[lot]
    first = sketch.lots.first_visit[lot]
    end = first + steps_of(routes, sketch.route[lot])
    trip, change = pieces * routes.crossing_cost[sketch.route[lot]], 0.0
    for visit in range(first, end):
        option, cell = sketch.option[visit], sketch.cell[visit]
        machine, hours = routes.machine[option], sign * hours_of(sketch, lot, option)
        trips = trip * neighbours(sketch.cell, visit, first, end)
        cost = overflow_cost(sketch, machine, cell, sketch.units[machine, cell], lot, hours, trips)
        change += cost - sketch.overflow_cost[machine, cell] + excess_change(sketch, machine, hours)
        change += pieces * routes.running_cost[option]
        if visit > first and sketch.cell[visit - 1] != cell and is_linked(routes, sketch.route[lot], visit - first):
            change += trip
        if seats.limits_hours:
            before = sketch.cell_load[cell]
            change += cell_hours_cost(seats, before + hours) - cell_hours_cost(seats, before)
            sketch.cell_load[cell] += hours
        for stretch in range(seats.hours.shape[1]):
            sketch.load[machine, cell, stretch] += hours * sketch.lots.shares[lot, stretch]
        sketch.escape[machine, cell] += trips
        sketch.overflow_cost[machine, cell] = cost
        sketch.excess[machine] += hours
    sketch.cost += change


@kernel
def recount(sketch: Sketch) -> None:
    """Derives the loads and the cost from the decisions."""
    seats = sketch.seats
    sketch.cost = seats.cells * cell_hours_cost(seats, 0.0)
    for machine in range(len(sketch.units)):
        sketch.excess[machine] = (seats.first_unit[machine] - seats.first_unit[machine + 1]) * seats.all_hours[machine]
        for cell in range(seats.cells):
            sketch.units[machine, cell] = sketch.size[cell] = 0
            sketch.escape[machine, cell] = sketch.overflow_cost[machine, cell] = sketch.cell_load[cell] = 0.0
            for stretch in range(seats.hours.shape[1]):
                sketch.load[machine, cell, stretch] = 0.0
            sketch.cost += seats.rule_price * seats.least_units[machine, cell]
    for unit in range(len(sketch.unit_cell)):
        add_units(sketch, seats.machine_of[unit], sketch.unit_cell[unit], 1)
    for lot in range(len(sketch.route)):
        book_lot(sketch, lot, 1.0)
