"""The scenarios of a project side by side, and all its runs."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QMessageBox

from vcms_api import Grid, SavedRun, shown
from vcms_desktop.dialogs.what_if import WhatIfDialog
from vcms_desktop.pages.comparison import ComparisonView
from vcms_desktop.pages.overview import OverviewPage
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.comparing import Side
from vcms_desktop.state.document import USUAL_MODEL
from vcms_desktop.state.names import title
from vcms_desktop.state.session import Session, Shortfall
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.widgets.controls import button, column, label, row
from vcms_desktop.widgets.grid_view import GridView

_COLUMNS = ("Run", "When", "Scenario", "Made by", "Result", "Data")


def _figures(run: SavedRun, short: Shortfall) -> list[str]:
    """A cost waits until its run has been read, since only then is it known whether it is money."""
    if not run.objectives:
        return ["no plan"]
    name, value = next(iter(run.objectives.items()))
    figures = [short.cost if name == "cost" else f"{title(name).lower()} {shown(value)}"]
    if round(short.pieces, 1):
        figures.append(f"{shown(round(short.pieces, 1))} pieces short")
    return [figure for figure in figures if figure]


class ScenariosPage(Page):
    name = "Scenarios"
    icon = "M6 4v16M6 15c9 0 12-2 12-10M15 8l3-3 3 3"
    needs = Need.NOTHING

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._name = label("", "title")
        self._note = label("", "faint", wraps=True)
        self.runs = GridView()
        self.comparison = ComparisonView(session)
        self.delete_scenario = button("Delete", session.document.delete_scenario)
        self.open_button = button("Open", self._open)
        self.compare_button = button("Compare two", self._compare)
        self.delete_button = button("Delete…", self._delete)
        self._changing = (button("What if…", self.what_if, "primary"), button("Rename…", self._rename))
        hint = label("Hold Ctrl to choose two runs.", "faint")
        layout = column(
            row(self._name, None, *self._changing, self.delete_scenario),
            self._note,
            self.comparison,
            self.runs,
            row(self.open_button, self.compare_button, self.delete_button, hint, None),
            margin=14,
        )
        self.setLayout(layout)
        layout.setStretch(3, 2)
        self._layout = layout
        self.runs.view.selectionModel().selectionChanged.connect(self._enable)
        self.runs.view.activated.connect(self._open)
        for signal in (session.runs_changed, session.solving.changed, session.scheduling.changed):
            signal.connect(self._refresh)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.session.check_scenarios()
        self._refresh()

    def what_if(self) -> None:
        WhatIfDialog(self.session, self).open()

    def _refresh(self) -> None:
        document = self.session.document
        if self.isVisible():
            self.session.read_shortfalls()
            self._show_comparison()
        self._name.setText(f"Scenario: {document.scenario}")
        usual = "A scenario is a copy of the shop in which you try something. Choose one in the bar above."
        self._note.setText(document.scenarios.get(document.scenario) or usual)
        lines = tuple(map(self._line, reversed(self.session.runs)))
        if lines != self.runs.model.grid.rows or not lines:
            chosen = {run.number for run in self._chosen()}
            self.runs.put(Grid("All runs", _COLUMNS, lines, when_empty="None yet. Every solve is kept here."))
            self.runs.select_rows(lambda line: line["Run"] in chosen)
        self._enable()

    def _show_comparison(self) -> None:
        self.comparison.refresh()
        self._layout.setStretchFactor(self.comparison, 3 if len(self.session.runs) > 1 else 0)

    def _line(self, run: SavedRun) -> tuple[str | int, ...]:
        figures = _figures(run, self.session.shortfalls.get(run.number, Shortfall()))
        if run.status == "optimal":
            figures.append("proven")
        if run.plans > 1:
            figures.append(f"{run.plans} plans")
        if run.status == "unknown" and run.plans:
            figures.append("breaks a rule")
        by = run.note or f"Solve, {run.seconds:.0f} s"
        unusual = [name for name in (run.model, run.solver) if name not in ("", USUAL_MODEL, SolveOptions.solver)]
        if unusual and not run.note:
            by += f" ({', '.join(unusual)})"
        data = "⚠ changed since" if self.session.has_changed_since(run) else "as now"
        return run.number, f"{run.created.astimezone():%Y-%m-%d %H:%M}", run.scenario, by, ", ".join(figures), data

    def _chosen(self) -> list[SavedRun]:
        numbers = {self.runs.row_at(index.row())["Run"] for index in self.runs.view.selectionModel().selectedRows()}
        return [run for run in self.session.runs if run.number in numbers]

    def _enable(self) -> None:
        count = len(self._chosen())
        is_idle = self.session.search is None
        document = self.session.document
        self.open_button.setEnabled(count == 1 and is_idle)
        self.compare_button.setEnabled(count == 2)
        self.delete_button.setEnabled(count > 0 and is_idle)
        self.delete_scenario.setEnabled(is_idle and document.scenario != next(iter(document.scenarios)))
        for own in self._changing:
            own.setEnabled(is_idle)

    def _open(self) -> None:
        if self.open_button.isEnabled():
            self.session.open_run(self._chosen()[0])
            self.page_wanted.emit(OverviewPage.name)

    def _compare(self) -> None:
        self.comparison.compare_runs(*(Side(f"{run.scenario}, run {run.number}", run) for run in self._chosen()))

    def _delete(self) -> None:
        runs = self._chosen()
        choices = QMessageBox.StandardButton
        question = f"Delete run {', '.join(str(run.number) for run in runs)}? This cannot be undone."
        box = QMessageBox(QMessageBox.Icon.Question, "Delete", question, choices.Yes | choices.Cancel, self)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.accepted.connect(lambda: self.session.delete_runs(runs))
        box.open()

    def _rename(self) -> None:
        name, is_given = QInputDialog.getText(self, "Rename the scenario", "Name:", text=self.session.document.scenario)
        if is_given:
            self.session.document.rename_scenario(name)
