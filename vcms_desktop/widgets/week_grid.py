"""A week as seven lines of 24 hours, in which shifts are bars to drag."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vcms_desktop.state.shifts import DAY, WEEK, Bar
from vcms_desktop.state.typed_dates import WEEKDAYS, clock_at
from vcms_desktop.widgets.theme import theme, tinted

_STEP = 0.5
"""Dragging moves by so many hours."""
_GRIP = 6
"""So many pixels at each end of a bar change that end."""
_RIGHT_MARGIN = 14
_CENTRE = Qt.AlignmentFlag.AlignCenter


class _Grip(NamedTuple):
    """What the pointer holds, and at which hour of the week it took hold."""

    part: Literal["start", "end", "whole", "nothing"]
    bar: Bar | None
    hour: float


def _snapped(hours: float) -> float:
    return round(hours / _STEP) * _STEP


def _hours_from(origin: float, hour: float) -> float:
    """Gives the short way round the week, so that Monday morning follows Sunday night."""
    return (hour - origin + WEEK / 2) % WEEK - WEEK / 2


class WeekGrid(QWidget):
    """A night shift goes on in the next line, and is made by dragging down into it."""

    changed = Signal(object, object)
    """With the bar as it was and as it is now. Either may be None."""
    selected = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bars: list[Bar] = []
        self.current: Bar | None = None
        self.day = 0
        self._grip: _Grip | None = None
        self._dragged: Bar | None = None
        self._line = self.fontMetrics().height() + 12
        self._left = self.fontMetrics().horizontalAdvance("Wed") + 24
        self.setFixedHeight(8 * self._line + 1)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("The week's shifts")

    def put(self, bars: list[Bar]) -> None:
        self.bars = bars
        same = (bar for bar in bars if self.current and abs(bar.start - self.current.start) < 1 / 120)
        self.current = next(same, None)
        self.update()

    def point_of(self, day: int, hour: float) -> QPointF:
        """Gives the middle of a day's line at a time of day."""
        return QPointF(self._left + hour * self._hour_width, (day + 1.5) * self._line)

    @property
    def _hour_width(self) -> float:
        return (self.width() - self._left - _RIGHT_MARGIN) / DAY

    def _day_at(self, point: QPointF) -> int:
        """Below Sunday it is Monday again."""
        return min(len(WEEKDAYS), max(0, int(point.y() // self._line) - 1))

    def _hour_at(self, point: QPointF) -> float:
        return self._day_at(point) * DAY + min(DAY, max(0, (point.x() - self._left) / self._hour_width))

    def _areas(self, bar: Bar) -> Iterator[QRectF]:
        start = bar.start % DAY
        for day, opens, closes in ((bar.day, start, start + bar.length), (bar.day + 1, 0, start + bar.length - DAY)):
            if closes > opens:
                corner = self.point_of(day % len(WEEKDAYS), opens) - QPointF(0, self._line / 2 - 3)
                yield QRectF(corner.x(), corner.y(), (min(DAY, closes) - opens) * self._hour_width, self._line - 6)

    def _grip_at(self, point: QPointF) -> _Grip:
        hour = self._hour_at(point)
        for bar in sorted(self.bars, key=lambda bar: bar.length):
            areas = list(self._areas(bar))
            if areas[-1].contains(point) and point.x() > areas[-1].right() - _GRIP:
                return _Grip("end", bar, hour)
            if areas[0].contains(point) and point.x() < areas[0].left() + _GRIP:
                return _Grip("start", bar, hour)
            if any(area.contains(point) for area in areas):
                return _Grip("whole", bar, hour)
        return _Grip("nothing", None, hour)

    def _dragged_to(self, grip: _Grip, hour: float) -> Bar | None:
        """Gives the bar that a drag has made. There is none if it has shrunk to nothing."""
        way = _hours_from(grip.hour, hour)
        bar = grip.bar
        if bar is None:
            start, end = sorted((_snapped(grip.hour), _snapped(grip.hour + min(DAY, max(-DAY, way)))))
        elif not _snapped(way):
            return bar
        elif grip.part == "whole":
            return Bar((bar.start + _snapped(way)) % WEEK, bar.length)
        elif grip.part == "start":
            start, end = max(bar.end - DAY, _snapped(bar.start + way)), bar.end
        else:
            start, end = bar.start, min(bar.start + DAY, _snapped(bar.end + way))
        return Bar(start % WEEK, end - start) if end > start else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if event.button() == Qt.MouseButton.LeftButton and point.y() >= self._line:
            grip = self._grip_at(point)
            self._grip = grip if point.x() >= self._left - _GRIP else None
            self.current = self._dragged = grip.bar
            self.day = grip.bar.day if grip.bar else self._day_at(point) % len(WEEKDAYS)
            self.selected.emit()
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip:
            self._dragged = self._dragged_to(self._grip, self._hour_at(event.position()))
            self.update()
        else:
            shapes = {"whole": Qt.CursorShape.OpenHandCursor, "nothing": Qt.CursorShape.CrossCursor}
            self.setCursor(shapes.get(self._grip_at(event.position()).part, Qt.CursorShape.SizeHorCursor))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if grip and self._dragged != grip.bar:
            self.current = self._dragged
            self.day = self.current.day if self.current else self.day
            self.changed.emit(grip.bar, self._dragged)
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._grip:
            self._grip = None
            self.update()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.current:
            self.changed.emit(self.current, None)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint_lines(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            chosen = self._dragged if self._grip else self.current
            held = self._grip.bar if self._grip else self.current
            for bar in sorted(self.bars, key=lambda bar: -bar.length):
                if bar != held:
                    self._paint_bar(painter, bar, tinted(theme().accent, 0.25), theme().text)
            if chosen:
                self._paint_bar(painter, chosen, QColor(theme().accent), theme().on_accent)

    def _paint_lines(self, painter: QPainter) -> None:
        line = self._line
        for day, name in enumerate(WEEKDAYS):
            area = QRectF(0, (day + 1) * line, self.point_of(day, DAY).x(), line)
            painter.fillRect(area, QColor(theme().card))
            if day == self.day:
                painter.fillRect(QRectF(0, area.top(), self._left, line), QColor(theme().chosen))
            painter.setPen(QColor(theme().line))
            painter.drawRect(area)
            painter.setPen(QColor(theme().text))
            painter.drawText(QRectF(0, area.top(), self._left, line), _CENTRE, name)
        for hour in range(DAY + 1):
            x = self.point_of(0, hour).x()
            painter.setPen(tinted(theme().line, 0.45 if hour % 6 else 1))
            painter.drawLine(QPointF(x, line), QPointF(x, 8 * line))
            if hour % 2 == 0:
                painter.setPen(QColor(theme().faint))
                painter.drawText(QRectF(x - line, 0, 2 * line, line), _CENTRE, f"{hour:02}")

    def _paint_bar(self, painter: QPainter, bar: Bar, ground: QColor, ink: str) -> None:
        areas = list(self._areas(bar))
        painter.setBrush(ground)
        painter.setPen(QColor(theme().accent))
        for area in areas:
            painter.drawRoundedRect(area, 4, 4)
        text = f"{clock_at(bar.start)} to {clock_at(bar.end)}"
        widest = max(areas, key=QRectF.width)
        if self.fontMetrics().horizontalAdvance(text) < widest.width():
            painter.setPen(QColor(ink))
            painter.drawText(widest, _CENTRE, text)
