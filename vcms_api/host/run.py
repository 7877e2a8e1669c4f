"""One run, as the child process sees it: the method sets goals, and the solver works on each."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from typing import Any

from vcms_api.data.plan import Plan
from vcms_api.errors import Infeasible, describe
from vcms_api.host.messages import Activity, Ended, Found, Message, Request
from vcms_api.host.outbox import Outbox
from vcms_api.plugin.goal import Goal
from vcms_api.plugin.specs import Outcome, Problem
from vcms_api.scoring import score_plan

_TODAY_SHARE = 0.08
"""The largest share of the time that goes into the plan for today's cells."""
_MOST_FOR_TODAY = 0.5
"""For a solver that finds no plan for them."""
_SMALL = 15_000
"""Routing rows times periods for which a second of search goes a long way."""
_LEAST_SECONDS = 0.7
"""A small shop gets this much search, even if starting up has used all of a short time limit."""
_SEARCHING = "Searching"


def run(request: Request, send: Callable[[Message], None], cancelled: threading.Event) -> None:
    """Does the run, and ends with an Ended whatever happens."""
    outbox = Outbox(send)
    try:
        study = _Study(request, outbox, cancelled)
        study.plan_today()
        outbox.say(Activity(_SEARCHING))
        outcomes = tuple(request.method.run(study))
        outbox.withdraw()
        outbox.say(Ended(outcomes, study.timed_out))
    except Infeasible as proof:
        outbox.say(Ended(infeasible=str(proof)))
    except (Exception, SystemExit) as error:
        with suppress(Exception):
            outbox.flush()
        outbox.say(Ended(failure=describe(error)))


def _once(plan: Plan | Callable[[], Plan]) -> Callable[[], Plan]:
    """The outbox's timer and the end of a job may both want a plan at the same moment."""
    lock, build = threading.Lock(), cache(lambda: plan() if callable(plan) else plan)

    def built() -> Plan:
        with lock:
            return build()

    return built


class _Study:
    def __init__(self, request: Request, outbox: Outbox, cancelled: threading.Event) -> None:
        self.request, self.outbox, self.cancelled = request, outbox, cancelled
        self.objectives = request.objectives
        self.options = request.method_options
        self.problem = request.case.problem()
        self.timed_out = False
        self.paused_seconds = 0.0
        self._forms: dict[str, Any] = {}
        self._size = len(request.case.shop.routings) * len(request.case.shop.period_names)
        self._earliest_end: float | None = None

    def clock(self) -> float:
        return time.monotonic() - self.request.began - self.paused_seconds

    def end(self) -> float:
        """When the solver must stop for the host to have scored its last plan in time."""
        limit = self.request.time_limit
        if self._earliest_end is None:  # the solver has loaded, and asks for the first time
            self._earliest_end = self.clock() + min(limit, _LEAST_SECONDS) * (self._size < _SMALL)
        return max(self._earliest_end, limit - min(self.outbox.plan_seconds, limit / 4))

    def minimise(self, goal: Goal, *, share: float = 1.0, start: Plan | None = None) -> Outcome | None:
        job = _Job(self, self.problem, self._forms, goal, share, start or self.request.start)
        if start is not None and start.objectives:
            job.report(start, start.objectives)
        if not self.cancelled.is_set():
            self.request.solver.run(job)
        self.timed_out |= job.seconds_left() <= 0
        return job.outcome()

    def plan_today(self) -> None:
        today = self.problem.as_today()
        if today is None:
            return
        self.outbox.say(Activity("Planning with today's cells"))
        first = self.request.case.model.objectives[0]
        seconds = 1 + self._size / _SMALL
        job = _TodayJob(self, today, Goal((first.loss,)), min(seconds, _TODAY_SHARE * self.request.time_limit))
        with suppress(Exception):  # it is only a comparison; a solver that fails will do so again, and be reported
            self.request.solver.run(job)
        if outcome := job.outcome():
            self.outbox.say(Found(outcome.plan, today=True))


class _Job:
    def __init__(
        self, study: _Study, problem: Problem, forms: dict[str, Any], goal: Goal, share: float, start: Plan | None
    ) -> None:
        self.problem, self.goal, self.start = problem, goal, start
        self.options = study.request.solver_options
        self.seed, self.threads = study.request.seed, study.request.threads
        self._study, self._forms, self._share = study, forms, share
        self._began = study.clock()
        self._lock = threading.Lock()
        self._best: Callable[[], Plan] | None = None
        self._value, self._bound = math.inf, -math.inf

    def form(self, name: str) -> Any:
        if name not in self._forms:
            self._forms[name] = self._study.request.case.model.forms[name](self.problem)
        return self._forms[name]

    def seconds_left(self) -> float:
        end = self._began + self._share * (self._study.end() - self._began)
        return max(0.0, end - self._study.clock())

    def should_stop(self) -> bool:
        return self._study.cancelled.is_set() or self.seconds_left() <= 0

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        build = _once(plan)
        if objectives is None:
            score = score_plan(self._study.request.case.shop, self.problem, build())
            if not score.feasible:
                if self.problem is self._study.problem:
                    self._study.outbox.say(Found(build()))  # the host tells the user what is wrong with it
                return
            objectives = score.objectives
        figures = dict(objectives)
        value = self.goal.value(figures)
        with self._lock:
            if not self.goal.allows(figures) or not value <= self._value:
                return
            self._value, self._best = value, lambda: replace(build(), objectives=figures, bounds={})
            self._publish(self._best)

    def _publish(self, make: Callable[[], Plan]) -> None:
        self._study.outbox.offer(make, ending=self.should_stop())

    def report_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)

    @contextmanager
    def pause(self, activity: str) -> Iterator[None]:
        began = time.monotonic()
        self._study.outbox.say(Activity(activity, paused=True))
        try:
            yield
        finally:
            self._study.paused_seconds += time.monotonic() - began
            self._study.outbox.say(Activity(_SEARCHING))

    def outcome(self) -> Outcome | None:
        if self._best is None:
            return None
        plan, (term, *others) = self._best(), self.goal.terms
        if self._bound > -math.inf and not others and not self.goal.limits and len(term.weights) == 1:
            ((name, weight),) = term.weights.items()
            plan = replace(plan, bounds={name: (self._bound - term.constant) / weight})
        return Outcome(plan, proven=self._value <= self._bound + 1e-9 * max(1.0, abs(self._value)))


class _TodayJob(_Job):
    """Its seconds count from its first plan, so that the solver's start-up does not put today in a bad light."""

    def __init__(self, study: _Study, problem: Problem, goal: Goal, seconds: float) -> None:
        super().__init__(study, problem, {}, goal, _MOST_FOR_TODAY, study.request.start)
        self._seconds, self._end = seconds, math.inf

    def seconds_left(self) -> float:
        if self._end == math.inf:
            return super().seconds_left()
        return max(0.0, min(self._end, self._study.end()) - self._study.clock())

    def _publish(self, make: Callable[[], Plan]) -> None:
        self._end = min(self._end, self._study.clock() + self._seconds)
