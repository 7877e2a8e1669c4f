"""Exports the order list in the form that the ERP reads."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from vcms_api import Report, save_orders
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.dialogs.files import ask_for_target
from vcms_desktop.state import preferences
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, label

_CHOICES = {"semicolons": "Semicolons between the columns", "decimal_comma": "Decimal commas, as in 2,5"}
"""The arguments of `save_orders`. They are remembered, since the ERP stays the same."""


class OrderExportDialog(Dialog):
    def __init__(self, session: Session, report: Report, parent: QWidget) -> None:
        super().__init__("Export the order list", "Export…", parent)
        self._session, self._report, self._parent = session, report, parent
        self.boxes = {name: QCheckBox(text) for name, text in _CHOICES.items()}
        self.boxes["decimal_comma"].toggled.connect(self._follow_decimal_comma)
        for name, box in self.boxes.items():
            box.setChecked(bool(preferences.settings().value(f"orders/{name}", False, bool)))
        about = label(f"This writes all {len(report.orders):,} orders as a CSV file, whatever the filter.", "faint")
        self.lay_out(column(about, *self.boxes.values(), gap=10))
        if session.is_stale:
            self._warn_of_old_orders()
        self.accepted.connect(self._ask_where)

    def _warn_of_old_orders(self) -> None:
        """An old list goes out only by a button that names its run, and never by the Enter key alone."""
        shown = self._session.results.shown
        run = f"run {shown.run}" if shown and shown.run else "plan"
        self.complain(
            "The data have changed since this plan was made, so its orders may be out of date.\n"
            "For the orders as they are now, press Cancel and solve again."
        )
        self.go.setText(f"Export the old {run}…")
        self.go.setDefault(False)

    def _follow_decimal_comma(self, is_on: bool) -> None:
        semicolons = self.boxes["semicolons"]
        semicolons.setChecked(is_on or semicolons.isChecked())
        semicolons.setEnabled(not is_on)

    def _ask_where(self) -> None:
        chosen = {name: box.isChecked() for name, box in self.boxes.items()}
        for name, is_on in chosen.items():
            preferences.settings().setValue(f"orders/{name}", is_on)
        write = partial(
            save_orders, self._report, semicolons=chosen["semicolons"], decimal_comma=chosen["decimal_comma"]
        )
        export = partial(self._session.export, write)
        ask_for_target(self._parent, f"{self._session.project.path.stem} order list", ["csv"], export)


def ask_to_export_orders(session: Session, parent: QWidget) -> None:
    """Asks for the form and the place of the file, and then writes the orders of the plan on the screen."""
    if session.results.scene:
        OrderExportDialog(session, session.results.scene.report, parent).open()
