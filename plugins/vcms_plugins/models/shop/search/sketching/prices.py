"""What a sketch pays for a machine's load and units, in all cells at once."""

from vcms_plugins.models.shop.search.sketching.sketch import Seats, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import Lanes, larger, look_up, rounded_down, smaller, where

FIRST_SHARE, STEEPNESS = 0.33, 1.6
"""The first hours to leave a station cost this share of the mean, since a real plan sends the cheapest ones.

The price then rises so steeply with the share of the load that leaves, up to the mean.
"""
_NO_HOURS = 1e-20


@kernel
def _queueing_cost(seats: Seats, machine: int, units: Lanes, load: Lanes, escape: Lanes) -> Lanes:
    """Gives the hours that jobs queue at each station. Its table goes on as a straight line."""
    queued = smaller(larger(units, 1.0), seats.first_unit[machine + 1] - seats.first_unit[machine])
    place = larger(load, 0.0) * seats.points_a_load[machine] / queued
    point = rounded_down(smaller(place, seats.points - 2))
    at = (queued + (seats.first_unit[machine] - 1)) * seats.points + point
    lower, upper = look_up(seats.queueing, at), look_up(seats.queueing, at + 1.0)
    return where(units > 0.0, lower + (place - point) * (upper - lower), load * seats.absence_price[machine] + escape)


@inner_kernel
def _trips_cost(factor: float, excess: Lanes, load: Lanes, escape: Lanes) -> Lanes:
    share = excess / larger(load, _NO_HOURS)
    return escape * share * smaller(factor * FIRST_SHARE + factor * STEEPNESS * share, 1.0)


@inner_kernel
def overflow_cost(sketch: Sketch, machine: int, t: int, units: Lanes, load: Lanes, escape: Lanes) -> Lanes:
    """Prices the load that a station's units have no hours for, as trips to another cell or partly as overtime.

    A sketch for the lead time prices the station's queue instead.
    """
    seats = sketch.seats
    if seats.has_queues:
        return _queueing_cost(seats, machine, units, load, escape)
    excess, factor = larger(load - units * seats.hours[machine, t], 0.0), sketch.trip_factor[machine, t]
    cost = _trips_cost(factor, excess, load, escape)
    if seats.overtime_hours[machine, t] > 0:
        overtime = smaller(excess, units * seats.overtime_hours[machine, t])
        trips = _trips_cost(factor, excess - overtime, load, escape)
        cost = smaller(cost, overtime * seats.overtime_cost[machine] + trips)
    return where(units > 0.0, cost, escape)


@kernel
def excess_change(sketch: Sketch, machine: int, hours: float) -> float:
    """Gives what more or fewer hours cost on a machine whose units are all full, in whichever cells they are."""
    excess = sketch.stations.excess[machine]
    return float(sketch.seats.excess_price * (max(0.0, excess + hours) - max(0.0, excess)))


@kernel
def cell_hours_cost(seats: Seats, hours: Lanes) -> Lanes:
    """Prices the hours by which each cell is below its least or above its most."""
    lacking, beyond = larger(seats.least_hours - hours, 0.0), larger(hours - seats.most_hours, 0.0)
    return where(seats.all_cells, seats.underload_price * lacking + seats.excess_price * beyond, 0.0)


@kernel
def rules_cost(sketch: Sketch, machine: int, t: int, units: Lanes) -> Lanes:
    """Prices the planner's rules that so many units of a machine would break in each cell."""
    seats, present = sketch.seats, units > 0.0
    broken = larger(seats.least_units[machine] - units, 0.0) + larger(units - seats.most_units[machine], 0.0)
    for rule in range(seats.first_rule[machine], seats.first_rule[machine + 1]):
        other = sketch.stations.present[seats.rule_other[rule], t]
        broken = where(present ^ other if seats.rule_joins[rule] else present & other, broken + 1.0, broken)
    return seats.rule_price * broken


@inner_kernel
def changes_cost(sketch: Sketch, machine: int, first: int, end: int, more: Lanes) -> Lanes:
    """Gives what it adds to the cost of changes if each cell has so many more units from `first` until `end`."""
    seats, units = sketch.seats, sketch.stations.units
    joining = units[machine, first] - (units[machine, first - 1] if first else seats.today[machine])
    cost = seats.change_cost[machine, first] * (larger(joining + more, 0.0) - larger(joining, 0.0))
    if end < units.shape[1]:
        joining = units[machine, end] - units[machine, end - 1]
        cost += seats.change_cost[machine, end] * (larger(joining - more, 0.0) - larger(joining, 0.0))
    return cost
