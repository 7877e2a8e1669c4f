"""An exact solver's work on one job, whichever library does the solving."""

import math
from dataclasses import replace
from typing import Any, NoReturn
from weakref import WeakKeyDictionary

import numpy as np

from vcms_api import Algebra, Infeasible, InputError, Job
from vcms_plugins.solvers.exact.conflicts import name_conflict
from vcms_plugins.solvers.exact.highs import Verdict, run_highs
from vcms_plugins.solvers.exact.matrix import Compiled, Floats

_START_SHARE = 0.1
"""Of the time, for working out the variables that a starting plan leaves open."""

_expressions: WeakKeyDictionary[Algebra, dict[str, Any]] = WeakKeyDictionary()


def not_linear(job: Job) -> list[str]:
    """The run's objectives that the algebra lacks."""
    return [objective.name for objective in job.objectives if objective.name not in job.form("algebra").objectives]


class Attempt:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._algebra = algebra = job.form("algebra")
        if missing := not_linear(job):
            raise InputError(
                f"The objective {missing[0]} of the model {job.model.name} is not linear, so no exact solver can "
                f"work on it. Use: {', '.join(algebra.objectives)}."
            )
        weights = [pair for linear in (*job.goal.terms, *job.goal.limits) for pair in linear.weights.items()]
        expressions = _expressions.setdefault(algebra, {})
        for name, _ in weights:
            if name not in expressions:
                expressions[name] = algebra.objectives[name]()
        signs = {objective.name: objective.loss.weights[objective.name] for objective in job.model.objectives}
        two_sided = any(weight * signs[name] < 0 for name, weight in weights)
        if two_sided and algebra.make_two_sided:
            algebra.make_two_sided()
        self.can_prove = algebra.holds == "every plan" or (algebra.holds == "the best plans" and not two_sided)
        if algebra.holds == "some plans":
            job.warn("The formulation of this shop leaves some plans out, so it gives no bound and no proof.")
        self._compiled = Compiled(algebra, expressions)
        self.matrix = self._compiled.for_goal(job.goal)

    def start(self) -> Floats | None:
        """All values for the job's starting plan. None if it breaks a rule or a limit."""
        if self.job.start is None or self._algebra.from_plan is None:
            return None
        self._compiled.clear()
        self._algebra.from_plan(self.job.start)
        given, matrix = self._compiled.values(), self.matrix
        given[(given < matrix.low) | (given > matrix.high)] = np.nan
        seconds = max(_START_SHARE * self.job.seconds_left(), min(1.0, self.job.seconds_left()))
        options = {"mip_max_nodes": 50, "mip_rel_gap": 1e-4}
        values = run_highs(matrix.fixing(given), seconds, self.job.should_stop, options=options).values
        if values is not None:
            self.offer(values)
        return values

    def offer(self, values: Floats) -> bool:
        """Reports the plan, if the scorer accepts it: a solver's tolerances may have let it break a rule."""
        self._compiled.load(values)
        plan = self._algebra.to_plan()
        score = self.job.problem.score(plan)
        if score.feasible:
            self.job.report(plan, score.objectives)
        return score.feasible

    def polished(self, values: Floats) -> Floats | None:
        """The whole numbers rounded and held, and the best values of the others."""
        fixed = self.matrix.fixing(np.where(self.matrix.whole, np.rint(values), np.nan))
        relaxed = replace(fixed, whole=np.zeros_like(fixed.whole))
        return run_highs(relaxed, max(1.0, self.job.seconds_left()), lambda: False).values

    def report_bound(self, bound: float) -> None:
        if self.can_prove and math.isfinite(bound):
            self.job.report_bound(bound)

    def conclude(self, verdict: Verdict) -> bool:
        """Takes a solver's last word. False if the plan, as scored, does not bear out its claim to be optimal."""
        if verdict.infeasible:
            if self.can_prove and self.job.best() is None:
                self._explain()
            return self.job.best() is None
        if verdict.values is not None:
            polished = self.polished(verdict.values)
            if not self.offer(verdict.values if polished is None else polished) and self.job.best() is None:
                self.job.report(self._algebra.to_plan())  # the host says what is wrong with it
        self.report_bound(verdict.bound)
        if not (verdict.optimal and self.can_prove):
            return True
        value = self.job.goal.value(best.plan.objectives) if (best := self.job.best()) else math.inf
        if holds := math.isclose(value, verdict.bound, rel_tol=1e-7, abs_tol=1e-6):
            self.report_bound(value)
        return holds

    def _explain(self) -> NoReturn:
        if self.job.goal.limits:
            raise Infeasible("No plan keeps the method's limits on the objectives.")
        limits = {name: self._compiled.rows_of(constraints) for name, constraints in self._algebra.limits.items()}
        raise Infeasible(name_conflict(self.job, self._compiled.rules, limits))
