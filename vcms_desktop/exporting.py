"""Writes pictures, and whatever else Qt has put into a buffer."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from vcms_api import Fault, InputError, replace_files
from vcms_desktop.widgets.picture import Paintable

_MOST_PIXELS = 16_000
"""The longest side of an image. Many viewers refuse a longer one."""


def write_buffer(path: Path, content: QBuffer) -> None:
    """Puts what Qt has written into a file. It may raise InputError."""
    try:
        replace_files({path: bytes(content.data().data())})
    except OSError as error:
        raise InputError(
            Fault(f"cannot be written: {error.strerror}. Check that it is not in use.", str(path))
        ) from None


def open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def save_picture(picture: Paintable, path: Path) -> None:
    """Writes a whole picture as SVG or PNG, with what is scrolled out of sight. It may raise InputError."""
    content = open_buffer()
    size = picture.extent.toSize()
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(content)
        drawing.setResolution(picture.logicalDpiX())
        drawing.setSize(size)
        drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
        with QPainter(drawing) as painter:
            picture.paint_whole(painter)
    else:
        scale = min(2.0, _MOST_PIXELS / max(size.width(), size.height(), 1))
        image = QImage(size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        with QPainter(image) as painter:
            picture.paint_whole(painter)
        image.save(content, "PNG")  # type: ignore[call-overload]
    write_buffer(path, content)
