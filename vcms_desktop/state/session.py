"""One open project, with all that can be done to it."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError, Pricing, Project, Report, SavedRun
from vcms_desktop.state.analysing import Analysing
from vcms_desktop.state.comparing import Comparing
from vcms_desktop.state.document import Document, validate
from vcms_desktop.state.floor.drawings import Drawings
from vcms_desktop.state.judging import Judging
from vcms_desktop.state.overruling import Overruling
from vcms_desktop.state.results import Results, Shown
from vcms_desktop.state.rows import named_rows
from vcms_desktop.state.scene import SectionKey
from vcms_desktop.state.schedule.scheduling import Scheduling
from vcms_desktop.state.searching import Searching
from vcms_desktop.state.solving import Solving
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.state.undo import UndoStack
from vcms_desktop.state.warming import Warming

_ADOPTED = {"cells", "closures", "floor_places"}
"""Adopting writes these tables."""


class Shortfall(NamedTuple):
    pieces: float = 0.0
    cost: str = ""
    """The plan's cost as it may be shown: as money or as points, and without an assumed price of shortage."""


class Session(QObject):
    runs_changed = Signal()
    failed = Signal(str)
    said = Signal(str)
    table_wanted = Signal(str)
    """The planner wants to edit the table with this name."""

    def __init__(self, path: Path, sections: Collection[SectionKey], warming: Warming) -> None:
        """Opens a project. `sections` are those of a plan's report that the window reads."""
        super().__init__()
        self.project = Project(path)
        self.undo_stack = UndoStack(self)
        self.document = Document(self.project, self.undo_stack, self)
        self.results = Results(sections, self)
        self.judging = Judging(self.document, self.results, self)
        self.solving = Solving(self.document, self.results, warming, self)
        self.scheduling = Scheduling(self.document, self.results, self.solving, self.undo_stack, warming, self)
        self.analysing = Analysing(self.document, self.results, self.scheduling, self)
        self.overruling = Overruling(self.document, self.results, self.undo_stack, self)
        self.drawings = Drawings(self.project, self.undo_stack, self)
        self.comparing = Comparing(self.project, self.judging, self)
        self.tasks = TaskQueue(self)
        self._reading = TaskQueue(self)
        self.runs: tuple[SavedRun, ...] = self._runs_of_cells()
        """The runs of every model but the schedule, which `scheduling` holds."""
        self._digests: dict[str, str | None] = {}
        self.shortfalls: dict[int, Shortfall] = {}
        """Of each run's first plan, as far as `read_shortfalls` has come."""
        for source in (
            self.undo_stack,
            self.solving,
            self.scheduling,
            self.analysing,
            self.judging,
            *self.findChildren(TaskQueue),
        ):
            source.failed.connect(self.failed)  # type: ignore[attr-defined]
        self.undo_stack.said.connect(self.said)
        self.solving.said.connect(self.said)
        self.solving.began.connect(self.judging.cancel)
        self.solving.ended.connect(self.scheduling.warm_up)
        self.judging.simulated.connect(self.analysing.forget_outputs)
        self.analysing.ran.connect(self.judging.take_up)
        for signal in (self.solving.ended, self.overruling.runs_changed):
            signal.connect(self._read_runs)
        self.document.switched.connect(self._show_latest)
        self.document.validated.connect(self._note_digest)
        self._show_latest()

    @property
    def is_busy(self) -> bool:
        return any(queue.is_busy for queue in self.findChildren(TaskQueue))

    @property
    def search(self) -> Searching | None:
        """The solve or the scheduling that is running. There is one at a time."""
        return next((own for own in (self.solving, self.scheduling) if own.is_running), None)

    @property
    def is_stale(self) -> bool:
        """Whether the plan on the screen is for other data than the open scenario's."""
        solved = self.results.shop
        validation = self.document.validation
        return bool(solved and validation and validation.digest != solved.digest)

    @property
    def is_adopted(self) -> bool:
        """Whether the cells on the screen have become today's since they were found, and nothing else has changed."""
        scene, now = self.results.scene, self.document.shop
        if not (scene and now and self.is_stale and self.todays_seats() == scene.seats()):
            return False
        solved = scene.report.shop
        unchanged = (getattr(now, name) == getattr(solved, name) for name in self.document.tables.keys() - _ADOPTED)
        return now.cells != solved.cells and all(unchanged)

    def todays_seats(self) -> Counter[tuple[str, str, str]]:
        """Counts today's units and heads by their cell, kind and name."""
        seats: Counter[tuple[str, str, str]] = Counter()
        for row in named_rows("cells", self.document.tables):
            seats[row["cell"], row["kind"], row["name"]] += (
                round(row["count"]) if isinstance(row["count"], int | float) else 1
            )
        return seats

    @property
    def verdict(self) -> str:
        """The sentence that says whether the cells on the screen pay. It is empty for a plan that gets no verdict."""
        if self.judging.verdict and self.is_stale:
            return f"Before the data changed: {self.judging.sentence}"
        return self.judging.sentence

    def has_changed_since(self, run: SavedRun) -> bool:
        """Tells whether a run's data has changed since. It gives False until that is known."""
        digest = self._digests.get(run.scenario, run.shop_digest)
        return run.scenario not in self.document.scenarios or digest != run.shop_digest

    def check_scenarios(self) -> None:
        def digest(name: str) -> str | None:
            return validate(self.project.tables(name)).digest

        def take(name: str, found: str | None) -> None:
            self._digests.setdefault(name, found)
            self.runs_changed.emit()

        for name in self.document.scenarios.keys() - {self.document.scenario, *self._digests}:
            self.tasks.add(partial(digest, name), partial(take, name), lambda _: None)

    def read_shortfalls(self) -> None:
        """Reads what each run leaves short. A run has to be opened for that, so the newest come first."""
        validator = self.document.validator
        shown = self.results.shown

        def read(number: int) -> Shortfall:
            if shown and shown.run == number:
                shop, result = shown.report.shop, shown.report.result
            else:
                shop, result = self.project.run(number, known=validator().shop)
            plan, cost = result.plans[0], ""
            if "cost" in plan.objectives:
                pricing = Pricing.of(shop, result)
                cost = pricing.written(pricing.total(plan))
                cost = f"cost {cost}" if pricing.is_money else cost
            return Shortfall(sum(row.short for row in plan.supply), cost)

        def take(number: int, found: Shortfall) -> None:
            self.shortfalls[number] = found
            self.runs_changed.emit()

        for number in (run.number for run in reversed(self.runs) if run.plans and run.number not in self.shortfalls):
            self.shortfalls[number] = Shortfall()
            self._reading.add(partial(read, number), partial(take, number), lambda _: None)

    def open_run(self, run: SavedRun) -> None:
        if run.scenario != self.document.scenario and run.scenario in self.document.scenarios:
            self.document.switch_to(run.scenario)
        self._show(run.number)

    def delete_runs(self, runs: Sequence[SavedRun]) -> None:
        for run in runs:
            self.project.delete_run(run.number)
        shown = self.results.shown
        if shown and shown.run in {run.number for run in runs}:
            self._show_latest()
        else:
            self._read_runs()

    def export(self, write: Callable[[Path], object], path: Path) -> None:
        self.said.emit(f"Writing {path.name}…")
        self.tasks.add(partial(write, path), lambda _: self.said.emit(f"Saved {path}"))

    def reload(self) -> None:
        with suppress(InputError):  # whatever is wrong with the file, the next change will say it
            self._digests = {name: own for name, own in self._digests.items() if name == self.document.scenario}
            self.document.reload()
            self._read_runs()

    def close(self) -> None:
        """Waits until a solve has stopped and is kept, and until exports are whole."""
        self.solving.close()
        self.scheduling.close()
        self.analysing.cancel()
        self.judging.cancel()
        self.comparing.cancel()
        for queue in self.findChildren(TaskQueue):
            if queue is not self.tasks and queue.parent() not in (self.solving, self.scheduling, self.overruling):
                queue.forget()
            queue.join()
            queue.forget()

    def _note_digest(self) -> None:
        self._digests[self.document.scenario] = self.document.validation.digest if self.document.validation else None
        self.runs_changed.emit()

    def _runs_of_cells(self) -> tuple[SavedRun, ...]:
        return tuple(run for run in self.project.runs() if not run.is_schedule)

    def _read_runs(self) -> None:
        with suppress(InputError):
            self.runs = self._runs_of_cells()
        self.runs_changed.emit()

    def _show_latest(self) -> None:
        self._read_runs()
        self.results.clear()
        own = [run for run in self.runs if run.scenario == self.document.scenario and run.plans]
        if own:
            self._show(own[-1].number)

    def _show(self, number: int) -> None:
        validator = self.document.validator
        self.results.show(lambda: Shown(Report(*self.project.run(number, known=validator().shop)), number))
