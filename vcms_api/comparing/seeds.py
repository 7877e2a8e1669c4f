"""Solves one shop with several seeds, and keeps the best result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vcms_api.comparing.planning import plan_trials
from vcms_api.comparing.pools import run_trials
from vcms_api.comparing.trials import Run, Trial
from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_controls
from vcms_api.host.solve import solve
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Job, Method, Model, Solver

_STATUSES_BEST_FIRST = ("optimal", "infeasible", "feasible", "unknown")
_SECONDS_TO_CHOOSE = 3600
"""Choosing among known plans takes moments. This limit is only there never to cut it short."""


def solve_seeds(
    shop: Shop,
    seeds: int | Iterable[int],
    *,
    model: str | Model | None = None,
    solver: str | Solver = "auto",
    method: str | Method = "lexicographic",
    objectives: Sequence[str] = (),
    time_limit: float = 60.0,
    threads: int = 1,
    options: Mapping[str, Any] | None = None,
    start: Plan | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Run, int, int], object] | None = None,
    cancel: Flag | None = None,
) -> Result:
    """Runs `solve` once for each seed, in the way of `compare`, and gives the best result.

    The time limit is for each. With several objectives, the method chooses anew among the plans of all seeds.
    `seeds` is their number or a list of them. Raises InputError for bad input, or if no seed gave a result.
    """
    trials, _ = plan_trials(
        {"": shop}, [solver], seeds, objectives, options or {},
        model=model, method=method, time_limit=time_limit, threads=threads, start=start,
    )  # fmt: skip
    check_controls(on_run, cancel)
    results = []
    refusal = InputError("No seed had ended when the solve was stopped.")
    for _, outcome in run_trials(trials, None, workers, scheduler, cancel):
        if isinstance(outcome, InputError):
            refusal = outcome
            continue
        results.append(outcome.result)
        if on_run:
            on_run(outcome, len(results), len(trials))
    if not results:
        raise refusal
    results.sort(key=lambda result: result.seed)
    best = min(results, key=lambda result: _rank(result, trials[0]))
    if best.status == "feasible" and len(best.objectives) > 1:
        best = _choose_among_all_plans(trials[0], results, best)
    is_cancelled = cancel is not None and cancel.is_set()
    if is_cancelled or any(result.stopped == "cancelled" for result in results):
        best = replace(best, stopped="cancelled")
    if len(results) < len(trials):
        best = replace(best, warnings=(*best.warnings, f"Only {len(results)} of {len(trials)} seeds ended."))
    return best


def _rank(result: Result, trial: Trial) -> list[float]:
    """A proof ranks first. After that, the first plan's objectives decide, in order of priority."""
    rank: list[float] = [_STATUSES_BEST_FIRST.index(result.status)]
    if result.plans:
        rank += [trial.objectives[name].loss.value(result.plans[0].objectives) for name in result.objectives]
    return rank


def _choose_among_all_plans(trial: Trial, results: Sequence[Result], best: Result) -> Result:
    """Runs the method again, with a solver that only offers the plans of all seeds."""
    plans = [plan for result in results for plan in result.plans]

    def offer_all(job: Job) -> None:
        for plan in plans:
            job.report(plan, plan.objectives)

    arguments = {**trial.arguments, "objectives": best.objectives, "time_limit": _SECONDS_TO_CHOOSE}
    pooled = solve(trial.shop, solver=replace(trial.solver, run=offer_all), isolate=False, **arguments)
    if not pooled.plans:
        return best
    chosen = pooled.plans[0].objectives
    finders = (result for result in results if any(plan.objectives == chosen for plan in result.plans))
    return replace(next(finders, best), plans=pooled.plans, method_figures=pooled.method_figures)
