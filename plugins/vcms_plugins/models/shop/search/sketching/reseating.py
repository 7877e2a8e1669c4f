"""Finds the units of a sketch that would do more good in another cell, and keeps the cells' sizes as they move."""

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY
from vcms_plugins.models.shop.search.sketching.booking import move_unit, nothing
from vcms_plugins.models.shop.search.sketching.prices import changes_cost, overflow_cost, rules_cost
from vcms_plugins.models.shop.search.sketching.sketch import BARRED, Sketch
from vcms_plugins.numerics.kernels.compiling import inner_kernel, kernel
from vcms_plugins.numerics.kernels.dice import below
from vcms_plugins.numerics.kernels.lanes import Lanes, first_lane, in_lane, lane_of_least, larger, least, smaller, where
from vcms_plugins.numerics.kernels.pile import pop, push

_MACHINES_A_WORK = 32
"""A pass over the quotes of so many machines takes as long as the search for one path."""


@kernel
def some_noise(sketch: Sketch) -> Lanes:
    """Draws a figure for each cell from the exponential distribution."""
    return sketch.noise[below(sketch.dice, len(sketch.noise))]


@inner_kernel
def _rise_with(sketch: Sketch, machine: int, t: int, more: float) -> Lanes:
    stations = sketch.stations
    units, load, escape = stations.units[machine, t], stations.load[machine, t], stations.escape[machine, t]
    rise = overflow_cost(sketch, machine, t, units + more, load, escape) - stations.overflow_cost[machine, t]
    if sketch.seats.is_ruled[machine]:
        rise += rules_cost(sketch, machine, t, units + more) - rules_cost(sketch, machine, t, units)
    return rise


@kernel
def update_quotes(sketch: Sketch) -> None:
    """Works out the quotes that are stale."""
    quotes, lots, one = sketch.quotes, sketch.lots, nothing(sketch) + 1.0
    while quotes.stale.size:
        machine = pop(quotes.stale)
        for span in range(len(lots.span_first)):
            first, end = lots.span_first[span], lots.span_end[span]
            quotes.more[span, machine] = changes_cost(sketch, machine, first, end, one)
            quotes.less[span, machine] = changes_cost(sketch, machine, first, end, 0.0 - one)
        for t in range(len(sketch.stations.size)):
            more = where(sketch.seats.all_cells, _rise_with(sketch, machine, t, 1.0), BARRED)
            less = where(sketch.stations.present[machine, t], _rise_with(sketch, machine, t, -1.0), BARRED)
            for span in range(len(lots.span_first)):
                if lots.span_first[span] <= t < lots.span_end[span]:
                    quotes.more[span, machine] += more
                    quotes.less[span, machine] += less
        for span in range(len(lots.span_first)):
            quotes.least_more[span, machine] = least(quotes.more[span, machine])
            quotes.least_less[span, machine] = least(quotes.less[span, machine])
        sketch.work += 1


@kernel
def leeway(sketch: Sketch, span: int) -> tuple[int, int]:
    """Gives the cells that have room for another unit throughout a span, and those that can spare one."""
    seats = sketch.seats
    has_room = can_spare = seats.all_cells
    for t in range(sketch.lots.span_first[span], sketch.lots.span_end[span]):
        has_room &= sketch.stations.size[t] < seats.most
        can_spare &= sketch.stations.size[t] > seats.fewest
    return has_room, can_spare


@kernel
def counter_move(
    sketch: Sketch, machine: int, span: int, origin: int, target: int, noise: float
) -> tuple[float, int, int, int]:
    """Finds the unit that best makes way for one that moves, or takes its place, if the cells' sizes demand that.

    Gives the cost, and that unit's machine, origin and target. The quotes must be up to date.
    """
    quotes, held = sketch.quotes, sketch.agenda.held_machines.holds
    has_room, can_spare = leeway(sketch, span)
    fits, is_spare = has_room >> target & 1, can_spare >> origin & 1
    if fits and is_spare:
        return 0.0, NOBODY, origin, target
    cheapest, whose = nothing(sketch) + BARRED, nothing(sketch)
    for other in range(len(held)):
        more, less = quotes.more[span, other], quotes.less[span, other]
        fixed = in_lane(more, origin) if fits else in_lane(less, target)
        if noise > 0:
            fixed += noise * in_lane(some_noise(sketch), target)
        cost = (less if fits else more) + (BARRED if other == machine or held[other] else fixed)
        cheapest, whose = smaller(cheapest, cost), where(cost < cheapest, other, whose)
    sketch.work += 1 + len(held) // _MACHINES_A_WORK
    if fits:
        cheapest = where((can_spare | 1 << target) & ~(1 << origin), cheapest, BARRED)
    else:
        cheapest = where(((has_room if is_spare else 0) | 1 << origin) & ~(1 << target), cheapest, BARRED)
    cell = lane_of_least(cheapest)
    return least(cheapest), int(in_lane(whose, cell)), cell if fits else target, origin if fits else cell


@kernel
def reseat(sketch: Sketch, machine: int) -> None:
    """Makes the best move of one of a machine's units, for the first span in which any gains enough."""
    quotes = sketch.quotes
    update_quotes(sketch)
    for span in range(len(sketch.lots.span_first)):
        more, less, ceiling = quotes.more[span, machine], quotes.less[span, machine], -sketch.least_gain
        targets = more + quotes.least_less[span, machine] < ceiling
        best, counter = (NOBODY, NOBODY), (NOBODY, NOBODY, NOBODY)
        while targets:
            target, can_spare = first_lane(targets), leeway(sketch, span)[1]
            targets &= targets - 1
            for origins in (can_spare, ~can_spare):
                costs = where(origins & ~(1 << target), less, BARRED)
                cost = least(costs) + in_lane(more, target)
                if cost < ceiling:
                    origin = lane_of_least(costs)
                    further, other, left, joined = counter_move(sketch, machine, span, origin, target, 0.0)
                    if cost + further < ceiling:
                        ceiling, best, counter = cost + further, (origin, target), (other, left, joined)
        if best[0] != NOBODY:
            move_unit(sketch, machine, span, best[0], best[1])
            if counter[0] != NOBODY:
                move_unit(sketch, counter[0], span, counter[1], counter[2])
            return


@kernel
def offer_freed_seats(sketch: Sketch) -> None:
    """Lists the machines that may now gain by a seat in a cell that was relieved."""
    quotes, agenda = sketch.quotes, sketch.agenda
    update_quotes(sketch)
    seat_price = nothing(sketch) + BARRED
    for machine in range(len(sketch.stations.units)):
        seat_price = smaller(seat_price, quotes.less[0, machine] + quotes.least_more[0, machine])
    seat_price = where(leeway(sketch, 0)[0], 0.0, larger(seat_price, 0.0))
    for machine in range(len(sketch.stations.units)):
        least_cost = quotes.more[0, machine] + seat_price + quotes.least_less[0, machine]
        if (least_cost < -sketch.least_gain) & agenda.relieved:
            push(agenda.machines, machine)
    sketch.work += 1 + len(sketch.stations.units) // _MACHINES_A_WORK
    agenda.relieved = 0
