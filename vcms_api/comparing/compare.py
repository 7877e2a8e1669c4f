"""Compares solvers: plans the solves, runs them, and works out the tables."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from vcms_api.comparing import curves, significance
from vcms_api.comparing.batch import Batch
from vcms_api.comparing.comparison import OUTPUTS, Comparison, save_comparison
from vcms_api.comparing.fronts import HYPERVOLUME, FrontMeasures, hypervolumes, measure_fronts, with_fronts
from vcms_api.comparing.planning import plan_trials
from vcms_api.comparing.saving import checked_folder
from vcms_api.comparing.significance import Sample
from vcms_api.comparing.standings import Standing, averages, by_shop, standings
from vcms_api.comparing.trials import Run
from vcms_api.comparing.variants import Variant
from vcms_api.data.errors import InputError, expect, suggest
from vcms_api.data.plan import Plan
from vcms_api.data.sections import Chart
from vcms_api.data.shop import Shop
from vcms_api.files.loading import PathLike
from vcms_api.host.watch import Flag
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Method, Model, Solver


def compare(
    shops: Mapping[str, Shop],
    solvers: Sequence[str | Solver | Variant],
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

    Each solver gets those of the `options` that it knows, and a `Variant` its own too. Runs are saved in `folder` as
    they end, and those that are there are not done again.

    `workers` run at once, by default as many as the cores allow; with the address of a Dask `scheduler`, its workers
    do. `on_run` gets each run, how many have ended and how many there are. Setting `cancel` or
    pressing Ctrl-C gives the comparison of those that have ended.

    A run's figure is its first objective, or the own figure of a method that seeks a compromise. `best_known` gives
    a value of it for each shop's name, against which the gaps are measured.
    The other arguments are those of `solve`. Bad input raises InputError before any run begins.
    """
    trials, warnings = plan_trials(
        shops, solvers, seeds, objectives, options or {},
        model=model, method=method, time_limit=time_limit, threads=threads, start=start,
    )  # fmt: skip
    best_known = best_known or {}
    _check_best_known(best_known, shops)
    batch = Batch(
        options=options or {}, folder=checked_folder(folder, OUTPUTS), workers=workers, scheduler=scheduler,
        on_run=on_run, cancel=cancel, warnings=warnings,
    )  # fmt: skip
    batch.run(trials)
    comparison = _measured(batch, best_known)
    if batch.folder:
        save_comparison(comparison, batch.folder)
    return comparison


def _check_best_known(best_known: Mapping[str, float], shops: Mapping[str, Shop]) -> None:
    expect(best_known, Mapping, "best_known gives a value for each shop's name.")
    for name in best_known:
        if name not in shops:
            raise InputError(f'A best known value is given for "{name}", which is no shop here. {suggest(name, shops)}')


def _measured(batch: Batch, best_known: Mapping[str, float]) -> Comparison:
    """Works out the tables, the statistics and the charts, shop by shop and then over all shops."""
    trial_on_shop = {trial.shop_name: trial for trial in batch.trials}
    table: list[Standing] = []
    fronts: list[FrontMeasures] = []
    front_charts: list[Chart] = []
    samples: list[Sample] = []
    without_units: list[Sample] = []
    for shop, runs in by_shop(batch.runs).items():
        trial = trial_on_shop[shop]
        table += standings(runs, trial.figure, best_known.get(shop))
        fronts += measure_fronts(runs, trial.objectives)
        front_charts += curves.of_fronts(runs, trial.objectives)
        sample = _sample(trial.figure, runs, [run.value for run in runs])
        samples.append(sample)
        is_scaled = trial.yardstick is not None and trial.yardstick.is_scaled
        without_units.append(sample if is_scaled else significance.as_gaps(sample, table[-1].best_known or 0.0))
        comparable = with_fronts(runs)
        if comparable:
            sample = _sample(HYPERVOLUME, comparable, hypervolumes(comparable, trial.objectives, comparable))
            samples.append(sample)
            without_units.append(sample)
    samples += significance.across_shops(without_units)
    payoffs = {shop: batch.payoffs.get(trial.problem_key) for shop, trial in trial_on_shop.items()}
    return Comparison(
        tuple(batch.runs),
        tuple(table),
        tuple(fronts),
        tuple(dict.fromkeys(batch.warnings)),
        batch.is_complete,
        averages=tuple(averages(table)),
        intervals=tuple(row for sample in samples for row in significance.intervals(sample)),
        tests=tuple(row for sample in samples for row in significance.pair_tests(sample)),
        ranks=tuple(row for sample in samples for row in significance.ranks(sample)),
        payoffs={shop: payoff for shop, payoff in payoffs.items() if payoff},
        charts={
            "curves": tuple(curves.by_time(batch.runs)),
            "generations": tuple(curves.by_work(batch.runs, "generation")),
            "evaluations": tuple(curves.by_work(batch.runs, "evaluations")),
            "fronts": tuple(front_charts),
        },
    )


def _sample(measure: Objective, runs: Sequence[Run], values: Sequence[float | None]) -> Sample:
    by_solver: dict[str, dict[Hashable, float]] = {run.solver: {} for run in runs}
    for run, value in zip(runs, values, strict=True):
        if value is not None:
            by_solver[run.solver][run.turn] = value
    return Sample(runs[0].shop, measure, {solver: own for solver, own in by_solver.items() if own})
