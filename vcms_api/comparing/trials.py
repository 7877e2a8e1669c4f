"""Plans the solves of a comparison, and keeps the run of each in a file."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from numbers import Integral
from pathlib import Path
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Progress, Result
from vcms_api.data.shop import Shop
from vcms_api.host.arguments import check_arguments
from vcms_api.host.solve import misfit, solve
from vcms_api.host.watch import Flag
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Solver, Spec
from vcms_api.scoring.cases import open_case
from vcms_api.scoring.restoring import restore
from vcms_api.system.writing import file_errors, replace_files


@dataclass(frozen=True)
class Run:
    """One solver on one shop, with one seed."""

    shop: str
    result: Result
    curve: tuple[tuple[float, float], ...]
    """The seconds at which its first objective improved, each with the new value."""


def _as_plain(argument: object) -> object:
    if isinstance(argument, Plan):
        return argument.to_dict()
    return argument.name if isinstance(argument, Spec) else repr(argument)


@dataclass(frozen=True)
class Trial:
    """A solve that is to be done: one solver on one shop, with one seed."""

    shop_name: str
    shop: Shop
    solver: Solver
    seed: int
    objectives: Mapping[str, Objective]
    """These are all of the model's objectives, by name."""
    arguments: Mapping[str, Any]
    """These are the other arguments of `solve`."""

    def run(self, cancel: Flag | None = None) -> Run | InputError:
        """Solves, and notes each improvement of the first objective. A refusal is given rather than raised."""
        names = self.arguments["objectives"] or list(self.objectives)
        first = self.objectives[names[0]]
        curve: list[tuple[float, float]] = []

        def note(progress: Progress) -> None:
            if not progress.plan:
                return
            value = progress.plan.objectives[first.name]
            if not curve or first.beats(value, curve[-1][1]):
                curve.append((round(progress.seconds, 3), value))

        try:
            result = solve(
                self.shop, solver=self.solver, seed=self.seed, on_progress=note, cancel=cancel, **self.arguments
            )
        except InputError as refusal:
            return refusal
        return Run(self.shop_name, result, tuple(curve))

    def file_in(self, folder: Path) -> Path:
        """Gives the file for this trial's run. Its name changes with anything that could change the result."""
        asked = [version("vcms"), self.shop.digest, self.solver, self.seed, self.arguments]
        text = json.dumps(asked, sort_keys=True, default=_as_plain)
        label = re.sub(r"[^A-Za-z0-9]+", "-", f"{self.shop_name[-40:]} {self.solver.name} {self.seed}").strip("-")
        return folder / "runs" / f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:12]}.json"

    def save(self, run: Run, folder: Path) -> None:
        """Saves the run as a result like any other, with its curve. Raises InputError if that fails."""
        with file_errors(folder, "written"):
            replace_files({self.file_in(folder): json.dumps(run.result.to_dict() | {"curve": run.curve}).encode()})

    def saved_run(self, folder: Path) -> Run | None:
        """Gives the saved run with its plans scored afresh, or None if its file is missing or damaged."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self.file_in(folder).read_bytes())
            result = restore(self.shop, stored, self.arguments["model"])
            curve = tuple((float(seconds), float(value)) for seconds, value in stored["curve"])
            return Run(self.shop_name, result, curve) if result.status == stored["status"] else None
        return None


def plan_trials(
    shops: Mapping[str, Shop],
    solvers: Sequence[str | Solver],
    seeds: int | Iterable[int],
    objectives: Sequence[str],
    options: Mapping[str, Any],
    **arguments: Any,
) -> tuple[list[Trial], list[str]]:
    """Gives the trials, and a sentence for each pair of shop and solver that cannot work.

    The trials come seed by seed, so that a comparison that is stopped early is still fair. `arguments` are those of
    `solve`. Raises InputError for bad input, or if no pair can work.
    """
    if not (isinstance(seeds, Integral | Iterable) and isinstance(solvers, Iterable | Solver)):
        raise InputError("Give the seeds as a whole number or a list, and the solvers as a list.")
    arguments["objectives"] = [objectives] if isinstance(objectives, str) else [*objectives]
    seed_list = list(range(int(seeds)) if isinstance(seeds, Integral) else dict.fromkeys(seeds))
    if isinstance(solvers, str | Solver):
        solvers = [solvers]
    chosen = [pick("solver", solver, plugins().solvers) for solver in dict.fromkeys(solvers)]
    if not seed_list:
        raise InputError("Give at least one seed.")
    if not (isinstance(shops, Mapping) and shops and chosen):
        raise InputError("A comparison needs a mapping of names to shops, and at least one shop and solver.")
    for seed in seed_list:
        check_arguments(arguments["time_limit"], seed, arguments["threads"], arguments["start"])
    method = pick("method", arguments["method"], plugins().methods)

    trials, misfits = [], []
    for shop_name, shop in shops.items():
        case, _ = open_case(shop, arguments["model"], options, (*chosen, method))
        case.problem()  # raises if the model cannot read the shop
        model_objectives = {objective.name: objective for objective in case.model.objectives}
        for objective in arguments["objectives"]:
            pick("objective", objective, model_objectives)
        for solver in chosen:
            if not solver.fits(case.model):
                reason = misfit(case.model, solver)
                misfits.append(f"{shop_name}: {reason}" if shop_name else reason)
                continue
            for_other_solvers = _option_names(chosen) - _option_names((solver, method, case.model))
            own_options = {key: value for key, value in options.items() if key not in for_other_solvers}
            own_arguments = {**arguments, "options": own_options}
            for seed in seed_list:
                trials.append(Trial(str(shop_name), shop, solver, int(seed), model_objectives, own_arguments))
    if not trials:
        raise InputError(*misfits)
    return sorted(trials, key=lambda trial: seed_list.index(trial.seed)), misfits


def _option_names(specs: Iterable[Spec]) -> set[str]:
    return {name for spec in specs for name in spec.options.model_fields}
