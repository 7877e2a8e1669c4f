"""A solve, as the child process sees it: the method sets goals, and the solver works on each."""

import json
import threading
from contextlib import suppress
from dataclasses import replace
from typing import Any

from vcms_api.data.errors import Infeasible, InputError, describe
from vcms_api.data.plan import Plan
from vcms_api.host.context import SEARCHING, SolveContext
from vcms_api.host.job import RunningJob, Subject
from vcms_api.host.messages import Activity, Ended, Settled, SolveRequest
from vcms_api.host.outbox import Outbox
from vcms_api.host.settling import Settling
from vcms_api.host.side_searches import SideSearches
from vcms_api.plugin.goal import Goal
from vcms_api.plugin.specs import Outcome
from vcms_api.scoring.cases import score_plan

_CHEAPEST_FIRST = 0.4
"""The share of a trade-off's time that goes into the plan which it is held to."""


def run_solve(request: SolveRequest, outbox: Outbox, cancelled: threading.Event) -> None:
    """Runs the method, and ends with an `Ended` whatever happens."""
    culprit = f"model {request.case.model.name}"
    try:
        study = _Study(SolveContext(request, outbox, cancelled))
        culprit = f"method {request.method.name}"
        outcomes = tuple(request.method.run(study))
        culprit = ""
        outcomes, settled = study.settle(outcomes)
        chosen = [outcome.plan.objectives for outcome in outcomes]
        outcomes += tuple(Outcome(plan) for plan in study.front or () if plan.objectives not in chosen)
        outbox.flush() if study.failure else outbox.withdraw()
        outbox.say(Ended(outcomes, study.figures, study.timed_out, failure=study.failure, settled=settled))
    except Infeasible as proof:
        outbox.say(Ended(infeasible=str(proof)))
    except InputError as error:
        outbox.say(Ended(refused=error.faults))
    except (Exception, SystemExit) as error:
        with suppress(Exception):
            outbox.flush()
        outbox.say(Ended(failure=describe(error), culprit=culprit))


class _Study:
    def __init__(self, context: SolveContext) -> None:
        self._context, self._request = context, context.request
        self.objectives, self.options = self._request.objectives, self._request.method_options
        self.figures: dict[str, Any] = {}
        self.timed_out = False
        self.failure: str | None = None
        self.front: list[Plan] | None = None
        """From a solver that finds one, once it has run."""
        self._subject = Subject(self._request.case.problem())
        self._first = self._request.case.model.objectives[0]
        self._trade_off = self._request.case.model.trade_off
        self._known: list[Plan] = []
        self._cheapest: Outcome | None = None
        self._has_begun = self._has_shown = False
        self._searches = SideSearches(context, self._subject.problem)
        self._settling: Settling | None = None
        self._spread = 0.0
        if self.objectives == (self._first,) and not self._request.solver.finds_front:
            self._settling = Settling(context, self._subject, self._searches)

    def settle(self, outcomes: tuple[Outcome, ...]) -> tuple[tuple[Outcome, ...], Settled]:
        """Gives what to show in place of the method's outcomes. Only one plan for the first objective is settled."""
        if self._settling is None or len(outcomes) != 1 or self.failure or not self._has_begun:
            return outcomes, Settled()
        outcome, settled = self._settling.settle(outcomes[0], self._spread, was_cut_short=self.timed_out)
        return (outcome,), settled

    def seconds_left(self) -> float:
        if self.front:  # choosing from it takes no time
            return self._request.time_limit
        if self.failure or self._context.cancelled.is_set():
            return 0.0
        left = max(0.0, self._context.end() - self._context.clock())
        self.timed_out |= left == 0
        return left

    def report(self, name: str, figure: Any) -> None:
        self.figures[name] = json.loads(json.dumps(figure, allow_nan=False))

    def warn(self, text: str) -> None:
        self._context.warn(text)

    def minimise(self, goal: Goal, *, share: float = 1.0, start: Plan | None = None) -> Outcome | None:
        if not self._has_begun:
            self._begin()
        if self._request.solver.finds_front:
            return self._choose(goal)
        is_plain = goal.only_objective == self._first.name
        if self._trade_off and not is_plain:
            self._hold_to_cheapest(share * _CHEAPEST_FIRST)
        outcome = self._solve(goal, share, start)
        self._cheapest = outcome if is_plain else self._cheapest
        return outcome

    def _choose(self, goal: Goal) -> Outcome | None:
        if self.front is None:
            if self._trade_off:
                self._hold_to_cheapest(_CHEAPEST_FIRST)
            self.front = self._work_on(Goal((self.objectives[0].loss,)), 1.0, None).front()
        allowed = (Outcome(plan) for plan in self.front if goal.allows(plan.objectives))
        return min(allowed, key=lambda outcome: goal.value(outcome.plan.objectives), default=None)

    def _begin(self) -> None:
        self._has_begun = True
        self._searches.plan_today_first(self._subject)
        if self._settling:
            self._context.outbox.on_plan = self._settling.keep_time_back
        self._context.outbox.say(Activity(SEARCHING))
        start = self._request.start
        if start:
            score = score_plan(self._request.case.shop, self._subject.problem, start)
            if score.feasible:
                self._known.append(replace(start, objectives=score.objectives))

    def _hold_to_cheapest(self, share: float) -> None:
        cheapest = self._cheapest or self._solve(Goal((self._first.loss,)), share, None, shown=False)
        if cheapest and self._trade_off:
            self._subject = Subject(self._trade_off(self._subject.problem, cheapest.plan))
            self._trade_off = None
            self._known = [plan for plan in self._known if self._subject.problem.score(plan).feasible]

    def _solve(self, goal: Goal, share: float, start: Plan | None, *, shown: bool = True) -> Outcome | None:
        job = self._work_on(goal, share, start, shown=shown)
        outcome, spread = job.best(), job.spread()
        if goal.only_objective == self._first.name:
            self._spread = spread / abs(goal.terms[0].weights[self._first.name])
        if outcome:
            self._known.append(outcome.plan)
            self._context.plans_to_come = len({plan.objectives[self.objectives[0].name] for plan in self._known})
        return outcome

    def _work_on(self, goal: Goal, share: float, start: Plan | None, *, shown: bool = True) -> RunningJob:
        allowed = (plan for plan in reversed(self._known) if goal.allows(plan.objectives))
        known = min(allowed, key=lambda plan: goal.value(plan.objectives), default=None)
        job = RunningJob(self._context, self._subject, goal, share, start or known or self._request.start, shown=shown)
        if known and self._has_shown:
            job.adopt(known)
        elif known:
            job.report(known, known.objectives)
        try:
            if not (self.failure or self._context.cancelled.is_set() or (known and job.should_stop())):
                self._request.solver.run(job)
        except Infeasible:
            if job.best() is None:  # a plan in hand outweighs a proof that rests on rounding
                raise
        except InputError:
            raise
        except (Exception, SystemExit) as error:  # the method goes on, and returns what it has
            self.failure = describe(error)
        self._has_shown |= shown
        # A solver may stop a little early, to have time for its last reports.
        self.timed_out |= self._context.end() - self._context.clock() < 0.1 * self._request.time_limit
        return job
