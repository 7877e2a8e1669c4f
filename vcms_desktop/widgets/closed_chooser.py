"""Chooses what is closed: the whole shop, a machine or a person, and which unit."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from vcms_desktop.state.closures import Closed
from vcms_desktop.state.document import Document
from vcms_desktop.state.names import described_names, names_of, unit_count
from vcms_desktop.widgets.controls import combo, fill, row

_KINDS = {"": "The whole shop", "machine": "A machine", "worker": "A person"}


class ClosedChooser(QWidget):
    chosen = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.kind = combo("What is closed", self._choose, letters=12)
        self.name = combo("Its name", self._choose, letters=16)
        self.unit = combo("Its unit", self._choose, letters=7)
        for box in (self.name, self.unit):  # nothing moves when they appear
            policy = box.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            box.setSizePolicy(policy)
        self.setLayout(row(self.kind, self.name, self.unit))
        self.refresh()

    @property
    def who(self) -> Closed:
        unit = self.unit.currentData()
        return Closed(self.kind.currentData() or None, self.name.currentData(), int(unit) if unit else None)

    def refresh(self) -> None:
        tables = self._document.tables
        kinds = {kind: text for kind, text in _KINDS.items() if not kind or names_of(kind, tables)}
        fill(self.kind, kinds, self.kind.currentData())
        kind = self.kind.currentData()
        fill(self.name, described_names(kind, tables), self.name.currentData())
        count = unit_count(kind, self.name.currentData(), tables) if kind else 1
        word = "head" if kind == "worker" else "unit"
        units = {str(number): f"{word.capitalize()} {number}" for number in range(1, count + 1)}
        fill(self.unit, {"": f"All {word}s"} | units if count > 1 else {}, self.unit.currentData())
        self.name.setVisible(bool(kind))
        self.unit.setVisible(count > 1)

    def _choose(self, _: str) -> None:
        self.refresh()
        self.chosen.emit()
