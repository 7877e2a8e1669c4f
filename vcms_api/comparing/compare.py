"""Compares solvers: plans the solves, runs them, and works out the tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vcms_api.comparing.fronts import FrontMeasures, measure_fronts
from vcms_api.comparing.pools import run_trials
from vcms_api.comparing.saving import check_folder, save_tables
from vcms_api.comparing.standings import Standing, standings
from vcms_api.comparing.trials import Run, Trial, plan_trials
from vcms_api.data.errors import InputError, expect, suggest
from vcms_api.data.grid import Grid, label
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.files.loading import PathLike
from vcms_api.host.arguments import check_controls
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Method, Model, Solver
from vcms_api.reporting import notebook

_LATE_SHARE = 0.75
"""A run whose first plan comes after this share of the time limit has had too little time to improve it."""
_OVERRUN_FACTOR, _OVERRUN_SECONDS = 1.1, 1.0
"""A run that takes longer than the limit times this factor, plus these seconds, has had an unfair share of time."""


@dataclass(frozen=True)
class Comparison:
    """What `compare` gives. Its tables are tuples of named rows, fit for a data frame."""

    runs: tuple[Run, ...]
    table: tuple[Standing, ...]
    fronts: tuple[FrontMeasures, ...]
    """The fronts are measured only for the shops on which a run gave several plans."""
    warnings: tuple[str, ...]
    """The warnings say which runs were refused, failed or are still to do."""
    is_complete: bool

    def _repr_html_(self) -> str:
        columns = tuple(map(label, Standing._fields))
        table = Grid("Solvers", columns, tuple(map(tuple, self.table)))
        return notebook.of_grid(table) + notebook.of_sentences(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """Gives the comparison as `vcms compare --json` prints it. Of each plan, it holds only the objectives."""
        runs = [
            {
                "shop": run.shop,
                "solver": run.result.solver,
                "seed": run.result.seed,
                "seconds": run.result.seconds,
                "status": run.result.status,
                "stopped": run.result.stopped,
                "curve": run.curve,
                "plans": [{"objectives": dict(plan.objectives)} for plan in run.result.plans],
            }
            for run in self.runs
        ]
        return vars(self) | {
            "runs": runs,
            "table": [row._asdict() for row in self.table],
            "fronts": [row._asdict() for row in self.fronts],
        }


def compare(
    shops: Mapping[str, Shop],
    solvers: Sequence[str | Solver],
    *,
    seeds: int | Iterable[int] = 5,
    time_limit: float = 60.0,
    model: str | Model | None = None,
    method: str | Method = "lexicographic",
    objectives: Sequence[str] = (),
    options: Mapping[str, Any] | None = None,
    start: Plan | None = None,
    threads: int = 1,
    best_known: Mapping[str, float] | None = None,
    folder: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Run, int, int], object] | None = None,
    cancel: Flag | None = None,
) -> Comparison:
    """Solves each named shop with each solver and seed, under the same time limit.

    Each solver gets those of the `options` that it knows. Runs are saved in `folder` as they end, and those that are
    there are not done again. `workers` run at once, by default as many as the cores allow; with the address of a Dask
    `scheduler`, its workers do. `on_run` gets each run, how many have ended and how many there are. Setting `cancel`
    or pressing Ctrl-C gives the comparison of those that have ended.

    `best_known` gives a value of the first objective for each shop's name, against which the gaps are measured. The
    other arguments are those of `solve`. Bad input raises InputError before any run begins.
    """
    trials, warnings = plan_trials(
        shops, solvers, seeds, objectives, options or {},
        model=model, method=method, time_limit=time_limit, threads=threads, start=start,
    )  # fmt: skip
    check_controls(on_run, cancel)
    best_known = best_known or {}
    _check_best_known(best_known, shops)
    out_folder = None if folder is None else Path(folder)
    if out_folder:
        check_folder(out_folder)

    run_of_trial: dict[int, Run] = {}
    ended = 0
    for trial, outcome in run_trials(trials, out_folder, workers, scheduler, cancel):
        if isinstance(outcome, Run) and outcome.result.stopped == "cancelled":
            continue
        ended += 1
        warning = _warning_about(trial, outcome, time_limit)
        if warning:
            warnings.append(warning)
        if isinstance(outcome, Run):
            run_of_trial[id(trial)] = outcome
            if on_run:
                on_run(outcome, ended, len(trials))
    is_complete = ended == len(trials)
    if not is_complete:
        warnings.append(f"It was stopped after {ended} of {len(trials)} runs.")

    runs = [run_of_trial[id(trial)] for trial in trials if id(trial) in run_of_trial]
    table, fronts = _tables(trials, runs, best_known)
    if out_folder:
        save_tables(out_folder, runs, table, fronts)
    return Comparison(tuple(runs), tuple(table), tuple(fronts), tuple(dict.fromkeys(warnings)), is_complete)


def _check_best_known(best_known: Mapping[str, float], shops: Mapping[str, Shop]) -> None:
    expect(best_known, Mapping, "best_known gives a value for each shop's name.")
    for name in best_known:
        if name not in shops:
            raise InputError(f'A best known value is given for "{name}", which is no shop here. {suggest(name, shops)}')


def _tables(
    trials: Sequence[Trial], runs: Sequence[Run], best_known: Mapping[str, float]
) -> tuple[list[Standing], list[FrontMeasures]]:
    """Gives the solvers' standings and the measures of their fronts, shop by shop."""
    table: list[Standing] = []
    fronts: list[FrontMeasures] = []
    objectives_of_shop = {trial.shop_name: trial.objectives for trial in trials}
    for shop_name, objectives in objectives_of_shop.items():
        shop_runs = [run for run in runs if run.shop == shop_name]
        if shop_runs:
            first_objective = objectives[shop_runs[0].result.objectives[0]]
            table += standings(shop_runs, first_objective, best_known.get(shop_name))
            fronts += measure_fronts(shop_runs, objectives)
    return table, fronts


def _warning_about(trial: Trial, outcome: Run | InputError, time_limit: float) -> str | None:
    """Says what makes a run unfit to be compared, if anything does."""
    subject = f"{trial.solver.name} on {trial.shop_name}"
    if isinstance(outcome, InputError):
        return f"{subject}: {outcome}"
    result = outcome.result
    if result.stopped == "solver_failed":
        return f"{subject}: {result.warnings[0]}"
    first_plan_seconds = outcome.curve[0][0] if outcome.curve else 0.0
    if first_plan_seconds > _LATE_SHARE * time_limit and result.status != "optimal":
        return f"{subject} needed most of the time limit for a first plan. Raise it."
    if result.seconds > _OVERRUN_FACTOR * time_limit + _OVERRUN_SECONDS:
        return f"{subject} ran well past the time limit, as a slow start may. Raise it, or lower the workers."
    return None
