"""What a planner does to a plan: move, pin, place, ask why, adopt."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import TABLES, Report, adopt, move, shown
from vcms_desktop.state.document import Document
from vcms_desktop.state.history import History, Step
from vcms_desktop.state.lanes import Lane
from vcms_desktop.state.names import title, unlisted
from vcms_desktop.state.results import Choice, Results, Shown
from vcms_desktop.state.scene import Point


class Overruling(QObject):
    runs_changed = Signal()

    def __init__(self, document: Document, results: Results, history: History, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._results, self._history = document, results, history
        self._moves, self._questions = Lane(self), Lane(self)
        self.in_all_periods = True

    @property
    def can_move(self) -> bool:
        current = self._results.shown
        return bool(self._results.scene and current and not current.is_live and not self._moves.is_busy)

    @property
    def can_pin(self) -> bool:
        return bool(self._document.model.columns("rules"))

    def move(self, choice: Choice, cell: str, leaving: str | None = None) -> None:
        """The changed plan is kept as a run of its own, which undoing deletes."""
        before, scene = self._results.shown, self._results.scene
        if not (self.can_move and before and scene):
            return
        old, periods = before.report, () if self.in_all_periods else (scene.period,)
        leaving = leaving if len(scene.cells_of(*choice)) > 1 else None
        note = f"Moved {choice.name} to cell {cell}" + f" in {scene.period}" * bool(periods)
        project, scenario = self._document.project, self._document.scenario

        def keep(after: Shown) -> Shown:
            after.run = after.run or project.add_run(after.report.result, old.shop, scenario=scenario, note=note)
            return after

        def work() -> Shown:
            moved = move(old.shop, old.result, *choice, cell, plan=old.plan, periods=periods, leaving=leaving)
            broken = [f"It breaks a rule: {violation.message}" for violation in moved.violations[:3]]
            change = " ".join([f"{note}. {_effect(old, moved.plan.objectives)}", *broken])
            return keep(Shown(Report(old.shop, Report(old.shop, old.result, plan=moved.plan).kept), change=change))

        def show(which: Shown) -> None:
            self._results.show(lambda: which)
            self.runs_changed.emit()

        def undo(after: Shown) -> None:
            if after.run in {run.number for run in project.runs()}:
                project.delete_run(after.run or 0)
            after.run = None
            show(before)

        self._moves.add(
            work, lambda after: self._history.take(Step(note, lambda: show(keep(after)), partial(undo, after)))
        )

    def pins(self) -> set[tuple[str, str, str]]:
        """Kind, name and cell of those that hold in the period on the screen."""
        period = self._results.scene and self._results.scene.period
        return {row[1:4] for row in self._document.tables["rules"] if row[0] == "pin" and row[4] in (None, period)}

    def set_pinned(self, choice: Choice, cell: str, *, is_pinned: bool) -> None:
        """A new pin takes the place of those that it would contradict."""
        if not (scene := self._results.scene):
            return
        period, others = None if self.in_all_periods else scene.period, set(scene.cells_of(*choice)) - {cell}

        def is_replaced(row: Sequence[Any]) -> bool:
            is_in_force = row[4] in (None, scene.period) or (is_pinned and period is None)
            return tuple(row[:3]) == ("pin", *choice) and row[3] not in others and is_in_force

        rows = [row for row in self._document.tables["rules"] if not is_replaced(row)]
        label = f"{'Pin' if is_pinned else 'Unpin'} {choice.name}"
        self._document.edit(label, {"rules": rows + [("pin", *choice, cell, period)] * is_pinned})

    def places(self) -> dict[str, Point]:
        rows = map(TABLES["machines"].row._make, self._document.tables["machines"])
        return {row.machine: (row.x, row.y) for row in rows if isinstance(row.x, float) and isinstance(row.y, float)}

    def place(self, machine: str, point: Point) -> None:
        tables = self._document.tables
        rows = list(map(TABLES["machines"].row._make, (*tables["machines"], *unlisted("machines", tables))))
        rows = [row._replace(x=point[0], y=point[1]) if row[:2] == (machine, None) else row for row in rows]
        self._document.edit(f"Place {machine}", {"machines": rows})

    def ask_why(self, part: str, answer: Callable[[str], object]) -> None:
        if scene := self._results.scene:
            self._questions.replace(lambda: "\n\n".join(scene.report.why(part, scene.period).sentences), answer, answer)

    def adopt(self) -> bool:
        if not (scene := self._results.scene):
            return False
        return self._document.edit(
            "Adopt the cells", {"cells": adopt(scene.report.shop, scene.report.plan, period=scene.period).cells}
        )


def _effect(old: Report, objectives: Any) -> str:
    name, was = next(iter(old.plan.objectives.items()))
    if not (change := round(objectives[name] - was, 6)):
        return f"{title(name)} stays {shown(was)}."
    return f"{title(name)} goes from {shown(was)} to {shown(objectives[name])} ({'+' * (change > 0)}{shown(change)})."
