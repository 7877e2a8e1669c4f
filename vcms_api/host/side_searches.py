"""The searches beside the proposal's: for today's cells, for cells that are held, and at other prices."""

from contextlib import suppress
from dataclasses import replace

from vcms_api.data.plan import Plan
from vcms_api.host.context import SMALL, SolveContext
from vcms_api.host.job import SideJob, Subject
from vcms_api.host.messages import Activity, Found
from vcms_api.host.spread import narrowed
from vcms_api.plugin.goal import Goal
from vcms_api.plugin.specs import Outcome, Problem
from vcms_api.scoring.cases import score_plan

_TODAY_SHARE = 0.08
"""The largest share of the time that goes into the first plan for today's cells."""
_COUNTED_SHARE = 0.25
"""A search that counts its iterations must not depend on the clock, so it may take this share of the limit."""
_OVERHEAD = 4
"""Preparing a search and scoring its plan take about this many times as long as it takes to hand in a plan."""
_LEAST_SECONDS = 0.1
_PATIENCE = 2.0
"""If the search for today's cells may take more seconds than this, the planner is shown a plan before it."""


class SideSearches:
    """Runs the solver for the model's first objective, and keeps the best plan for today's cells."""

    def __init__(self, context: SolveContext, problem: Problem) -> None:
        self._context = context
        self._request = context.request
        self._goal = Goal((self._request.case.model.objectives[0].loss,))
        as_today = problem.as_today()
        self._as_today = Subject(as_today) if as_today else None
        self.are_counted = getattr(self._request.solver_options, "iterations", None) is not None
        """Whether the searches end after a number of iterations, so that the clock should not cut them short."""
        self.today: Plan | None = None
        self.today_spread: float | None = None
        self._last_spread = 0.0

    def value(self, plan: Plan) -> float:
        """Gives the figure that the searches minimise."""
        return self._goal.value(plan.objectives)

    def scored(self, problem: Problem, plan: Plan | None) -> Plan | None:
        """Gives the plan with its objectives in this problem, or None if it breaks a rule there."""
        if plan is None:
            return None
        score = score_plan(self._request.case.shop, problem, plan)
        return replace(plan, objectives=score.objectives, terms=score.terms, bounds={}) if score.feasible else None

    def overhead(self) -> float:
        """Gives the seconds that a search needs to start, and to have its plan scored."""
        return _OVERHEAD * self._context.outbox.plan_seconds

    def seconds_left(self) -> float:
        """Gives the time that is left for searching, which is 0 if it is too little for another search."""
        left = self._context.end() - self._context.clock() - self.overhead()
        return left if left > _LEAST_SECONDS and not self._context.cancelled.is_set() else 0.0

    def search(
        self, subject: Subject, start: Plan | None, seconds: float, activity: str, goal: Goal | None = None
    ) -> Plan | None:
        """Gives the best plan that the solver finds in that many seconds, with the solver's own figures."""
        self._context.outbox.say(Activity(activity))
        job = SideJob(self._context, subject, goal or self._goal, start, self._allowance(seconds))
        outcome = self._run(job)
        if outcome is None:
            return None
        self._last_spread = job.spread()
        return replace(outcome.plan, bounds={})

    def plan_today_first(self, proposed: Subject) -> None:
        """Gives today's cells the short search with which a solve begins. `proposed` is the real problem."""
        seconds = min(1 + self._context.size / SMALL, _TODAY_SHARE * self._request.time_limit)
        if self._as_today and self._allowance(seconds) > _PATIENCE:
            self._preview(proposed)
        self.plan_today(self._request.start, seconds)

    def _allowance(self, seconds: float) -> float:
        return max(seconds, _COUNTED_SHARE * self._request.time_limit) if self.are_counted else seconds

    def _preview(self, proposed: Subject) -> None:
        """Stops the solver at its first plan, which the planner sees until the proposal's own search has one."""
        self._context.outbox.say(Activity("Looking for a first plan"))
        outcome = self._run(SideJob(self._context, proposed, self._goal, self._request.start, 0.0))
        if outcome:
            self._context.outbox.say(Found(replace(outcome.plan, bounds={}), is_preview=True))

    def _run(self, job: SideJob) -> Outcome | None:
        with suppress(Exception):  # the proposal does without it; a solver that fails there too is reported
            self._request.solver.run(job)
        return job.best()

    def plan_today(self, start: Plan | None, seconds: float) -> None:
        """Searches within today's cells, and hands the plan to the host if it is the best so far."""
        if self._as_today is None:
            return
        plan = self.search(self._as_today, start, seconds, "Planning with today's cells")
        if self.today:  # the first is left to the host to score, so that the proposal need not wait
            plan = self.scored(self._as_today.problem, plan)
        if plan is None:
            return
        earlier = [self.value(self.today)] if self.today else []
        if self.today is None or self.value(plan) < self.value(self.today):
            self.today_spread = self._last_spread
            self._keep_today(plan)
        self.today_spread = narrowed(self.today_spread or 0.0, self.value(plan), earlier)

    def offer_today(self, plan: Plan) -> None:
        """Takes another search's plan for today's, if it happens to keep today's cells and is better."""
        if self._as_today and self.today and self.value(plan) < self.value(self.today):
            kept = self.scored(self._as_today.problem, plan)
            if kept:
                self._keep_today(kept)

    def _keep_today(self, plan: Plan) -> None:
        self.today = plan
        self._context.outbox.say(Found(plan, today=True))
