"""Shows any `Section`."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vcms_api import Section
from vcms_desktop.state.results import Results
from vcms_desktop.widgets.chart_view import ChartView
from vcms_desktop.widgets.controls import column, label
from vcms_desktop.widgets.grid_view import GridView

_LEAST_ROWS = 10
"""In a scrolled section, this many rows of each table stay in sight, however many charts stand above it."""


class SectionView(QWidget):
    """Shows a section's title, sentences, charts and tables. With `most_rows`, its tables are no higher than that."""

    def __init__(
        self, results: Results | None = None, *, most_rows: int | None = None, is_scrolled: bool = False
    ) -> None:
        super().__init__()
        self._results = results
        self._most_rows = most_rows
        self._least_rows = _LEAST_ROWS if is_scrolled else 0
        self.section = Section("")
        self.title = label("", "heading", wraps=True)
        self.sentences = label(wraps=True)
        self.sentences.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        # These are used again for the next section, so that a table keeps its order from period to period.
        self.charts: list[ChartView] = []
        self.tables: list[GridView] = []
        self._charts_layout = column(gap=12)
        self._tables_layout = column(gap=12)
        self._layout = column(self.title, self.sentences, self._charts_layout, self._tables_layout, None)
        self.setLayout(self._layout)

    @property
    def first_chart(self) -> ChartView | None:
        return self.charts[0] if self.section.charts else None

    def put(self, section: Section) -> None:
        self.section = section
        self.title.setText(section.title)
        self.title.setVisible(self._needs_title())
        self.sentences.setText("\n\n".join(section.sentences))
        self.sentences.setVisible(bool(section.sentences))
        while len(self.charts) < len(section.charts):
            self.charts.append(ChartView())
            self._charts_layout.addWidget(self.charts[-1])
        while len(self.tables) < len(section.tables):
            self.tables.append(GridView(self._results, self._most_rows, self._least_rows))
            self._tables_layout.addWidget(self.tables[-1])
        for at, chart_view in enumerate(self.charts):
            chart_view.setVisible(at < len(section.charts))
            if at < len(section.charts):
                chart_view.put(section.charts[at])
        for at, table_view in enumerate(self.tables):
            table_view.setVisible(at < len(section.tables))
            if at < len(section.tables):
                table_view.put(section.tables[at])
        # The room that is left goes to the tables, or else stays empty at the end.
        self._layout.setStretchFactor(self._tables_layout, 1)
        self._layout.setStretch(self._layout.count() - 1, 0 if section.tables else 1)

    def _needs_title(self) -> bool:
        """Tells whether the title says more than that of the first table, which has only charts above it."""
        section = self.section
        if section.sentences or not section.tables:
            return True
        return section.tables[0].title != section.title
