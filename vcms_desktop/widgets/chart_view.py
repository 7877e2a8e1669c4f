"""Draws any `Chart`."""

import html
import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QWheelEvent

from vcms_api import Chart, Series
from vcms_desktop.widgets.plots import FigureAxis, Plot
from vcms_desktop.widgets.theme import theme

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
"""These are Okabe and Ito's, which people with any kind of colour blindness can tell apart."""
_MOST_CATEGORIES = 300
"""More bars than these would be thinner than two pixels."""
_BARS_WIDTH = 0.8
"""The share of a category's width that its bars fill."""
_WIDEST_NAME = 140
"""Pixels. A longer name of a category is cut."""
_HEIGHT = 280
"""Pixels, without the names of the categories."""
_LEVEL_WIDTH = 500
"""Names that need more pixels than these side by side are slanted."""
_SLANT = 60
"""Degrees."""
_GAP = 6


class _CategoryAxis(pg.AxisItem):  # type: ignore[misc]
    """Names every category, or every second, third and so on where there is no room for all."""

    names: Sequence[str] = ()
    name_width = 1
    is_slanted = False
    _room_for_a_name = 1

    def set_names(self, names: Sequence[str], metrics: QFontMetrics) -> None:
        cut = Qt.TextElideMode.ElideMiddle
        self.names = [metrics.elidedText(" ".join(name.split()), cut, _WIDEST_NAME) for name in names]
        self.name_width = max(map(metrics.horizontalAdvance, self.names), default=0) + 2 * _GAP
        self.is_slanted = len(self.names) * self.name_width > _LEVEL_WIDTH
        self._room_for_a_name = metrics.height() + 2 if self.is_slanted else self.name_width
        slanted_height = round(self.name_width * math.sin(math.radians(_SLANT))) if self.is_slanted else 0
        self.setHeight(slanted_height + metrics.height() + _GAP)

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[int]]]:
        step = max(1, math.ceil(len(self.names) * self._room_for_a_name / max(size, 1)))
        return [(step, list(range(0, len(self.names), step)))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return ["" if self.is_slanted else self.names[round(value)] for value in values]

    def boundingRect(self) -> QRectF:
        """A slanted name reaches to the left of its category."""
        bounds: QRectF = super().boundingRect()
        return bounds.adjusted(-self.name_width, 0, 0, 0) if self.is_slanted else bounds

    def drawPicture(self, painter: QPainter, *specs: Any) -> None:
        """Adds the slanted names, which pyqtgraph cannot draw."""
        super().drawPicture(painter, *specs)
        if not self.is_slanted:
            return
        low, high = self.range
        width = self.geometry().width()
        ((_, named),) = self.tickValues(low, high, width)
        line_height = painter.fontMetrics().height()
        box = QRectF(-self.name_width, -line_height / 2, self.name_width, line_height)
        painter.setPen(self.textPen())
        for at in named:
            painter.save()
            painter.translate((at - low) / (high - low) * width, _GAP)
            painter.rotate(-_SLANT)
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, self.names[at])
            painter.restore()


class ChartView(Plot):
    """Shows bars and lines over categories. Shares beside other figures are read from an axis on the right."""

    def __init__(self) -> None:
        super().__init__("Chart", {"bottom": _CategoryAxis("bottom"), "right": FigureAxis("right")})
        self.setFixedHeight(_HEIGHT)

    def put(self, chart: Chart) -> None:
        chart = chart.thinned(_MOST_CATEGORIES)
        self.setAccessibleName(chart.title)
        self.begin(up=html.escape(chart.unit))
        self.setTitle(_heading(chart), color=theme().text, justify="left")
        categories = self.getAxis("bottom")
        categories.set_names(chart.categories, self.fontMetrics())
        self.setFixedHeight(_HEIGHT + categories.fixedHeight)
        self.showGrid(y=True, alpha=0.5)

        shares = [series for series in chart.series if series.is_share]
        figures = [series for series in chart.series if not series.is_share]
        has_two_axes = bool(shares and figures)
        low, high = _span(figures or shares, is_stacked=chart.is_stacked)
        share_scale = 1.0
        if has_two_axes:
            lowest_share, highest_share = _span(shares, is_stacked=chart.is_stacked)
            share_scale = high / max(1.0, highest_share)
            low = min(low, lowest_share * share_scale)
        self.getAxis("left").is_share = not figures
        self._show_share_axis(share_scale if has_two_axes else None)
        self._draw_bars(chart, share_scale)
        self._draw_lines(chart, share_scale)
        self.setXRange(-0.6, max(1, len(chart.categories)) - 0.4, padding=0)
        self.setYRange(low, high + 0.05 * (high - low), padding=0)

    def _show_share_axis(self, share_scale: float | None) -> None:
        """`share_scale` is the height on the left axis at which 100% stands."""
        self.showAxis("right", share_scale is not None)
        if share_scale is not None:
            axis = self.getAxis("right")
            axis.is_share = True
            axis.enableAutoSIPrefix(False)
            axis.setScale(1 / share_scale)
            axis.setGrid(False)
            axis.setPen(theme().line)
            axis.setTextPen(theme().faint)

    def _draw_bars(self, chart: Chart, share_scale: float) -> None:
        bars = [(number, series) for number, series in enumerate(chart.series) if series.kind == "bars"]
        # Shares and other figures cannot be added up, so each kind has a stack of its own.
        slots = [series.is_share if chart.is_stacked else number for number, series in bars]
        order = list(dict.fromkeys(slots))
        width = _BARS_WIDTH / max(1, len(order))
        ends: dict[tuple[int, int, bool], float] = {}
        for (number, series), slot in zip(bars, slots, strict=True):
            offset = (order.index(slot) + 0.5) * width - _BARS_WIDTH / 2
            heights = _heights(series, share_scale)
            colours = _colours(series, number)
            drawn = [at for at, height in enumerate(heights) if not math.isnan(height)]
            starts = []
            for at in drawn:
                stack = (slot, at, heights[at] < 0)
                starts.append(ends.get(stack, 0.0))
                ends[stack] = starts[-1] + heights[at]
            if drawn:
                item = pg.BarGraphItem(
                    x=[at + offset for at in drawn],
                    y0=starts,
                    height=[heights[at] for at in drawn],
                    width=width,
                    brushes=[colours[at] for at in drawn],
                    pen=pg.mkPen(None),
                )
                self.addItem(item)

    def _draw_lines(self, chart: Chart, share_scale: float) -> None:
        for number, series in enumerate(chart.series):
            heights = _heights(series, share_scale)
            if series.kind != "bars" and not all(map(math.isnan, heights)):
                colour = _colours(series, number)[0]
                points = {"symbol": "o", "symbolSize": 4, "symbolBrush": colour, "symbolPen": None}
                pen = pg.mkPen(colour, width=2) if series.kind == "line" else None
                self.plot(heights, pen=pen, connect="finite", **points)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the page that the chart is on."""
        event.ignore()


def _heights(series: Series, share_scale: float = 1.0) -> list[float]:
    """Gives the values in the units of the left axis, with NaN for those that cannot be drawn."""
    scale = share_scale if series.is_share else 1.0
    return [value * scale if value is not None and math.isfinite(value) else math.nan for value in series.values]


def _span(every: Sequence[Series], *, is_stacked: bool) -> tuple[float, float]:
    """Gives the lowest and the highest point of these series, with zero between them."""
    points = [height for series in every for height in _heights(series) if not math.isnan(height)]
    if is_stacked:
        for stack in zip(*(_heights(series) for series in every if series.kind == "bars"), strict=False):
            points += [sum(height for height in stack if height > 0), sum(height for height in stack if height < 0)]
    low, high = min([0.0, *points]), max([0.0, *points])
    return low, high or 1.0


def _colours(series: Series, number: int) -> Sequence[str]:
    """Gives a colour for each value of the series that has this number in its chart."""
    if series.values and len(series.colours) == len(series.values):
        return series.colours
    colour = series.colours[0] if series.colours else _COLOURS[number % len(_COLOURS)]
    return [colour for _ in range(max(1, len(series.values)))]


def _heading(chart: Chart) -> str:
    """Gives the title and the legend as HTML. A legend inside the plot would cover bars."""
    entries = [f"<b>{html.escape(chart.title)}</b>"]
    for number, series in enumerate(chart.series if len(chart.series) > 1 else ()):
        sign = "■" if series.kind == "bars" else "●"
        colour = html.escape(_colours(series, number)[0])
        entries.append(f'<span style="color: {colour}">{sign}</span> {html.escape(series.name)}')
    return " &nbsp;&nbsp; ".join(entries)
