"""The default solver: a plan within moments, then proof or a bound where the size allows."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, cast

from vcms_api import InputError, Job, Plan, Solver, hookimpl
from vcms_plugins.solvers.cpsat import run_cpsat
from vcms_plugins.solvers.milp import run_milp
from vcms_plugins.solvers.search import SEARCH, SearchOptions, run_search

_FIRST_SECONDS = 0.5
"""The search goes on for so long after its first plan, before the proof is tried."""
_FIRST_SHARE, _FIRST_PATIENCE = 0.2, 2.0
"""The search has this share of the time, and at most so many seconds, to find a first plan."""
_PROOF_SHARE = 0.6
"""The proof has at most this share of the time left, so that the search keeps some if it fails."""
_BETWEEN_GAPS = 0.1
"""The gap is noted at most once in so many seconds."""
_PATIENCE = 6.0
"""Seconds after which a proof must be making headway."""
_HEADWAY = 0.25
"""The share of the gap that the second half of the time so far must have closed."""
_EARLY_SHARE, _LEAST_EARLY_SECONDS = 0.1, 1.0
"""CP-SAT's first try at a schedule has this share of the time, or else so many seconds, as it fails more often."""
_LATE_SECONDS = 15.0
"""Its second try has at most so many of the seconds that the search has left unused."""
_TIE_SECONDS = 2.0
"""After a proof, the search has at most so many seconds to choose between schedules of that value."""


class _Stage:
    """A stage is a job with only a part of its time. It begins from the best plan so far, and ends on proof."""

    def __init__(self, job: Job, share: float = 1.0, most: float = math.inf) -> None:
        self._job, self._share, self._most = job, share, most
        best = job.best()
        self.start = best.plan if best else job.start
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
    """This stage looks for first plans. If it finds none, there may be none, and only the proof can tell."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, _FIRST_SHARE, _FIRST_PATIENCE)
        self._has_plan = False

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        if not self._has_plan:
            self._has_plan = True
            self._kept = max(0.0, self._job.seconds_left() - _FIRST_SECONDS)
        self._job.report(plan, objectives)


class _Proof(_Stage):
    """This stage tries the proof, and gives up once the gap has all but stopped closing."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, _PROOF_SHARE)
        self._began = time.monotonic()
        self._gaps = [(0.0, math.inf)]
        self._is_stuck = False

    def report_bound(self, bound: float) -> None:
        self._job.report_bound(bound)
        now = time.monotonic() - self._began
        last_noted, _ = self._gaps[-1]
        if now <= last_noted + _BETWEEN_GAPS:
            return
        best = self._job.best()
        if best:
            gap = self._job.goal.value(best.plan.objectives) - bound
            self._gaps.append((now, gap))
            earlier = min(gap for then, gap in self._gaps if then <= now / 2)
            self._is_stuck = now > _PATIENCE and gap > (1 - _HEADWAY) * earlier

    def should_stop(self) -> bool:
        return self._is_stuck or super().should_stop()


class _QuietProof(_Stage):
    """What CP-SAT cannot hold is no news in this stage, since the search holds it."""

    def warn(self, text: str) -> None:
        pass


class _Ties(_Stage):
    """In this stage, a plan counts as equal to the proven one even if its sum comes out higher by rounding."""

    def __init__(self, job: Job, name: str) -> None:
        super().__init__(job, most=_TIE_SECONDS)
        self._name = name
        self._least = self.start.objectives[name] if self.start else math.inf

    def report(self, plan: Plan | Callable[[], Plan], objectives: Mapping[str, float] | None = None) -> None:
        if objectives and math.isclose(objectives[self._name], self._least, rel_tol=1e-9, abs_tol=1e-9):
            objectives = {**objectives, self._name: self._least}
        self._job.report(plan, objectives)


def _is_open(job: Job) -> bool:
    if job.should_stop():
        return False
    best = job.best()
    return best is None or not best.proven


def _try_milp(job: Job) -> None:
    if _is_open(job):
        with suppress(InputError):  # too large, or not linear
            run_milp(cast(Job, _Proof(job)))


def _try_cpsat(job: Job, most_seconds: float) -> None:
    if _is_open(job):
        stage = _QuietProof(job, _PROOF_SHARE, most_seconds)
        stage.seconds_left()  # starts its clock, so that loading OR-Tools counts
        with suppress(InputError):  # too large, or not installed
            run_cpsat(cast(Job, stage), breaks_ties=False)


def _search_on(job: Job) -> None:
    run_search(cast(Job, _Stage(job)), stop_when_settled=True)


def _join_with_cpsat(job: Job) -> None:
    """Tries a proof briefly, and once more if the search settles early. The search has the last word on ties."""
    _try_cpsat(job, max(_LEAST_EARLY_SECONDS, _EARLY_SHARE * job.seconds_left()))
    if _is_open(job):
        _search_on(job)
        if not _is_open(job):
            return
        _try_cpsat(job, _LATE_SECONDS)
    first = job.model.objectives[0]
    if job.objectives == (first,) and job.best() and not job.should_stop():
        run_search(cast(Job, _Ties(job, first.name)), stop_when_settled=True)


def run(job: Job) -> None:
    """Searches briefly, tries a proof where the size allows, and searches on if that has not settled it."""
    forms = job.model.forms
    if not SEARCH.fits(job.model):
        run_milp(job)
        return
    if not (("algebra" in forms or "intervals" in forms) and job.problem.provable and job.options.iterations is None):
        _search_on(job)
        return
    if job.best() is None:
        run_search(cast(Job, _FirstPlans(job)))
    if "intervals" in forms:
        _join_with_cpsat(job)
        return
    _try_milp(job)
    if _is_open(job):
        _search_on(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `auto`."""
    help_ = "A plan within moments, then proof or a bound where the size allows. It stops when more time does not pay."
    return [Solver(name="auto", help=help_, options=SearchOptions, forms=(*SEARCH.forms, "algebra"), run=run)]
