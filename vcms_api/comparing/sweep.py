"""Solves one shop for each level of some settings, options or factors on its columns."""

import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vcms_api.comparing.batch import Batch
from vcms_api.comparing.experiment import Experiment
from vcms_api.comparing.inference import confidence_interval
from vcms_api.comparing.levels import Choice, Levels, as_value, checked_levels, full_grid, name_of
from vcms_api.comparing.planning import plan_trials
from vcms_api.comparing.saving import Outputs, checked_folder, save_outputs
from vcms_api.comparing.scaling import with_scaled_column
from vcms_api.comparing.trials import Run, Trial
from vcms_api.comparing.variants import Solvers
from vcms_api.data.errors import InputError
from vcms_api.data.grid import Grid, Value, label
from vcms_api.data.plan import Plan
from vcms_api.data.sections import Chart, Series
from vcms_api.data.shop import Shop
from vcms_api.files.loading import PathLike
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Method, Model
from vcms_api.scoring.cases import expect_options, expect_shop, open_case

_OUTPUTS = Outputs("sweep", {"sweep.csv": ("solver", "figure")}, ("sweep.tex", "sweep.svg"))
_FIGURES = ("runs", "with_plan", "proven", "best", "mean", "low", "high", "seconds")


def sweep(
    shop: Shop,
    vary: Mapping[str, Iterable[Any]],
    solvers: Solvers = "auto",
    *,
    seeds: int | Iterable[int] = 1,
    time_limit: float = 60.0,
    model: str | Model | None = None,
    method: str | Method = "lexicographic",
    objectives: Sequence[str] = (),
    options: Mapping[str, Any] | None = None,
    start: Plan | None = None,
    threads: int = 1,
    folder: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Run, int, int], object] | None = None,
    cancel: Flag | None = None,
) -> Experiment:
    """Solves the shop for every combination of the levels in `vary`, and gives a table and charts.

    A key of `vary` is a setting or an option, or else `table.column`, whose levels are factors on that column.
    The other arguments are those of `compare`. Bad input raises InputError before any run begins.
    """
    expect_shop(shop)
    options = options or {}
    expect_options(options)
    levels = checked_levels(vary, options)
    choices = full_grid(levels)
    solvers = list(solvers) if isinstance(solvers, Iterator) else solvers
    seeds = list(seeds) if isinstance(seeds, Iterator) else seeds
    trials, warnings = [], []
    for choice in choices:
        try:
            changed, own_options = _applied(shop, choice, options)
            own_trials, own_warnings = plan_trials(
                {name_of(choice): changed}, solvers, seeds, objectives, own_options,
                model=model, method=method, time_limit=time_limit, threads=threads, start=start,
            )  # fmt: skip
        except InputError as error:
            raise InputError(*(f"With {name_of(choice)}: {fault}" for fault in error.faults)) from None
        trials += own_trials
        warnings += own_warnings
    warnings += _unread_columns(open_case(shop, model or options.get("model"), {})[0].model, levels)
    batch = Batch(
        options=options, folder=checked_folder(folder, _OUTPUTS), workers=workers, scheduler=scheduler, on_run=on_run,
        cancel=cancel, warnings=warnings,
    )  # fmt: skip
    batch.run(sorted(trials, key=lambda trial: trial.turn))

    table = _table(choices, trials, batch.runs)
    charts = tuple(_charts(levels, table, trials[0]))
    if batch.folder:
        save_outputs(batch.folder, _OUTPUTS, {"sweep.csv": table, "sweep.tex": table}, {"sweep.svg": charts})
    all_warnings = tuple(dict.fromkeys([*batch.warnings, *_why_no_plans(batch.runs)]))
    return Experiment(
        runs=tuple(batch.runs), table=table, charts=charts, warnings=all_warnings, is_complete=batch.is_complete
    )


def _is_column(key: str) -> bool:
    return "." in key


def _applied(shop: Shop, choice: Choice, options: Mapping[str, Any]) -> tuple[Shop, dict[str, Any]]:
    for key in filter(_is_column, choice):
        shop = with_scaled_column(shop, key, choice[key])
    return shop, {**options, **{key: level for key, level in choice.items() if not _is_column(key)}}


def _unread_columns(model: Model, levels: Levels) -> Iterator[str]:
    for key in filter(_is_column, levels):
        table, _, name = key.partition(".")
        if name not in (column.name for column in model.columns(table)):
            yield f"The {model.name} model does not read {name} in {table}, so its factor may change nothing."


def _why_no_plans(runs: Sequence[Run]) -> Iterator[str]:
    for run in runs:
        if run.value is None and run.result.stopped != "solver_failed":
            yield f"With {run.shop}: {run.result.warnings[0]}"


def _table(choices: Sequence[Choice], trials: Sequence[Trial], runs: Sequence[Run]) -> Grid:
    """A combination without a plan keeps its row. The last columns are the means of the chosen plans' objectives."""
    objectives = list(dict.fromkeys(name for trial in trials for name in trial.objectives))
    rows: list[tuple[Value, ...]] = []
    for solver in dict.fromkeys(trial.solver_name for trial in trials):
        for choice in choices:
            name = name_of(choice)
            own = [run for run in runs if (run.shop, run.solver) == (name, solver)]
            plans = [run.result.plans[0].objectives for run in own if run.result.plans]
            means = (_mean([plan[objective] for plan in plans if objective in plan]) for objective in objectives)
            figure = own[0].figure.name if own else None
            rows.append((solver, figure, *map(as_value, choice.values()), *_figures(own), *means))
    return Grid("Sweep", ("solver", "figure", *choices[0], *_FIGURES, *objectives), tuple(rows))


def _figures(runs: Sequence[Run]) -> tuple[Value, ...]:
    values = [run.value for run in runs if run.value is not None]
    best_of = max if runs and runs[0].figure.maximise else min
    proven = sum(run.result.status == "optimal" for run in runs)
    seconds = _mean([run.result.seconds for run in runs])
    best = best_of(values, default=None)
    return len(runs), len(values), proven, best, _mean(values), *confidence_interval(values), seconds


def _mean(values: Sequence[float]) -> float | None:
    return statistics.fmean(values) if values else None


def _charts(levels: Levels, table: Grid, trial: Trial) -> Iterator[Chart]:
    """The first thing that is varied runs along the bottom. Each solver and level of the others has a line."""
    across, *others = levels
    categories = [as_value(level) for level in levels[across]]
    positions = sorted(level for level in categories if isinstance(level, int | float))
    is_numeric = len(positions) == len(categories)
    order: Sequence[Value] = positions if is_numeric else categories
    rows: list[dict[str, Any]] = [row for row in table.to_dict() if row["with_plan"]]
    if not rows:
        return
    has_several_solvers = len({row["solver"] for row in rows}) > 1
    lines: dict[str, dict[Value, dict[str, Any]]] = {}
    for row in rows:
        words = [row["solver"]] if has_several_solvers or not others else []
        words += (f"{key}={row[key]}" for key in others)
        lines.setdefault(", ".join(words), {})[row[across]] = row
    figure = rows[0]["figure"]
    columns = {figure: "mean"} | {each.name: each.name for each in trial.pursued if each.name != figure}
    axis = f"Factor on {across}" if _is_column(across) else across
    for name, column in columns.items():
        series = tuple(
            Series(line, tuple(by_level.get(level, {}).get(column) for level in order), kind="line")
            for line, by_level in lines.items()
        )
        chart = Chart(f"{label(name)} by {across}", tuple(map(str, order)), series, unit=label(name), across=axis)
        yield replace(chart, positions=tuple(positions)) if is_numeric else chart
