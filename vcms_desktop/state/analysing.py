"""Runs an analysis, and keeps its output in the project."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import Analysis, AnalysisResult, InputError, Progress, Report, Result, analyse, plugins
from vcms_desktop.state.document import Document, Validator
from vcms_desktop.state.results import Results, Shown
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.state.schedule.scheduling import Scheduling
from vcms_desktop.state.task_queue import TaskQueue, message_of


class _Subject(NamedTuple):
    """What an analysis would look at. A task takes it along, as the planner may turn to something else meanwhile."""

    scenario: str
    validator: Validator
    shown: Shown | None
    """The plan on the screen, if it is kept as a run."""
    schedule: Schedule | None = None

    def is_stale(self) -> bool:
        """Tells whether the plan was made for other data than the scenario's. That may take its time."""
        return self.shown is not None and self.shown.report.shop.digest != self.validator().digest


class Analysing(QObject):
    """Runs one analysis at a time, in a process of its own."""

    changed = Signal()
    """An analysis has begun or ended, or the outputs have been read."""
    progressed = Signal()
    ended = Signal()
    """The project may hold a new output."""
    ran = Signal(str)
    """The analysis of this name has given an output."""
    failed = Signal(str)

    def __init__(self, document: Document, results: Results, scheduling: Scheduling, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._results = results
        self._scheduling = scheduling
        self._project = document.project
        self._queue = TaskQueue(self)
        self._reading = TaskQueue(self)
        self._cancel = threading.Event()
        self._read_for: _Subject | None = None
        self.running: Analysis | None = None
        self.progress = Progress(0.0, "Starting", None)
        self.outputs: dict[str, AnalysisResult] = {}
        """By analysis, for the data and the plan on the screen, as of the last `read_outputs`."""

    @property
    def _subject(self) -> _Subject:
        shown = self._results.shown
        is_kept_plan = shown and shown.run and self._results.scene
        document = self._document
        return _Subject(document.scenario, document.validator, shown if is_kept_plan else None, self._scheduling.kept)

    @property
    def has_plan(self) -> bool:
        return self._subject.shown is not None

    @property
    def has_read_outputs(self) -> bool:
        return not self._reading.is_busy

    @property
    def is_cancelled(self) -> bool:
        return self._cancel.is_set()

    def read_outputs(self) -> None:
        """Reads the project's outputs in a thread, unless they were read for the same data and plan before."""
        self._scheduling.read()
        subject = self._subject
        if subject != self._read_for:
            self._read_for = subject
            self.outputs = {}
            self._reading.replace(partial(self._kept_outputs, subject), self._take_outputs)

    def forget_outputs(self) -> None:
        """Has the outputs read again, since the project holds a new one."""
        self._read_for = None
        self.changed.emit()
        self.ended.emit()

    def full_report(self, shown: Shown) -> Callable[[], Report]:
        """Gives a task that makes the report of a plan together with the analyses that belong to it."""
        report, run, scenario = shown.report, shown.run, self._document.scenario
        subject = _Subject(scenario, self._document.validator, shown)

        def make() -> Report:
            analyses = self._project.analyses(scenario, run=run) if run else ()
            return Report(
                report.shop,
                report.result,
                plan=report.plan,
                analyses=analyses,
                is_outdated=subject.is_stale(),
                plant=self._project.path.stem,
            )

        return make

    def start(self, analysis: Analysis, options: Mapping[str, Any], time_limit: float, seed: int) -> None:
        """Starts an analysis of the open scenario, and of the plan on the screen if it looks at one."""
        if self.running:
            return
        self.running = analysis
        self.progress = Progress(0.0, "Starting", None)
        self._cancel = threading.Event()
        subject = self._subject
        work = partial(self._run, analysis, subject, options, time_limit, seed)
        self._queue.add(work, lambda found: self._end(subject, *found), partial(self._end, subject, None))
        self.changed.emit()

    def cancel(self) -> None:
        """Stops the running analysis, and keeps what it has so far."""
        self._cancel.set()
        self.progressed.emit()

    def _kept_outputs(self, subject: _Subject) -> dict[str, AnalysisResult]:
        run = subject.schedule.run if subject.schedule else None
        of_schedule = self._project.analyses(subject.scenario, run=run) if run else ()
        others = {name: output for name, output in self._outputs_of_plan(subject).items() if not is_of_schedules(name)}
        return others | {output.analysis: output for output in of_schedule if is_of_schedules(output.analysis)}

    def _outputs_of_plan(self, subject: _Subject) -> dict[str, AnalysisResult]:
        """Beside a stale plan, only an analysis that needs a plan still tells of the old data."""
        run = subject.shown.run if subject.shown else None
        outputs = {output.analysis: output for output in self._project.analyses(subject.scenario, run=run)}
        if not subject.is_stale():
            return outputs
        need_plan = {name for name, analysis in plugins().analyses.items() if analysis.result == "needed"}
        of_data = {output.analysis: output for output in self._project.analyses(subject.scenario)}
        return of_data | {name: output for name, output in outputs.items() if name in need_plan}

    def _take_outputs(self, outputs: dict[str, AnalysisResult]) -> None:
        self.outputs = outputs
        self.changed.emit()

    def _run(
        self, analysis: Analysis, subject: _Subject, options: Mapping[str, Any], time_limit: float, seed: int
    ) -> tuple[AnalysisResult, str]:
        """Gives the output, and a sentence if it could not be kept."""
        shown = subject.shown
        if analysis.plans == "schedules":
            shown = Shown(subject.schedule.report, subject.schedule.run) if subject.schedule else None
        elif analysis.result == "unused" or (analysis.result == "optional" and subject.is_stale()):
            shown = None
        shop = shown.report.shop if shown else subject.validator().shop
        if shop is None:
            raise InputError(f"The data must be mended first. {subject.validator().faults[0]}")
        output = analyse(
            shop,
            analysis,
            result=chosen_plan_first(shown.report) if shown else None,
            options=options,
            time_limit=time_limit,
            seed=seed,
            on_progress=lambda progress: self._queue.post(partial(self._note, progress)),
            cancel=self._cancel,
        )
        if shown:
            output = about_plan(output, shown)
        try:
            self._keep(output, subject, shown.run if shown else None)
        except InputError as error:
            return output, f"The analysis was not kept. {message_of(error)}"
        return output, ""

    def _keep(self, output: AnalysisResult, subject: _Subject, run: int | None) -> None:
        """An analysis that has broken off with nothing to show does not replace its earlier output."""
        section = output.section
        if output.stopped != "finished" and not (section.sentences or section.charts or section.tables):
            return
        if run is None and self._project.shop(subject.scenario).digest != subject.validator().digest:
            raise InputError("The data has changed while it ran. Run it again.")
        self._project.add_analysis(output, scenario=subject.scenario, run=run)

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        self.progressed.emit()

    def _end(self, subject: _Subject, output: AnalysisResult | None, error: str) -> None:
        self.running = None
        if output and subject == self._read_for:
            self.outputs[output.analysis] = output
        elif output:
            self._read_for = None
        self.changed.emit()
        self.ended.emit()
        if output:
            self.ran.emit(output.analysis)
        if error:
            self.failed.emit(error)


def is_of_schedules(analysis: str) -> bool:
    """Tells whether the analysis of this name looks at the schedule, and not at the plan of cells."""
    return analysis in plugins().analyses and plugins().analyses[analysis].plans == "schedules"


def about_plan(output: AnalysisResult, shown: Shown) -> AnalysisResult:
    """Notes in an output which plan of a trade-off it is about, both for the reader and for the report."""
    if len(shown.report.result.plans) == 1:
        return output
    remark = f"This is about plan {shown.plan_number} of the trade-off."
    section = replace(output.section, figures={**output.section.figures, "plan": shown.plan_number})
    return replace(output, section=section, warnings=(*output.warnings, remark))


def chosen_plan_first(report: Report) -> Result:
    """Gives the report's result as an analysis wants it."""
    result = report.kept
    others = (plan for plan in result.plans if plan is not report.plan)
    return replace(result, plans=(report.plan, *others))
