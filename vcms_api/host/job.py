"""One goal for one solver: its share of the time, and the best plan and bound that it has reported."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from vcms_api.data.plan import Plan
from vcms_api.host.context import SEARCHING, SolveContext
from vcms_api.host.dominance import unbeaten
from vcms_api.host.messages import Bounded, Found
from vcms_api.host.spread import spread_of
from vcms_api.plugin.genome import Genome, guarded
from vcms_api.plugin.goal import Goal
from vcms_api.plugin.specs import Outcome, Problem
from vcms_api.scoring.cases import score_plan

_BETWEEN_BOUNDS = 0.1
"""Seconds."""
_MOST_WITHOUT_A_PLAN = 0.5
"""The share of the time for a side job that finds no plan."""


@dataclass(frozen=True)
class Subject:
    """A problem, and the forms that have been built of it."""

    problem: Problem
    forms: dict[str, Any] = field(default_factory=dict)


def _checked(plan: Plan) -> Plan:
    if not isinstance(plan, Plan):
        raise TypeError(f"job.report takes a Plan, such as genome.to_plan(genes), not {type(plan).__name__}")
    return plan


def _once(plan: Plan | Callable[[], Plan]) -> Callable[[], Plan]:
    """The outbox's timer and the end of a job may both want a plan at the same moment."""
    lock, build = threading.Lock(), cache(lambda: _checked(plan()) if callable(plan) else plan)
    if not callable(plan):
        _checked(plan)

    def built() -> Plan:
        with lock:
            return build()

    return built


class RunningJob:
    def __init__(
        self,
        context: SolveContext,
        subject: Subject,
        goal: Goal,
        share: float,
        start: Plan | None,
        *,
        shown: bool = True,
    ) -> None:
        """The plans of a job that is not `shown` answer no question of the user's, and are only previews."""
        request = context.request
        self.problem, self.goal, self.start = subject.problem, goal, start
        self.model, self.objectives, self.options = request.case.model, request.objectives, request.solver_options
        self.shop = request.case.shop
        self.seed, self.threads = request.seed, request.threads
        self.context, self._forms, self._share, self._shown = context, subject.forms, share, shown
        self._began: float | None = None
        self._lock = threading.Lock()
        self._reported: list[Callable[[], Plan]] | None = [] if request.solver.finds_front else None
        self._best: Callable[[], Plan] | None = None
        self._value, self._bound, self._bound_sent = math.inf, -math.inf, -math.inf
        self._gains: list[tuple[float, float]] = []

    def form(self, name: str) -> Any:
        if name not in self._forms:
            self._forms[name] = form = self.model.forms[name](self.problem)
            if isinstance(form, Genome):
                self._forms[name] = guarded(form, len(self.model.objectives))
                if form.prepare:
                    form.prepare(self)
        return self._forms[name]

    def seconds_left(self) -> float:
        self._began = self._began or self.context.begin()
        end = self._began + self._share * (self.context.end() - self._began)
        return max(0.0, end - self.context.clock())

    def should_stop(self) -> bool:
        return self.context.cancelled.is_set() or self.seconds_left() <= 0

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        build = _once(plan)
        if objectives is None:
            score = score_plan(self.context.request.case.shop, self.problem, build())
            if not score.feasible:
                if self._shown:
                    self.context.outbox.say(Found(build()))  # the host tells the user what is wrong with it
                return
            objectives = score.objectives
        figures = dict(objectives)
        value = self.goal.value(figures)

        def figured() -> Plan:
            return replace(build(), objectives=figures, bounds={})

        with self._lock:
            if self._reported is not None:
                self._reported.append(figured)
            if self.goal.allows(figures) and value <= self._value:
                self._value, self._best = value, figured
                self._gains.append((self.context.clock(), value))
                self._publish(figured)

    def adopt(self, known: Plan) -> None:
        """Makes a plan the one to beat, without showing it again."""
        self._value, self._best = self.goal.value(known.objectives), lambda: replace(known, bounds={})

    def front(self) -> list[Plan]:
        """Of a solver that finds one."""
        return unbeaten((plan() for plan in self._reported or ()), self.objectives)

    def _publish(self, make: Callable[[], Plan]) -> None:
        self.context.outbox.offer(make, ending=self.should_stop(), is_preview=not self._shown)

    def report_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        now = self.context.clock()
        if self._shown and now > self._bound_sent + _BETWEEN_BOUNDS and self._bounds():
            self._bound_sent = now
            self.context.outbox.say(Bounded(self._bounds()))

    def report_generation(
        self,
        evaluations: int,
        population: Callable[[], Iterable[Mapping[str, float]]],
        best: Mapping[str, float] | None = None,
    ) -> None:
        if self._shown and self.context.generations:
            with self._lock:
                self.context.generations.count(evaluations, population, best)

    def warn(self, text: str) -> None:
        if self._shown:
            self.context.warn(text)

    def pause(self, activity: str) -> AbstractContextManager[None]:
        return self.context.pause(activity, then=SEARCHING)

    def best(self) -> Outcome | None:
        if self._best is None:
            return None
        proven = self._has_bound() and self._value <= self._bound + 1e-9 * max(1.0, abs(self._value))
        return Outcome(replace(self._best(), bounds=self._bounds()), proven=proven)

    def spread(self) -> float:
        """Gives how much another search might gain in the goal. Ask as soon as the solver has ended."""
        if not self._gains:
            return 0.0
        spread = spread_of(self._gains, self.context.clock())
        return max(0.0, min(spread, self._value - self._bound)) if self._has_bound() else spread

    def _has_bound(self) -> bool:
        """One that a plan beats was false."""
        return -math.inf < self._bound <= self._value + 1e-6 * max(1.0, abs(self._value))

    def _bounds(self) -> dict[str, float]:
        """A bound on the goal is one on an objective only if the goal is no more than that objective."""
        name = self.goal.only_objective
        if name is None or not self._has_bound():
            return {}
        (term,) = self.goal.terms
        return {name: (min(self._bound, self._value) - term.constant) / term.weights[name]}


class SideJob(RunningJob):
    """A search beside the proposal's. Its seconds count from its first plan, so that starting up does it no harm."""

    def __init__(self, context: SolveContext, subject: Subject, goal: Goal, start: Plan | None, seconds: float) -> None:
        super().__init__(context, subject, goal, _MOST_WITHOUT_A_PLAN, start, shown=False)
        self._seconds, self._end = seconds, math.inf

    def seconds_left(self) -> float:
        if self._end == math.inf:
            return super().seconds_left()
        return max(0.0, min(self._end, self.context.end()) - self.context.clock())

    def _publish(self, make: Callable[[], Plan]) -> None:
        self._end = min(self._end, self.context.clock() + self._seconds)
