"""Runs a solve, and shows its best plan while it goes on."""

import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError, Model, Plan, Progress, Report, Result, Shop, load, plugins, solve
from vcms_desktop.state import preferences
from vcms_desktop.state.document import Document
from vcms_desktop.state.lanes import Lane, message_of
from vcms_desktop.state.results import Results, Shown

_BETWEEN_PLANS = 0.7
"""Seconds for which a plan stays on the screen at least."""


@dataclass(frozen=True)
class Recipe:
    """The arguments of `solve` that a planner may choose."""

    solver: str = "auto"
    method: str = "lexicographic"
    objectives: tuple[str, ...] = ()
    time_limit: float = 60.0
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)


def _saved_recipes(project: Path) -> dict[str, Recipe]:
    """Without those whose plugins have gone since."""
    recipes = {}
    for model, saved in preferences.options(project).items():
        with suppress(TypeError, KeyError):
            if saved["solver"] in plugins().solvers and saved["method"] in plugins().methods:
                recipes[model] = Recipe(**saved | {"objectives": tuple(saved["objectives"])})
    return recipes


class Solving(QObject):
    changed = Signal()
    """It has begun, made progress, or ended."""
    ended = Signal()
    failed = Signal(str)

    def __init__(self, document: Document, results: Results, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._results, self._lane = document, results, Lane(self)
        self.recipes = _saved_recipes(document.project.path)
        """By model."""
        self.is_running = False
        self.progress = Progress(0.0, "Starting", None)
        self.objective, self.time_limit = "", 0.0
        self.curve: list[tuple[float, float]] = []
        self.bounds: list[tuple[float, float]] = []
        self._stop, self._warm_enough = threading.Event(), threading.Event()
        self._shown: tuple[Plan | None, float] = (None, 0.0)

    @property
    def recipe(self) -> Recipe:
        return self.recipes.get(self._document.model.name, Recipe())

    def choose(self, model: str, recipe: Recipe) -> None:
        """It holds for this project from now on, on this computer."""
        self._document.set_model(model)
        self.recipes[model] = recipe
        preferences.keep_options(self._document.project.path, {name: vars(own) for name, own in self.recipes.items()})

    @property
    def is_stopping(self) -> bool:
        return self.is_running and self._stop.is_set()

    def warm_up(self) -> None:
        """Has the solver's process load its code, and compile it once, while the planner is still reading."""
        if not (self.is_running or self._stop.is_set()):
            self._lane.add(partial(self._solve_an_example, self._document.model), lambda _: None)

    def _solve_an_example(self, model: Model) -> None:
        def watch(progress: Progress) -> None:
            self._lane.post(
                partial(
                    self._note, Progress(0.0, progress.activity if progress.paused else "Starting", None, paused=True)
                )
            )

        with suppress(InputError):
            for example in model.examples[-1:]:
                shop, options = load(example.path), {"iterations": 1}
                solve(shop, model=model, solver="search", options=options, on_progress=watch, cancel=self._warm_enough)

    def shown_plan(self) -> Plan | None:
        """To start from, which keeps the cells and their names as far as they still fit."""
        scene = self._results.scene
        return scene.report.plan if scene and scene.report.result.model == self._document.model.name else None

    def start(self, start: Plan | None = None) -> None:
        if self.is_running:
            return
        document, recipe = self._document, self.recipe
        self.is_running, self._stop, self.curve, self.bounds = True, threading.Event(), [], []
        self.objective = next(iter(recipe.objectives), document.model.objectives[0].name)
        self.progress, self.time_limit, self._shown = Progress(0.0, "Starting", None), recipe.time_limit, (None, 0.0)
        judging, scenario, model = document.judging, document.scenario, document.model

        def work() -> tuple[Shown, str]:
            judged = judging()
            if not (shop := judged.shop) or judged.faults:
                raise InputError(*judged.faults)
            watch = partial(self._watch, shop, model, recipe)
            result = solve(shop, **vars(recipe), start=start, on_progress=watch, cancel=self._stop)
            shown = Shown(Report(shop, result))
            try:
                shown.run = document.project.add_run(result, shop, scenario=scenario, time_limit=recipe.time_limit)
            except InputError as error:
                return shown, f"The run was not kept. {message_of(error)}"
            return shown, ""

        self._lane.add(work, lambda found: self._end(*found), partial(self._end, None))
        self.changed.emit()

    def stop(self) -> None:
        """The best plan so far is kept."""
        if self.is_running:
            self._stop.set()
            self._warm_enough.set()
            self.changed.emit()

    def close(self) -> None:
        self._stop.set()
        self._warm_enough.set()

    def _watch(self, shop: Shop, model: Model, recipe: Recipe, progress: Progress) -> None:
        self._lane.post(partial(self._note, progress))
        self._lane.post(partial(self._offer, shop, model, recipe, progress.plan))

    def _note(self, progress: Progress) -> None:
        if not self.is_running:
            return
        self.progress = progress
        if progress.plan:
            self.curve.append((progress.seconds, progress.plan.objectives[self.objective]))
        if self.objective in progress.bounds:
            self.bounds.append((progress.seconds, progress.bounds[self.objective]))
        self.changed.emit()

    def _offer(self, shop: Shop, model: Model, recipe: Recipe, plan: Plan | None) -> None:
        last, since = self._shown
        if plan and plan is not last and time.monotonic() > since + _BETWEEN_PLANS and not self._results.lane.is_busy:
            self._shown = plan, time.monotonic()
            own = {key: value for key, value in recipe.options.items() if key in model.options.model_fields}
            result = Result(model.name, "", "", recipe.seed, 0.0, "feasible", "finished", settings=own, plans=(plan,))
            self._results.show(lambda: Shown(Report(shop, result), is_live=True))

    def _end(self, shown: Shown | None, trouble: str) -> None:
        self.is_running = False
        if shown:
            self._results.show(lambda: shown)
        self.changed.emit()
        self.ended.emit()
        if trouble:
            self.failed.emit(trouble)
