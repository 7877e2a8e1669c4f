"""Makes a scenario."""

from PySide6.QtWidgets import QLineEdit, QWidget

from vcms_api import InputError, what_if
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.document import tables_of
from vcms_desktop.state.names import names_of
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed import value_of
from vcms_desktop.widgets.forms import Form
from vcms_desktop.widgets.parts import column, combo, fill, label

_CHOICES = {
    "parts": ("For the part", "part", "All parts", "for {}"),
    "down": ("A machine is down", "machine", "None", "{} down"),
    "away": ("A person is away", "worker", "Nobody", "{} away"),
    "add": ("One more machine", "machine", "None", "one more {}"),
    "periods": ("When", "period", "In all periods", "in {}"),
}


class WhatIfDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("What if", "Make it and solve", parent)
        self._session, form = session, Form()
        self.demand, self.name = (
            QLineEdit(placeholderText="Such as 20, or -10"),
            QLineEdit(placeholderText="By the changes"),
        )
        form.add("Demand changes by (%)", self.demand)
        self.boxes = {key: combo(text, letters=28) for key, (text, *_) in _CHOICES.items()}
        for key, (text, kind, usual, _) in _CHOICES.items():
            fill(self.boxes[key], {"": usual} | {name: name for name in names_of(kind, session.document.tables)}, "")
            form.add(text, self.boxes[key])
        form.add("Name", self.name)
        about = f'This makes a copy of "{session.document.scenario}" with these changes. You can edit its data further.'
        self.lay_out(column(label(about, "faint", wraps=True), form, gap=12))

    def accept(self) -> None:
        document = self._session.document
        percent = value_of(self.demand.text().replace("%", ""), is_number=True) or 0.0
        changes = {key: [box.currentData()] for key, box in self.boxes.items() if box.currentData()}
        try:
            if isinstance(percent, str) or percent < -100:
                raise InputError("Write the change in demand as a number from -100 up, such as 20.")
            if not document.shop:
                raise InputError("The data has errors, or is still being checked. Mend them first.")
            said = [f"demand {percent:+g}%"] * bool(percent) + [
                _CHOICES[key][3].format(*own) for key, own in changes.items()
            ]
            note = ", ".join(said) or f"copy of {document.scenario}"
            if (name := self.name.text().strip() or note[0].upper() + note[1:]) in document.scenarios:
                raise InputError(f'There is a scenario "{name}" already. Choose another name.')
            shop = what_if(document.shop, demand=1 + percent / 100, **changes)
        except InputError as error:
            self.complain(str(error))
            return
        start = self._session.solving.shown_plan()
        if document.add_scenario(name, tables_of(shop), note=f"{document.scenario}, with: {note}"):
            self._session.solving.start(start)
        super().accept()
