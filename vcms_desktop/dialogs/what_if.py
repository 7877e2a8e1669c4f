"""Makes a scenario."""

from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from vcms_api import InputError, what_if
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.document import tables_of
from vcms_desktop.state.names import names_of
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed import value_of
from vcms_desktop.widgets.controls import column, combo, fill, label
from vcms_desktop.widgets.options_editor import FieldLayout


class _Change(NamedTuple):
    caption: str
    kind: str
    """The kind of name that is chosen."""
    when_unused: str
    wording: str
    """How the scenario's name tells of it."""


_CHANGES = {
    "parts": _Change("For the part", "part", "All parts", "for {}"),
    "down": _Change("A machine is down", "machine", "None", "{} down"),
    "away": _Change("A person is away", "worker", "Nobody", "{} away"),
    "add": _Change("One more machine", "machine", "None", "one more {}"),
    "periods": _Change("When", "period", "In all periods", "in {}"),
}


class WhatIfDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("What if", "Make it and solve", parent)
        self._session = session
        fields = FieldLayout()
        self.demand = QLineEdit(placeholderText="Such as 20, or -10")
        self.name = QLineEdit(placeholderText="By the changes")
        fields.add("Demand changes by (%)", self.demand)
        self.boxes = {key: combo(change.caption, letters=28) for key, change in _CHANGES.items()}
        for key, change in _CHANGES.items():
            names = names_of(change.kind, session.document.tables)
            fill(self.boxes[key], {"": change.when_unused} | {name: name for name in names}, "")
            fields.add(change.caption, self.boxes[key])
        fields.add("Name", self.name)
        about = f'This makes a copy of "{session.document.scenario}" with these changes. You can edit its data further.'
        self.lay_out(column(label(about, "faint", wraps=True), fields, gap=12))

    def accept(self) -> None:
        document = self._session.document
        percent = value_of(self.demand.text().replace("%", ""), is_number=True) or 0.0
        changes = {key: [box.currentData()] for key, box in self.boxes.items() if box.currentData()}
        try:
            if isinstance(percent, str) or percent < -100:
                raise InputError("Write the change in demand as a number from -100 up, such as 20.")
            if not document.shop:
                raise InputError("The data has errors, or is still being checked. Mend them first.")
            said = [f"demand {percent:+g}%"] if percent else []
            said += [_CHANGES[key].wording.format(*names) for key, names in changes.items()]
            note = ", ".join(said) or f"copy of {document.scenario}"
            name = self.name.text().strip() or note[0].upper() + note[1:]
            if name in document.scenarios:
                raise InputError(f'There is a scenario "{name}" already. Choose another name.')
            shop = what_if(document.shop, demand=1 + percent / 100, **changes)
        except InputError as error:
            self.complain(str(error))
            return
        start = self._session.solving.shown_plan()
        if document.add_scenario(name, tables_of(shop), note=f"{document.scenario}, with: {note}"):
            self._session.solving.start(start)
        super().accept()
