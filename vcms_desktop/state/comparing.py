"""Sets the plans of two runs side by side, in the manager's figures."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import Grid, InputError, KeyFigure, Project, Report, SavedRun, Section
from vcms_desktop.state.judging import Judging, judge
from vcms_desktop.state.results import Shown
from vcms_desktop.state.task_queue import TaskQueue

_HOURS_A_DAY = 24
_NOT_SIMULATED = "not simulated"
_RANGES = "A range in brackets covers chance in both simulations, but no wrong assumption."


class Side(NamedTuple):
    """A run, and the name that heads its column."""

    name: str
    run: SavedRun


class Comparison(NamedTuple):
    key_figures: Grid
    all_figures: Section
    unlike: Section
    is_simulating: bool
    """Whether a plan has no verdict yet, so that a fuller comparison will follow."""


class Comparing(QObject):
    """Compares in a thread. A plan that has no verdict is simulated, and keeps it."""

    compared = Signal(Comparison)

    def __init__(self, project: Project, judging: Judging, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self._judging = judging
        self._queue = TaskQueue(self)
        self._cancel = threading.Event()

    def start(self, first: Side, second: Side) -> None:
        self.cancel()
        self._cancel = threading.Event()
        self._queue.add(partial(self._compare, (first, second), self._cancel), self.compared.emit)

    def cancel(self) -> None:
        self._cancel.set()
        self._queue.forget()

    def _compare(self, sides: tuple[Side, Side], cancel: threading.Event) -> Comparison:
        before = self._report(sides[0], None)
        reports = [before, self._report(sides[1], before)]
        if any(_lacks_verdict(report) for report in reports):
            so_far = _comparison(*reports, is_simulating=True)
            self._queue.post(lambda: None if cancel.is_set() else self.compared.emit(so_far))
            self._judging.wait()  # it may be simulating one of these very plans
        for at, (_, run) in enumerate(sides):
            if _lacks_verdict(reports[at]) and not cancel.is_set():
                verdict = judge(self._project, Shown(reports[at], run.number), run.scenario, cancel).verdict
                reports[at] = reports[at].with_analyses([verdict] if verdict else [])
        return _comparison(*reports, is_simulating=False)

    def _report(self, side: Side, against: Report | None) -> Report:
        shop, result = self._project.run(side.run.number)
        if not result.plans:
            raise InputError(f"Run {side.run.number} found no plan, so there is nothing to compare.")
        analyses = self._project.analyses(side.run.scenario, run=side.run.number)
        return Report(shop, result, name=side.name, against=against, analyses=analyses)


def _lacks_verdict(report: Report) -> bool:
    return report.can_be_simulated and report.verdict is None


def _comparison(first: Report, second: Report, /, *, is_simulating: bool) -> Comparison:
    figures = list(_differences(first, second))
    rows = tuple(
        (own.title, own.written(own.today), own.written(own.proposal), own.change, own.mark) for own in figures
    )
    table = Grid(
        f"{second.name} against {first.name}",
        ("Figure", first.name, second.name, "Difference", "Verdict"),
        rows,
        help=_RANGES if any(own.change_range for own in figures) else "",
        when_empty="These plans have no cells. See all figures.",
    )
    sections = second.sections()
    return Comparison(table, sections["figures"], sections["unlike"], is_simulating)


def _differences(first: Report, second: Report) -> Iterator[KeyFigure]:
    """Yields each of the manager's figures, with the first plan's value in the place of today's."""
    before, after = _key_figures(first), _key_figures(second)
    is_equally_short = round(first.summary.figures.short) == round(second.summary.figures.short)
    for name, figure in (before | after).items():
        values = _value(before, figure), _value(after, figure)
        if values == (None, None) and not (first.can_be_simulated or second.can_be_simulated):
            continue
        reasons = [own[name].why_missing for own in (before, after) if name in own and own[name].proposal is None]
        yield replace(
            figure,
            today=values[0],
            proposal=values[1],
            change_range=_range(name, (first, second), values),
            why_missing=_NOT_SIMULATED if _NOT_SIMULATED in reasons else next(iter(reasons), "not known"),
            is_like_with_like=name != "cost" or is_equally_short,
        )


def _key_figures(report: Report) -> dict[str, KeyFigure]:
    return {figure.name: figure for figure in report.manager_page.figures} if report.manager_page else {}


def _value(figures: dict[str, KeyFigure], like: KeyFigure) -> float | None:
    """Gives a plan's value in the unit of `like`. A short lead time is told in hours, and no shortage not at all."""
    own = figures.get(like.name)
    if own is None:
        return 0.0 if figures and like.name == "short" else None
    if own.proposal is None or own.unit == like.unit:
        return own.proposal
    return own.proposal * _HOURS_A_DAY if like.unit == "hours" else own.proposal / _HOURS_A_DAY


def _range(
    name: str, reports: tuple[Report, Report], values: tuple[float | None, float | None]
) -> tuple[float, float] | None:
    """Gives the range of a simulated difference. It takes the two simulations for independent, which errs wide."""
    margins = []
    for report, value in zip(reports, values, strict=True):
        simulated = report.verdict.section.figures["cases"]["proposal"].get(name) if report.verdict else None
        if value is None or not isinstance(simulated, dict) or simulated.get("high") is None:
            return None
        margins.append(value * (simulated["high"] / simulated["mean"] - 1) if simulated["mean"] else 0.0)
    margin, difference = math.hypot(*margins), (values[1] or 0.0) - (values[0] or 0.0)
    return (difference - margin, difference + margin) if margin else None
