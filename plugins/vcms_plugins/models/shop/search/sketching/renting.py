"""While lots are repacked, a station has no units of its own, but rents those that it needs for all stretches.

It always rents the units that its load fills. It rents one more for the rest of its load, unless trips are cheaper.
So a cell may become too large, a machine may lack units, and too few may be left to fill the small cells up. Each of
these limits has a *fine*, which rises for as long as the limit is broken. *Stress* likewise rises on a dear overflow.
"""

from typing import NamedTuple

from vcms_plugins.models.shop.search.sketching.booking import nothing
from vcms_plugins.models.shop.search.sketching.prices import overflow_cost
from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.lanes import Lanes, lane_of_least, larger, least, rounded_down, smaller, total, where

# Prices are shares of the stake for a unit. Factors hold for one sweep over the lots.
_FIRST_RENT, _LAST_RENT = 0.07, 0.006
_LEAST_FINE, _LEAST_FILLING_FINE, _MOST_FINE = 0.16, 0.012, 10.0
_FINE_RISE, _FINE_FALL = 2.4, 0.79
_DEAR_OVERFLOW = 0.13
"""An overflow of this cost doubles its stress in the first sweep. That fades to nothing in the last."""
_STRESS_FALL, _LEAST_STRESS, _MOST_STRESS = 0.96, 1.6, 1000.0
_FILL_PRICE = 0.07
_ROUNDING = 1e-3
"""A load that exceeds its units by less than this share of one needs no further unit."""
_MACHINES_A_WORK = 4


class Needs(NamedTuple):
    """These are the units that a machine's load fills in each cell, and what the rest of it would cost in trips."""

    full: Lanes
    trips: Lanes
    fill: Lanes
    """This is the load in units, rounded part of the way up. Its price draws lots off a unit that is little used."""


@inner_kernel
def needs_with(sketch: Sketch, machine: int, lot: int, time: Lanes, setup: Lanes, escape: Lanes) -> Needs:
    """Gives a machine's needs if a lot were added to each cell with these hours and this cost of a piece's trip."""
    seats, lots, stations, peak, trips = sketch.seats, sketch.lots, sketch.stations, nothing(sketch), nothing(sketch)
    for t in range(len(stations.size)):
        load = stations.load[machine, t] + time * lots.pieces[lot, t] + setup * lots.setups[lot, t]
        peak = larger(peak, load * sketch.rentals.units_an_hour[machine, t] - _ROUNDING)
    full = rounded_down(smaller(peak, seats.first_unit[machine + 1] - seats.first_unit[machine] - 1))
    for t in range(len(stations.size)):
        load = stations.load[machine, t] + time * lots.pieces[lot, t] + setup * lots.setups[lot, t]
        at_stake = stations.escape[machine, t] + escape * lots.pieces[lot, t]
        trips += overflow_cost(sketch, machine, t, full, load, at_stake)
    rest = smaller(peak - full, 1.0)
    return Needs(full, trips, full + rest * (2.0 - rest))


@inner_kernel
def present_needs(sketch: Sketch, machine: int) -> Needs:
    """Gives the needs of a machine's load as it is."""
    return needs_with(sketch, machine, 0, nothing(sketch), nothing(sketch), nothing(sketch))


@kernel
def useful_units(sketch: Sketch, needs: Needs) -> Lanes:
    """Gives the units that each station would take if they were free."""
    return where(needs.trips > sketch.least_gain, needs.full + 1.0, needs.full)


@inner_kernel
def rent(sketch: Sketch, machine: int, needs: Needs, wanted: Lanes) -> None:
    """Gives each station the units that it fills, and one more if it wants more."""
    rentals, takes_another = sketch.rentals, wanted > needs.full
    more = where(takes_another, needs.full + 1.0, needs.full) - rentals.units[machine]
    rentals.units[machine] += more
    rentals.size[0] += more
    rentals.lacking[machine] += total(more)
    rentals.overflow_cost[machine], rentals.fill[machine] = where(takes_another, 0.0, needs.trips), needs.fill


@inner_kernel
def _price_of(sketch: Sketch, machine: int, more: Lanes, size: Lanes, lacking: Lanes) -> Lanes:
    """Gives the rent and the fines for so many units in each cell, but for a part that is the same for any number."""
    seats, rentals = sketch.seats, sketch.rentals
    price = rentals.rent * more + rentals.unit_fine[machine] * larger(lacking + more, 0.0)
    price += rentals.seat_fine[0] * larger(size + more - seats.most, 0.0)
    return price + rentals.filling_fine * larger(size + more - seats.fewest, 0.0)


@inner_kernel
def best_renting(sketch: Sketch, machine: int, needs: Needs, size: Lanes, lacking: Lanes) -> tuple[Lanes, Lanes]:
    """Gives how many more units each station would rent for these needs, and by how much its cost would rise.

    The cells are taken to have this size, and the machine to lack so many units.
    """
    rentals, stress, fewest = sketch.rentals, sketch.rentals.stress[machine], needs.full - sketch.rentals.units[machine]
    with_trips = _price_of(sketch, machine, fewest, size, lacking) + stress * needs.trips
    with_another = _price_of(sketch, machine, fewest + 1.0, size, lacking)
    present = _price_of(sketch, machine, nothing(sketch), size, lacking) + stress * rentals.overflow_cost[machine]
    rise = smaller(with_trips, with_another) - present + rentals.fill_price * (needs.fill - rentals.fill[machine])
    return where(with_another < with_trips, fewest + 1.0, fewest), rise


@kernel
def begin_renting(sketch: Sketch, stake: float) -> None:
    """Lets each station rent all that it can use, with no fines or stress yet."""
    seats, rentals, zero = sketch.seats, sketch.rentals, nothing(sketch)
    rentals.size[0], rentals.seat_fine[0] = zero, zero
    rentals.filling_fine, rentals.fill_price = 0.0, _FILL_PRICE * stake
    for machine in range(len(rentals.units)):
        rentals.units[machine], rentals.stress[machine], rentals.unit_fine[machine] = zero, zero, 0.0
        rentals.lacking[machine] = seats.first_unit[machine] - seats.first_unit[machine + 1]
        needs = present_needs(sketch, machine)
        rent(sketch, machine, needs, useful_units(sketch, needs))


@kernel
def review_rentals(sketch: Sketch) -> None:
    """Lets one station of each machine rent or return a unit, if that pays at the present prices."""
    rentals = sketch.rentals
    for machine in range(len(rentals.units)):
        needs, lacking = present_needs(sketch, machine), nothing(sketch) + rentals.lacking[machine]
        more, rise = best_renting(sketch, machine, needs, rentals.size[0], lacking)
        if least(rise) < 0:
            rent(sketch, machine, needs, rentals.units[machine] + more * sketch.only[lane_of_least(rise)])
    sketch.work += 1 + len(rentals.units) // _MACHINES_A_WORK


@kernel
def _lacking_to_fill(sketch: Sketch) -> float:
    """Gives how many units too few are left to bring all cells up to their least size."""
    seats = sketch.seats
    seated = total(where(seats.all_cells, larger(sketch.rentals.size[0], seats.fewest), 0.0))
    return max(0.0, float(seated - seats.first_unit[len(sketch.rentals.units)]))


@kernel
def units_beyond_limits(sketch: Sketch) -> float:
    """Gives by how many units all limits together are broken."""
    rentals = sketch.rentals
    beyond = _lacking_to_fill(sketch) + total(larger(rentals.size[0] - sketch.seats.most, 0.0))
    for machine in range(len(rentals.units)):
        beyond += max(0.0, rentals.lacking[machine])
    return float(beyond)


@kernel
def _next_fine(fine: float, excess: float, lowest: float, stake: float) -> float:
    return min(max(fine * (_FINE_RISE if excess > 0 else _FINE_FALL), lowest * stake), _MOST_FINE * stake)


@kernel
def adjust_prices(sketch: Sketch, left: float, stake: float) -> None:
    """Sets the prices for the next sweep, with this share of the sweeps left."""
    rentals, fine = sketch.rentals, sketch.rentals.seat_fine[0]
    rentals.rent = (_LAST_RENT + left * (_FIRST_RENT - _LAST_RENT)) * stake
    fine = where(rentals.size[0] > sketch.seats.most, fine * _FINE_RISE, fine * _FINE_FALL)
    rentals.seat_fine[0] = smaller(larger(fine, _LEAST_FINE * stake), _MOST_FINE * stake)
    rentals.filling_fine = _next_fine(rentals.filling_fine, _lacking_to_fill(sketch), _LEAST_FILLING_FINE, stake)
    for machine in range(len(rentals.units)):
        rentals.unit_fine[machine] = _next_fine(
            rentals.unit_fine[machine], rentals.lacking[machine], _LEAST_FINE, stake
        )
        dearness = smaller(rentals.overflow_cost[machine] / (_DEAR_OVERFLOW * stake), 1.0)
        stress = rentals.stress[machine] * (_STRESS_FALL + where(sketch.focus.cells, left * dearness, 0.0))
        rentals.stress[machine] = smaller(larger(stress, _LEAST_STRESS), _MOST_STRESS)
