"""Months side by side, in which days are marked and can be clicked or dragged over."""

import calendar
from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from vcms_desktop.state.typed_dates import WEEKDAYS
from vcms_desktop.widgets.controls import tip
from vcms_desktop.widgets.theme import theme

_MONTHS = 3
_GAP = 18
_HEADING_LINES = 2
_MOST_WEEKS = 6
_SATURDAY = 5
_CENTRE = Qt.AlignmentFlag.AlignCenter


class Mark(NamedTuple):
    """How a day is shown."""

    is_closed: bool
    """For the one who is chosen, by a closure of its own."""
    is_closed_with_others: bool
    has_other_closures: bool
    text: str


class Months(QWidget):
    dragged = Signal(object, object)
    """With the day on which the drag began, and that on which it ended."""

    def __init__(self, mark_of: Callable[[date], Mark]) -> None:
        super().__init__()
        self._mark_of = mark_of
        self.first = date.today().replace(day=1)
        self._drag: tuple[date, date] | None = None
        self._line = self.fontMetrics().height() + 11
        self.setFixedHeight((_HEADING_LINES + _MOST_WEEKS) * self._line + 4)
        self.setAccessibleName("Closed days")
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def turn(self, months: int) -> None:
        self.first = self._month(months)
        self.update()

    def areas(self) -> dict[date, QRectF]:
        """Gives the area of each day that is shown."""
        return {day: area for at in range(_MONTHS) for day, area in self._days(at)}

    def _month(self, later: int) -> date:
        year, month = divmod(self.first.year * 12 + self.first.month - 1 + later, 12)
        return date(year, month + 1, 1)

    def _area(self, at: int, line: int, weekday: int) -> QRectF:
        month_width = (self.width() - _GAP * (_MONTHS - 1)) / _MONTHS
        width = month_width / len(WEEKDAYS)
        return QRectF(at * (month_width + _GAP) + weekday * width, line * self._line, width, self._line)

    def _days(self, at: int) -> Iterator[tuple[date, QRectF]]:
        month = self._month(at)
        for line, week in enumerate(calendar.Calendar().monthdatescalendar(month.year, month.month), _HEADING_LINES):
            yield from ((day, self._area(at, line, day.weekday())) for day in week if day.month == month.month)

    def _day_at(self, point: QPointF) -> date | None:
        return next((day for day, area in self.areas().items() if area.contains(point)), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        day = self._day_at(event.position())
        self._drag = (day, day) if day and event.button() == Qt.MouseButton.LeftButton else None
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        day = self._day_at(event.position())
        if self._drag and day:
            self._drag = (self._drag[0], day)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag:
            self.dragged.emit(*drag)
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            day = self._day_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(self._mark_of(day).text) if day else "", self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for at in range(_MONTHS):
                self._paint_headings(painter, at)
            for day, area in self.areas().items():
                self._paint_day(painter, day, area)

    def _paint_headings(self, painter: QPainter, at: int) -> None:
        last_corner = self._area(at, _HEADING_LINES + _MOST_WEEKS - 1, len(WEEKDAYS) - 1)
        painter.setBrush(QColor(theme().card))
        painter.setPen(QColor(theme().line))
        painter.drawRoundedRect(self._area(at, 0, 0).united(last_corner).adjusted(0.5, 0.5, -0.5, 2), 6, 6)
        painter.setPen(QColor(theme().text))
        title_area = self._area(at, 0, 0).united(self._area(at, 0, len(WEEKDAYS) - 1))
        painter.drawText(title_area, _CENTRE, f"{self._month(at):%B %Y}")
        painter.setPen(QColor(theme().faint))
        for weekday, name in enumerate(WEEKDAYS):
            painter.drawText(self._area(at, 1, weekday), _CENTRE, name)

    def _paint_day(self, painter: QPainter, day: date, area: QRectF) -> None:
        colours, mark = theme(), self._mark_of(day)
        if self._drag and min(self._drag) <= day <= max(self._drag):
            ground, ink = colours.accent, colours.on_accent
        elif mark.is_closed:
            ground, ink = colours.bad, colours.card
        elif mark.is_closed_with_others:
            ground, ink = colours.bad_ground, colours.text
        else:
            ground, ink = colours.card, colours.faint if day.weekday() >= _SATURDAY else colours.text
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ground))
        painter.drawRoundedRect(area.adjusted(2, 1, -2, -1), 4, 4)
        if mark.has_other_closures:
            painter.setBrush(QColor(ink if mark.is_closed else colours.accent))
            painter.drawEllipse(area.topRight() + QPointF(-8, 7), 2.5, 2.5)
        painter.setPen(QColor(ink))
        painter.drawText(area, _CENTRE, str(day.day))
