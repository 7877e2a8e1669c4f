"""A heat map of the loads by work centre and week, which opens down to the orders."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from vcms_api import LoadMap, Report
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.widgets.controls import column, combo, fill, frame, label, row
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.heat_map import HeatMap

_ROWS = {"machine": "Work centres", "cell": "Work centres in each cell", "worker": "People"}
_DUE, _SCHEDULED, _PERIODS = "Weeks, by due date", "Weeks, as scheduled", "Periods"


class LoadsPage(Page):
    name = "Loads"
    needs = Need.LOADS
    icon = "M4 4v16M4 7h12M4 12h16M4 17h8"
    shows_period = True
    picture: HeatMap

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picture = HeatMap(session)
        self.orders = GridView()
        self._queue = TaskQueue(session, takes_turns=True)
        self._queue.failed.connect(session.failed)
        self._maps: dict[tuple[Report, Any, bool], LoadMap] = {}
        self._wanted_columns = _DUE
        self.rows_box = combo("Rows", lambda _: self.refresh(), 20)
        self.columns_box = combo("Columns", self._choose_columns, 17)
        fill(self.rows_box, _ROWS, None)
        self._help = label("", "faint", wraps=True)
        advice = label("Red is above the regular hours. Click a field for its orders.", "faint", wraps=True)
        boxes = row(self.rows_box, self.columns_box, advice)
        boxes.setStretch(2, 1)
        top = column(boxes, self._help, gap=4)
        top.setContentsMargins(14, 10, 14, 0)
        self._drawer = frame(column(self.orders, margin=12))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.picture)
        splitter.addWidget(self._drawer)
        splitter.setSizes([3000, 2000])
        self._drawer.hide()
        layout = column(top, splitter, gap=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.picture.opened.connect(self._list_orders)
        session.results.selected.connect(self._list_orders)
        session.scheduling.shown_changed.connect(self._refresh_in_sight)

    def put(self, scene: Scene) -> None:
        schedule, rows = self.session.scheduling.kept, self.rows_box.currentData()
        offered = {
            _DUE: bool(scene.report.shop.orders) and rows != "worker",
            _SCHEDULED: bool(schedule),
            _PERIODS: True,
        }
        fill(self.columns_box, [name for name in offered if offered[name]], self._wanted_columns)
        columns = self.columns_box.currentData()
        report = schedule.report if schedule and columns == _SCHEDULED else scene.report
        key = (report, rows, columns != _PERIODS)
        if key not in self._maps:
            self._queue.replace(partial(report.load_map, rows, by_week=key[2]), partial(self._take, key))
            return
        self._help.setText(self._maps[key].help)
        self.picture.show_map(scene, report, self._maps[key])
        self._list_orders()

    def reveal(self) -> None:
        self.picture.reveal()

    def _take(self, key: tuple[Report, Any, bool], load_map: LoadMap) -> None:
        """Keeps a map, and forgets those of earlier plans."""
        scene, schedule = self.session.results.scene, self.session.scheduling.kept
        current = (scene and scene.report, schedule and schedule.report)
        self._maps = {own: kept for own, kept in self._maps.items() if own[0] in current} | {key: load_map}
        self._refresh_in_sight()

    def _refresh_in_sight(self) -> None:
        if self.isVisible():
            self.refresh()

    def _choose_columns(self, columns: str) -> None:
        self._wanted_columns = columns
        self.refresh()

    def _list_orders(self) -> None:
        load_map, chosen = self.picture.load_map, self.picture.row
        self._drawer.setVisible(chosen is not None)
        if load_map and chosen and self.isVisible():
            self.orders.put(load_map.orders(chosen, self.picture.column))
