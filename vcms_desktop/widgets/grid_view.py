"""Shows a report's table. Its rows share the selection with the pictures."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QWidget

from vcms_api import Grid, natural_key, shown
from vcms_desktop.state.results import Choice, Results
from vcms_desktop.state.typed import to_clipboard
from vcms_desktop.state.wording import in_planners_words
from vcms_desktop.widgets.controls import column, label, tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_KINDS = {"Part": "part", "Worker": "worker", "Machine": "machine"}


def sort_key(value: Any) -> tuple[Any, ...]:
    """Sorts figures first, then texts, and then empty values."""
    if value is None:
        return (2,)
    return (1, natural_key(value)) if isinstance(value, str) else (0, value)


def width_for(view: QWidget, texts: list[str], widest: int = 420) -> int:
    longest = sorted((line for text in texts for line in text.splitlines()), key=len)[-5:]
    return min(widest, max(map(view.fontMetrics().horizontalAdvance, longest), default=0) + 26)


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.put(Grid("", (), ()))

    def put(self, grid: Grid) -> None:
        self.beginResetModel()
        self.grid = grid
        self.rows = list(grid.rows)
        self._sides = [LEFT if grid.is_text(at) else RIGHT for at in range(len(grid.columns))]
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.grid.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return in_planners_words(shown(self.rows[index.row()][index.column()]))
        if role == Role.ToolTipRole:
            return tip(self.data(index))
        return self._sides[index.column()] if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._sides):
            return None
        if role == Role.DisplayRole:
            return self.grid.columns[section]
        return self._sides[section] if role == Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self._sides):
            self.beginResetModel()
            self.rows.sort(key=lambda row: sort_key(row[column]), reverse=order == Qt.SortOrder.DescendingOrder)
            self.endResetModel()


class GridView(QWidget):
    """Shows a `Grid`. With `most_rows`, it is as high as its rows, and cannot be sorted."""

    def __init__(self, results: Results | None = None, most_rows: int | None = None, least_rows: int = 0) -> None:
        super().__init__()
        self._least_rows = least_rows
        self._results = results
        self._most_rows = most_rows
        self.model = _Model(self)
        self._title = label("", "heading")
        self._help = label("", "faint", wraps=True)
        self.view = view = QTableView(wordWrap=False)
        view.setProperty("look", "report")
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 10)
        view.horizontalHeader().setHighlightSections(False)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.setModel(self.model)
        view.setShowGrid(False)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.verticalHeader().hide()
        view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.setSortingEnabled(most_rows is None)
        view.selectionModel().currentRowChanged.connect(self._choose)
        self._widths: list[int] = []
        layout = column(self._title, self._help, view, None, gap=4)
        self.setLayout(layout)
        layout.setStretch(2, 1000)
        if most_rows:
            layout.takeAt(3)
        if results:
            results.selected.connect(self._follow)

    def put(self, grid: Grid) -> None:
        if grid is self.model.grid:
            return
        view = self.view
        header = self.view.horizontalHeader()
        self.model.put(grid)
        self.model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._title.setText(grid.title)
        self._help.setText(grid.help if grid.rows else grid.when_empty)
        self._help.setVisible(bool(self._help.text()))
        view.setAccessibleName(grid.title)
        view.setVisible(bool(grid.rows))
        top = grid.rows[:100]
        self._widths = [
            width_for(view, [f"{name} ", *(shown(row[at]) for row in top)]) for at, name in enumerate(grid.columns)
        ]
        if self._most_rows:
            view.setFixedHeight(self._height_of(self._most_rows))
        elif self._least_rows:
            view.setMinimumHeight(self._height_of(self._least_rows))
        self._fit()
        self._follow()

    def _height_of(self, rows: int) -> int:
        """Gives the height of the headings and of so many rows, or of all rows if there are fewer."""
        row_height = self.view.verticalHeader().defaultSectionSize()
        return self.view.horizontalHeader().sizeHint().height() + min(rows, len(self.model.rows)) * row_height + 4

    def row_at(self, at: int) -> dict[str, Any]:
        """Gives the row at a place on the screen, by column name."""
        return dict(zip(self.model.grid.columns, self.model.rows[at], strict=True))

    def select_rows(self, test: Callable[[dict[str, Any]], bool]) -> None:
        flags = QItemSelectionModel.SelectionFlag
        for at in (at for at in range(len(self.model.rows)) if test(self.row_at(at))):
            self.view.selectionModel().select(self.model.index(at, 0), flags.Select | flags.Rows)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """The widest column gives way to a narrow view."""
        widths = list(self._widths)
        header = self.view.horizontalHeader()
        room = self.width() - 16 - sum(widths)
        if widths and room < 0 and max(widths) + room > 140:
            widths[widths.index(max(widths))] += room
        for at, width in enumerate(widths):
            header.setSectionResizeMode(at, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(at, width + max(0, room) // len(widths))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def copy(self) -> None:
        rows = sorted({index.row() for index in self.view.selectionModel().selectedRows()})
        QApplication.clipboard().setText(to_clipboard([self.model.grid.columns, *(self.model.rows[at] for at in rows)]))

    def _choice_at(self, at: int) -> Choice | None:
        values = self.row_at(at)
        if "Kind" in values and "Name" in values:
            return Choice(str(values["Kind"]), str(values["Name"]))
        return next((Choice(kind, str(values[name])) for name, kind in _KINDS.items() if name in values), None)

    def _choose(self, index: QModelIndex) -> None:
        if self._results and index.isValid() and self.view.hasFocus():
            choice = self._choice_at(index.row())
            if choice:
                self._results.select(choice)

    def _follow(self) -> None:
        choice = self._results and self._results.choice
        current = self.view.currentIndex()
        if not self._results or (current.isValid() and self._choice_at(current.row()) == choice):
            return
        rows = (at for at, row in enumerate(self.model.rows) if choice and choice.name in row)
        found = next((at for at in rows if self._choice_at(at) == choice), -1)
        self.view.setCurrentIndex(self.model.index(found, 0))
