"""The totals to check, the warnings and assumptions, and the tables as they will be."""

from PySide6.QtWidgets import QWidget

from vcms_api import TABLES, Grid, Preview
from vcms_desktop.state.import_wording import counted, in_window_words
from vcms_desktop.state.names import title
from vcms_desktop.widgets.controls import column, combo, fill, frame, label, row, scrolled
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.wizard.lines import Lines

_MOST_ROWS = 500
"""These are enough to see that a table has come in right."""


class TotalsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._found: Preview | None = None
        self.totals = GridView()
        self.rows = GridView()
        self.totals.setFixedWidth(300)
        self.warnings = Lines("Warnings to check before you import", "warning")
        self.assumed = Lines("How the files were read", text_look="faint")
        self._table_box = combo("Table", lambda _: self._show_rows())
        notes = scrolled(frame(column(self.warnings, self.assumed, None)))
        top = row(self.totals, notes, gap=16)
        layout = column(top, row(label("As it will be:"), self._table_box, None), self.rows)
        layout.setStretch(0, 5)
        layout.setStretch(2, 3)
        self.setLayout(layout)

    def put(self, found: Preview) -> None:
        self._found = found
        totals = tuple((title(name), number) for name, number in found.totals.items())
        self.totals.put(Grid("Totals", ("Of", "Number"), totals))
        self.warnings.put([in_window_words(text) for text in found.notes.warnings])
        self.assumed.put([in_window_words(text) for text in found.notes.assumed])
        tables = {name: title(name) for name in found.tables}
        fill(self._table_box, tables, self._table_box.currentData() or "routings")
        self._show_rows()

    def _show_rows(self) -> None:
        name = self._table_box.currentData()
        if not (self._found and self._found.shop and name):
            self.rows.put(Grid("", (), (), when_empty="Every sheet is set aside, so no table changes."))
            return
        rows = getattr(self._found.shop, name)
        column_names = TABLES[name].column_names
        top = rows[:_MOST_ROWS]
        used = [at for at in range(len(column_names)) if any(own[at] is not None for own in top)]
        heading = counted(len(rows), "row")
        if name == "routings":
            heading += ", with times in hours"
        columns = tuple(title(column_names[at]) for at in used)
        self.rows.put(Grid(heading, columns, tuple(tuple(own[at] for at in used) for own in top)))
