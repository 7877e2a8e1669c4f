"""A small chart whose bars lie beside their whole names, each with its figure."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from vcms_api import Chart, shown
from vcms_desktop.widgets.controls import column, label, row
from vcms_desktop.widgets.grid_view import LEFT
from vcms_desktop.widgets.theme import theme

_ROOM_FOR_A_FIGURE = 56
"""Pixels."""


class _Bars(QWidget):
    """The bars of one category, one below the other."""

    def __init__(self, chart: Chart, at: int) -> None:
        super().__init__()
        self._bars = [(series.values[at], series.colours[0]) for series in chart.series]
        self._largest = chart.largest
        self.setFixedHeight(len(self._bars) * self.fontMetrics().height())
        self.setMinimumWidth(2 * _ROOM_FOR_A_FIGURE)
        self.setAccessibleName(", ".join(f"{series.name} {shown(series.values[at])}" for series in chart.series))

    def paintEvent(self, event: QPaintEvent) -> None:
        height = self.height() / len(self._bars)
        with QPainter(self) as painter:
            painter.setPen(QColor(theme().text))
            for number, (value, colour) in enumerate(self._bars):
                length = max(1.0, (self.width() - _ROOM_FOR_A_FIGURE) * (value or 0) / self._largest)
                painter.fillRect(QRectF(0, number * height + 1, length, height - 2), QColor(colour))
                painter.drawText(QRectF(length + 5, number * height, _ROOM_FOR_A_FIGURE, height), LEFT, shown(value))


class LyingBars(QFrame):
    """Shows a chart of the manager's page."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.title = label(chart.title, "heading", wraps=True)
        self._legend = row(gap=5)
        self._lines = QGridLayout()
        self._lines.setVerticalSpacing(4)
        self._lines.setColumnStretch(0, 2)
        self._lines.setColumnStretch(1, 3)
        head = row(self.title, self._legend)
        head.setStretch(0, 1)
        self.setLayout(column(head, self._lines, None, margin=12, gap=6))
        for series in chart.series if len(chart.series) > 1 else ():
            key = label("■")
            key.setStyleSheet(f"color: {series.colours[0]}")
            self._legend.addWidget(key)
            self._legend.addWidget(label(series.name, "faint"))
        for at, category in enumerate(chart.categories):
            self._lines.addWidget(label(category, wraps=True), at, 0)
            self._lines.addWidget(_Bars(chart, at), at, 1)
