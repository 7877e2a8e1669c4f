"""The scenarios and the runs of a project, and two runs side by side."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QInputDialog, QMessageBox

from vcms_api import Grid, SavedRun, Section, shown
from vcms_desktop.dialogs.what_if import WhatIfDialog
from vcms_desktop.pages.overview import OverviewPage
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.session import Session, Shortfall
from vcms_desktop.widgets.controls import button, column, frame, label, row
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.section_view import SectionView

_COLUMNS = ("Run", "When", "Scenario", "Made by", "Result", "Data")


def _figures(run: SavedRun, short: Shortfall) -> str:
    """The price of a shortage is mostly an assumed one, and so high that it would hide all other costs."""
    if not run.objectives:
        return "no plan"
    name, value = next(iter(run.objectives.items()))
    pieces = f"{shown(round(short.pieces, 1))} pieces short"
    if name == "cost" and short.cost:
        return f"cost {shown(value - short.cost)}, and {shown(short.cost)} for {pieces}"
    if round(short.pieces, 1):
        return f"{name} {shown(value)}, {pieces}"
    return f"{name} {shown(value)}"


class ScenariosPage(Page):
    name = "Scenarios"
    icon = "M6 4v16M6 15c9 0 12-2 12-10M15 8l3-3 3 3"
    needs = Need.NOTHING

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._name = label("", "title")
        self._note = label("", "faint", wraps=True)
        self.runs = GridView()
        self.figures = SectionView()
        self.unlike = SectionView()
        self.delete_scenario = button("Delete", session.document.delete_scenario)
        self.open_button = button("Open", self._open)
        self.compare_button = button("Compare two", self._compare)
        self.delete_button = button("Delete…", self._delete)
        self._changing = (button("What if…", self.what_if, "primary"), button("Rename…", self._rename))
        self.comparison = frame(row(self.figures, self.unlike, gap=16))
        self.comparison.hide()
        hint = label("Hold Ctrl to choose two runs.", "faint")
        layout = column(
            row(self._name, None, *self._changing, self.delete_scenario),
            self._note,
            self.runs,
            row(self.open_button, self.compare_button, self.delete_button, hint, None),
            self.comparison,
            margin=14,
        )
        self.setLayout(layout)
        layout.setStretch(2, 2)
        layout.setStretch(4, 4)
        self.runs.view.selectionModel().selectionChanged.connect(self._enable)
        self.runs.view.activated.connect(self._open)
        for signal in (session.runs_changed, session.solving.changed, session.scheduling.changed):
            signal.connect(self._refresh)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.session.check_scenarios()
        self.session.read_shortfalls()

    def what_if(self) -> None:
        WhatIfDialog(self.session, self).open()

    def _refresh(self) -> None:
        document = self.session.document
        if self.isVisible():
            self.session.read_shortfalls()
        self._name.setText(f"Scenario: {document.scenario}")
        usual = "A scenario is a copy of the shop in which you try something. Choose one in the bar above."
        self._note.setText(document.scenarios.get(document.scenario) or usual)
        lines = tuple(map(self._line, reversed(self.session.runs)))
        if lines != self.runs.model.grid.rows or not lines:
            chosen = {run.number for run in self._chosen()}
            self.runs.put(Grid("Runs", _COLUMNS, lines, when_empty="None yet. Every solve is kept here."))
            self.runs.select_rows(lambda line: line["Run"] in chosen)
        self._enable()

    def _line(self, run: SavedRun) -> tuple[str | int, ...]:
        figures = [_figures(run, self.session.shortfalls.get(run.number, Shortfall()))]
        if run.status == "optimal":
            figures.append("proven")
        if run.plans > 1:
            figures.append(f"{run.plans} plans")
        if run.status == "unknown" and run.plans:
            figures.append("breaks a rule")
        by = run.model
        if run.note:
            by = run.note
        elif run.solver:
            by += f", {run.solver}, {run.seconds:.0f} s"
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
        first, second = self._chosen()
        self.session.compare(first, second, self._put_comparison)

    def _put_comparison(self, sections: list[Section]) -> None:
        figures, unlike = sections
        self.figures.put(figures)
        self.unlike.put(unlike)
        self.comparison.show()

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
