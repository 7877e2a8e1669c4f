"""The whole story of a comparison."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vcms_api.comparing.fronts import FrontMeasures, measure_fronts
from vcms_api.comparing.pools import carry_out
from vcms_api.comparing.saving import check_folder, save_tables
from vcms_api.comparing.standings import Standing, standings
from vcms_api.comparing.trials import Run, plan_trials
from vcms_api.data.errors import InputError, expect, suggest
from vcms_api.data.grid import Grid, label
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.files.loading import PathLike
from vcms_api.host.arguments import check_controls
from vcms_api.host.watch import Flag
from vcms_api.plugin.specs import Method, Model, Solver
from vcms_api.reporting import notebook

_LATE = 0.75
_OVERRUN = 1.0


@dataclass(frozen=True)
class Comparison:
    """Its tables are tuples of named rows, fit for a data frame."""

    runs: tuple[Run, ...]
    table: tuple[Standing, ...]
    fronts: tuple[FrontMeasures, ...]
    """For the shops on which a run gave several plans."""
    warnings: tuple[str, ...]
    """Which runs were refused, failed or are still to do."""
    is_complete: bool

    def _repr_html_(self) -> str:
        columns = tuple(map(label, Standing._fields))
        table = Grid("Solvers", columns, tuple(map(tuple, self.table)))
        return notebook.of_grid(table) + notebook.of_sentences(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """As `vcms compare --json` prints it: of each plan, only its objectives."""
        shown = ("solver", "seed", "seconds", "status", "stopped")
        runs = [
            {"shop": run.shop, **{key: getattr(run.result, key) for key in shown}, "curve": run.curve}
            | {"plans": [{"objectives": dict(plan.objectives)} for plan in run.result.plans]}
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
    """
    trials, warnings = plan_trials(
        shops, solvers, seeds, objectives, options or {},
        model=model, method=method, time_limit=time_limit, threads=threads, start=start,
    )  # fmt: skip
    check_controls(on_run, cancel)
    expect(best_known or {}, Mapping, "best_known gives a value for each shop's name.")
    for name in (best_known or {}).keys() - shops.keys():
        raise InputError(f'A best known value is given for "{name}", which is no shop here. {suggest(name, shops)}')
    home, ended, answered = None if folder is None else Path(folder), {}, 0
    if home:
        check_folder(home)
    for trial, outcome in carry_out(trials, home, workers, scheduler, cancel):
        if isinstance(outcome, Run) and outcome.result.stopped == "cancelled":
            continue
        answered += 1
        warnings += [f"{trial.solver.name} on {trial.name}{said}" for said in _troubles(outcome, time_limit)]
        if isinstance(outcome, Run):
            ended[id(trial)] = outcome
            if on_run:
                on_run(outcome, answered, len(trials))
    if answered < len(trials):
        warnings.append(f"It was stopped after {answered} of {len(trials)} runs.")
    runs = [ended[id(trial)] for trial in trials if id(trial) in ended]
    table: list[Standing] = []
    fronts: list[FrontMeasures] = []
    for name, known in {trial.name: trial.objectives for trial in trials}.items():
        if own := [run for run in runs if run.shop == name]:
            table += standings(own, known[own[0].result.objectives[0]], (best_known or {}).get(name))
            fronts += measure_fronts(own, known)
    if home:
        save_tables(home, runs, table, fronts)
    return Comparison(tuple(runs), tuple(table), tuple(fronts), tuple(dict.fromkeys(warnings)), answered == len(trials))


def _troubles(outcome: Run | InputError, time_limit: float) -> Iterator[str]:
    """What makes a run unfit to be compared, as the end of a sentence."""
    if isinstance(outcome, InputError):
        yield f": {outcome}"
    elif outcome.result.stopped == "solver_failed":
        yield f": {outcome.result.warnings[0]}"
    elif outcome.curve and outcome.curve[0][0] > _LATE * time_limit and outcome.result.status != "optimal":
        yield " needed most of the time limit for a first plan. Raise it."
    elif outcome.result.seconds > 1.1 * time_limit + _OVERRUN:
        yield " ran well past the time limit, as a slow start may. Raise it, or lower the workers."
