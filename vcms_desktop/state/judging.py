"""Simulates the plan on the screen, so that cells for a shop with orders never come without their verdict."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import AnalysisResult, InputError, Progress, Project, Report, analyse
from vcms_desktop.state.analysing import about_plan, chosen_plan_first
from vcms_desktop.state.document import Document
from vcms_desktop.state.results import Results, Shown
from vcms_desktop.state.task_queue import TaskQueue, message_of

SIMULATION = "simulation"
_TIME_LIMIT = 600.0
"""Seconds. A plant takes far fewer, and the planner can cancel."""
_HARMLESS = ("faster", "no different")


class Judged(NamedTuple):
    verdict: AnalysisResult | None
    trouble: str = ""
    """Why there is no verdict, or why it was not kept."""
    is_new: bool = False


class Judging(QObject):
    """Follows the plan on the screen. It reads the verdict that the project keeps for it, or else simulates it."""

    changed = Signal()
    progressed = Signal()
    simulated = Signal()
    """A new verdict has been made."""
    failed = Signal(str)

    def __init__(self, document: Document, results: Results, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._results = results
        self._queue = TaskQueue(self)
        self._cancel = threading.Event()
        self._judged: Shown | None = None
        self.is_running = False
        self.progress = Progress(0.0, "Starting", None)
        self.verdict: AnalysisResult | None = None
        """The simulation of the plan on the screen, and never that of another plan."""
        self.trouble = ""
        """Why the plan has no verdict."""
        results.changed.connect(self._follow)

    @property
    def is_called_for(self) -> bool:
        """Whether the plan on the screen is one that gets a verdict."""
        return self._judged is not None

    @property
    def is_harmless(self) -> bool:
        """Whether the simulation has shown that the cells are no worse than today's."""
        return self.verdict is not None and self.verdict.section.figures["verdict"] in _HARMLESS

    @property
    def is_faster(self) -> bool:
        return self.verdict is not None and self.verdict.section.figures["verdict"] == "faster"

    @property
    def sentence(self) -> str:
        """The verdict, or else why there is none. It is empty for a plan that gets none."""
        if self.verdict:
            return self.verdict.section.sentences[0]
        if self.is_running:
            return "Simulating today's shop and these cells, to see whether they pay…"
        if self.is_called_for:
            return f"It is not known whether these cells pay. {self.trouble}"
        return ""

    def start(self) -> None:
        """Gets the verdict of the plan on the screen, in place of any that is under way."""
        self._cancel.set()
        self._cancel = threading.Event()
        self._queue.forget()
        self.verdict = None
        self.trouble = ""
        self.progress = Progress(0.0, "Starting", None)
        self.is_running = self._judged is not None
        if self._judged:
            work = partial(self._judge, self._judged, self._document.scenario, self._cancel)
            self._queue.add(work, lambda found: self._end(found.verdict, found.trouble), partial(self._end, None))
        self.changed.emit()

    def take_up(self, analysis: str) -> None:
        """Reads the verdict again after an analysis, if that was a simulation with the planner's own options."""
        if analysis == SIMULATION:
            self.start()

    def cancel(self) -> None:
        """Stops the simulation. Half a simulation gives no verdict."""
        self._cancel.set()

    def wait(self) -> None:
        """Holds up another thread than the window's until the verdict is in the project."""
        self._queue.join()

    def _follow(self) -> None:
        shown = self._results.shown
        is_finished = shown and self._results.scene and not shown.is_live
        judged = shown if shown and is_finished and shown.report.can_be_simulated else None
        if judged is not self._judged:
            self._judged = judged
            self.start()

    def _judge(self, shown: Shown, scenario: str, cancel: threading.Event) -> Judged:
        def note(progress: Progress) -> None:
            self._queue.post(partial(self._note, progress))

        judged = judge(self._document.project, shown, scenario, cancel, note)
        if judged.verdict and judged.trouble:
            self._queue.post(partial(self.failed.emit, judged.trouble))
        if judged.is_new:
            self._queue.post(self.simulated.emit)
        return judged

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        self.progressed.emit()

    def _end(self, verdict: AnalysisResult | None, trouble: str) -> None:
        self.is_running = False
        self.verdict = verdict
        self.trouble = trouble
        self.changed.emit()


def judge(
    project: Project,
    shown: Shown,
    scenario: str,
    cancel: threading.Event,
    on_progress: Callable[[Progress], None] | None = None,
) -> Judged:
    """Gives the verdict that the project keeps for a plan, or else simulates the plan and has the project keep that."""
    kept = _verdict_among(project.analyses(scenario, run=shown.run), shown) if shown.run else None
    if kept:
        return Judged(kept)
    output = analyse(
        shown.report.shop,
        SIMULATION,
        result=chosen_plan_first(shown.report),
        time_limit=_TIME_LIMIT,
        on_progress=on_progress,
        cancel=cancel,
    )
    if cancel.is_set():
        return Judged(None, "The simulation was cancelled.")
    verdict = _verdict_among((about_plan(output, shown),), shown)
    if verdict is None:
        return Judged(None, " ".join((*output.section.sentences[:1], *output.warnings)))
    try:
        if shown.run:
            project.add_analysis(verdict, scenario=scenario, run=shown.run)
    except InputError as error:
        return Judged(verdict, f"The verdict was not kept. {message_of(error)}", is_new=True)
    return Judged(verdict, is_new=True)


def _verdict_among(analyses: tuple[AnalysisResult, ...], shown: Shown) -> AnalysisResult | None:
    report = shown.report
    return Report(report.shop, report.result, plan=report.plan, analyses=analyses).verdict
