"""The figure that annealing lowers: the cost, or a goal over all objectives."""

import math

from vcms_plugins.models.shop.search.data import NO_CELL
from vcms_plugins.models.shop.search.filling import CAREFUL_MOVES
from vcms_plugins.models.shop.search.labour import least_to_rebalance, rebalance
from vcms_plugins.models.shop.search.state import (
    BOUGHT,
    CHANGES,
    COST,
    SHORT,
    STRAIN,
    UNCOVERED,
    UNCOVERED_COST,
    State,
    end_move,
)
from vcms_plugins.numerics.kernels.bundle import Floats
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def imbalance(s: State) -> float:
    m, hours, total = s.data.members, s.scratch.cell_hours, 0.0
    for t in range(s.data.periods):
        hours[:] = 0.0
        mean = 0.0
        for station in range(m.stations):
            if s.cell[t, station] != NO_CELL:
                own = s.load[t, station] / m.slowdown[t, m.member_of[station]]
                hours[s.cell[t, station]] += own
                mean += own / m.cells
        for cell in range(m.cells):
            total += abs(hours[cell] - mean)
    return total


@kernel
def _linear(s: State, weights: Floats, cost: float, unevenness: float) -> float:
    value = weights[0] * cost + weights[1] * s.totals[CHANGES] + weights[2] * unevenness
    return float(value + weights[3] * s.totals[SHORT] + weights[4] * s.totals[BOUGHT] + weights[5])


@kernel
def energy(s: State, pending: float) -> float:
    """`pending` is cost that is still to come. A goal's weights are scaled to money, and a limit that is
    broken costs its excess."""
    steering = s.steering
    cost = s.totals[COST] + s.totals[STRAIN] + s.totals[UNCOVERED_COST] + pending
    if steering.terms == 0:
        return float(cost)
    unevenness, worst, excess = imbalance(s), -math.inf, 0.0
    for term in range(steering.terms):
        worst = max(worst, _linear(s, steering.term[term], cost, unevenness))
    for limit in range(steering.limits):
        excess += max(0.0, _linear(s, steering.limit[limit], cost, unevenness))
    return float(steering.cost_weight * cost + worst + excess)


@kernel
def decide(s: State, ceiling: float) -> bool:
    """Keeps the move if the energy ends at or below the ceiling, and takes it back otherwise."""
    keep = energy(s, least_to_rebalance(s)) <= ceiling
    if keep:
        rebalance(s)
        keep = energy(s, 0.0) <= ceiling
        if s.totals[UNCOVERED] > 0 and not s.steering.soft:
            keep, s.style.careful = False, CAREFUL_MOVES
    end_move(s, keep)
    return keep
