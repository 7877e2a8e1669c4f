"""The orders of a schedule with their dates, beside where the time of the selected one goes."""

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QWidget

from vcms_api import Grid
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.widgets.controls import row
from vcms_desktop.widgets.grid_view import GridView

_NO_ORDER = Grid("Why?", (), (), when_empty="Select an order to see its way in the chart, and what it waits for.")


class OrderPanel(QWidget):
    order_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._schedule: Schedule | None = None
        self._order: str | None = None
        self.orders = GridView()
        self.waits = GridView()
        layout = row(self.orders, self.waits, gap=14)
        layout.setStretch(0, 3)
        layout.setStretch(1, 2)
        self.setLayout(layout)
        self.orders.view.selectionModel().currentRowChanged.connect(self._choose)

    def put(self, schedule: Schedule, order: str | None) -> None:
        """Shows a schedule's orders, and selects the one that the chart follows."""
        if (schedule, order) == (self._schedule, self._order) and self.waits.model.grid.title:
            return
        self._schedule, self._order = schedule, order
        self.orders.put(schedule.brief_orders)
        self.waits.put(schedule.waits_of(order) if order else _NO_ORDER)
        at = next((at for at, values in enumerate(self.orders.model.rows) if values[0] == order), -1)
        if at != self.orders.view.currentIndex().row():
            self.orders.view.setCurrentIndex(self.orders.model.index(at, 0))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and self.orders.row_at(index.row())["Order"] != self._order:
            self.order_chosen.emit(self.orders.row_at(index.row())["Order"])
