"""Runs a solve, and shows its best plan while it goes on."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from vcms_api import InputError, Model, Plan, Progress, Report, Result, Shop, plugins, solve, solve_what_if
from vcms_desktop.state import preferences
from vcms_desktop.state.document import Document
from vcms_desktop.state.results import Results, Shown
from vcms_desktop.state.searching import Searching
from vcms_desktop.state.task_queue import message_of
from vcms_desktop.state.warming import Warming

_BETWEEN_PLANS = 0.7
"""Seconds for which a plan stays on the screen at least."""
_LEAD_TIME = "lead_time"


@dataclass(frozen=True)
class SolveOptions:
    """The arguments of `solve` that a planner may choose."""

    solver: str = "auto"
    method: str = "lexicographic"
    objectives: tuple[str, ...] = ()
    time_limit: float = 60.0
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)


def _saved_options(project: Path) -> dict[str, SolveOptions]:
    """Reads the options that were kept for a project, without those whose plugins have gone since."""
    options_by_model = {}
    for model, saved in preferences.options(project).items():
        with suppress(TypeError, KeyError):
            if saved["solver"] in plugins().solvers and saved["method"] in plugins().methods:
                options_by_model[model] = SolveOptions(**saved | {"objectives": tuple(saved["objectives"])})
    return options_by_model


class Solving(Searching):
    def __init__(self, document: Document, results: Results, warming: Warming, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._results = results
        self._warming = warming
        self.options_by_model = _saved_options(document.project.path)
        """By model."""
        self._shown: tuple[Plan | None, float] = (None, 0.0)

    @property
    def solve_options(self) -> SolveOptions:
        return self.options_by_model.get(self._document.model.name, SolveOptions())

    def usual_objectives(self, model: Model, solver: str, method: str) -> tuple[str, ...]:
        """Gives what Solve aims at unless the planner has chosen. It is empty where `solve` is left to decide.

        A shop with orders gets the shortest lead time, if the model knows it and the solver can search for it.
        """
        knows_lead_time = any(objective.name == _LEAD_TIME for objective in model.objectives)
        can_search = "search" in plugins().solvers[solver].forms
        has_one_aim = plugins().methods[method].usual_objectives == 1
        if self._document.tables["orders"] and knows_lead_time and can_search and has_one_aim:
            return (_LEAD_TIME,)
        return ()

    def choose(self, model: str, solve_options: SolveOptions) -> None:
        """Sets the model and its options. They hold for this project from now on, on this computer."""
        self._document.set_model(model)
        self.options_by_model[model] = solve_options
        preferences.keep_options(
            self._document.project.path, {name: vars(own) for name, own in self.options_by_model.items()}
        )

    def warm_up(self) -> None:
        """Has the solver's process load its code, and compile it once, while the planner is still reading."""
        if not (self.is_running or self._stop.is_set()):
            self._warming.begin(self._document.model)

    def shown_plan(self) -> Plan | None:
        """Gives the plan on the screen to start from, which keeps the cells' names as far as they still fit."""
        scene = self._results.scene
        return scene.report.plan if scene and scene.report.result.model == self._document.model.name else None

    def start(self, start: Plan | None = None, *, base: str | None = None) -> None:
        """Solves the open scenario. If it is a what-if, `base` names the scenario that it was made from."""
        if self.is_running:
            return
        document = self._document
        solve_options = self.solve_options
        if not solve_options.objectives:
            usual = self.usual_objectives(document.model, solve_options.solver, solve_options.method)
            solve_options = replace(solve_options, objectives=usual)
        self._begin(document.model, solve_options.objectives, solve_options.time_limit)
        self._shown = (None, 0.0)
        validator = document.validator
        scenario = document.scenario
        model = document.model

        def work() -> tuple[Shown, str]:
            validated = validator()
            shop = validated.shop
            if not shop or validated.faults:
                raise InputError(*validated.faults)
            solver = plugins().solvers[solve_options.solver]
            self._warming.before_solve(model, solver, self._stop, self._tell_of_wait)
            watch = partial(self._watch, shop, model, solve_options)
            arguments: dict[str, Any] = dict(vars(solve_options), start=start, on_progress=watch, cancel=self._stop)
            base_run = document.project.base_run(base) if base else None
            better_base = None
            if base_run is None:
                result = solve(shop, **arguments)
            else:
                base_shop, before = document.project.run(base_run)
                result, after = solve_what_if(shop, base_shop, before, **arguments)
                better_base = None if after is before else after
            shown = Shown(Report(shop, result))
            try:
                if better_base:
                    document.project.add_run(better_base, base_shop, scenario=base, note=f"improved by {scenario}")
                    said = f'This also found a better plan for "{base}", which is kept as a new run.'
                    self._queue.post(partial(self.said.emit, said))
                shown.run = document.project.add_run(
                    result, shop, scenario=scenario, time_limit=solve_options.time_limit
                )
            except InputError as error:
                return shown, f"The run was not kept. {message_of(error)}"
            return shown, ""

        self._queue.add(work, lambda found: self._end(*found), partial(self._end, None))
        self.began.emit()
        self.changed.emit()

    def start_for_longer(self) -> None:
        """Doubles the time limit, and solves again from the plan on the screen."""
        longer = replace(self.solve_options, time_limit=2 * self.solve_options.time_limit)
        self.choose(self._document.model.name, longer)
        self.start(self.shown_plan())

    def start_with_aim(self, objective: str) -> None:
        """Solves for this objective alone from now on, with the usual solver and method."""
        options = SolveOptions(objectives=(objective,), time_limit=self.solve_options.time_limit)
        self.choose(self._document.model.name, options)
        self.start(self.shown_plan())

    def _watch(self, shop: Shop, model: Model, solve_options: SolveOptions, progress: Progress) -> None:
        self._queue.post(partial(self._note, progress))
        self._queue.post(partial(self._offer, shop, model, solve_options, progress.plan))

    def _offer(self, shop: Shop, model: Model, solve_options: SolveOptions, plan: Plan | None) -> None:
        last, since = self._shown
        if plan and plan is not last and time.monotonic() > since + _BETWEEN_PLANS and not self._results.queue.is_busy:
            self._shown = plan, time.monotonic()
            own = {key: value for key, value in solve_options.options.items() if key in model.options.model_fields}
            result = Result(
                model.name, "", "", solve_options.seed, 0.0, "feasible", "finished", settings=own, plans=(plan,)
            )
            self._results.show(lambda: Shown(Report(shop, result), is_live=True))

    def _end(self, shown: Shown | None, trouble: str) -> None:
        self.is_running = False
        if shown:
            self._results.show(lambda: shown)
        self.changed.emit()
        self.ended.emit()
        if trouble:
            self.failed.emit(trouble)
