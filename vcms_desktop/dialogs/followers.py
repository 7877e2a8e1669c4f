"""Chooses the machines and people who follow a calendar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.names import beside, descriptions
from vcms_desktop.state.rows import Tables
from vcms_desktop.state.shifts import DEFAULT, Week
from vcms_desktop.widgets.controls import column, label


class FollowersDialog(Dialog):
    def __init__(self, week: Week, tables: Tables, parent: QWidget) -> None:
        super().__init__("Who follows it", "Save", parent)
        self._week = week
        self._followed = week.followed()
        self.names = QListWidget()
        self.names.setAccessibleName("Machines and people")
        described = descriptions("machine", tables)
        for (kind, name), calendar in self._followed.items():
            text = beside(name, described.get(name) if kind == "machine" else None)
            item = QListWidgetItem(f"{text}   ({kind}, now on {calendar})", self.names)
            item.setCheckState(Qt.CheckState.Checked if calendar == week.name else Qt.CheckState.Unchecked)
            if calendar == week.name == DEFAULT:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
        about = f'Tick who follows "{week.name}". Whoever is ticked for no other calendar follows "{DEFAULT}".'
        self.lay_out(column(label(about, "faint", wraps=True), self.names))
        self.resize(520, 520)

    def accept(self) -> None:
        is_ticked = (self.names.item(at).checkState() == Qt.CheckState.Checked for at in range(self.names.count()))
        self._week.set_followers([one for one, is_so in zip(self._followed, is_ticked, strict=True) if is_so])
        super().accept()
