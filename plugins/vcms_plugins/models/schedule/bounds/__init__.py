"""Lower bounds on the objectives of a schedule, which take moments at any size."""

import math
from collections.abc import Mapping

import numpy as np

from vcms_api import Goal, Linear
from vcms_plugins.models.schedule.bounds.chains import Chains
from vcms_plugins.models.schedule.bounds.clocks import Clocks
from vcms_plugins.models.schedule.bounds.pools import least_lateness, pools_of
from vcms_plugins.models.schedule.bounds.steps import Steps
from vcms_plugins.models.schedule.problem import ScheduleProblem

__all__ = ["goal_bound", "lower_bounds"]

_BUSIEST_POOLS = 6
"""So many pools are asked for their lateness and lead time, which take longer to work out than their makespan."""
_ROUNDING = 1e-6


def lower_bounds(problem: ScheduleProblem) -> dict[str, float]:
    """Gives, for each objective, a value below which no schedule of the problem can be."""
    floor = problem.floor
    if not floor.jobs:
        return dict.fromkeys(("lateness", "lead_time", "makespan", "setups", "handovers", "loans"), 0.0)
    steps = Steps(problem)
    clocks = Clocks(floor, steps.rough_makespan())
    chains = Chains(floor, steps, clocks)
    pools = sorted(pools_of(floor, steps, chains, clocks), key=lambda pool: -pool.makespan)
    busiest = pools[:_BUSIEST_POOLS]
    release, due, weight = np.array([(job.release, job.due, job.weight) for job in floor.jobs]).T
    makespan = max([float(chains.done.max()), *(pool.makespan for pool in busiest)])
    is_whole = not floor.heads and clocks.never_close and steps.are_whole()
    return {
        "lateness": least_lateness(busiest, chains, due, weight),
        "lead_time": least_lateness(busiest, chains, release, np.ones_like(weight)) / len(floor.jobs),
        "makespan": float(math.ceil(makespan - _ROUNDING)) if is_whole else makespan,
        "setups": steps.least_setups(),
        "handovers": float(steps.leaves_its_cell.sum()),
        "loans": steps.least_loans(),
    }


def goal_bound(goal: Goal, bounds: Mapping[str, float]) -> float:
    """Gives the bound on a goal that follows from lower bounds on the objectives, or minus infinity if none does."""
    return max(_term_bound(term, bounds) for term in goal.terms)


def _term_bound(term: Linear, bounds: Mapping[str, float]) -> float:
    weights = {name: weight for name, weight in term.weights.items() if weight}
    if any(weight < 0 or name not in bounds for name, weight in weights.items()):
        return -math.inf
    return Linear(weights, term.constant).value(bounds)
