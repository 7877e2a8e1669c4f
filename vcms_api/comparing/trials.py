"""One solve of an experiment, and the file in which its run is kept."""

import hashlib
import json
import re
import statistics
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Generation, Progress, Result
from vcms_api.data.shop import Shop
from vcms_api.host.solve import solve
from vcms_api.host.watch import Flag
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Method, Solver, Spec
from vcms_api.plugin.yardstick import Yardstick
from vcms_api.scoring.restoring import restore
from vcms_api.system.writing import file_errors, replace_files

Figures = Mapping[str, float]
_LONGEST_NAME = 40
"""A file's name holds so many characters of a shop's name, and as many of a solver's."""


class GenerationPoint(NamedTuple):
    """One generation of a run, measured by the run's figure. A value is None while no plan keeps the rules."""

    generation: int
    evaluations: int
    seconds: float
    best: float | None
    """The best so far."""
    mean: float | None
    """The mean of the population's valid members."""


@dataclass(frozen=True)
class Run:
    """One solver on one shop, with one seed."""

    shop: str
    result: Result
    curve: tuple[tuple[float, float], ...]
    """The seconds at which its figure improved, each with the new value."""
    _: KW_ONLY
    solver: str
    """The name of the solver, or of its variant."""
    turn: int
    """The seed without the variant's offset. The statistics pair the runs of one turn."""
    figure: Objective
    """What the run is judged by: its method's own figure, or else its first objective."""
    value: float | None
    """The figure of its best plan, if it has one."""
    generations: tuple[GenerationPoint, ...]
    trail: tuple[tuple[float, Figures], ...]
    """The seconds and the objectives of the plans on its way, from which the curve follows."""

    def to_dict(self) -> dict[str, Any]:
        """Gives the run as `--json` prints it. Of each plan, it holds only the objectives."""
        return {
            "shop": self.shop,
            "solver": self.solver,
            "seed": self.result.seed,
            "seconds": self.result.seconds,
            "status": self.result.status,
            "stopped": self.result.stopped,
            "figure": self.figure.name,
            "value": self.value,
            "curve": self.curve,
            "generations": self.generations,
            "plans": [{"objectives": dict(plan.objectives)} for plan in self.result.plans],
        }


def fingerprint(*asked: object) -> str:
    """Gives a few characters for a file's name, which change with anything that was asked."""

    def as_plain(argument: object) -> object:
        if isinstance(argument, Plan):
            return argument.to_dict()
        return argument.name if isinstance(argument, Spec) else repr(argument)

    return hashlib.sha256(json.dumps(asked, sort_keys=True, default=as_plain).encode()).hexdigest()[:12]


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A solve that is to be done: one solver on one shop, with one seed."""

    shop_name: str
    shop: Shop
    solver_name: str
    """The name of the solver, or of its variant."""
    solver: Solver
    method: Method
    seed: int
    turn: int
    objectives: Mapping[str, Objective]
    """These are all of the model's objectives, by name."""
    pursued: tuple[Objective, ...]
    arguments: Mapping[str, Any]
    """These are the other arguments of `solve`."""
    problem_key: str
    """Trials with the same key pursue the same objectives on the same problem, and so share a pay-off table."""
    yardstick: Yardstick | None = None

    @property
    def figure(self) -> Objective:
        """What its run is judged by."""
        return self.yardstick.figure if self.yardstick else self.pursued[0]

    def _measure(self, objectives: Figures) -> float:
        return self.yardstick.value(objectives) if self.yardstick else objectives[self.figure.name]

    def _best_of(self, values: Iterable[float | None]) -> float | None:
        best_of = max if self.figure.maximise else min
        return best_of((value for value in values if value is not None), default=None)

    def run(self, cancel: Flag | None = None) -> Run | InputError:
        """Solves, and notes each improvement and generation. A refusal is given rather than raised."""
        trail: list[tuple[float, Figures]] = []
        generations: list[GenerationPoint] = []

        def note_plan(progress: Progress) -> None:
            plan = progress.latest if self.yardstick else progress.plan
            if plan is None:
                return
            if not trail or self.figure.beats(self._measure(plan.objectives), self._measure(trail[-1][1])):
                trail.append((round(progress.seconds, 3), dict(plan.objectives)))

        def note_generation(bred: Generation) -> None:
            values = list(map(self._measure, bred.population))
            earlier = generations[-1].best if generations else None
            best = self._best_of([earlier, self._measure(bred.best) if bred.best else None, *values])
            mean = statistics.fmean(values) if values else None
            generations.append(GenerationPoint(bred.number, bred.evaluations, round(bred.seconds, 3), best, mean))

        controls: dict[str, Any] = {"on_progress": note_plan, "on_generation": note_generation, "cancel": cancel}
        try:
            result = solve(self.shop, solver=self.solver, seed=self.seed, **controls, **self.arguments)
        except InputError as refusal:
            return refusal
        return self.judged(result, trail, generations)

    def judged(
        self, result: Result, trail: Iterable[tuple[float, Figures]], generations: Iterable[GenerationPoint]
    ) -> Run:
        """Gives the run of a result, measured by this trial's figure. A compromise's curve ends at the run's value."""
        trail = tuple(trail)
        value = self._best_of(self._measure(plan.objectives) for plan in result.plans)
        points = [(seconds, self._measure(objectives)) for seconds, objectives in trail]
        if self.yardstick and value is not None:
            points = [point for point in (*points, (result.seconds, value)) if not self.figure.beats(point[1], value)]
        curve: list[tuple[float, float]] = []
        for seconds, reached in points:
            if not curve or self.figure.beats(reached, curve[-1][1]):
                curve.append((seconds, reached))
        return Run(
            self.shop_name, result, tuple(curve), solver=self.solver_name, turn=self.turn, figure=self.figure,
            value=value, generations=tuple(generations), trail=trail,
        )  # fmt: skip

    def file_in(self, folder: Path) -> Path:
        """Gives the file for this trial's run. Its name changes with anything that could change the result."""
        asked = [version("vcms"), self.shop.digest, self.solver, self.seed, self.arguments]
        if self.solver_name != self.solver.name:
            asked.append(self.solver_name)
        words = f"{self.shop_name[-_LONGEST_NAME:]} {self.solver_name[:_LONGEST_NAME]} {self.seed}"
        label = re.sub(r"[^A-Za-z0-9]+", "-", words).strip("-")
        return folder / "runs" / f"{label}-{fingerprint(*asked)}.json"

    def save(self, run: Run, folder: Path) -> None:
        """Saves the run as a result like any other, with its curves. Raises InputError if that fails."""
        stored = run.result.to_dict() | {"curve": run.curve, "trail": run.trail, "generations": run.generations}
        with file_errors(folder, "written"):
            replace_files({self.file_in(folder): json.dumps(stored).encode()})

    def saved_run(self, folder: Path) -> Run | None:
        """Gives the saved run with its plans scored afresh, or None if its file is missing or damaged."""
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self.file_in(folder).read_bytes())
            result = restore(self.shop, stored, self.arguments["model"])
            # The files of the first release have only a curve, which is of the first objective.
            of_the_curve = ((seconds, {self.pursued[0].name: float(value)}) for seconds, value in stored["curve"])
            trail = ((float(seconds), objectives) for seconds, objectives in stored.get("trail", of_the_curve))
            generations = map(GenerationPoint._make, stored.get("generations", ()))
            return self.judged(result, trail, generations) if result.status == stored["status"] else None
        return None
