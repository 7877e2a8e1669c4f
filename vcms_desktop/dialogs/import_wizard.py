"""Shows what an import has understood, and lets the planner correct it."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QStackedWidget, QTableWidget, QTableWidgetItem, QWidget

from vcms_api import TABLES, Grid, SheetReport, plugins
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.importing import Importing
from vcms_desktop.state.names import title
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.forms import OptionsForm
from vcms_desktop.widgets.grid_view import GridView, width_for
from vcms_desktop.widgets.parts import button, column, combo, fill, frame, label, row, scrolled, tip

_MOST_LINES = 40


def in_window_words(text: str) -> str:
    """The importer's advice names flags of the command line, which are fields here."""
    text = re.sub(r" \(--set [^)]*\)", "", text)
    text = re.sub(r"(If it is \S+ add|Say so with|Say what it holds with) --set table.*", "Choose what it holds.", text)
    text = re.sub(r"--set (\w+)_column=HEADING", lambda found: f'the role "{title(found[1])}" above a column', text)
    return re.sub(r"--set (\w+)=", lambda found: f"{title(found[1])}: ", text)


class ImportWizard(Dialog):
    """First each sheet with its columns and units, and then the shop as it will be."""

    def __init__(self, session: Session, paths: Sequence[Path], parent: QWidget) -> None:
        super().__init__("Import", "Next", parent)
        self.importing = Importing(session.document, paths, self)
        self._step, self._busy = label("", "title"), label("", "faint")
        self.sheet_box, self.kind_box = (
            combo("Sheet", lambda _: self._show_sheet(), 22),
            combo("It holds", self._set_table, 42),
        )
        self.columns = QTableWidget()
        self.columns.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.columns.setWordWrap(False)
        self.columns.verticalHeader().hide()
        self.roles: dict[str, QComboBox] = {}
        self.form: OptionsForm | None = None
        self._side, self.faults, self.notes = scrolled(QWidget()), label("", "bad", wraps=True), label(wraps=True)
        self._side.setFixedWidth(340)
        self.totals, self.rows = GridView(most_rows=20), GridView()
        self._table_box = combo("Table", lambda _: self._show_rows())
        self.replaces = QCheckBox("Replace all of the project's data, not only these tables")
        self.replaces.setVisible(not session.document.is_empty)
        self.replaces.toggled.connect(self._set_replacing)
        choosing = row(label("Sheet"), self.sheet_box, label("  holds"), self.kind_box, None)
        result = row(
            column(self.totals, None), column(row(label("As it will be:"), self._table_box, None), self.rows), gap=16
        )
        result.setStretch(1, 1)
        self.totals.setFixedWidth(320)
        self.steps = QStackedWidget()
        self.steps.addWidget(frame(column(choosing, row(self.columns, self._side, gap=12))))
        self.steps.addWidget(frame(result))
        said = scrolled(frame(column(self.faults, self.notes, None, gap=4)))
        body = column(row(self._step, None, self._busy), self.steps, said)
        body.setStretch(1, 3)
        body.setStretch(2, 1)
        self._back = button("Back", partial(self._go_to, 0))
        self.lay_out(body, self._back, self.replaces)
        self.importing.changed.connect(self._refresh)
        self.finished.connect(self.importing.close)
        self.resize(min(1240, parent.width() - 50), min(820, parent.height() - 40))
        self._go_to(0)

    def accept(self) -> None:
        if self.steps.currentIndex() == 0:
            self._go_to(1)
        elif self.importing.commit():
            super().accept()

    def _go_to(self, step: int) -> None:
        self.steps.setCurrentIndex(step)
        self._step.setText(("1. Check the columns and units", "2. Check the totals against your own system")[step])
        self.go.setText(("Next", "Import")[step])
        self._back.setVisible(step > 0)
        self._refresh()

    def _set_replacing(self, is_on: bool) -> None:
        self.importing.keeps_others = not is_on
        self.importing.refresh()

    def _sheet(self) -> SheetReport | None:
        sheets = self.importing.found.notes.sheets if self.importing.found else ()
        return next((sheet for sheet in sheets if sheet.mapping.source == self.sheet_box.currentData()), None)

    def _set_table(self, table: str) -> None:
        if sheet := self._sheet():
            self.importing.set_table(sheet.mapping, table)

    def _refresh(self) -> None:
        found, is_busy = self.importing.found, self.importing.is_busy
        self._busy.setText("Reading…" * is_busy)
        self.go.setEnabled(bool(found and found.shop and not is_busy))
        self.steps.setEnabled(not is_busy)
        if not found or is_busy:
            return
        if (
            found.shop and not found.notes.sheets and self.steps.currentIndex() == 0
        ):  # a whole shop has no columns to map
            self._go_to(1)
            return
        fill(self.sheet_box, sorted(sheet.mapping.source for sheet in found.notes.sheets), self.sheet_box.currentData())
        notes = [*(f"⚠  {text}" for text in found.notes.warnings), *(f"•  {text}" for text in found.notes.assumed)]
        for widget, lines in ((self.faults, [f"✕  {fault}" for fault in found.faults]), (self.notes, notes)):
            rest = [f"And {len(lines) - _MOST_LINES:,} more."] * (len(lines) > _MOST_LINES)
            widget.setText("\n".join([*map(in_window_words, lines[:_MOST_LINES]), *rest]))
            widget.setVisible(bool(lines))
        self._show_sheet()
        self.totals.put(Grid("Totals", ("Of", "Number"), tuple((title(name), n) for name, n in found.totals.items())))
        fill(self._table_box, {name: title(name) for name in found.tables}, self._table_box.currentData() or "routings")
        self._show_rows()

    def _show_rows(self) -> None:
        found, name = self.importing.found, self._table_box.currentData()
        if found and found.shop and name:
            rows = getattr(found.shop, name)
            used = [at for at in range(len(TABLES[name].columns)) if any(own[at] is not None for own in rows[:500])]
            columns = tuple(title(TABLES[name].column_names[at]) for at in used)
            top = tuple(tuple(own[at] for at in used) for own in rows[:500])
            self.rows.put(Grid(f"{len(rows):,} rows", columns, top, help="Times are in hours." * (name == "routings")))

    def _show_sheet(self) -> None:
        if not (sheet := self._sheet()):
            return
        mapping, table = sheet.mapping, self.columns
        fill(self.kind_box, sheet.tables, mapping.table)
        places = [at for at, heading in enumerate(mapping.headings) if heading]
        table.setRowCount(0)
        table.setColumnCount(len(places))
        table.setRowCount(len(sheet.top) + 1)
        table.setHorizontalHeaderLabels([mapping.headings[at] for at in places])
        taken, self.roles = {heading: role for role, heading in mapping.columns.items()}, {}
        has_names_on_top = mapping.table.endswith(("-grid", "-columns"))
        roles = {"": "As its heading says" if has_names_on_top else "No role"} | {
            role.name: title(role.name) for role in sheet.roles
        }
        for x, at in enumerate(places):
            heading, values = mapping.headings[at], [line[at] if at < len(line) else "" for line in sheet.top]
            box = self.roles[heading] = combo(heading, partial(self.importing.set_role, mapping, heading))
            fill(box, roles, taken.get(heading, ""))
            for y, role in enumerate(sheet.roles, 1):
                box.setItemData(y, tip(role.help), Qt.ItemDataRole.ToolTipRole)
            table.setCellWidget(0, x, box)
            for y, value in enumerate(values, 1):
                table.setItem(y, x, QTableWidgetItem(value))
            table.setColumnWidth(x, width_for(table, [heading, f"{box.currentText()}    ", *values], 220))
        table.setRowHeight(0, self.kind_box.sizeHint().height())
        self.form = form = OptionsForm(
            plugins().formats["tables"].options, mapping.options, (*sheet.options, "header_row")
        )
        form.edited.connect(lambda: self.importing.set_options(mapping, form.values()))
        if old := self._side.takeWidget():
            old.deleteLater()
        self._side.setWidget(frame(column(label("Units and spelling", "heading"), form, None, margin=4)))
