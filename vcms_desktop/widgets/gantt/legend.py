"""The line that says what the chart's marks mean."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vcms_desktop.widgets.gantt.painting import draw_pin
from vcms_desktop.widgets.gantt.strips import BAND, CLOSED_GROUND, FILLS, PLAIN
from vcms_desktop.widgets.picture import write
from vcms_desktop.widgets.theme import theme, tinted

_ENTRIES = ("Setup", "Closed", "Late order", "Held", "Pinned")
_SAMPLE = 18
"""Pixels across a sample."""
_AROUND_TEXT = _SAMPLE + 18


class Legend(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(sum(self.fontMetrics().horizontalAdvance(entry) + _AROUND_TEXT for entry in _ENTRIES), 22)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        left = 0
        with QPainter(self) as painter:
            for entry in _ENTRIES:
                width = self.fontMetrics().horizontalAdvance(entry)
                _draw_sample(painter, entry, QRectF(left, self.height() // 2 - 7, _SAMPLE, 14))
                write(painter, QRectF(left + _SAMPLE + 5, 0, width + 2, self.height()), entry, theme().faint)
                left += width + _AROUND_TEXT


def _draw_sample(painter: QPainter, entry: str, area: QRectF) -> None:
    is_closed = entry == "Closed"
    painter.fillRect(area, tinted(theme().faint, CLOSED_GROUND) if is_closed else tinted(theme().accent, FILLS[PLAIN]))
    if entry == "Setup":
        painter.fillRect(area, QBrush(QColor(theme().accent), Qt.BrushStyle.BDiagPattern))
    elif entry == "Late order":
        painter.fillRect(area.adjusted(0, area.height() - BAND, 0, 0), QColor(theme().bad))
    elif entry == "Held":
        painter.fillRect(area.adjusted(0, 0, 0, BAND - 1 - area.height()), QColor(theme().text))
    elif entry == "Pinned":
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_pin(painter, area.center() + QPointF(0, 5))
