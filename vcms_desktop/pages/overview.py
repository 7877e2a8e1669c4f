"""Whether the cells pay, and the plan in plain figures beside today's cells."""

from PySide6.QtCore import Signal

from vcms_api import shown
from vcms_desktop.pages.page import Page
from vcms_desktop.pages.verdict import VerdictView
from vcms_desktop.state.names import title
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, frame, label, row, scrolled
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.tile import Tile

_KEY_FIGURES = ("Moves that stay inside a cell", "Parts made wholly in one cell", "Pieces short")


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
        self.simulated = VerdictView(session, self.simulation_wanted.emit)
        self.verdict = label("", "heading", wraps=True)
        self.remarks = label(wraps=True)
        self.tiles = [Tile() for _ in range(4)]
        self.figures = GridView(most_rows=60)
        self.shortages = GridView(session.results, 8)
        self.limits = GridView(session.results, 6)
        self._notes = {name: (label(name, "heading"), label(wraps=True)) for name in ("Warnings", "Assumed")}
        notes = (own for pair in self._notes.values() for own in pair)
        below = row(column(self.figures, None), column(self.shortages, *notes, None, gap=8), gap=20)
        cards = row(*self.tiles, gap=10)
        for layout in (below, cards):
            for at in range(layout.count()):
                layout.setStretch(at, 1)
        headline = column(self.verdict, self.remarks, gap=4)
        body = column(self.simulated, headline, cards, below, self.limits, None, margin=16, gap=16)
        self.setLayout(column(scrolled(frame(body))))

    def put(self, scene: Scene) -> None:
        result = scene.report.result
        current = self.session.results.shown
        verdict, *remarks = scene.headline
        self.verdict.setText(
            "This is the best plan so far. The search goes on." if current and current.is_live else verdict
        )
        objectives = {own.name: own for own in self.session.document.model.objectives}
        first = next(iter(result.objectives or scene.report.plan.objectives))
        if first == "lead_time" and scene.report.can_be_simulated:  # its estimate must not rival the simulated figure
            first = next(iter(scene.report.plan.objectives))
        if not scene.report.summary.cells and first in objectives:
            remarks.append(f"The plan has no cells. {title(first)}: {objectives[first].help}.")
        self.remarks.setText(" ".join(remarks))
        self.remarks.setVisible(bool(remarks))
        figures = scene.table(_FIGURES)
        rows = {own[0]: own[1:] for own in figures.rows}
        names = [name for name in (*_KEY_FIGURES, title(first)) if name in rows]
        for at, tile in enumerate(self.tiles):
            tile.setVisible(at < len(names))
            if at < len(names):
                *before, now = rows[names[at]]
                tile.put(names[at], shown(now), "".join(f"Today: {shown(value)}" for value in before))
        self.figures.put(figures)
        self.shortages.put(scene.table(_SHORTAGES))
        self.limits.put(scene.table(_LIMITS))
        for (heading, text), lines in zip(self._notes.values(), (result.warnings, result.assumed), strict=True):
            text.setText("\n".join(f"•  {line}" for line in lines))
            heading.setVisible(bool(lines))
            text.setVisible(bool(lines))
