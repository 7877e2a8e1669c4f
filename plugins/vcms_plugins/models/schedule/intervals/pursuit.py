"""Runs CP-SAT on formulations for one goal, and keeps the best plan and the best bound."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ortools.sat.python import cp_model

from vcms_api import Goal, Job, Plan
from vcms_plugins.models.schedule.intervals.formulation import Formulation
from vcms_plugins.models.schedule.intervals.goals import WholeGoal
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.numerics.cp_sat import new_solver, solve_watched

_ROUNDING = 1e-9
_SAME, _SAME_IF_ROUNDED, _SAME_SHARE = 1e-6, 1e-4, 1e-7
"""A plan meets a bound if it misses by so many hours, plus such a share. The scorer tolerates the larger figure."""


class Ending(NamedTuple):
    """How one run of CP-SAT ended."""

    is_finished: bool
    """It has shown that its formulation has no better solution, or none at all."""
    solution: Sequence[int] | None = None


class Pursuit:
    """A pursuit hands on each plan that the scorer accepts and that is better than all before it."""

    def __init__(
        self,
        job: Job,
        problem: ScheduleProblem,
        goal: Goal,
        best: Plan | None,
        report: Callable[[Plan], None],
        report_bound: Callable[[float], None] = lambda bound: None,
    ) -> None:
        self._job, self._problem, self.goal = job, problem, goal
        self._report, self._report_bound = report, report_bound
        self.best = best
        """It has its objectives, and keeps the goal's limits."""
        self.bound = -math.inf
        self.is_rounded = False
        """Whether times had to be rounded to ticks, so that plans and bounds cannot meet as closely."""

    @property
    def value(self) -> float:
        """The goal's value in the best plan, or infinity without one."""
        return self.goal.value(self.best.objectives) if self.best else math.inf

    def is_open(self) -> bool:
        """Tells whether there is time left, and a gap to close."""
        return not self._job.should_stop() and self.bound < math.inf and not self.is_proven()

    def is_proven(self) -> bool:
        """Tells whether the best plan meets the bound."""
        weight = max(sum(map(abs, term.weights.values())) for term in self.goal.terms)
        hours = _SAME_IF_ROUNDED if self.is_rounded else _SAME
        return self.best is not None and self.value - self.bound <= weight * hours + _SAME_SHARE * abs(self.value)

    def raise_bound(self, bound: float) -> None:
        """Takes a bound that is true of all schedules."""
        if bound > self.bound:
            self.bound = bound
            if math.isfinite(bound):
                self._report_bound(bound)

    def solve(self, formulation: Formulation, seconds: float, *, proves: bool) -> Ending:
        """Runs CP-SAT for so many seconds, or longer while there is no plan.

        With `proves`, the formulation's bounds hold for all schedules.
        """
        job, cutoff = self._job, self.value
        left_after = job.seconds_left() - seconds
        whole = WholeGoal(formulation.model, formulation.objectives, self.goal, at_most=cutoff)
        formulation.hint(self.best or job.start)
        solver = solver_for(job, job.seconds_left())

        def should_stop() -> bool:
            return not self.is_open() or (self.best is not None and job.seconds_left() <= left_after)

        def take_bound(bound: float) -> None:
            if proves:
                self.raise_bound(min(cutoff, whole.value(bound)))

        def offer(solution: Sequence[int]) -> None:
            if formulation.gives_plans:
                self.offer(self._problem.to_plan(*formulation.rows(solution)))

        solver.best_bound_callback = take_bound
        status = solve_watched(solver, formulation.model, should_stop, offer)
        if status == cp_model.UNKNOWN:
            return Ending(is_finished=False)
        if status == cp_model.INFEASIBLE:
            take_bound(math.inf)
            return Ending(is_finished=True)
        solution = list(solver.response_proto.solution)
        offer(solution)
        take_bound(solver.best_objective_bound)
        return Ending(status == cp_model.OPTIMAL, solution)

    def offer(self, plan: Plan) -> None:
        """Scores a plan, and keeps it if it is the best so far."""
        score = self._problem.score(plan)
        figures = score.objectives
        if score.feasible and self.goal.allows(figures) and _is_below(self.goal.value(figures), self.value):
            self.best = replace(plan, objectives=figures)
            self._report(self.best)


def solver_for(job: Job, seconds: float) -> cp_model.CpSolver:
    """Gives a solver that is set up for schedules."""
    solver = new_solver(seconds, job.threads, job.seed, proves=True)
    solver.parameters.cp_model_probing_level = 0  # on the edges of shifts it takes longer than the search
    if job.goal.only_objective == "makespan":  # a linear relaxation tells next to nothing about it
        solver.parameters.linearization_level = 0
        solver.parameters.extra_subsolvers.append("no_lp")
    return solver


def _is_below(value: float, other: float) -> bool:
    return value < other and not math.isclose(value, other, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
