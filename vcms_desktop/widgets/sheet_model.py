"""A sheet as Qt's views want it: sorted, filtered, with its faults marked and an empty line to add to."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QApplication, QStyle

from vcms_api import Fault
from vcms_desktop.state.document import Document
from vcms_desktop.state.sheets import Sheet, Spot
from vcms_desktop.state.typed import text_of
from vcms_desktop.widgets.grid_view import LEFT, RIGHT, ROOT, Index, Role, sort_key
from vcms_desktop.widgets.parts import tip
from vcms_desktop.widgets.theme import theme


class SheetModel(QAbstractTableModel):
    """A row is a place on the screen, and a line one in the sheet. An edit moves no row and hides none."""

    said = Signal(str)

    def __init__(self, document: Document, open_sheet: Callable[[], Sheet], parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._open = document, open_sheet
        self.sheet, self._filter, self._order = open_sheet(), "", (-1, False)
        self.lines = self._arranged()
        self._faults: dict[Spot, str] = {}
        self._warning: QIcon = QApplication.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxCritical)

    def reset(self, text: str | None = None, order: tuple[int, bool] | None = None) -> None:
        self.beginResetModel()
        self.sheet, self._order = self._open(), order or self._order
        self._filter = self._filter if text is None else text.casefold().strip()
        self.lines = self._arranged()
        self.mark()
        self.endResetModel()

    def refresh(self) -> None:
        """After a change to the data."""
        old, new = self.sheet, self._open()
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
        self.sheet, self.lines = new, [*self.lines, *added]
        if added:
            self.endInsertRows()
        self.mark()

    def mark(self) -> None:
        verdict = self._document.verdict
        faults: Sequence[Fault] = verdict.faults if verdict else ()
        own = (fault for fault in faults if fault.file == self.sheet.table.name)
        self._faults = {spot: fault.message for fault in own if (spot := self.sheet.locate(fault))}
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def _arranged(self) -> list[int]:
        lines, (column, is_reversed) = self.sheet.lines, self._order
        found = list(range(len(lines)))
        if words := self._filter.split():
            texts = ("\t".join(map(text_of, line)).casefold() for line in lines)
            found = [at for at, text in enumerate(texts) if all(word in text for word in words)]
        if 0 <= column < len(self.sheet.headings):
            found.sort(key=lambda at: sort_key(lines[at][column]), reverse=is_reversed)
        return found

    def line(self, row: int) -> int:
        return self.lines[row] if row < len(self.lines) else len(self.sheet.lines) + row - len(self.lines)

    def value(self, row: int, column: int) -> Any:
        return self.sheet.lines[self.lines[row]][column] if row < len(self.lines) else None

    def fault(self, index: Index) -> str | None:
        return self._faults.get((self.line(index.row()), index.column()))

    def write(self, label: str, texts: Mapping[Spot, str]) -> bool:
        """By row and column. What falls beside the sheet is left out, and that is said."""
        sheet = self.sheet
        own = {
            (self.line(row), column): text
            for (row, column), text in texts.items()
            if column < len(sheet.headings) and sheet.headings[column].is_editable
            if sheet.can_grow or row < len(self.lines)
        }
        is_saved = self._document.edit(label, {sheet.table.name: sheet.written(own)})
        beside = sum(column >= len(sheet.headings) for (_, column), text in texts.items() if text.strip())
        if is_saved and beside:
            self.said.emit(f"Values that fell beyond the last column were left out: {beside:,}.")
        return is_saved

    def remove(self, rows: set[int]) -> None:
        self._document.edit("Delete rows", {self.sheet.table.name: self.sheet.without(set(map(self.line, rows)))})

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.lines) + self.sheet.can_grow

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.sheet.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual | Qt.ItemFlag.ItemIsEditable if self.sheet.headings[index.column()].is_editable else usual

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            return text_of(self.value(index.row(), index.column()), 6 if role == Role.DisplayRole else 15)
        if role == Role.TextAlignmentRole:
            return RIGHT if self.sheet.headings[index.column()].is_number else LEFT
        if fault := self.fault(index):
            marks = {Role.BackgroundRole: QColor(theme().bad_ground), Role.DecorationRole: self._warning}
            return tip(fault) if role == Role.ToolTipRole else marks.get(Role(role))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return value == self.data(index, Role.EditRole) or self.write("Edit", {(index.row(), index.column()): value})

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (
                (str(self.lines[section] + 1) if section < len(self.lines) else "+")
                if role == Role.DisplayRole
                else None
            )
        if section >= len(self.sheet.headings):
            return None
        heading = self.sheet.headings[section]
        return heading.text if role == Role.DisplayRole else tip(heading.help) if role == Role.ToolTipRole else None
