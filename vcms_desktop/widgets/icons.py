"""Line icons on a square of 24 units, in a colour that suits both themes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

APP_ICON = str(Path(__file__).with_name("vcms.svg"))
_PATHS = {
    "Data": "M4 5h16v14H4zM4 10h16M4 14.500h16M10 5v14",
    "Overview": "M4 4h7v8H4zM14 4h6v5h-6zM4 15h7v5H4zM14 12h6v8h-6z",
    "Cells": "M3 5h5v14H3zM10 5h5v9h-5zM17 5h4v12h-4z",
    "Matrix": "M4 4h6v6H4zM10 10h5v5h-5zM15 15h5v5h-5z",
    "Floor": "M3 4h6v5H3zM15 6h6v5h-6zM7 15h6v5H7zM9 7l6 1M17 11l-4 6",
    "Loads": "M4 4v16M4 7h12M4 12h16M4 17h8",
    "Supply": "M4 8l8-4 8 4v9l-8 4-8-4zM4 8l8 4 8-4M12 12v9",
    "People": "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4 21c0-8 16-8 16 0",
    "Changes": "M4 8h15l-4-4M20 16H5l4 4",
    "Trade-off": "M4 4v16h16M8 6c1 7 4 9 11 10",
    "Scenarios": "M6 4v16M6 15c9 0 12-2 12-10M15 8l3-3 3 3",
}
_RING = "M2 12a10 10 0 1 0 20 0a10 10 0 1 0-20 0"
_SIGNS = {
    "read": "M7.500 12.500l3 3 6-7",
    "question": "M9 9.500a3 3 0 1 1 4.500 2.600c-1 .600-1.500 1-1.500 1.900M12 17v.200",
    "error": "M8.500 8.500l7 7M15.500 8.500l-7 7",
    "unread": "M8 12h8",
}


def icon(name: str) -> QIcon:
    return _drawn(_PATHS[name], "#7d8999")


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
