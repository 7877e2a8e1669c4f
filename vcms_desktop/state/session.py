"""One open project, with all that can be done to it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError, Project, Report, SavedRun
from vcms_desktop.state.document import Document, judge
from vcms_desktop.state.history import History
from vcms_desktop.state.lanes import Lane
from vcms_desktop.state.overruling import Overruling
from vcms_desktop.state.results import Results, Shown
from vcms_desktop.state.solving import Solving


class Shortfall(NamedTuple):
    pieces: float = 0.0
    cost: float = 0.0


class Session(QObject):
    runs_changed = Signal()
    failed = Signal(str)
    said = Signal(str)

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.project, self.history = Project(path), History(self)
        self.document = Document(self.project, self.history, self)
        self.results = Results(self)
        self.solving = Solving(self.document, self.results, self)
        self.overruling = Overruling(self.document, self.results, self.history, self)
        self.errands, self._reading = Lane(self), Lane(self)
        self.runs: tuple[SavedRun, ...] = self.project.runs()
        self._digests: dict[str, str | None] = {}
        self.shortfalls: dict[int, Shortfall] = {}
        """Of each run's first plan, as far as `read_shortfalls` has come."""
        for source in (self.history, self.solving, *self.findChildren(Lane)):
            source.failed.connect(self.failed)  # type: ignore[attr-defined]
        self.history.said.connect(self.said)
        for signal in (self.solving.ended, self.overruling.runs_changed):
            signal.connect(self._read_runs)
        self.document.switched.connect(self._show_latest)
        self.document.judged.connect(self._note_digest)
        self._show_latest()

    @property
    def is_busy(self) -> bool:
        return any(lane.is_busy for lane in self.findChildren(Lane))

    @property
    def is_stale(self) -> bool:
        """Whether the plan on the screen is for other data than the open scenario's."""
        solved, verdict = self.results.shop, self.document.verdict
        return bool(solved and verdict and verdict.digest != solved.digest)

    def has_changed_since(self, run: SavedRun) -> bool:
        """False until that is known."""
        digest = self._digests.get(run.scenario, run.shop_digest)
        return run.scenario not in self.document.scenarios or digest != run.shop_digest

    def check_scenarios(self) -> None:
        def digest(name: str) -> str | None:
            return judge(self.project.tables(name)).digest

        def take(name: str, found: str | None) -> None:
            self._digests.setdefault(name, found)
            self.runs_changed.emit()

        for name in self.document.scenarios.keys() - {self.document.scenario, *self._digests}:
            self.errands.add(partial(digest, name), partial(take, name), lambda _: None)

    def read_shortfalls(self) -> None:
        """A run that is not on the screen has to be opened for that, so the newest come first."""
        judging, shown = self.document.judging, self.results.shown

        def read(number: int) -> Shortfall:
            result = shown.report.result if shown and shown.run == number else None
            plan = (result or self.project.run(number, known=judging().shop)[1]).plans[0]
            return Shortfall(sum(row.short for row in plan.supply), plan.terms.get("shortage", 0.0))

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
        self._show_latest() if shown and shown.run in {run.number for run in runs} else self._read_runs()

    def compare(self, first: SavedRun, second: SavedRun, done: Callable[[Report], object]) -> None:
        def work() -> Report:
            reports: list[Report] = []
            for run in (first, second):
                shop, result = self.project.run(run.number)
                if not result.plans:
                    raise InputError(f"Run {run.number} found no plan, so there is nothing to compare.")
                reports.append(Report(shop, result, name=f"Run {run.number}", against=next(iter(reports), None)))
            for name in ("figures", "unlike"):
                reports[1].table(name)
            return reports[1]

        self.errands.add(work, done)

    def export(self, write: Callable[[Path], object], path: Path) -> None:
        self.said.emit(f"Writing {path.name}…")
        self.errands.add(partial(write, path), lambda _: self.said.emit(f"Saved {path}"))

    def reload(self) -> None:
        with suppress(InputError):  # whatever is wrong with the file, the next change will say it
            self._digests = {name: own for name, own in self._digests.items() if name == self.document.scenario}
            self.document.reload()
            self._read_runs()

    def close(self) -> None:
        """It waits until a solve has stopped and is kept, and exports are whole."""
        self.solving.close()
        for lane in self.findChildren(Lane):
            if lane is not self.errands and lane.parent() not in (self.solving, self.overruling):
                lane.forget()
            lane.join()
            lane.forget()

    def _note_digest(self) -> None:
        self._digests[self.document.scenario] = self.document.verdict.digest if self.document.verdict else None
        self.runs_changed.emit()

    def _read_runs(self) -> None:
        with suppress(InputError):
            self.runs = self.project.runs()
        self.runs_changed.emit()

    def _show_latest(self) -> None:
        self._read_runs()
        self.results.clear()
        if own := [run for run in self.runs if run.scenario == self.document.scenario and run.plans]:
            self._show(own[-1].number)

    def _show(self, number: int) -> None:
        judging = self.document.judging
        self.results.show(lambda: Shown(Report(*self.project.run(number, known=judging().shop)), number))
