"""One solve as many seeds, of which the best is kept."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vcms_api.comparing.pools import carry_out
from vcms_api.comparing.trials import Run, Trial, plan_trials
from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_controls
from vcms_api.host.solve import solve
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Job, Method, Model, Solver

_PROOF_FIRST = ("optimal", "infeasible", "feasible", "unknown")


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
    """
    trials, _ = plan_trials(
        {"": shop}, [solver], seeds, objectives, options or {},
        model=model, method=method, time_limit=time_limit, threads=threads, start=start,
    )  # fmt: skip
    check_controls(on_run, cancel)
    results, refusal = [], InputError("No seed had ended when the solve was stopped.")
    for _, outcome in carry_out(trials, None, workers, scheduler, cancel):
        if isinstance(outcome, InputError):
            refusal = outcome
            continue
        results.append(outcome.result)
        if on_run:
            on_run(outcome, len(results), len(trials))
    if not results:
        raise refusal
    best = _best(trials[0], sorted(results, key=lambda result: result.seed))
    is_cut = any(result.stopped == "cancelled" for result in results) or (cancel is not None and cancel.is_set())
    lost = [f"Only {len(results)} of {len(trials)} seeds ended."] * (len(results) < len(trials))
    return replace(best, stopped="cancelled" if is_cut else best.stopped, warnings=(*best.warnings, *lost))


def _best(trial: Trial, results: Sequence[Result]) -> Result:
    def rank(result: Result) -> tuple[float, ...]:
        losses = (
            trial.objectives[name].loss.value(p.objectives) for p in result.plans[:1] for name in result.objectives
        )
        return _PROOF_FIRST.index(result.status), *losses

    best = min(results, key=rank)
    if best.status != "feasible" or len(best.objectives) == 1:
        return best
    plans = [plan for result in results for plan in result.plans]

    def offer_all(job: Job) -> None:
        for plan in plans:
            job.report(plan, plan.objectives)

    arguments = {**trial.arguments, "objectives": best.objectives, "time_limit": 3600}
    pooled = solve(trial.shop, solver=replace(trial.solver, run=offer_all), isolate=False, **arguments)
    source = next(
        (r for r in results if any(p.objectives == q.objectives for p in r.plans for q in pooled.plans[:1])), best
    )
    return replace(source, plans=pooled.plans, method_figures=pooled.method_figures) if pooled.plans else best
