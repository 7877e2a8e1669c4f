"""A table that is edited as in a spreadsheet."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QAbstractItemModel, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QComboBox,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from vcms_desktop.state.names import beside
from vcms_desktop.state.typed import from_clipboard, settled, text_of, to_clipboard
from vcms_desktop.state.typed_dates import start_of
from vcms_desktop.widgets.date_field import DateField
from vcms_desktop.widgets.editor_model import EditorModel
from vcms_desktop.widgets.grid_view import Index, Role, width_for

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_WIDEST_MOMENT = "2027-12-28 00:00"


class _ChoiceDelegate(QStyledItemDelegate):
    """Shows each name of a drop-down list with its description."""

    def __init__(self, descriptions: Mapping[str, str], parent: QWidget) -> None:
        super().__init__(parent)
        self._descriptions = descriptions

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = beside(option.text, self._descriptions.get(option.text))


class _FieldDelegate(QStyledItemDelegate):
    def __init__(self, editor_model: EditorModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._editor_model = editor_model

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        """Qt would ask the model seven times a cell, and beside a busy thread wait each time for Python's lock."""
        if self._editor_model.fault(index):
            super().initStyleOption(option, index)
        else:
            option.text = self._editor_model.data(index).replace("\n", " ")
            option.displayAlignment = self._editor_model.data(index, Role.TextAlignmentRole)
            option.features |= QStyleOptionViewItem.ViewItemFeature.HasDisplay

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editable = self._editor_model.editable
        position = (self._editor_model.line(index.row()), index.column())
        if editable.holds(position) == "moment":
            field = DateField("Date", lambda: start_of(self._editor_model.document.tables), parent)
            field.picked.connect(lambda: self.commitData.emit(field))
            return field
        choices = editable.choices(position)
        if not choices:
            return QLineEdit(parent)
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=16)
        box.addItems(choices)
        completer = box.completer()
        if completer:  # completing in place would turn a new `Saw` into the old `Saw 2`
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        for view in (box.view(), completer.popup() if completer else None):
            if view and editable.descriptions(position):
                view.setItemDelegate(_ChoiceDelegate(editable.descriptions(position), box))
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


class _Headings(QHeaderView):
    """A click selects a column and moves no row, so that a paste lands where it is meant to. Another click sorts."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table, sectionsClickable=True, highlightSections=True)
        self._was_selected = False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        column = self.logicalIndexAt(event.position().toPoint())
        self._was_selected = [index.column() for index in self.selectionModel().selectedColumns()] == [column]
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSectionsClickable(self._was_selected)
        super().mouseReleaseEvent(event)
        self.setSectionsClickable(True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._was_selected = True
        super().mouseDoubleClickEvent(event)


class TableEditor(QTableView):
    def __init__(self, editor_model: EditorModel) -> None:
        super().__init__(wordWrap=False)
        self.editor_model = editor_model
        self.setHorizontalHeader(_Headings(self))
        self.setModel(editor_model)
        self.setAccessibleName("Table editor")
        self.setItemDelegate(_FieldDelegate(editor_model, self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        header.sectionClicked.connect(self.selectColumn)
        editor_model.modelReset.connect(self.fit_columns)
        for text, keys, call in (
            ("Cu&t", "Ctrl+X", self.cut), ("&Copy", "Ctrl+C", self.copy),
            ("Copy with &headings", "Ctrl+Shift+C", lambda: self.copy(with_headings=True)),
            ("&Paste", "Ctrl+V", self.paste), ("Fill &down", "Ctrl+D", self.fill_down),
            ("C&lear", "Del", self.clear_cells), ("Delete &rows", "Ctrl+Del", self.delete_rows),
        ):  # fmt: skip
            action = QAction(text, self, shortcut=QKeySequence(keys), shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(lambda _=False, call=call: self.isVisible() and call())
            self.addAction(action)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.editor_model.reset(order=(column, order == Qt.SortOrder.DescendingOrder))

    def fit_columns(self) -> None:
        editable = self.editor_model.editable
        lines = range(min(200, len(editable.lines)))
        for at, heading in enumerate(editable.headings):
            texts = [heading.text + "   ", *(self.editor_model.text((line, at)) for line in lines)]
            if heading.holds == "moment":
                texts.append(_WIDEST_MOMENT)
            self.setColumnWidth(at, max(90, width_for(self, texts)))

    def _selected(self) -> list[tuple[int, int]]:
        """Gives the selected places. With none, it gives the empty line at the end, where nothing is overwritten."""
        ranges = self.selectionModel().selection()
        blocks = ((range(r.top(), r.bottom() + 1), range(r.left(), r.right() + 1)) for r in ranges.toList())
        positions = {(row, column) for rows, columns in blocks for row in rows for column in columns}
        current, end = self.currentIndex(), len(self.editor_model.lines)
        if self.selectionModel().selectedColumns() and end:  # a whole column does not take in the empty line
            positions = {(row, column) for row, column in positions if row < end}
        return sorted(positions) or [(current.row(), current.column()) if current.isValid() else (end, 0)]

    def copy(self, *, with_headings: bool = False) -> None:
        rows, columns = (sorted(set(own)) for own in zip(*self._selected(), strict=True))
        headings = []
        if with_headings:
            headings.append([self.editor_model.editable.headings[at].text.partition("\n")[0] for at in columns])
        values = (
            [self.editor_model.value(row, at) for at in columns] for row in rows if row < len(self.editor_model.lines)
        )
        QApplication.clipboard().setText(to_clipboard([*headings, *values]))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """One value fills the selection. A first line of headings says into which columns the others go."""
        block = from_clipboard(QApplication.clipboard().text())
        selected = self._selected()
        headings = self.editor_model.editable.headings
        top, left = selected[0]
        width = max(map(len, block), default=0)
        columns = list(range(left, left + width))
        named = self._columns_named(block[0]) if len(block) > 1 else None
        if named:
            block = block[1:]
            columns = named + [max(named) + 1 + at for at in range(width - len(named))]
        texts: dict[tuple[int, int], str] = {}
        for x, column in enumerate(columns):
            pasted = {(top + y, column): line[x] for y, line in enumerate(block) if x < len(line)}
            if column < len(headings) and headings[column].is_number:
                pasted = dict(zip(pasted, settled(list(pasted.values())), strict=True))
            texts |= pasted
        if len(texts) == 1 and columns == [left]:
            texts = dict.fromkeys(selected, texts[top, left])
        self.editor_model.write("Paste", texts)

    def _columns_named(self, line: Sequence[str]) -> list[int] | None:
        """Gives the columns that a pasted line names, or None if it is not a line of headings."""
        names = [heading.text.partition("\n")[0].casefold() for heading in self.editor_model.editable.headings]
        pasted = [text.strip().casefold().replace("_", " ") for text in line]
        return [names.index(name) for name in pasted] if set(pasted) <= set(names) else None

    def fill_down(self) -> None:
        """Copies the first selected row into the others or, if it is the only one, the row above into it."""
        positions = self._selected()
        first_row, last_row = positions[0][0], positions[-1][0]
        source = first_row - 1 if first_row == last_row else first_row
        if source >= 0:
            below = (position for position in positions if position[0] > source)
            self.editor_model.write(
                "Fill down", {position: text_of(self.editor_model.value(source, position[1]), 17) for position in below}
            )

    def clear_cells(self) -> None:
        self.editor_model.write("Clear", dict.fromkeys(self._selected(), ""))

    def delete_rows(self) -> None:
        self.editor_model.remove({row for row, _ in self._selected() if row < len(self.editor_model.lines)})

    def finish_edit(self) -> None:
        editor = self.indexWidget(self.currentIndex())
        if editor and self.state() == QTableView.State.EditingState:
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
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if below.isValid():
            self.setCurrentIndex(below)
