"""What a planner does to a plan: move, pin, place, ask why, adopt."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError, Plan, Pricing, Report, adopt, move, shown
from vcms_desktop.state.document import Document
from vcms_desktop.state.names import title
from vcms_desktop.state.results import Choice, Results, Shown
from vcms_desktop.state.rows import named_rows, new_row
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.state.undo import Command, UndoStack


class Overruling(QObject):
    runs_changed = Signal()

    def __init__(self, document: Document, results: Results, undo_stack: UndoStack, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._results = results
        self._undo_stack = undo_stack
        self._moves = TaskQueue(self)
        self._questions = TaskQueue(self)
        self.in_all_periods = True

    @property
    def can_move(self) -> bool:
        current = self._results.shown
        return bool(self._results.scene and current and not current.is_live and not self._moves.is_busy)

    @property
    def can_pin(self) -> bool:
        return bool(self._document.model.columns("rules"))

    def move(self, choice: Choice, cell: str, leaving: str | None = None) -> None:
        """Moves something to a cell. The changed plan is kept as a run of its own, which undoing deletes."""
        before = self._results.shown
        scene = self._results.scene
        if not (self.can_move and before and scene):
            return
        old = before.report
        periods = () if self.in_all_periods else (scene.period,)
        leaving = leaving if len(scene.cells_of(*choice)) > 1 else None
        note = f"Moved {choice.name} to cell {old.title(cell)}"
        if periods:
            note += f" in {scene.period}"

        def work() -> Shown:
            moved = move(old.shop, old.result, *choice, cell, plan=old.plan, periods=periods, leaving=leaving)
            broken = [f"It breaks a rule: {violation.message}" for violation in moved.caused[:3]]
            if len(moved.violations) > len(moved.caused):
                broken.append("The plan also breaks a rule that it broke before.")
            change = " ".join([f"{note}. {_effect(old, moved.plan)}", *broken])
            result = replace(old.result, cell_titles=old.titles)  # so that no title changes under the planner's hand
            return Shown(Report(old.shop, Report(old.shop, result, plan=moved.plan).kept), change=change)

        self._change_plan(before, note, work)

    def rename(self, cell: str, title: str) -> None:
        """Gives a cell another title. That is kept as a run of its own, like a move."""
        before = self._results.shown
        if self.can_move and before and title != before.report.title(cell):
            note = f"Renamed cell {before.report.title(cell)} to {title.strip()}"
            self._change_plan(before, note, lambda: Shown(before.report.renamed({cell: title}), change=f"{note}."))

    def _change_plan(self, before: Shown, note: str, work: Callable[[], Shown]) -> None:
        """Shows what `work` gives in a thread, and keeps it as a run, which undoing deletes."""
        project = self._document.project
        scenario = self._document.scenario

        def keep(after: Shown) -> Shown:
            report = after.report
            after.run = after.run or project.add_run(report.result, report.shop, scenario=scenario, note=note)
            return after

        def show(which: Shown) -> None:
            self._results.show(lambda: which)
            self.runs_changed.emit()

        def undo(after: Shown) -> None:
            if after.run in {run.number for run in project.runs()}:
                project.delete_run(after.run or 0)
            after.run = None
            show(before)

        self._moves.add(
            lambda: keep(work()),
            lambda after: self._undo_stack.take(Command(note, lambda: show(keep(after)), partial(undo, after))),
        )

    def pins(self) -> set[tuple[str, str, str]]:
        """Gives the kind, name and cell of each pin that holds in the period on the screen."""
        period = self._results.scene.period if self._results.scene else None
        return {
            (rule["kind"], rule["name"], rule["other"])
            for rule in named_rows("rules", self._document.tables)
            if rule["rule"] == "pin" and rule["period"] in (None, period)
        }

    def set_pinned(self, choice: Choice, cell: str, *, is_pinned: bool) -> None:
        """Adds or removes a pin. A new pin takes the place of those that it would contradict."""
        scene = self._results.scene
        if not scene:
            return
        period = None if self.in_all_periods else scene.period
        other_cells = set(scene.cells_of(*choice)) - {cell}

        def is_replaced(rule: Mapping[str, Any]) -> bool:
            is_its_pin = rule["rule"] == "pin" and (rule["kind"], rule["name"]) == choice
            is_in_force = rule["period"] in (None, scene.period) or (is_pinned and period is None)
            if not (is_its_pin and is_in_force):
                return False
            if rule["other"] not in other_cells:
                return True
            return (
                is_pinned
                and isinstance(rule["count"], int | float)
                and rule["count"] > scene.units_in(*choice, rule["other"])
            )

        rules = [rule for rule in named_rows("rules", self._document.tables) if not is_replaced(rule)]
        if is_pinned:
            units = 1 if choice.kind == "part" else scene.units_in(*choice, cell)
            pin = {"rule": "pin", "kind": choice.kind, "name": choice.name, "other": cell, "period": period}
            rules.append(pin | {"count": units if units > 1 else None})
        label = f"{'Pin' if is_pinned else 'Unpin'} {choice.name}"
        self._document.edit(label, {"rules": [new_row("rules", rule) for rule in rules]})

    def ask_why(self, part: str, answer: Callable[[str], object]) -> None:
        scene = self._results.scene
        if scene:
            self._questions.replace(lambda: "\n\n".join(scene.report.why(part, scene.period).sentences), answer, answer)

    def adopt(self) -> bool:
        scene = self._results.scene
        if not scene:
            return False
        plan, now = scene.report.plan, self._document.shop
        adopted = adopt(scene.report.shop, plan, period=scene.period, titles=scene.report.titles)
        tables: dict[str, Any] = {"cells": adopted.cells}
        if now:  # its closures and places may have been edited since the plan was made
            with suppress(InputError):  # cells that no longer fit the data are saved, and the Data page names the fault
                renumbered = adopt(now, plan, period=scene.period)
                tables["floor_places"] = renumbered.floor_places
                if renumbered.closures != now.closures:
                    tables["closures"] = renumbered.closures
        return self._document.edit("Adopt the cells", tables)


def _effect(old: Report, moved: Plan) -> str:
    """Says what a move does to the model's first objective, and to the shortages that a cost leaves out."""
    name, was = next(iter(old.plan.objectives.items()))
    heading, now, shortage = title(name), moved.objectives[name], ""
    if name == "cost":
        pricing = Pricing.of(old.shop, old.result, (old.plan, moved))
        heading = "Cost" if pricing.is_money else "The penalty in points"
        was, now = (round(pricing.total(plan), 2) for plan in (old.plan, moved))
        short, short_now = (shown(sum(row.short for row in plan.supply)) for plan in (old.plan, moved))
        if short != short_now:
            shortage = f" Pieces short go from {short} to {short_now}."
    change = round(now - was, 6)
    if not change:
        return f"{heading} stays {shown(was)}.{shortage}"
    sign = "+" if change > 0 else ""
    return f"{heading} goes from {shown(was)} to {shown(now)} ({sign}{shown(change)}).{shortage}"
