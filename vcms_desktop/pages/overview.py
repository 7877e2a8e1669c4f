"""Whether the cells pay and what they take, and below that the plan's own figures and how it was found."""

from PySide6.QtCore import Signal

from vcms_desktop.pages.manager_view import ManagerView
from vcms_desktop.pages.notes import Notes
from vcms_desktop.pages.page import Page
from vcms_desktop.state.names import title
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, frame, label, row, scrolled
from vcms_desktop.widgets.wrapped_grid import WrappedGridView

_FIGURES = SectionKey("figures")
_SHORTAGES = SectionKey("shortages", of_all_periods=True)
_LIMITS = SectionKey("limits")


class OverviewPage(Page):
    name = "Overview"
    icon = "M4 4h7v8H4zM14 4h6v5h-6zM4 15h7v5H4zM14 12h6v8h-6z"
    sections = (_FIGURES, _SHORTAGES, _LIMITS)

    simulation_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.simulated = ManagerView(session, self.simulation_wanted.emit)
        self.verdict = label(wraps=True)
        self.remarks = label(wraps=True)
        self.figures = WrappedGridView(None, 60)
        self.shortages = WrappedGridView(session.results, 8)
        self.limits = WrappedGridView(session.results, 6)
        self._notes = {name: (label(name, "heading"), Notes(session)) for name in ("Warnings", "Assumed")}
        notes = (own for pair in self._notes.values() for own in pair)
        search = column(label("How the plan was found", "heading"), self.verdict, self.remarks, *notes, None)
        below = row(column(self.figures, None), search, gap=20)
        for at in range(below.count()):
            below.setStretch(at, 1)
        body = column(self.simulated, self.shortages, self.limits, below, None, margin=16, gap=16)
        self.setLayout(column(scrolled(frame(body))))

    def put(self, scene: Scene) -> None:
        self.simulated.refresh()
        result = scene.report.result
        current = self.session.results.shown
        verdict, *remarks = scene.headline
        self.verdict.setText(
            "This is the best plan so far. The search goes on." if current and current.is_live else verdict
        )
        objectives = {own.name: own for own in self.session.document.model.objectives}
        first = next(iter(result.objectives or scene.report.plan.objectives))
        if not scene.report.summary.cells and first in objectives:
            remarks.append(f"The plan has no cells. {title(first)}: {objectives[first].help}.")
        self.remarks.setText(" ".join(remarks))
        self.remarks.setVisible(bool(remarks))
        self.figures.put(scene.table(_FIGURES))
        self.shortages.put(scene.table(_SHORTAGES))
        self.limits.put(scene.table(_LIMITS))
        for (heading, text), lines in zip(self._notes.values(), (result.warnings, result.assumed), strict=True):
            text.put(lines)
            heading.setVisible(bool(lines))
