"""One sheet as it is read, where the planner can overrule what it holds, its columns' roles and its options."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from vcms_api import SheetReport, plugins
from vcms_desktop.state.import_wording import name_rows
from vcms_desktop.state.importing import Importing
from vcms_desktop.state.names import title
from vcms_desktop.state.sheet_status import SET_ASIDE
from vcms_desktop.widgets.controls import button, column, combo, fill, frame, label, refill, row, scrolled, tip
from vcms_desktop.widgets.grid_view import width_for
from vcms_desktop.widgets.options_editor import OptionsEditor
from vcms_desktop.wizard.sample import Sample

_MOST_COLUMNS = 300
"""Each column has a box of roles, and thousands of those would hold up the window."""


class SheetPage(QWidget):
    def __init__(self, importing: Importing) -> None:
        super().__init__()
        self._importing = importing
        self._sheet: SheetReport | None = None
        self.kind_box = combo("It holds", self._set_table, 42)
        self._set_aside = button("Set aside", partial(self._set_table, SET_ASIDE), help_="Goes on without this sheet")
        self._start_over = button(
            "Ask again", self._ask_again, help_="Forgets the answers and corrections for this sheet"
        )
        self.facts = label("", "faint", wraps=True)
        self.columns = Sample("The sheet's first rows, below the role of each column")
        self.columns.verticalHeader().hide()
        self.roles: dict[str, QComboBox] = {}
        self.options_editor: OptionsEditor | None = None
        self._side = scrolled(QWidget())
        self._side.setFixedWidth(300)
        choosing = row(label("This sheet holds"), self.kind_box, self._set_aside, self._start_over, None)
        layout = column(choosing, self.facts, row(self.columns, self._side, gap=12))
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def put(self, sheet: SheetReport) -> None:
        if sheet is self._sheet:
            return
        if self._sheet and self._sheet.mapping.source != sheet.mapping.source:
            self.columns.horizontalScrollBar().setValue(0)
        self._sheet = sheet
        table = sheet.mapping.table
        kinds = {table: title(table), SET_ASIDE: "Not read"} | dict(sheet.tables)
        fill(self.kind_box, sheet.tables if table in sheet.tables else kinds, table)
        self._set_aside.setVisible(table != SET_ASIDE)
        self._start_over.setVisible(any(sheet.mapping.answers.values()))
        self.facts.setText(_facts(sheet))
        self._show_columns(sheet)
        self._show_options(sheet)

    def _set_table(self, table: str) -> None:
        if self._sheet:
            self._importing.set_table(self._sheet.mapping, table)

    def _ask_again(self) -> None:
        if self._sheet:
            self._importing.start_over(self._sheet.mapping)

    def _show_columns(self, sheet: SheetReport) -> None:
        headings = sheet.mapping.headings
        places = [place for place, heading in enumerate(headings) if heading][:_MOST_COLUMNS]
        self.columns.put(headings, sheet.top, places)
        self.roles = {}
        if sheet.mapping.table == SET_ASIDE:
            return
        self.columns.insertRow(0)
        self.columns.setRowHeight(0, self.kind_box.sizeHint().height())
        for x, place in enumerate(places):
            box = self._role_box(sheet, headings[place])
            self.roles[headings[place]] = box
            self.columns.setCellWidget(0, x, box)
            needed = width_for(box, [f"{box.currentText()}    "])
            self.columns.setColumnWidth(x, max(self.columns.columnWidth(x), needed))

    def _role_box(self, sheet: SheetReport, heading: str) -> QComboBox:
        box = combo(heading, partial(self._importing.set_role, sheet.mapping, heading))
        taken = {name: role for role, name in sheet.mapping.columns.items()}
        use = sheet.uses.get(heading)
        without_role = use[0].upper() + use[1:] if use else "No role"
        fill(box, {"": without_role} | {role.name: title(role.name) for role in sheet.roles}, taken.get(heading, ""))
        for at, role in enumerate(sheet.roles, 1):
            box.setItemData(at, tip(role.help), Qt.ItemDataRole.ToolTipRole)
        if not use and heading not in taken:
            box.setProperty("look", "faint")
        return box

    def _show_options(self, sheet: SheetReport) -> None:
        names = [*sheet.options, "header_row"]
        if sheet.encoding:
            names.append("encoding")
        editor = OptionsEditor(plugins().formats["tables"].options, sheet.mapping.options, names)
        editor.edited.connect(lambda: self._importing.set_options(sheet.mapping, _edited(sheet, editor)))
        self.options_editor = editor
        refill(self._side, frame(column(label("Units and spelling", "heading"), editor, None, margin=4)))
        self._side.setVisible(sheet.mapping.table != SET_ASIDE)


def _edited(sheet: SheetReport, editor: OptionsEditor) -> dict[str, object]:
    """Gives the editor's values, with those options of the sheet that the editor does not show."""
    unshown = {name: value for name, value in sheet.mapping.options.items() if name not in editor.fields}
    return unshown | editor.values()


def _facts(sheet: SheetReport) -> str:
    facts = []
    if sheet.header_row:
        facts.append(f"The headings are in row {sheet.header_row}.")
    if sheet.encoding:
        facts.append(f"The text is read as {sheet.encoding}.")
    facts += [f"Skipped {name_rows(rows)}: {reason}." for reason, rows in sheet.skipped.items()]
    if len(sheet.mapping.headings) > _MOST_COLUMNS:
        facts.append(f"Only the first {_MOST_COLUMNS} columns are shown here.")
    return " ".join(facts)
