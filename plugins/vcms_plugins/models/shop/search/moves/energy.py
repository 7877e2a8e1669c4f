"""The figure that annealing lowers: the cost, or a goal over all objectives."""

import math

from vcms_plugins.models.shop.search.bookkeeping.additions import price_of_broken_limits
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL
from vcms_plugins.models.shop.search.bookkeeping.labour import least_to_rebalance, rebalance
from vcms_plugins.models.shop.search.bookkeeping.state import (
    BOUGHT,
    CHANGES,
    COST,
    JOB_HOURS,
    SHORT,
    STRAIN,
    UNCOVERED,
    UNCOVERED_COST,
    UNDERLOAD,
    State,
    end_move,
)
from vcms_plugins.models.shop.search.bookkeeping.workload import book_underload
from vcms_plugins.models.shop.search.planning.filling import CAREFUL_MOVES
from vcms_plugins.numerics.kernels.bundle import Floats
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def imbalance(state: State) -> float:
    """Gives the hours by which the cells' loads differ from their mean, over all periods."""
    members, hours, total = state.data.members, state.scratch.cell_hours, 0.0
    for t in range(state.data.periods):
        hours[:] = 0.0
        mean = 0.0
        for station in range(members.stations):
            if state.cell[t, station] != NO_CELL:
                own = state.load[t, station] / members.slowdown[t, members.member_of[station]]
                hours[state.cell[t, station]] += own
                mean += own / members.cells
        for cell in range(members.cells):
            total += abs(hours[cell] - mean)
    return total


@kernel
def _linear(state: State, weights: Floats, cost: float, unevenness: float) -> float:
    """Gives one term or limit of the goal. Its weights are for cost, changes, imbalance, short, bought and the jobs'
    hours, and then a constant."""
    value = weights[0] * cost + weights[1] * state.totals[CHANGES] + weights[2] * unevenness
    value += weights[3] * state.totals[SHORT] + weights[4] * state.totals[BOUGHT]
    return float(value + weights[5] * state.totals[JOB_HOURS] + weights[6])


@kernel
def energy(state: State, pending: float) -> float:
    """Gives the energy, with `pending` as cost that is still to come. A goal's weights are scaled to money, and a
    limit that is broken costs its excess."""
    steering = state.steering
    cost = state.totals[COST] + state.totals[STRAIN] + state.totals[UNCOVERED_COST] + pending
    lack = steering.underload_price * state.totals[UNDERLOAD] + price_of_broken_limits(state)
    if steering.terms == 0:
        return float(cost + lack)
    unevenness, worst, excess = imbalance(state), -math.inf, 0.0
    for term in range(steering.terms):
        worst = max(worst, _linear(state, steering.term[term], cost, unevenness))
    for limit in range(steering.limits):
        excess += max(0.0, _linear(state, steering.limit[limit], cost, unevenness))
    return float(steering.cost_weight * cost + worst + excess + lack)


@kernel
def decide(state: State, ceiling: float) -> bool:
    """Keeps the move if the energy ends at or below the ceiling, and takes it back otherwise."""
    book_underload(state)
    keep = energy(state, least_to_rebalance(state)) <= ceiling
    if keep:
        rebalance(state)
        keep = energy(state, 0.0) <= ceiling
        if state.totals[UNCOVERED] > 0 and not state.steering.soft:
            keep, state.style.careful = False, CAREFUL_MOVES
    end_move(state, keep)
    return keep
