"""A sheet that is edited as in a spreadsheet."""

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from vcms_desktop.state.typed import from_clipboard, settled, text_of, to_clipboard
from vcms_desktop.widgets.grid_view import Index, Role, width_for
from vcms_desktop.widgets.sheet_model import SheetModel

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Cells(QStyledItemDelegate):
    def __init__(self, sheets: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._sheets = sheets

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Qt would ask the model seven times a cell, and beside a busy thread wait each time for Python's lock."""
        if self._sheets.fault(index):
            super().initStyleOption(option, index)
        else:
            option.text = self._sheets.data(index).replace("\n", " ")
            option.displayAlignment = self._sheets.data(index, Role.TextAlignmentRole)
            option.features |= QStyleOptionViewItem.ViewItemFeature.HasDisplay

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._sheets.sheet.choices((self._sheets.line(index.row()), index.column()))):
            return QLineEdit(parent)
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=16)
        box.addItems(choices)
        if completer := box.completer():  # completing in place would turn a new `Saw` into the old `Saw 2`
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Only once: the check of the edit before must not wipe out what is being typed."""
        line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
        if isinstance(line, QLineEdit) and not editor.property("begun"):
            editor.setProperty("begun", True)
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(index.data(Role.EditRole)))
            line.setText(index.data(Role.EditRole))
            line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, editor.property("currentText" if isinstance(editor, QComboBox) else "text"))


class SheetView(QTableView):
    def __init__(self, sheets: SheetModel) -> None:
        super().__init__(wordWrap=False)
        self.sheets = sheets
        self.setModel(sheets)
        self.setAccessibleName("Table editor")
        self.setItemDelegate(_Cells(sheets, self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(
            lambda at, order: sheets.reset(order=(at, order == Qt.SortOrder.DescendingOrder))
        )
        sheets.modelReset.connect(self.fit_columns)
        for text, keys, call in (
            ("Cu&t", "Ctrl+X", self.cut), ("&Copy", "Ctrl+C", self.copy),
            ("Copy with &headings", "Ctrl+Shift+C", lambda: self.copy(with_headings=True)),
            ("&Paste", "Ctrl+V", self.paste), ("Fill &down", "Ctrl+D", self.fill_down),
            ("C&lear", "Del", self.clear_cells), ("Delete &rows", "Ctrl+Del", self.delete_rows),
        ):  # fmt: skip
            action = QAction(text, self, shortcut=QKeySequence(keys), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda _=False, call=call: self.isVisible() and call())
            self.addAction(action)

    def fit_columns(self) -> None:
        sheet = self.sheets.sheet
        for at, heading in enumerate(sheet.headings):
            texts = [heading.text + "   ", *(text_of(line[at], 6) for line in sheet.lines[:200])]
            self.setColumnWidth(at, max(90, width_for(self, texts)))

    def _selected(self) -> list[tuple[int, int]]:
        ranges = self.selectionModel().selection()
        blocks = ((range(r.top(), r.bottom() + 1), range(r.left(), r.right() + 1)) for r in ranges.toList())
        spots = {(row, column) for rows, columns in blocks for row in rows for column in columns}
        return sorted(spots) or [(max(0, self.currentIndex().row()), max(0, self.currentIndex().column()))]

    def copy(self, *, with_headings: bool = False) -> None:
        rows, columns = (sorted(set(own)) for own in zip(*self._selected(), strict=True))
        headings = [[self.sheets.sheet.headings[at].text.partition("\n")[0] for at in columns]] * with_headings
        values = ([self.sheets.value(row, at) for at in columns] for row in rows if row < len(self.sheets.lines))
        QApplication.clipboard().setText(to_clipboard([*headings, *values]))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """One value fills the selection. A first line of headings says into which columns the others go."""
        block, spots, headings = (
            from_clipboard(QApplication.clipboard().text()),
            self._selected(),
            self.sheets.sheet.headings,
        )
        (top, left), names = spots[0], [own.text.partition("\n")[0].casefold() for own in headings]
        places = list(range(left, left + max(map(len, block), default=0)))
        if len(block) > 1 and set(first := [text.strip().casefold().replace("_", " ") for text in block[0]]) <= set(
            names
        ):
            named = list(map(names.index, first))
            block, places = block[1:], named + [max(named) + 1 + at for at in range(len(places) - len(named))]
        texts: dict[tuple[int, int], str] = {}
        for x, column in enumerate(places):
            own = {(top + y, column): line[x] for y, line in enumerate(block) if x < len(line)}
            is_number = column < len(headings) and headings[column].is_number
            texts |= zip(own, settled(list(own.values())), strict=True) if is_number else own
        self.sheets.write(
            "Paste",
            dict.fromkeys(spots, *texts.values()) if len(texts) == len(places) == 1 and places == [left] else texts,
        )

    def fill_down(self) -> None:
        """From the first selected row or, if that is the only one, from the row above."""
        spots = self._selected()
        source = spots[0][0] - (spots[0][0] == spots[-1][0])
        if source >= 0:
            below = (spot for spot in spots if spot[0] > source)
            self.sheets.write("Fill down", {spot: text_of(self.sheets.value(source, spot[1]), 17) for spot in below})

    def clear_cells(self) -> None:
        self.sheets.write("Clear", dict.fromkeys(self._selected(), ""))

    def delete_rows(self) -> None:
        self.sheets.remove({row for row, _ in self._selected()})

    def finish_edit(self) -> None:
        if self.state() == QTableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # Enter
            self._step_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER and self.state() != QTableView.State.EditingState:
            self._step_down()
        else:
            super().keyPressEvent(event)

    def _step_down(self) -> None:
        if (below := self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)).isValid():
            self.setCurrentIndex(below)
