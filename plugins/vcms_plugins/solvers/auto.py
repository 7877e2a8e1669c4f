"""The default solver: a plan within moments, then proof or a bound where the size allows."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, cast

from vcms_api import InputError, Job, Plan, Solver, hookimpl
from vcms_plugins.solvers.milp import run_milp
from vcms_plugins.solvers.search import SEARCH, SearchOptions, run_search

_FIRST_SECONDS = 0.5
"""Of search, from its first plan, before the proof is tried."""
_FIRST_SHARE, _FIRST_PATIENCE = 0.2, 2.0
_PROOF_SHARE = 0.6
_PATIENCE = 6.0
"""Seconds after which a proof must be making headway."""
_HEADWAY = 0.25
"""The share of the gap that the second half of the time so far must have closed."""


class _Stage:
    """A part of a job's time. It begins from the best plan so far, and ends on proof."""

    def __init__(self, job: Job, share: float = 1.0, most: float = math.inf) -> None:
        self._job, self._share, self._most = job, share, most
        self.start = best.plan if (best := job.best()) else job.start
        self._kept: float | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._job, name)

    def seconds_left(self) -> float:
        left = self._job.seconds_left()
        if self._kept is None:
            self._kept = left - min(left * self._share, self._most)
        return max(0.0, left - self._kept)

    def should_stop(self) -> bool:
        return self._job.should_stop() or self.seconds_left() <= 0


class _FirstPlans(_Stage):
    """If it finds none, there may be none, and only the proof can tell."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, _FIRST_SHARE, _FIRST_PATIENCE)
        self._has_plan = False

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        if not self._has_plan:
            self._has_plan, self._kept = True, max(0.0, self._job.seconds_left() - _FIRST_SECONDS)
        self._job.report(plan, objectives)


class _Proof(_Stage):
    """It gives up once the gap has all but stopped closing."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, _PROOF_SHARE)
        self._began, self._gaps = time.monotonic(), [(0.0, math.inf)]
        self._is_stuck = False

    def report_bound(self, bound: float) -> None:
        self._job.report_bound(bound)
        now = time.monotonic() - self._began
        if now > self._gaps[-1][0] + 0.1 and (best := self._job.best()):
            gap = self._job.goal.value(best.plan.objectives) - bound
            self._gaps.append((now, gap))
            earlier = min(gap for then, gap in self._gaps if then <= now / 2)
            self._is_stuck = now > _PATIENCE and gap > (1 - _HEADWAY) * earlier

    def should_stop(self) -> bool:
        return self._is_stuck or super().should_stop()


def _try_proof(job: Job) -> None:
    with suppress(InputError):  # too large, or not linear
        run_milp(cast(Job, _Proof(job)))


def run(job: Job) -> None:
    def is_open() -> bool:
        return not job.should_stop() and not ((best := job.best()) and best.proven)

    if not SEARCH.fits(job.model):
        run_milp(job)
        return
    if "algebra" in job.model.forms and job.problem.provable and job.options.iterations is None:
        if job.best() is None:
            run_search(cast(Job, _FirstPlans(job)))
        if is_open():
            _try_proof(job)
        if not is_open():
            return
    run_search(cast(Job, _Stage(job)), stop_when_settled=True)


@hookimpl
def vcms_solvers() -> list[Solver]:
    help_ = "A plan within moments, then proof or a bound where the size allows. It stops when more time does not pay."
    return [Solver(name="auto", help=help_, options=SearchOptions, forms=(*SEARCH.forms, "algebra"), run=run)]
