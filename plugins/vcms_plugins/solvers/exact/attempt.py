"""An exact solver's work on one job, whichever library does the solving."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from vcms_api import Algebra, Goal, Infeasible, InputError, Job, Linear
from vcms_plugins.numerics.linear.compiled import Compiled
from vcms_plugins.numerics.linear.highs import Verdict, is_badly_scaled, run_highs
from vcms_plugins.numerics.linear.program import Floats
from vcms_plugins.solvers.exact.conflicts import NO_LIMIT_TO_BLAME, name_conflict

_START_SHARE = 0.1
"""This share of the time is for working out the variables that a starting plan leaves open."""
_START_OPTIONS = {"mip_max_nodes": 50, "mip_rel_gap": 1e-4}
"""A start need not be the best, so the search for those variables is short."""

_DENOMINATOR = "the denominator"


@dataclass
class _Built:
    """What the goals of a run have so far needed of its algebra."""

    expressions: dict[str, Any] = field(default_factory=dict)
    is_two_sided: bool = False
    compiled: Compiled | None = None

    def extend(self, algebra: Algebra, names: Iterable[str], *, two_sided: bool) -> Compiled:
        """Builds the objectives that are still missing, and compiles the algebra again if that has changed it."""
        makers = {**algebra.objectives, _DENOMINATOR: algebra.denominator}
        for name in (*names, _DENOMINATOR):
            if name in self.expressions:
                continue
            make = makers[name]
            if make:
                self.expressions[name], self.compiled, self.is_two_sided = make(), None, False
        if two_sided and not self.is_two_sided and algebra.make_two_sided:
            algebra.make_two_sided()
            self.compiled, self.is_two_sided = None, True
        self.compiled = self.compiled or Compiled(algebra, self.expressions)
        return self.compiled


def attempts(job: Job) -> Iterator["Attempt"]:
    """Yields the attempts that a job needs. One is enough, unless the objective is a ratio.

    For a ratio, each attempt asks for a plan that beats the best so far (Dinkelbach's method).
    """
    while True:
        attempt = Attempt(job)
        yield attempt
        if job.should_stop() or not attempt.is_outdated():
            return
        best = job.best()
        if best and best.proven:
            return


class Attempt:
    """An attempt holds a job's goal as a linear program, and turns a solver's answers into plans and bounds.

    Making one raises InputError if an objective is not linear, and Infeasible if a rule can never hold.
    """

    def __init__(self, job: Job) -> None:
        self.job = job
        self._algebra = algebra = job.form("algebra")
        missing = [objective.name for objective in job.objectives if objective.name not in algebra.objectives]
        if missing:
            raise InputError(
                f"The objective {missing[0]} of the model {job.model.name} is not linear, so no exact solver can "
                f"work on it. Use: {', '.join(algebra.objectives)}."
            )
        weights = [pair for linear in (*job.goal.terms, *job.goal.limits) for pair in linear.weights.items()]
        signs = {objective.name: objective.loss.weights[objective.name] for objective in job.model.objectives}
        two_sided = any(weight * signs[name] < 0 for name, weight in weights)
        self.can_prove = algebra.holds == "every plan" or (algebra.holds == "the best plans" and not two_sided)
        if algebra.holds == "some plans":
            job.warn("The formulation of this shop leaves some plans out, so it gives no bound and no proof.")
        built = vars(algebra.model).setdefault("_vcms_built", _Built())  # it lives and dies with the model
        try:
            self._compiled: Compiled = built.extend(algebra, dict(weights), two_sided=two_sided)
        except InfeasibleConstraintException:  # a rule that fails, and whose variables all cancel
            if self.can_prove:
                raise Infeasible(NO_LIMIT_TO_BLAME) from None
            raise
        self._least_denominator = self._compiled.least(_DENOMINATOR) if algebra.denominator else 1.0
        self._to_beat = self._best_value()
        self._level = Fraction(0 if self._to_beat == math.inf else self._to_beat).limit_denominator(10**7)
        self.program = self._compiled.for_goal(self._times_denominator() if algebra.denominator else job.goal)
        if self.can_prove and is_badly_scaled(self.program):
            self.can_prove = False
            job.warn("The shop's figures span too many digits for a proof or a bound. Choose other units.")

    def _best_value(self) -> float:
        best = self.job.best()
        return self.job.goal.value(best.plan.objectives) if best else math.inf

    def _times_denominator(self) -> Goal:
        """Gives a linear goal that is below 0 just where the ratio is below the level.

        Its weights are whole where they can be.
        """

        def linear(ratio: Linear, level: Fraction) -> Linear:
            weights = {name: weight * level.denominator for name, weight in ratio.weights.items()}
            return Linear(weights | {_DENOMINATOR: ratio.constant * level.denominator - level.numerator})

        terms, limits = self.job.goal.terms, self.job.goal.limits
        return Goal(
            tuple(linear(term, self._level) for term in terms), tuple(linear(limit, Fraction()) for limit in limits)
        )

    def is_outdated(self) -> bool:
        """Tells whether the objective is a ratio, and a better plan has been found since this attempt began."""
        return self._algebra.denominator is not None and self._best_value() < self._to_beat - 1e-12

    def start(self) -> Floats | None:
        """Gives all values for the best plan so far, or else for the job's start.

        It gives None if there is no such plan, or if that breaks a rule or a limit.
        """
        best = self.job.best()
        plan = best.plan if best else self.job.start
        if plan is None or self._algebra.from_plan is None:
            return None
        self._compiled.clear()
        self._algebra.from_plan(plan)
        given = self._compiled.values()
        program = self.program
        given[(given < program.low) | (given > program.high)] = np.nan
        seconds = max(_START_SHARE * self.job.seconds_left(), min(1.0, self.job.seconds_left()))
        values = run_highs(program.fixing(given), seconds, self.job.should_stop, options=_START_OPTIONS).values
        if values is not None:
            self.offer(values)
        return values

    def offer(self, values: Floats) -> bool:
        """Reports the plan of these values if the scorer accepts it, and tells whether it did.

        A solver's tolerances may have let the plan break a rule.
        """
        self._compiled.load(values)
        plan = self._algebra.to_plan()
        score = self.job.problem.score(plan)
        if score.feasible:
            self.job.report(plan, score.objectives)
        return score.feasible

    def polished(self, values: Floats) -> Floats | None:
        """Rounds and holds the whole variables, and gives the best values for the others, or None."""
        fixed = self.program.fixing(np.where(self.program.whole, np.rint(values), np.nan))
        relaxed = replace(fixed, whole=np.zeros_like(fixed.whole))
        return run_highs(relaxed, max(1.0, self.job.seconds_left()), lambda: False).values

    def report_bound(self, bound: float) -> None:
        """Reports a bound on the program as a bound on the job's goal, if this attempt can prove any."""
        if self._algebra.denominator:
            short = bound / self._level.denominator / self._least_denominator
            bound = float(self._level) + (short if bound < -1e-6 else 0.0)
        if self.can_prove and math.isfinite(bound):
            self.job.report_bound(bound)

    def conclude(self, verdict: Verdict) -> bool:
        """Takes a solver's last word, and raises Infeasible if that proves that there is no plan.

        It gives False if the plans, as scored, do not bear out the solver's claim.
        """
        if verdict.infeasible:
            if self.can_prove and self.job.best() is None:
                self._explain()
            return self.job.best() is None
        if verdict.values is not None:
            polished = self.polished(verdict.values)
            if not self.offer(verdict.values if polished is None else polished) and self.job.best() is None:
                self.job.report(self._algebra.to_plan())  # the host says what is wrong with it
        self.report_bound(verdict.bound)
        if not (verdict.optimal and self.can_prove) or self._algebra.denominator:
            return True
        value = self._best_value()
        holds = math.isclose(value, verdict.bound, rel_tol=1e-7, abs_tol=1e-6)
        if holds:
            self.report_bound(value)
        return holds

    def _explain(self) -> NoReturn:
        if self.job.goal.limits:
            raise Infeasible("No plan keeps the method's limits on the objectives.")
        limits = {name: self._compiled.rows_of(constraints) for name, constraints in self._algebra.limits.items()}
        raise Infeasible(name_conflict(self.job, self._compiled.rules, limits))
