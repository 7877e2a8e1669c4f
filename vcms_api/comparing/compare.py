"""The whole story of a comparison."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

from vcms_api.comparing.fronts import FrontMeasures, measure_fronts
from vcms_api.comparing.pools import run_trials
from vcms_api.comparing.saving import save_tables
from vcms_api.comparing.standings import Standing, standings
from vcms_api.comparing.trials import Run, Trial
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.errors import InputError, suggest
from vcms_api.files import PathLike
from vcms_api.host.solve import check_arguments, cores, misfit
from vcms_api.host.watch import Flag
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Method, Model, Solver
from vcms_api.scoring import open_case
from vcms_api.writing import file_errors

_LATE = 0.75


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
        from vcms_api.reporting import notebook

        return notebook.of_comparison(self)

    def to_dict(self) -> dict[str, Any]:
        """As `vcms compare --json` prints it: the runs without their plans."""
        shown = ("solver", "seed", "seconds", "status", "stopped")
        return vars(self) | {
            "runs": [{"shop": r.shop, **{k: getattr(r.result, k) for k in shown}, "curve": r.curve} for r in self.runs],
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
    arguments = {
        "model": model, "method": method, "objectives": [objectives] if isinstance(objectives, str) else [*objectives],
        "time_limit": time_limit, "threads": threads, "start": start,
    }  # fmt: skip
    trials, warnings = plan_trials(shops, solvers, seeds, options or {}, arguments)
    for name in (best_known or {}).keys() - shops.keys():
        raise InputError(f'A best known value is given for "{name}", which is no shop here. {suggest(name, shops)}')
    home, ended, answered = None if folder is None else Path(folder), {}, 0
    for trial, outcome in carry_out(trials, home, workers, scheduler, cancel):
        if isinstance(outcome, Run) and outcome.result.stopped == "cancelled":
            continue
        answered += 1
        if isinstance(outcome, InputError) or outcome.result.stopped == "solver_failed":
            trouble = outcome if isinstance(outcome, InputError) else outcome.result.warnings[0]
            warnings.append(f"{trial.solver.name} on {trial.name}: {trouble}")
        elif outcome.curve and outcome.curve[0][0] > _LATE * time_limit and outcome.result.status != "optimal":
            warnings.append(
                f"{trial.solver.name} on {trial.name} needed most of the time limit for a first plan. Raise it."
            )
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


def plan_trials(
    shops: Mapping[str, Shop],
    solvers: Sequence[str | Solver],
    seeds: int | Iterable[int],
    options: Mapping[str, Any],
    arguments: Mapping[str, Any],
) -> tuple[list[Trial], list[str]]:
    """Seed by seed, so that a part of them is fair too; and the pairs that cannot work. Bad input is refused now."""
    numbers = list(range(int(seeds)) if isinstance(seeds, Integral) else dict.fromkeys(seeds))  # type: ignore[arg-type]
    chosen = [
        pick("solver", own, plugins().solvers)
        for own in dict.fromkeys([solvers] if isinstance(solvers, str) else solvers)
    ]
    if not (isinstance(shops, Mapping) and shops and chosen and numbers):
        raise InputError("A comparison needs a mapping of names to shops, and at least one shop, solver and seed.")
    for seed in numbers:
        check_arguments(arguments["time_limit"], seed, arguments["threads"], arguments["start"])
    method, trials, unfit = pick("method", arguments["method"], plugins().methods), [], []
    for name, shop in shops.items():
        case, _ = open_case(shop, arguments["model"], options, (*chosen, method))
        case.problem()
        known = {objective.name: objective for objective in case.model.objectives}
        for objective in arguments["objectives"]:
            pick("objective", objective, known)
        for solver in chosen:
            others = {key for other in chosen for key in other.options.model_fields}
            others -= {key for spec in (solver, method, case.model) for key in spec.options.model_fields}
            own = {**arguments, "options": {key: value for key, value in options.items() if key not in others}}
            if solver.fits(case.model):
                trials += [Trial(str(name), shop, solver, int(seed), known, own) for seed in numbers]
            else:
                unfit.append(f"{name}: " * bool(name) + misfit(case.model, solver))
    if not trials:
        raise InputError(*unfit)
    return sorted(trials, key=lambda trial: numbers.index(trial.seed)), unfit


def carry_out(
    trials: Sequence[Trial], folder: Path | None, workers: int | None, scheduler: str | None, cancel: Flag | None
) -> Iterator[tuple[Trial, Run | InputError]]:
    """Those that are saved come first. One that was cancelled or has failed is not saved, and so is tried again."""
    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"Workers must be a whole number, 1 or more, not {workers}.")
    if folder:
        with file_errors(folder, "written"):
            (folder / "runs").mkdir(parents=True, exist_ok=True)
    to_do = []
    for trial in trials:
        if run := folder and trial.saved(folder):
            yield trial, run
        else:
            to_do.append(trial)
    workers = workers or max(1, cores() // trials[0].arguments["threads"])
    for trial, outcome in run_trials(to_do, workers, scheduler, cancel):
        if folder and isinstance(outcome, Run) and outcome.result.stopped in ("finished", "time_limit"):
            trial.save(outcome, folder)
        yield trial, outcome
