"""Works out how soon the held operations can be done, since only a rule may delay them."""

import math
from typing import NamedTuple

from ortools.sat.python import cp_model

from vcms_api import Goal, Job, Linear, Plan
from vcms_plugins.models.schedule.intervals.formulation import HELD, Deadlines, Formulation
from vcms_plugins.models.schedule.intervals.goals import WholeGoal
from vcms_plugins.models.schedule.intervals.layout import Layout
from vcms_plugins.models.schedule.intervals.pursuit import solver_for
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.numerics.cp_sat import solve_watched

_SHARE = 0.5
"""This takes at most such a share of the time."""
_ON_TIME = 1e-4
"""A held operation that starts so many hours late is on time, as it is for the scorer."""
_DELAYED = (
    "Some held operations are delayed. cpsat could not show that the rules force all of that delay, "
    "so compare with the solver search."
)


class Holding(NamedTuple):
    """What the held operations ask of all formulations."""

    for_plans: Deadlines
    for_bounds: Deadlines
    plan: Plan | None = None
    """A schedule that keeps them."""


def least_delay(job: Job, problem: ScheduleProblem, layout: Layout) -> Holding | None:
    """Gives the held operations' times in a schedule that has them soonest, or None if it finds no schedule.

    If one is delayed, other schedules might delay another instead. Bounds then allow any delay.
    """
    held = {step.key: step.earliest for step in layout.steps if step.held}
    if not held:
        return Holding({}, {})
    formulation = Formulation(layout, {}, is_relaxed=False, most_duties=layout.most_duties)
    WholeGoal(formulation.model, formulation.objectives, Goal((Linear({HELD: 1.0}),)), at_most=math.inf)
    formulation.hint(job.start)
    solver = solver_for(job, _SHARE * job.seconds_left())
    status = solve_watched(solver, formulation.model, job.should_stop, lambda solution: None)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    plan = problem.to_plan(*formulation.rows(list(solver.response_proto.solution)))
    times = {(row.order, row.operation): (row.start, row.end) for row in plan.schedule}
    is_on_time = all(times[key][0] <= start + _ON_TIME for key, start in held.items())
    if not is_on_time and (layout.has_labour or status != cp_model.OPTIMAL):
        job.warn(_DELAYED)
    for_bounds = {key: (times[key][0], math.inf) for key in held if is_on_time}
    return Holding({key: times[key] for key in held}, for_bounds, plan)
