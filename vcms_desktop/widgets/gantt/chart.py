"""The Gantt chart as something to work with: operations are selected, dragged and pinned, by mouse or keys."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QToolTip

from vcms_desktop.state.schedule.lanes import Bar
from vcms_desktop.state.schedule.schedule import Move
from vcms_desktop.widgets.controls import Call, tip
from vcms_desktop.widgets.gantt.painting import AXIS_HEIGHT, Ghost
from vcms_desktop.widgets.gantt.strips import LANE_HEIGHT
from vcms_desktop.widgets.gantt.view import ZOOM_STEP, GanttView

Key = Qt.Key
_WAYS = {Key.Key_Left: (-1, 0), Key.Key_Right: (1, 0), Key.Key_Up: (0, -1), Key.Key_Down: (0, 1)}
_REACH = 3
"""Pixels. A click this near to a bar hits it, so that the narrowest can be hit too."""
_GRIDS = (1 / 60, 5 / 60, 0.25, 1.0)
"""Hours. A dragged operation snaps to the finest of these that is at least `_REACH` wide."""
_KEY_STEPS = 48
"""Shift with an arrow key carries an operation across the chart in about so many steps."""


class _Press(NamedTuple):
    point: QPointF
    hour: float
    row: int
    bar: Bar | None


class GanttChart(GanttView):
    moved = Signal(object)
    """With a `Move`."""
    pin_wanted = Signal()
    way_wanted = Signal(str)
    """With an order whose way alone is to be shown, or with an empty text for everything."""
    menu_wanted = Signal(QPoint)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.can_change = True
        self._press: _Press | None = None
        self._cursor: tuple[int, Bar] | None = None
        """Where the selection was made. An operation has several bars if people take turns at it."""

    def row_at(self, point: QPointF) -> int:
        return int((point.y() - AXIS_HEIGHT + self.verticalScrollBar().value()) // LANE_HEIGHT)

    def bar_at(self, point: QPointF) -> Bar | None:
        row, sight = self.row_at(point), self.sight
        if point.y() < AXIS_HEIGHT or point.x() < sight.left or row >= len(self.rows):
            return None
        bar = self.rows[row].nearest(sight.hour_at(point.x()))
        return bar if bar and sight.x_of(bar.start) - _REACH <= point.x() <= sight.x_of(bar.end) + _REACH else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            point = event.position()
            self._press = _Press(point, self.sight.hour_at(point.x()), self.row_at(point), self.bar_at(point))
            if self._press.bar:
                self._select(self._press.row, self._press.bar)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Dragging a bar carries its operation, and dragging anything else scrolls through time."""
        press, point = self._press, event.position()
        if press is None or not (self.ghost or _is_drag(press, point)):
            return
        hours = self.sight.hour_at(point.x()) - press.hour
        if press.bar is None:
            self.look_at(self.sight.first - hours, self.sight.hours)
        elif self.schedule and (self.ghost or self._lift(press.row, press.bar.task)):
            self._carry(self.row_at(point), self.schedule.timetable.tasks[press.bar.task].start + hours)
        else:
            self._press = None

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press = self._press, None
        if press and self.ghost:
            self._drop()
        elif press and press.bar is None and not _is_drag(press, event.position()):
            self.choose(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.bar_at(event.position()):
            self._show_way()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            bar = self.bar_at(QPointF(event.pos()))
            self.choose(bar.task if bar else None)
        if self.chosen is not None:
            self.menu_wanted.emit(event.globalPos())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self._tip_at(QPointF(event.pos()))), self.viewport())
            return True
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Key(event.key())
        commands: dict[Key, Call] = {
            Key.Key_Plus: lambda: self.zoom_to(self.sight.hours / ZOOM_STEP),
            Key.Key_Minus: lambda: self.zoom_to(self.sight.hours * ZOOM_STEP),
            Key.Key_Home: self.go_to_now,
            Key.Key_Return: self._drop if self.ghost else self._show_way,
            Key.Key_Escape: self._let_go,
            Key.Key_P: self.pin_wanted.emit,
            Key.Key_N: lambda: self._step_along_order(1),
            Key.Key_B: lambda: self._step_along_order(-1),
        }
        commands |= {Key.Key_Equal: commands[Key.Key_Plus], Key.Key_Enter: commands[Key.Key_Return]}
        if key in _WAYS and (self.ghost or event.modifiers() & Qt.KeyboardModifier.ShiftModifier):
            self._carry_by_key(*_WAYS[key])
        elif key in _WAYS:
            self._step(*_WAYS[key])
        elif key in commands:
            commands[key]()
        else:
            super().keyPressEvent(event)

    @property
    def _place(self) -> tuple[int, Bar] | None:
        """The row and the bar of the selection."""
        if self._cursor and self._cursor[1].task == self.chosen:
            row, bar = self._cursor
            if row < len(self.rows) and bar in self.rows[row].bars_of(bar.task):
                return self._cursor
        return next(iter(self.places_of(self.chosen)), None)

    def _select(self, row: int, bar: Bar) -> None:
        self._cursor = row, bar
        self.choose(bar.task)

    def _tip_at(self, point: QPointF) -> str:
        bar, row = self.bar_at(point), self.row_at(point)
        if self.schedule and bar:
            return "\n".join(self.schedule.describe(bar.task))
        if point.x() < self.sight.left and 0 <= row < len(self.rows):
            return f"{self.rows[row].title}\n{self.rows[row].note}".strip()
        return ""

    def _show_way(self) -> None:
        if self.schedule and self.chosen is not None:
            self.way_wanted.emit(self.schedule.timetable.tasks[self.chosen].order)

    def _let_go(self) -> None:
        if self.ghost:
            self.ghost = self._press = None
            self.viewport().update()
        else:
            self.choose(None)
            self.way_wanted.emit("")

    def _step(self, across: int, down: int) -> None:
        """Selects the next bar of the lane, or the nearest of the next lane that has any."""
        place = self._place
        if place and across:
            row, lane = place[0], self.rows[place[0]]
            at = [lane.bar(at) for at in range(len(lane.tasks))].index(place[1]) + across
            bar = lane.bar(at) if 0 <= at < len(lane.tasks) else None
        else:
            top = self.verticalScrollBar().value() // LANE_HEIGHT
            rows = (
                range(place[0] + down, len(self.rows) if down > 0 else -1, down)
                if place
                else range(top, len(self.rows))
            )
            row = next((row for row in rows if len(self.rows[row].tasks)), -1)
            bar = (
                self.rows[row].nearest((place[1].start + place[1].end) / 2 if place else self.sight.first)
                if row >= 0
                else None
            )
        if bar:
            self._select(row, bar)
            self.scroll_to(row, bar)

    def _step_along_order(self, by: int) -> None:
        if self.schedule and self.chosen is not None:
            steps = self.schedule.lanes.tasks_of[self.schedule.timetable.tasks[self.chosen].order]
            self.choose(steps[min(max(steps.index(self.chosen) + by, 0), len(steps) - 1)])
            self.reveal()

    def _lift(self, row: int, task: int) -> bool:
        """Begins to carry an operation, and tells whether that is allowed."""
        if self.schedule is None or not self.can_change:
            return False
        if self.schedule.has_started(task):
            self.refused.emit("This operation has started, so it stays where it is.")
            return False
        machines = self.schedule.machines_for(task) if self.rows[row].unit else ()
        able = {at for at, lane in enumerate(self.rows) if lane.unit and lane.unit.name in machines}
        self.ghost = Ghost(task, row, self.schedule.timetable.tasks[task].start, {row, *able})
        return True

    def _carry(self, row: int, start: float) -> None:
        if self.schedule and self.ghost:
            timetable = self.schedule.timetable
            start = max(timetable.now, round(start / self._grid) * self._grid)
            self.ghost = self.ghost._replace(row=row if row in self.ghost.able else self.ghost.row, start=start)
            self.viewport().update()

    @property
    def _grid(self) -> float:
        return next((grid for grid in _GRIDS if grid * self.sight.pixels_an_hour >= _REACH), _GRIDS[-1])

    def _carry_by_key(self, across: int, down: int) -> None:
        place = self._place
        if place and not self.ghost:
            self._lift(place[0], place[1].task)
        if self.ghost:
            rows = sorted(self.ghost.able)
            row = rows[min(max(rows.index(self.ghost.row) + down, 0), len(rows) - 1)]
            self._carry(row, self.ghost.start + across * max(self._grid, self.sight.hours / _KEY_STEPS))
            self.scroll_to(row, Bar(self.ghost.start, self.ghost.start, self.ghost.task))

    def _drop(self) -> None:
        if self.schedule and self.ghost:
            task, unit = self.schedule.timetable.tasks[self.ghost.task], self.rows[self.ghost.row].unit
            machine, number = (unit.name, unit.number) if unit else (task.machine, task.unit)
            is_in_place = abs(self.ghost.start - task.start) <= self._grid / 2
            start = task.start if is_in_place else self.ghost.start
            ghost, self.ghost = self.ghost, None
            self.viewport().update()
            if (machine, number, start) != (task.machine, task.unit, task.start):
                self.dropped = ghost
                self.moved.emit(Move(task.order, task.operation, machine, number, start))


def _is_drag(press: _Press, point: QPointF) -> bool:
    return (point - press.point).manhattanLength() >= QApplication.startDragDistance()
