"""The solves of a comparison, and the file that keeps each."""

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
    name: str
    shop: Shop
    solver: Solver
    seed: int
    objectives: Mapping[str, Objective]
    """All of the model's."""
    arguments: Mapping[str, Any]
    """The others of `solve`."""

    def run(self, cancel: Flag | None = None) -> Run | InputError:
        first = self.objectives[next(iter(self.arguments["objectives"] or self.objectives))]
        curve: list[tuple[float, float]] = []

        def note(progress: Progress) -> None:
            value = progress.plan.objectives[first.name] if progress.plan else None
            if value is not None and (not curve or first.beats(value, curve[-1][1])):
                curve.append((round(progress.seconds, 3), value))

        try:
            result = solve(
                self.shop, solver=self.solver, seed=self.seed, on_progress=note, cancel=cancel, **self.arguments
            )
        except InputError as refusal:
            return refusal
        return Run(self.name, result, tuple(curve))

    def file_in(self, folder: Path) -> Path:
        """Its name changes with anything that could change the result."""
        asked = [version("vcms"), self.shop.digest, self.solver, self.seed, self.arguments]
        text = json.dumps(asked, sort_keys=True, default=_as_plain)
        label = re.sub(r"[^A-Za-z0-9]+", "-", f"{self.name[-40:]} {self.solver.name} {self.seed}").strip("-")
        return folder / "runs" / f"{label}-{hashlib.sha256(text.encode()).hexdigest()[:12]}.json"

    def save(self, run: Run, folder: Path) -> None:
        """The file is a result like any other, with its curve."""
        with file_errors(folder, "written"):
            replace_files({self.file_in(folder): json.dumps(run.result.to_dict() | {"curve": run.curve}).encode()})

    def saved(self, folder: Path) -> Run | None:
        """None too if the file is damaged. Its plans are scored afresh."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self.file_in(folder).read_bytes())
            result = restore(self.shop, stored, self.arguments["model"])
            curve = tuple((float(at), float(value)) for at, value in stored["curve"])
            return Run(self.name, result, curve) if result.status == stored["status"] else None
        return None


def plan_trials(
    shops: Mapping[str, Shop],
    solvers: Sequence[str | Solver],
    seeds: int | Iterable[int],
    objectives: Sequence[str],
    options: Mapping[str, Any],
    **arguments: Any,
) -> tuple[list[Trial], list[str]]:
    """Seed by seed, so that a part of them is fair too; and the pairs that cannot work. Bad input is refused now."""
    if not (isinstance(seeds, Integral | Iterable) and isinstance(solvers, Iterable | Solver)):
        raise InputError("Give the seeds as a whole number or a list, and the solvers as a list.")
    arguments["objectives"] = [objectives] if isinstance(objectives, str) else [*objectives]
    numbers = list(range(int(seeds)) if isinstance(seeds, Integral) else dict.fromkeys(seeds))
    chosen = [
        pick("solver", own, plugins().solvers)
        for own in dict.fromkeys([solvers] if isinstance(solvers, str | Solver) else solvers)
    ]
    if not numbers:
        raise InputError("Give at least one seed.")
    if not (isinstance(shops, Mapping) and shops and chosen):
        raise InputError("A comparison needs a mapping of names to shops, and at least one shop and solver.")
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
