"""The tables of the shop, with what is wrong in them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QInputDialog, QLineEdit, QListWidget, QListWidgetItem

from vcms_api import TABLES, Fault, plugins
from vcms_desktop.dialogs.followers import FollowersDialog
from vcms_desktop.pages.notes import Notes
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.editable_tables import PIVOTS, TIME_TABLES, EditableTable, open_editable, shown_columns
from vcms_desktop.state.names import title, unlisted
from vcms_desktop.state.rows import column_values, new_row, setting_of
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed_dates import start_of
from vcms_desktop.state.wording import in_planners_words
from vcms_desktop.widgets.closure_editor import ClosureEditor
from vcms_desktop.widgets.controls import button, column, combo, fill, label, row, tip
from vcms_desktop.widgets.date_field import DateField
from vcms_desktop.widgets.editor_model import EditorModel
from vcms_desktop.widgets.shift_editor import ShiftEditor
from vcms_desktop.widgets.table_editor import TableEditor

_FIRST = (
    "routings", "orders", "demand", "machines", "workers", "skills", "shifts", "closures", "cells", "rules", "parts",
    "components", "settings",
)  # fmt: skip
_ADVICE = {
    "orders": "Type dates as you like, such as 8 Feb.",
    "shifts": "Drag to make a shift, and down into the next day for a night shift. Drag its ends to change it.",
    "closures": "Choose what is closed and why, then click or drag over its days. Do so again to open them.",
}
_ORDERED_ADVICE = "It holds the pieces of the orders, and follows them. What you add here is planned on top."
_TITLES = {"cells": "Today's cells", "rules": "Pins and rules"}
_MOST_LISTED = 300
_MOST_ADVISED = 2
"""So many warnings stand with their buttons at a time, which leaves room for the table."""


def _title(table: str) -> str:
    return _TITLES.get(table, title(table))


class DataPage(Page):
    name = "Data"
    icon = "M4 5h16v14H4zM4 10h16M4 14.500h16M10 5v14"
    needs = Need.NOTHING

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._document = document = session.document
        self.table = "routings"
        self._more_periods: list[str] = []
        self.tables = QListWidget()
        self.problems = QListWidget()
        self.advice = Notes(session)
        self.problems.setWordWrap(True)
        self.problems.setMaximumHeight(132)
        self.tables.setAccessibleName("Tables")
        self.problems.setAccessibleName("Problems")
        self.tables.setFixedWidth(self.fontMetrics().horizontalAdvance("Today's cells (99,999)") + 40)
        self.model_box = combo("Model", document.set_model)
        self.show_all = QCheckBox("All tables and columns")
        self.as_pivot = QCheckBox("As a pivot table")
        self.as_pivot.setChecked(True)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setMaximumWidth(220)
        self._title = label("", "title")
        self._help = label("", "faint", wraps=True)
        self._state = label("", "faint")
        self._add_period = button("Add a period…", self._ask_for_period)
        self._list_all = button("List all names", self._add_names, help_="Adds a row for each that is named elsewhere")
        self.editor_model = EditorModel(document, self._editable, self)
        self.editor_model.said.connect(session.failed)
        self.view = TableEditor(self.editor_model)
        self.start = DateField("The plan starts", lambda: start_of(document.tables))
        self.start.setPlaceholderText("Not set")
        self.start.setFixedWidth(self.tables.width())
        for finished in (self.start.editingFinished, self.start.picked):
            finished.connect(self._set_start)
        self.shift_editor = ShiftEditor(document)
        self.shift_editor.said.connect(session.failed)
        self.shift_editor.followers_wanted.connect(lambda week: FollowersDialog(week, document.tables, self).open())
        self.closure_editor = ClosureEditor(document)
        tools = row(
            self._title,
            None,
            self.as_pivot,
            self._add_period,
            self._list_all,
            self.filter,
            button("Import…", self.import_wanted.emit),
        )
        right = column(
            tools,
            self._help,
            self.shift_editor,
            self.closure_editor,
            self.view,
            self._state,
            self.advice,
            self.problems,
            gap=6,
        )
        right.setStretchFactor(self.view, 1)
        start = (label("The plan starts", "faint"), self.start)
        left = column(*start, label("Model", "faint"), self.model_box, self.tables, self.show_all, gap=6)
        layout = row(left, right, margin=14, gap=14)
        self.setLayout(layout)
        layout.setStretch(1, 1)
        self.tables.currentItemChanged.connect(
            lambda item: self.open_table(item.data(Qt.ItemDataRole.UserRole) if item else self.table)
        )
        for signal in (self.problems.itemClicked, self.problems.itemActivated):
            signal.connect(lambda item: self.go_to(self._faults[self.problems.row(item)]))
        for box in (self.show_all, self.as_pivot):
            box.toggled.connect(self._lay_out)
        self.filter.textChanged.connect(lambda text: self.editor_model.reset(text))
        document.changed.connect(self._follow)
        document.validated.connect(self._list_problems)
        self._faults: list[Fault] = []
        self._show_start()
        self._lay_out()
        self._list_problems()

    def _editable(self) -> EditableTable:
        model = None if self.show_all.isChecked() else self._document.model
        more = self._more_periods if self.table == "demand" else []
        return open_editable(self.table, self._document.tables, model, as_pivot=self.as_pivot.isChecked(), more=more)

    def open_table(self, table: str) -> None:
        if table != self.table:
            self.view.finish_edit()
            self.table = table
            self.filter.clear()
            self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self._lay_out()

    def go_to(self, fault: Fault) -> None:
        if not fault.file or fault.file not in TABLES:
            return
        table = TABLES[fault.file]
        read = [column.name for column in shown_columns(table.name, self._document.tables, self._document.model)]
        if not self._is_offered(table.name) or fault.column in set(table.column_names) - set(read):
            self.show_all.setChecked(True)
        self.open_table(table.name)
        if table.name in PIVOTS:
            side, _, inside = PIVOTS[table.name]
            if fault.column not in (None, *side, inside):
                self.as_pivot.setChecked(False)
        self.filter.clear()
        position = self.editor_model.editable.locate(fault)
        if position:
            index = self.editor_model.index(self.editor_model.lines.index(position[0]), position[1])
            self.view.setCurrentIndex(index)
            self.view.scrollTo(index)
        self.view.setFocus()

    def _is_offered(self, table: str) -> bool:
        return table in TIME_TABLES or bool(self._document.model.columns(table))

    def _set_start(self) -> None:
        self._document.set_setting("Set the start", "start", self.start.moment)
        self._show_start()

    def _show_start(self) -> None:
        self.start.setText(str(setting_of("start", self._document.tables) or ""))

    def _show_calendars(self) -> None:
        for table, editor in (("shifts", self.shift_editor), ("closures", self.closure_editor)):
            editor.setVisible(table == self.table)
            if table == self.table:
                editor.refresh()

    def _ask_for_period(self) -> None:
        text, is_given = QInputDialog.getText(self, "Add a period", "Its name, such as 2027-04:")
        name = text.strip()
        if not is_given or not name:
            return
        self._more_periods.append(name)
        tables = self._document.tables
        if tables["periods"] and name not in column_values("periods", "period", tables):
            self._document.edit("Add a period", {"periods": [*tables["periods"], new_row("periods", {"period": name})]})
        self._lay_out()

    def _add_names(self) -> None:
        tables = self._document.tables
        self._document.edit("List all names", {self.table: [*tables[self.table], *unlisted(self.table, tables)]})
        self.view.fit_columns()

    def _lay_out(self) -> None:
        self._list_tables()
        self._title.setText(_title(self.table))
        is_ordered = self.table == "demand" and self._document.tables["orders"]
        advice = _ORDERED_ADVICE if is_ordered else _ADVICE.get(self.table, "")
        self._help.setText(f"{TABLES[self.table].help} {advice}".strip())
        self._show_calendars()
        self.as_pivot.setVisible(self.table in PIVOTS)
        self._add_period.setVisible(self.table == "demand" and self.as_pivot.isChecked())
        self.editor_model.reset()

    def _follow(self, tables: set[str]) -> None:
        if "settings" in tables:
            self._show_start()
        if len(tables) > 1 or ("settings" in tables and self.table != "settings"):
            self._lay_out()
        else:
            self._list_tables()
            self._show_calendars()
            self.editor_model.refresh()

    def _list_tables(self) -> None:
        document = self._document
        fill(self.model_box, list(plugins().models), document.model.name)
        self.model_box.setToolTip(tip(document.model.help))
        self._list_all.setVisible(bool(unlisted(self.table, document.tables)))
        every = dict.fromkeys([*_FIRST, *TABLES])
        names = [n for n in every if self.show_all.isChecked() or self._is_offered(n) or n == self.table]
        self.tables.blockSignals(True)
        while self.tables.count() > len(names):
            self.tables.takeItem(len(names))
        for at, name in enumerate(names):
            item = self.tables.item(at) or QListWidgetItem(self.tables)
            count = len(document.tables[name])
            item.setText(f"{_title(name)}  ({count:,})" if count else _title(name))
            item.setData(Qt.ItemDataRole.UserRole, name)
        self.tables.setCurrentRow(names.index(self.table))
        self.tables.blockSignals(False)

    def _list_problems(self) -> None:
        validation = self._document.validation
        is_empty = self._document.is_empty
        errors = validation.faults if validation and not is_empty else ()
        warnings = [Fault(text) for text in validation.shop.notes.warnings] if validation and validation.shop else []
        self.advice.put_advice([warning.message for warning in warnings[:_MOST_LISTED]], _MOST_ADVISED)
        warnings = [warning for warning in warnings if warning.message not in self.advice.lines]
        self._faults = [*errors, *warnings][:_MOST_LISTED]
        self.problems.clear()
        self.problems.addItems(
            [in_planners_words(f"{'✕' if at < len(errors) else '⚠'}  {fault}") for at, fault in enumerate(self._faults)]
        )
        self.problems.setVisible(bool(self._faults))
        if is_empty:
            self._state.setText(
                "Type or paste your routings here: a part, an operation and a machine are enough. Or import them."
            )
        elif errors:
            self._state.setText(
                f"{len(errors):,} {'errors' if errors[1:] else 'error'} to mend before solving. Click one to go there."
            )
        else:
            self._state.setText("Checking…" if validation is None else "No errors. Every edit is saved at once.")
        self.editor_model.mark()
