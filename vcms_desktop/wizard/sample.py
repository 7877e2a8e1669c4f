"""Some rows of a sheet, as they stand in the file."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from vcms_desktop.widgets.controls import tip
from vcms_desktop.widgets.grid_view import width_for

_WIDEST_COLUMN = 220
"""Pixels. A long description must leave room for the columns beside it."""


class Sample(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)

    def put(self, headings: Sequence[str], rows: Sequence[Sequence[str]], places: Sequence[int]) -> None:
        """Shows the columns at these places, in that order."""
        self.setRowCount(0)
        self.setColumnCount(len(places))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels([_cell(headings, place) for place in places])
        for x, place in enumerate(places):
            values = [_cell(cells, place) for cells in rows]
            for y, value in enumerate(values):
                item = QTableWidgetItem(value)
                item.setToolTip(tip(value))
                self.setItem(y, x, item)
            self.setColumnWidth(x, width_for(self, [_cell(headings, place), *values], _WIDEST_COLUMN))


def _cell(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
