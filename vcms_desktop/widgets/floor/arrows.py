"""Draws an arrow, and finds room for the round badges between which the bundles run."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

HUB_RADIUS = 13
_BOW = 0.14
"""An arrow bends to its left by this share of its length, so that the two ways between two places lie apart."""
_TRIALS = 40
"""So many places across and down are tried for a hub."""
_COVERING = 110
"""A hub goes so many pixels out of its way sooner than cover a unit or a name."""


def draw_shaft(
    painter: QPainter, way: QLineF, width: float, colour: QColor, *, clearance: float, is_dashed: bool
) -> QPainterPath:
    """Draws the shaft of a bent arrow that keeps clear of its ends, and gives the outline of its head."""
    length = way.length()
    if length < 1:
        return QPainterPath()
    clearance = min(clearance, length / 4)
    bend = way.center() + QPointF(way.dy(), -way.dx()) * _BOW
    tail, tip = _towards(way.p1(), bend, clearance), _towards(way.p2(), bend, clearance)
    head = min(7 + 1.3 * width, length / 3)
    neck = _towards(tip, bend, head)
    path = QPainterPath(tail)
    path.quadTo(bend, neck)
    pen = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
    if is_dashed:
        pen.setDashPattern([8 / width, 3 / width])
    painter.strokePath(path, pen)
    aside = QPointF(tip.y() - neck.y(), neck.x() - tip.x()) * (3 + 0.9 * width) / head
    outline = QPainterPath()
    outline.addPolygon(QPolygonF([tip, neck + aside, neck - aside]))
    return outline


def _towards(start: QPointF, goal: QPointF, distance: float) -> QPointF:
    line = QLineF(start, goal)
    return line.pointAt(distance / line.length()) if line.length() else start


def place_hubs(
    units: Mapping[str, Sequence[QPointF]], taken: Sequence[QRectF], room: QRectF, *, is_crowded: bool
) -> dict[str, QPointF]:
    """Puts each cell's hub near the middle of its units, clear of what is taken and well apart from the others."""
    inner = room.adjusted(HUB_RADIUS, HUB_RADIUS, -HUB_RADIUS, -HUB_RADIUS)
    xs, ys = np.linspace(inner.left(), inner.right(), _TRIALS), np.linspace(inner.top(), inner.bottom(), _TRIALS)
    left, top, right, bottom = np.array([area.getCoords() for area in taken]).T
    across = np.clip(np.minimum(xs[:, None] + HUB_RADIUS, right) - np.maximum(xs[:, None] - HUB_RADIUS, left), 0, None)
    down = np.clip(np.minimum(ys[:, None] + HUB_RADIUS, bottom) - np.maximum(ys[:, None] - HUB_RADIUS, top), 0, None)
    cost = _COVERING * np.sqrt(np.einsum("xa,ya->xy", across, down)) / HUB_RADIUS
    apart = 0.6 * math.sqrt((right.max() - left.min()) * (bottom.max() - top.min()) / max(4, len(units)))
    if is_crowded:  # the hubs keep to the rim
        cost[1:-1, 1:-1] = np.inf
        apart = 1.3 * (room.width() + room.height()) / max(4, len(units))
    hubs = {}
    for cell in sorted(units, key=lambda cell: len(units[cell])):
        x, y = np.mean([point.toTuple() for point in units[cell]], axis=0)
        best = np.unravel_index(np.argmin(cost + np.hypot(xs[:, None] - x, ys - y)), cost.shape)
        hubs[cell] = QPointF(xs[best[0]], ys[best[1]])
        cost += 4 * np.clip(apart - np.hypot(xs[:, None] - xs[best[0]], ys - ys[best[1]]), 0, None)
    return hubs
