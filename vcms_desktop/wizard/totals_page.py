"""The totals to check, the start, the warnings and assumptions, and the tables as they will be."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from vcms_api import TABLES, Grid, Preview, first_moment
from vcms_desktop.state.import_wording import counted, in_window_words
from vcms_desktop.state.names import title
from vcms_desktop.widgets.controls import column, combo, fill, frame, label, row, scrolled
from vcms_desktop.widgets.date_field import DateField
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.wizard.lines import Lines

_MOST_ROWS = 500
"""These are enough to see that a table has come in right."""


class TotalsPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._found: Preview | None = None
        self.start = DateField(
            "The plan starts", lambda: first_moment(self.found_start or datetime.now().date().isoformat())
        )
        self.start.setFixedWidth(170)
        self._start_row = frame(row(label("The plan starts"), self.start, None))
        self.totals = GridView()
        self.rows = GridView()
        self.totals.setFixedWidth(300)
        self.warnings = Lines("Warnings to check before you import", "warning")
        self.assumed = Lines("How the files were read", text_look="faint")
        self._table_box = combo("Table", lambda _: self._show_rows())
        notes = scrolled(frame(column(self.warnings, self.assumed, None)))
        top = row(self.totals, notes, gap=16)
        layout = column(self._start_row, top, row(label("As it will be:"), self._table_box, None), self.rows)
        layout.setStretch(1, 5)
        layout.setStretch(3, 3)
        self.setLayout(layout)

    @property
    def found_start(self) -> str | None:
        """The start of the shop as it will be."""
        shop = self._found.shop if self._found else None
        return shop.setting("start") if shop else None

    def put(self, found: Preview) -> None:
        self._found = found
        self.start.setText(self.found_start or "")
        self._start_row.setVisible(
            bool(self.found_start or (found.shop and (found.shop.orders or found.shop.closures)))
        )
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
