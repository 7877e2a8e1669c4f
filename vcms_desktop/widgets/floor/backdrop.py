"""Draws what lies under the machines: the planner's drawing, and a scale."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from vcms_api import shown
from vcms_desktop.widgets.picture import box, write
from vcms_desktop.widgets.theme import THEMES, theme

_STRENGTH = 0.5
"""The drawing is paled to this, so that the machines and the arrows stand out."""
_LONGEST_BAR = 130
"""Pixels."""


class Backdrop:
    """Keeps the drawing at the size on the screen, since shrinking it smoothly takes too long for every paint."""

    def __init__(self) -> None:
        self._key: tuple[int, int, bool] | None = None
        self._image = QImage()

    def draw(self, painter: QPainter, image: QImage, area: QRectF) -> None:
        width = max(1, min(image.width(), round(area.width() * painter.device().devicePixelRatio())))
        is_dark = theme() is THEMES["dark"]
        if self._key != (image.cacheKey(), width, is_dark):
            self._key = image.cacheKey(), width, is_dark
            self._image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation).copy()
            if is_dark:
                self._image.invertPixels()
        painter.save()
        painter.setOpacity(_STRENGTH)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(area, self._image)
        painter.restore()
        box(painter, area, None, theme().line, radius=0)


def draw_scale(painter: QPainter, corner: QPointF, pixels_a_unit: float, unit: str) -> None:
    """Draws a bar of a round length, from this bottom left corner on."""
    longest = _LONGEST_BAR / pixels_a_unit
    power = 10.0 ** math.floor(math.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    text = f"{shown(length)} {unit}"
    x, y, wide = corner.x() + 10, corner.y() - 11, length * pixels_a_unit
    label = QRectF(x + wide + 6, y - 9, painter.fontMetrics().horizontalAdvance(text) + 4, 18)
    box(painter, label.adjusted(-wide - 10, 0, 0, 0), theme().card)
    painter.setPen(QPen(QColor(theme().text), 1.5))
    painter.drawLines([QLineF(x, y, x + wide, y), *(QLineF(at, y - 4, at, y + 4) for at in (x, x + wide))])
    write(painter, label, text)
