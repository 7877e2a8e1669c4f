"""A table as Qt's views want it: sorted, filtered, with its faults marked and an empty line to add to."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QApplication, QStyle

from vcms_api import Fault
from vcms_desktop.state.document import Document
from vcms_desktop.state.editable_tables import EditableTable, Position
from vcms_desktop.state.names import beside
from vcms_desktop.state.typed import text_of
from vcms_desktop.widgets.controls import tip
from vcms_desktop.widgets.grid_view import LEFT, RIGHT, ROOT, Index, Role, sort_key
from vcms_desktop.widgets.theme import theme


class EditorModel(QAbstractTableModel):
    """A row is a place on the screen, and a line one in the table. An edit moves no row and hides none."""

    said = Signal(str)

    def __init__(self, document: Document, open_editable: Callable[[], EditableTable], parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self._open = open_editable
        self.editable = open_editable()
        self._filter = ""
        self._order = (-1, False)
        self.lines = self._arranged()
        self._faults: dict[Position, str] = {}
        self._warning: QIcon = QApplication.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxCritical)

    def reset(self, text: str | None = None, order: tuple[int, bool] | None = None) -> None:
        self.beginResetModel()
        self.editable = self._open()
        self._order = order or self._order
        self._filter = self._filter if text is None else text.casefold().strip()
        self.lines = self._arranged()
        self.mark()
        self.endResetModel()

    def refresh(self) -> None:
        """Takes in a change to the data, and leaves the rows where they are if it can."""
        old = self.editable
        new = self._open()
        if new.headings != old.headings or len(new.lines) < len(old.lines):
            self.reset()
            return
        new.follow(old)
        added = range(len(old.lines), len(new.lines))
        if added and list(map(list, new.lines[: len(old.lines)])) != list(map(list, old.lines)) and self._filter:
            self.reset()
            return
        if added:
            self.beginInsertRows(ROOT, self.rowCount(), self.rowCount() + len(added) - 1)
        self.editable = new
        self.lines = [*self.lines, *added]
        if added:
            self.endInsertRows()
        self.mark()

    def mark(self) -> None:
        validation = self.document.validation
        faults: Sequence[Fault] = validation.faults if validation else ()
        own = (fault for fault in faults if fault.file == self.editable.table.name)
        located = ((self.editable.locate(fault), fault) for fault in own)
        self._faults = {position: fault.message for position, fault in located if position}
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def _arranged(self) -> list[int]:
        lines, (column, is_reversed) = self.editable.lines, self._order
        found = list(range(len(lines)))
        words = self._filter.split()
        if words:
            texts = (
                "\t".join(self.text((at, x), 15) for x in range(len(line))).casefold() for at, line in enumerate(lines)
            )
            found = [at for at, text in enumerate(texts) if all(word in text for word in words)]
        if 0 <= column < len(self.editable.headings):
            found.sort(key=lambda at: sort_key(lines[at][column]), reverse=is_reversed)
        return found

    def line(self, row: int) -> int:
        return self.lines[row] if row < len(self.lines) else len(self.editable.lines) + row - len(self.lines)

    def value(self, row: int, column: int) -> Any:
        return self.editable.lines[self.lines[row]][column] if row < len(self.lines) else None

    def text(self, position: Position, digits: int = 6) -> str:
        """Gives what is shown at a line and a column. A name has its description beside it."""
        value = self.editable.lines[position[0]][position[1]]
        if isinstance(value, str):
            return beside(value, self.editable.descriptions(position).get(value))
        return text_of(value, digits)

    def fault(self, index: Index) -> str | None:
        return self._faults.get((self.line(index.row()), index.column()))

    def write(self, label: str, texts: Mapping[Position, str]) -> bool:
        """Saves texts by row and column. What falls beside the table is left out, and that is said."""
        editable = self.editable
        own = {
            (self.line(row), column): text
            for (row, column), text in texts.items()
            if column < len(editable.headings) and editable.headings[column].is_editable
            if editable.can_grow or row < len(self.lines)
        }
        is_saved = self.document.edit(label, {editable.table.name: editable.written(own)})
        beside = sum(column >= len(editable.headings) for (_, column), text in texts.items() if text.strip())
        if is_saved and beside:
            self.said.emit(f"Values that fell beyond the last column were left out: {beside:,}.")
        return is_saved

    def remove(self, rows: set[int]) -> None:
        self.document.edit("Delete rows", {self.editable.table.name: self.editable.without(set(map(self.line, rows)))})

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.lines) + 1 if self.editable.can_grow else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.editable.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if self.editable.headings[index.column()].is_editable else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.text((self.lines[index.row()], index.column())) if index.row() < len(self.lines) else ""
        if role == Role.EditRole:
            return text_of(self.value(index.row(), index.column()))
        if role == Role.TextAlignmentRole:
            return RIGHT if self.editable.headings[index.column()].is_number else LEFT
        fault = self.fault(index)
        if fault:
            marks = {Role.BackgroundRole: QColor(theme().bad_ground), Role.DecorationRole: self._warning}
            return tip(fault) if role == Role.ToolTipRole else marks.get(Role(role))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value == self.data(index, Role.EditRole) or self.write("Edit", {(index.row(), index.column()): value})

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole:
                return None
            return str(self.lines[section] + 1) if section < len(self.lines) else "+"
        if section >= len(self.editable.headings):
            return None
        heading = self.editable.headings[section]
        if role == Role.ToolTipRole:
            return tip(heading.help)
        return heading.text if role == Role.DisplayRole else None
