"""Makes a scenario."""

from typing import Any, NamedTuple

from PySide6.QtWidgets import QComboBox, QLayout, QLineEdit, QWidget

from vcms_api import InputError, what_if, what_if_note
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.document import tables_of
from vcms_desktop.state.names import described_names
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed import value_of
from vcms_desktop.state.typed_dates import clock_of, start_of
from vcms_desktop.widgets.closed_chooser import ClosedChooser
from vcms_desktop.widgets.controls import Item, column, combo, fill, label, row, text_field
from vcms_desktop.widgets.date_field import DateField
from vcms_desktop.widgets.options_editor import FieldLayout


class _Change(NamedTuple):
    caption: str
    kind: str
    """The kind of name that is chosen."""
    when_unused: str


_CHANGES = {
    "parts": _Change("For the part", "part", "All parts"),
    "down": _Change("One machine less", "machine", "None"),
    "away": _Change("One person less", "worker", "Nobody"),
    "add": _Change("One more machine", "machine", "None"),
    "periods": _Change("When", "period", "In all periods"),
}
_SHIFT_DAYS = {
    "": "No extra shift", "Sat": "Saturday", "Sun": "Sunday", "Sat-Sun": "Saturday and Sunday",
    "Mon-Fri": "Monday to Friday", "Sun-Thu": "Sunday to Thursday", "Mon-Sun": "Every day",
}  # fmt: skip


def _section(heading: str, *fields: tuple[str, Item]) -> QLayout:
    layout = FieldLayout()
    for name, field in fields:
        layout.add(name, field)
    return column(label(heading, "heading"), layout, gap=6)


class WhatIfDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("What if", "Make it and solve", parent)
        self._session = session
        self.name = QLineEdit(placeholderText="By the changes")
        name = FieldLayout()
        name.add("Name", self.name)
        left = column(self._by_period(), self._rush_order(), None, gap=16)
        right = column(self._closure(), self._extra_shift(), None, gap=16)
        about = f'This makes a copy of "{session.document.scenario}" with these changes. You can edit its data further.'
        self.lay_out(column(label(about, "faint", wraps=True), row(left, right, gap=28), name, gap=12))

    def _names(self, caption: str, when_unused: str, *kinds: str) -> QComboBox:
        box = combo(caption, letters=24)
        names = {"": when_unused}
        for kind in kinds:
            names |= described_names(kind, self._session.document.tables)
        fill(box, names, "")
        return box

    def _date(self, name: str, example: str) -> DateField:
        field = DateField(name, lambda: start_of(self._session.document.tables))
        field.setPlaceholderText(example)
        return field

    def _by_period(self) -> QLayout:
        self.demand = QLineEdit(placeholderText="Such as 20, or -10")
        self.boxes = {key: self._names(own.caption, own.when_unused, own.kind) for key, own in _CHANGES.items()}
        boxes = ((change.caption, self.boxes[key]) for key, change in _CHANGES.items())
        return _section("For whole periods", ("Demand changes by (%)", self.demand), *boxes)

    def _closure(self) -> QLayout:
        self.closed = ClosedChooser(self._session.document)
        self.first_day = self._date("First day", "Such as 8 Feb")
        self.last_day = self._date("Last day", "The same day")
        days = row(self.first_day, label("to"), self.last_day)
        return _section("Down, away or closed for some days", ("What", self.closed), ("From", days))

    def _extra_shift(self) -> QLayout:
        self.shift_days = combo("Days of the extra shift")
        fill(self.shift_days, _SHIFT_DAYS, "")
        self.shift_start = text_field("Start of the extra shift", "06:00")
        self.shift_end = text_field("End of the extra shift", "14:00")
        self.shift_for = self._names("Who works the extra shift", "All machines", "machine", "worker")
        times = row(self.shift_start, label("to"), self.shift_end)
        crew = label("Skilled people man it. The scenario's note says who.", "faint")
        fields = (("On", self.shift_days), ("From", times), ("For", column(self.shift_for, crew, gap=4)))
        return _section("An extra shift in every week", *fields)

    def _rush_order(self) -> QLayout:
        self.rush_part = self._names("Part of the rush order", "No rush order", "part")
        self.rush_quantity = text_field("Pieces of the rush order")
        self.rush_due = self._date("When the rush order is due", "At once")
        return _section(
            "A rush order", ("Part", self.rush_part), ("Pieces", self.rush_quantity), ("Due", self.rush_due)
        )

    def _changes(self) -> dict[str, Any]:
        """Gives the arguments for `what_if`. A change that is half filled in raises InputError."""
        percent = value_of(self.demand.text().replace("%", ""), is_number=True) or 0.0
        if isinstance(percent, str) or percent < -100:
            raise InputError("Write the change in demand as a number from -100 up, such as 20.")
        changes: dict[str, Any] = {key: [box.currentData()] for key, box in self.boxes.items() if box.currentData()}
        changes["demand"] = 1 + percent / 100
        if self.first_day.moment:
            changes["closures"] = [
                self.closed.who._asdict() | {"start": self.first_day.moment, "end": self.last_day.moment}
            ]
        elif self.closed.who.name or self.last_day.moment:
            raise InputError("Give the first day on which it is down, away or closed.")
        if self.shift_days.currentData():
            start, end = (clock_of(field.text()) for field in (self.shift_start, self.shift_end))
            changes["shift"] = f"{self.shift_days.currentData()} {start}-{end}"
        if self.shift_for.currentData():
            changes["shift_for"] = [self.shift_for.currentData()]
        part, quantity = self.rush_part.currentData(), value_of(self.rush_quantity.text(), is_number=True)
        if part and isinstance(quantity, float):
            changes["orders"] = [{"part": part, "quantity": quantity, "due": self.rush_due.moment}]
        elif part or quantity or self.rush_due.moment:
            raise InputError("Choose the part of the rush order, and write its pieces as a number.")
        return changes

    def accept(self) -> None:
        document = self._session.document
        try:
            changes = self._changes()
            if not document.shop:
                raise InputError("The data has errors, or is still being checked. Mend them first.")
            shop = what_if(document.shop, **changes)
            note = what_if_note(document.shop, **changes) or f"copy of {document.scenario}"
            name = self.name.text().strip() or note[0].upper() + note[1:]
            if name in document.scenarios:
                raise InputError(f'There is a scenario "{name}" already. Choose another name.')
        except InputError as error:
            self.complain(str(error))
            return
        start, base = self._session.solving.shown_plan(), document.scenario
        if document.add_scenario(name, tables_of(shop), note=f"{document.scenario}, with: {note}"):
            self._session.solving.start(start, base=base)
        super().accept()
