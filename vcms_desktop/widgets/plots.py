"""The curve of a solve, and the front of a trade-off."""

from collections.abc import Mapping, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from vcms_api import shown
from vcms_desktop.widgets.theme import theme

Points = Sequence[tuple[float, float]]
_REACH = 20
"""Pixels. A click this near to a point chooses it."""


class FigureAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis whose figures read as they do in the tables."""

    is_share = False

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.is_share:
            return [f"{shown(round(100 * float(value) * scale, 2))}%" for value in values]
        return [shown(float(value)) for value in values]


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A plot in the theme's colours, which can be saved as a picture."""

    def __init__(self, name: str, axes: Mapping[str, pg.AxisItem] | None = None) -> None:
        usual_axes = {side: FigureAxis(side) for side in ("left", "bottom")}
        super().__init__(axisItems={**usual_axes, **(axes or {})}, enableMenu=False)
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        self.hideButtons()
        self.setMouseEnabled(x=False, y=False)
        self.getPlotItem().setContentsMargins(6, 8, 14, 4)

    def begin(self, across: str = "", up: str = "") -> None:
        """Clears the plot and titles its axes. The titles must be safe as HTML."""
        self.clear()
        self.setBackground(theme().card)
        for side, text in (("bottom", across), ("left", up)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)  # its grid would cover the points
            axis.setPen(theme().line)
            axis.setTextPen(theme().faint)
            axis.setLabel(text or None, color=theme().faint)

    @property
    def extent(self) -> QSizeF:
        return QSizeF(self.viewport().size())

    def paint_whole(self, painter: QPainter) -> None:
        area = QRectF(self.viewport().rect())
        painter.fillRect(area, theme().card)
        self.render(painter, area)


class Curve(Plot):
    def put(self, best: Points, bounds: Points, seconds: float) -> None:
        self.begin()
        for points, colour, style in (
            (best, theme().accent, Qt.PenStyle.SolidLine),
            (bounds, theme().faint, Qt.PenStyle.DashLine),
        ):
            if points:
                self.plot(*zip(*points, strict=True), pen=pg.mkPen(colour, width=2, style=style))
        self.getAxis("left").setStyle(showValues=bool(best))
        self.setXRange(0, max(5.0, seconds * 1.05), padding=0)


class Front(Plot):
    chosen = Signal(int)
    _points: Points = ()

    def put(self, points: Points, current: int, across: str, up: str) -> None:
        self._points = points
        self.begin(across, up)
        self.showGrid(x=True, y=True, alpha=0.5)
        spots = [
            {"pos": point, "data": at, "size": 20 if at == current else 12, "symbol": "d" if at == current else "o"}
            | {"brush": theme().text if at == current else theme().accent}
            for at, point in enumerate(points)
        ]
        dots = pg.ScatterPlotItem(spots, pen=pg.mkPen(theme().card), hoverable=True, tip=_tip)
        self.addItem(dots)
        self.autoRange(padding=0.08)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        def distance(at: int) -> float:
            place = self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(*self._points[at])))
            return float((place - event.position().toPoint()).manhattanLength())

        nearest = min(range(len(self._points)), key=distance, default=None)
        if nearest is not None and distance(nearest) < _REACH:
            self.chosen.emit(nearest)


def _tip(x: float, y: float, data: int) -> str:
    return f"Plan {data + 1}: {shown(float(x))}, {shown(float(y))}"
