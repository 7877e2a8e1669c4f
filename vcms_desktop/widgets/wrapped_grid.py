"""A short table in which nothing is cut off."""

from PySide6.QtCore import Qt

from vcms_desktop.state.results import Results
from vcms_desktop.widgets.grid_view import GridView

_FRAME, _PADDING = 2, 6
"""Pixels."""


class WrappedGridView(GridView):
    """Breaks long texts into lines, and is as high as its first `most_rows` rows."""

    def __init__(self, results: Results | None, most_rows: int) -> None:
        super().__init__(results, most_rows)
        self._rows_in_sight = most_rows
        self.view.setWordWrap(True)
        self.view.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.view.verticalScrollBar().valueChanged.connect(self._fit_rows_from)

    def _fit(self) -> None:
        super()._fit()
        view = self.view
        self._fit_rows_from(view.verticalScrollBar().value())
        rows = range(min(self._rows_in_sight, self.model.rowCount()))
        height = view.horizontalHeader().sizeHint().height() + sum(map(view.rowHeight, rows)) + _FRAME
        is_too_wide = view.horizontalHeader().length() > self.width()
        view.setFixedHeight(height + (view.horizontalScrollBar().sizeHint().height() if is_too_wide else 0))

    def _fit_rows_from(self, first: int) -> None:
        """Only the rows in sight are measured, since there may be thousands."""
        least = self.view.verticalHeader().defaultSectionSize()
        for at in range(first, min(first + self._rows_in_sight + 1, self.model.rowCount())):
            self.view.setRowHeight(at, max(least, self.view.sizeHintForRow(at) + _PADDING))
