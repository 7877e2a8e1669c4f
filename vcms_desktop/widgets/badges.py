"""Draws the badge that marks a cell on every page."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter

from vcms_api import Badge
from vcms_desktop.widgets.picture import box, write

BADGE_WIDTH = 24
"""Pixels. This is the room that a badge takes in front of a title."""
_SMALLEST_TAG = 7
"""Pixels. Smaller letters cannot be read."""


def draw_badge(painter: QPainter, area: QRectF, badge: Badge, edge: str = "", radius: float = 3) -> None:
    """Fills an area with a cell's colour, and writes its tag as large as fits."""
    box(painter, area, badge.colour, edge, 2, radius)
    size = int(min(15, area.height() * 0.68, area.width() * 1.2 / max(2, len(badge.tag))))
    if size >= _SMALLEST_TAG:
        usual = painter.font()
        font = QFont(usual)
        font.setPixelSize(size)
        painter.setFont(font)
        write(painter, area.adjusted(-9, 0, 9, 0), badge.tag, badge.ink, Qt.AlignmentFlag.AlignCenter)
        painter.setFont(usual)


def beside_tag(badge: Badge) -> str:
    """Gives a cell's title without what its tag has just said."""
    return f"Cell {badge.tag}" if badge.title == badge.tag else badge.title.removeprefix(f"{badge.tag} ")


def draw_titled(painter: QPainter, line: QRectF, badge: Badge, *, bold: bool = False) -> None:
    """Draws a badge at the start of a line, and the cell's title after it."""
    draw_badge(painter, QRectF(line.x(), line.center().y() - 8, BADGE_WIDTH - 4, 16), badge)
    write(painter, line.adjusted(BADGE_WIDTH, 0, 0, 0), beside_tag(badge), bold=bold)
