"""The Gantt chart as something to look at: it scrolls, zooms, searches and follows an order."""

import numpy as np
from PySide6.QtCore import QSizeF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea

from vcms_desktop.state.schedule.lanes import Bar, Lane
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.widgets.gantt.axis import Sight
from vcms_desktop.widgets.gantt.painting import AXIS_HEIGHT, Frame, Ghost, paint
from vcms_desktop.widgets.gantt.strips import FADED, LANE_HEIGHT, PLAIN, STRESSED

SPANS = {"Hour": 1.0, "Shift": 8.0, "Day": 24.0, "3 days": 72.0, "Week": 168.0, "Month": 744.0, "Quarter": 2208.0}
"""The hours across the chart."""
ZOOM_STEP = 1.3
_NAMES_WIDTH = 200
_WHEEL_NOTCH = 120
_STEPS_AN_HOUR = 600
"""The scroll bar counts in these, which are about a pixel wide when an hour fills the chart."""
_MARGIN = 0.04
"""The share of the chart that stays free before what it turns to."""


class GanttView(QAbstractScrollArea):
    chosen_changed = Signal()
    zoomed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.schedule: Schedule | None = None
        self.grouping = "machine"
        self.rows: list[Lane] = []
        self.chosen: int | None = None
        """The place of the selected operation among the tasks. Its order is followed."""
        self.ghost: Ghost | None = None
        self.dropped: Ghost | None = None
        """It stays in sight while the rest follows."""
        self.found = np.zeros(0, bool)
        """Which tasks fit the search."""
        self._search = ""
        self._way: list[tuple[int, Bar]] = []
        self._stress = np.zeros(0, np.int8)
        self._first = 0.0
        self._hours = SPANS["3 days"]
        self.setAccessibleName("Gantt chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(LANE_HEIGHT)

    @property
    def sight(self) -> Sight:
        return Sight(self._first, self._hours, _NAMES_WIDTH, max(1, self.viewport().width() - _NAMES_WIDTH))

    @property
    def extent(self) -> QSizeF:
        """The size of the picture that is exported, which is what is in sight."""
        return QSizeF(self.viewport().size())

    def put(self, schedule: Schedule | None) -> None:
        """Shows a schedule. The same operation stays selected, and the same days stay in sight."""
        before, self.schedule = self.schedule, schedule
        if schedule is before:
            return
        task = before.timetable.tasks[self.chosen] if before and self.chosen is not None else None
        self.chosen = schedule.lanes.places.get((task.order, task.operation)) if schedule and task else None
        self._arrange()
        if schedule and (before is None or before.timetable.now != schedule.timetable.now):
            self.go_to_now()
        self.chosen_changed.emit()

    def group_by(self, grouping: str) -> None:
        self.grouping = grouping
        self._arrange()
        self.verticalScrollBar().setValue(0)
        self.reveal()

    def search(self, text: str) -> None:
        """Keeps the lanes that have something with all these words. An order's number shows its way."""
        self._search = text
        self._arrange()
        order = self.schedule.order_called(text) if self.schedule else None
        if self.schedule and order:
            tasks = self.schedule.lanes.tasks_of[order]
            if self.chosen not in tasks:
                self.choose(next(iter(tasks), None))
            self._show_whole(*self.schedule.span_of(order))
        elif text.strip() and self.chosen is not None and not self.found[self.chosen]:
            self.choose(None)
        self.reveal()

    def choose(self, task: int | None) -> None:
        self.chosen = task
        self._trace()
        self.chosen_changed.emit()

    def places_of(self, task: int | None) -> list[tuple[int, Bar]]:
        """Gives the rows and bars of an operation of the order that is followed."""
        return [(row, bar) for row, bar in self._way if bar.task == task]

    def reveal(self) -> None:
        """Scrolls to the selected operation, if it is out of sight."""
        for row, bar in self.places_of(self.chosen)[:1]:
            self.scroll_to(row, bar)

    def scroll_to(self, row: int, bar: Bar) -> None:
        rows = self.verticalScrollBar()
        rows.setValue(min(row * LANE_HEIGHT, max(rows.value(), (row + 1) * LANE_HEIGHT - rows.pageStep())))
        if bar.end < self._first or bar.start > self.sight.last:
            self.look_at(bar.start - self._hours / 3, self._hours)

    def go_to_now(self) -> None:
        if self.schedule:
            self.look_at(self.schedule.timetable.now - _MARGIN * self._hours, self._hours)

    def show_all(self) -> None:
        if self.schedule:
            self._show_whole(self.schedule.lanes.first, self.schedule.lanes.done)

    def zoom_to(self, hours: float, around: float | None = None) -> None:
        """Puts so many hours across the chart. The hour `around`, or else the selection or the left edge, stays put."""
        if around is None:
            starts = (bar.start for _, bar in self.places_of(self.chosen))
            around = next((start for start in starts if self._first <= start <= self.sight.last), self._first)
        hours = self._allowed(hours)
        self.look_at(around - (around - self._first) * hours / self._hours, hours)

    def look_at(self, first: float, hours: float) -> None:
        if self.schedule is None:
            return
        lanes = self.schedule.lanes
        self._hours = self._allowed(hours)
        earliest = lanes.first - _MARGIN * self._hours
        latest = max(earliest, lanes.last - self._hours)
        self._first = min(max(first, earliest), latest)
        bar = self.horizontalScrollBar()
        bar.blockSignals(True)
        bar.setRange(round(earliest * _STEPS_AN_HOUR), round(latest * _STEPS_AN_HOUR))
        bar.setPageStep(round(self._hours * _STEPS_AN_HOUR))
        bar.setSingleStep(bar.pageStep() // 30)
        bar.setValue(round(self._first * _STEPS_AN_HOUR))
        bar.blockSignals(False)
        self.viewport().update()
        self.zoomed.emit()

    def frame(self, schedule: Schedule) -> Frame:
        return Frame(
            lanes=schedule.lanes,
            rows=self.rows,
            sight=self.sight,
            scrolled=self.verticalScrollBar().value(),
            height=self.viewport().height(),
            colours=schedule.colours,
            stress=self._stress,
            way=self._way,
            chosen=self.chosen,
            pinned=[schedule.lanes.places[pin] for pin in schedule.pins],
            ghost=self.ghost or self.dropped,
        )

    def paint_whole(self, painter: QPainter) -> None:
        if self.schedule:
            painter.setFont(self.font())
            paint(painter, self.frame(self.schedule), painter.device().devicePixelRatioF())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self.paint_whole(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_rows()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        bar = self.horizontalScrollBar()
        if abs(bar.value() - self._first * _STEPS_AN_HOUR) > 1:
            self._first = bar.value() / _STEPS_AN_HOUR
        self.viewport().update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / _WHEEL_NOTCH
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_to(self._hours / ZOOM_STEP**notches, max(self._first, self.sight.hour_at(event.position().x())))
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier and notches:
            self.look_at(self._first - notches * self._hours / 10, self._hours)
        else:
            super().wheelEvent(event)

    def _allowed(self, hours: float) -> float:
        whole = self.schedule.lanes.last - self.schedule.lanes.first if self.schedule else 0
        return min(max(hours, SPANS["Hour"]), max(SPANS["Quarter"], whole * (1 + 2 * _MARGIN)))

    def _show_whole(self, start: float, end: float) -> None:
        hours = self._allowed((end - start) / (1 - 3 * _MARGIN))
        self.look_at(start - _MARGIN * hours, hours)

    def _arrange(self) -> None:
        self.ghost = self.dropped = None
        self.rows, self.found = (
            self.schedule.find(self.grouping, self._search) if self.schedule else ([], self.found[:0])
        )
        self._fit_rows()
        self.look_at(self._first, self._hours)
        self._trace()

    def _fit_rows(self) -> None:
        room = self.viewport().height() - AXIS_HEIGHT
        self.verticalScrollBar().setRange(0, max(0, len(self.rows) * LANE_HEIGHT - room))
        self.verticalScrollBar().setPageStep(room)

    def _trace(self) -> None:
        """Works out the way of the order that is followed, and which tasks stand out."""
        self._way = []
        self._stress = np.where(self.found, PLAIN, FADED).astype(np.int8)
        if self.schedule and self.chosen is not None:
            if self.found.all():
                self._stress[:] = FADED
            self._stress[self.schedule.lanes.tasks_of[self.schedule.timetable.tasks[self.chosen].order]] = STRESSED
            for row, lane in enumerate(self.rows):
                if lane.unit or self.grouping != "cell":
                    self._way += [
                        (row, lane.bar(at)) for at in (self._stress[lane.tasks] == STRESSED).nonzero()[0].tolist()
                    ]
            self._way.sort(key=lambda place: place[1])
        self.viewport().update()
