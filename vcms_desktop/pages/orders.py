"""The order list, to be searched and sorted."""

from collections import Counter
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit

from vcms_api import Grid, shown
from vcms_desktop.dialogs.order_export import ask_to_export_orders
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.finding import Entry
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import button, column, combo, fill, row
from vcms_desktop.widgets.grid_view import GridView

_ORDERS = SectionKey("orders", of_all_periods=True)
_ALL = ""
_TROUBLED = "troubled"


class OrdersPage(Page):
    name = "Orders"
    icon = "M4 6h2M9 6h11M4 12h2M9 12h11M4 18h2M9 18h11"
    needs = Need.ORDERS
    sections = (_ORDERS,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._all = Grid("Orders", (), ())
        self.filter = QLineEdit(placeholderText="Filter by order, part, customer or anything else")
        self.filter.setClearButtonEnabled(True)
        self.filter.setAccessibleName("Filter")
        self.filter.textChanged.connect(lambda _: self._show())
        self.status = combo("Status", lambda _: self._show(), 16)
        self.cell = combo("Cell", lambda _: self._show())
        self.table = GridView(session.results)
        export = button("Export for the ERP…", lambda: ask_to_export_orders(session, self))
        controls = row(self.filter, self.status, self.cell, export)
        controls.setStretch(0, 1)
        layout = column(controls, self.table, margin=14, gap=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def put(self, scene: Scene) -> None:
        if scene.table(_ORDERS) is self._all:
            return
        self._all = scene.table(_ORDERS)
        counts = Counter(shown(order["Status"]) for order in self._all.to_dict())
        statuses = {status: f"{status.capitalize()} ({count:,})" for status, count in counts.items()}
        fill(self.status, {_ALL: "Any status", _TROUBLED: "Not on time", **statuses}, self.status.currentData())
        cells = {title: scene.heading(name) for name, title in scene.report.titles.items()}
        fill(self.cell, {_ALL: "Any cell", **cells}, self.cell.currentData())
        self._show()

    def look_for(self, entry: Entry) -> None:
        for box in (self.status, self.cell):
            box.setCurrentIndex(0)
        self.filter.setText(entry.name if entry.kind in ("order", "part") else "")
        self._show()

    def _show(self) -> None:
        words = self.filter.text().casefold().split()
        status, cell = self.status.currentData(), self.cell.currentData()
        rows = []
        for values, order in zip(self._all.rows, self._all.to_dict(), strict=True):
            has_status = order["Status"] != "on time" if status == _TROUBLED else status in (_ALL, order["Status"])
            text = " ".join(map(shown, values)).casefold() if words else ""
            if has_status and cell in (_ALL, order.get("Cell")) and all(word in text for word in words):
                rows.append(values)
        is_whole = len(rows) == len(self._all.rows)
        title = f"All orders ({len(rows):,})" if is_whole else f"{len(rows):,} of {len(self._all.rows):,} orders"
        self.table.put(replace(self._all, title=title, rows=tuple(rows), when_empty="No order fits the filter."))
