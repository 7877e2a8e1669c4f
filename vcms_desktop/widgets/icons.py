"""Line icons on a square of 24 units, in a colour that suits both themes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

APP_ICON = str(Path(__file__).with_name("vcms.svg"))

_RING = "M2 12a10 10 0 1 0 20 0a10 10 0 1 0-20 0"
_SIGNS = {
    "read": "M7.500 12.500l3 3 6-7",
    "question": "M9 9.500a3 3 0 1 1 4.500 2.600c-1 .600-1.500 1-1.500 1.900M12 17v.200",
    "error": "M8.500 8.500l7 7M15.500 8.500l-7 7",
    "unread": "M8 12h8",
}


def icon(path: str) -> QIcon:
    """Draws an SVG path as an icon."""
    return _drawn(path, "#7d8999")


def badge(sign: str, colour: str) -> QIcon:
    """Draws a sign in a ring, which tells how something stands."""
    return _drawn(_RING + _SIGNS[sign], colour)


def _drawn(path: str, colour: str) -> QIcon:
    pen = f'fill="none" stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{path}" {pen}/></svg>'
    pixmap = QPixmap(72, 72)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    return QIcon(pixmap)
