"""The stages of a job: plans and bounds for its goal, and then the ties."""

import math
import time
from contextlib import suppress

from vcms_api import Goal, Infeasible, InputError, Job, Linear, Plan
from vcms_plugins.models.schedule.bounds import goal_bound, lower_bounds
from vcms_plugins.models.schedule.intervals.formulation import Formulation
from vcms_plugins.models.schedule.intervals.holding import Holding, least_delay
from vcms_plugins.models.schedule.intervals.layout import WEEK, Layout, too_large
from vcms_plugins.models.schedule.intervals.pursuit import Pursuit
from vcms_plugins.models.schedule.intervals.steps import steps_of
from vcms_plugins.models.schedule.problem import ScheduleProblem

_MOST_OPERATIONS = 2000
_MOST_WITHOUT_A_START = 8
"""With people and more operations, CP-SAT is slow to find any schedule, so it begins from a dispatched one."""
_HORIZON_OVER_A_PLAN, _HORIZON_OVER_THE_BOUND = 1.25, 2.5
"""Calendars are laid out for a week more than this multiple of the work's span, in a known plan or else at least."""
_MOST_HORIZONS, _HORIZON_GROWTH = 4, 3
_FIRST_SHARE = 0.5
"""Of plans and bounds, whichever is looked for first gets at most this share of the time."""
_TIES = (Linear({"handovers": 1.0, "loans": 1.0}), Linear({"lead_time": 1.0}))
_KEPT_FOR_TIES = 0.15
_LEAST_SECONDS_A_TIE = 2.0
"""A tie gets as long as the goal took, or at least so many seconds, if the time limit allows."""

_TWO_SIDED = "The goal rewards a worse figure in some objective, so cpsat gives no bound and no proof for it."
_LABOUR = (
    "cpsat cannot hold the rule of labour exactly. Its schedules give an operation at most {duties}, and its "
    "bound counts only the people's hours. The solver search may find a better schedule."
)


class ScheduleIntervals:
    """Making this form raises InputError if the shop has too many operations."""

    def __init__(self, problem: ScheduleProblem) -> None:
        if problem.operation_count > _MOST_OPERATIONS:
            raise too_large(f"it has {problem.operation_count:,} operations, and {_MOST_OPERATIONS:,} are the most")
        self._problem = problem

    def run(self, job: Job, *, breaks_ties: bool) -> None:
        """Reports plans and bounds. With `breaks_ties`, the first objective alone is followed by the usual ties."""
        has_ties = breaks_ties and len(job.objectives) == 1 and job.goal.only_objective == "lateness"
        _Stages(job, self._problem).run(has_ties)


class _Stages:
    def __init__(self, job: Job, problem: ScheduleProblem) -> None:
        self._job, self._problem = job, problem
        self._steps, self._bounds = steps_of(problem), lower_bounds(problem)
        self._holding: Holding | None = None
        self._kept = 0.0
        """So many of the job's seconds are for later stages."""

    def run(self, has_ties: bool) -> None:
        job, began = self._job, time.monotonic()
        if job.best() is None and self._problem.floor.heads and len(self._steps) > _MOST_WITHOUT_A_START:
            job.form("search").run(job, iterations=0, stop_when_settled=False)
        known = job.best()
        pursuit = Pursuit(job, self._problem, job.goal, known.plan if known else None, self._report, job.report_bound)
        pursuit.raise_bound(goal_bound(job.goal, self._bounds))
        if not self._steps:
            pursuit.offer(self._problem.to_plan([], []))
            return
        self._kept = _KEPT_FOR_TIES * job.seconds_left() if has_ties else 0.0
        layout = self._pursue(pursuit)
        if has_ties and pursuit.best:
            self._break_ties(layout, pursuit.best, max(_LEAST_SECONDS_A_TIE, time.monotonic() - began))

    def _pursue(self, pursuit: Pursuit) -> Layout:
        """Lays the calendars out further for as long as their end is what stands in the way."""
        span = pursuit.best.objectives["makespan"] if pursuit.best else self._bounds["makespan"]
        now = min(span, self._problem.now)
        factor = _HORIZON_OVER_A_PLAN if pursuit.best else _HORIZON_OVER_THE_BOUND
        layout = Layout(self._problem.floor, self._steps, now + factor * (span - now) + WEEK)
        can_prove = not _rewards_a_worse_figure(pursuit.goal)
        with suppress(InputError):  # a longer horizon is too large
            for _ in range(_MOST_HORIZONS):
                if not (pursuit.is_open() and self._needs_longer(pursuit, layout, can_prove) and layout.ever_closes):
                    break
                layout = Layout(self._problem.floor, self._steps, _HORIZON_GROWTH * layout.horizon)
        if pursuit.best is None and pursuit.bound == math.inf:
            raise Infeasible("No schedule keeps the method's limits on the objectives.")
        if pursuit.is_proven():
            pursuit.raise_bound(pursuit.value)
        elif not can_prove:
            self._job.warn(_TWO_SIDED)
        elif layout.has_labour:
            self._job.warn(
                _LABOUR.format(duties=f"{layout.most_duties} duties" if layout.most_duties > 1 else "1 duty")
            )
        return layout

    def _needs_longer(self, pursuit: Pursuit, layout: Layout, can_prove: bool) -> bool:
        """Looks for plans and bounds within one horizon, and tells whether a longer one might give more."""
        pursuit.is_rounded = layout.is_rounded
        holding = self._holding = self._holding or least_delay(self._job, self._problem, layout)
        if holding is None:
            return True
        if holding.plan:
            pursuit.offer(holding.plan)
        if layout.holds_every_rule and not layout.ever_closes:
            self._find_plans(pursuit, layout, 1.0, proves=can_prove)
            return False
        has_all_plans = pursuit.best is None and self._find_plans(pursuit, layout, _FIRST_SHARE)
        passes_horizon = can_prove and self._find_bounds(pursuit, layout, 1.0 if has_all_plans else _FIRST_SHARE)
        has_all_plans = has_all_plans or self._find_plans(pursuit, layout, 1.0)
        if layout.has_labour and layout.most_duties > 1:
            share = _FIRST_SHARE if passes_horizon or pursuit.best is None else 1.0
            self._find_plans(pursuit, layout, share, most_duties=layout.most_duties)
        return has_all_plans and (passes_horizon or pursuit.best is None)

    def _find_plans(
        self, pursuit: Pursuit, layout: Layout, share: float, *, proves: bool = False, most_duties: int = 1
    ) -> bool:
        """Tells whether it has found the best that its formulation holds."""
        if not (pursuit.is_open() and self._seconds(share)):
            return False
        deadlines = self._holding.for_plans if self._holding else {}
        formulation = Formulation(layout, deadlines, is_relaxed=False, most_duties=most_duties)
        return pursuit.solve(formulation, self._seconds(share), proves=proves).is_finished

    def _find_bounds(self, pursuit: Pursuit, layout: Layout, share: float) -> bool:
        """Tells whether the best solution of the relaxation has work after the horizon."""
        if not (pursuit.is_open() and self._seconds(share)):
            return False
        relaxation = Formulation(layout, self._holding.for_bounds if self._holding else {}, is_relaxed=True)
        solution = pursuit.solve(relaxation, self._seconds(share), proves=True).solution
        return solution is not None and relaxation.last_end(solution) > layout.horizon

    def _break_ties(self, layout: Layout, best: Plan, most_seconds: float) -> None:
        """Each tie is minimised in turn, at no more of the objectives before it."""
        job, lateness = self._job, best.objectives["lateness"]
        limits = [Linear({"lateness": 1.0}, -lateness)]

        def report(plan: Plan) -> None:
            """The job takes no plan whose figure is higher, be that only by the rounding of a sum."""
            nonlocal lateness
            lateness = min(lateness, plan.objectives["lateness"])
            job.report(plan, {**plan.objectives, "lateness": lateness})

        for done, tie in enumerate(_TIES):
            pursuit = Pursuit(job, self._problem, Goal((tie,), tuple(limits)), best, report)
            pursuit.raise_bound(goal_bound(pursuit.goal, self._bounds))
            self._kept = job.seconds_left() - min(most_seconds, job.seconds_left() / (len(_TIES) - done))
            self._find_plans(pursuit, layout, 1.0)
            best = pursuit.best or best
            limits.append(Linear(tie.weights, -tie.value(best.objectives)))

    def _seconds(self, share: float) -> float:
        return share * max(0.0, self._job.seconds_left() - self._kept)

    def _report(self, plan: Plan) -> None:
        self._job.report(plan, plan.objectives)


def _rewards_a_worse_figure(goal: Goal) -> bool:
    """Its best schedule may put work off without need, and for longer than the formulations allow."""
    return any(weight < 0 for linear in (*goal.terms, *goal.limits) for weight in linear.weights.values())
