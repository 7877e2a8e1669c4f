"""Reads the planner's drawing of the floor, and keeps it in the project."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QByteArray, QObject, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QImageReader, QPainter
from PySide6.QtSvg import QSvgRenderer

from vcms_api import Drawing, Fault, InputError, Project
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.state.undo import Command, UndoStack

ENDINGS = (".png", ".jpg", ".jpeg", ".svg", ".pdf")
_MOST_MEGABYTES = 30
"""With a larger drawing, the project could hardly be mailed."""
_LARGEST = QSize(3000, 3000)
"""So many pixels show a hall of 150 m to 5 cm."""


class Ground(NamedTuple):
    """A drawing with its pixels."""

    drawing: Drawing
    image: QImage

    @property
    def area(self) -> QRectF:
        """What it covers, in the units of the machines' `x` and `y`."""
        own = self.drawing
        return QRectF(own.x, own.y, own.width, own.width * self.image.height() / self.image.width())


def read_ground(path: Path, width: float) -> Ground:
    """Reads a drawing's file. It raises InputError if that cannot be shown."""
    try:
        if path.stat().st_size > _MOST_MEGABYTES * 2**20:
            advice = "Save the floor alone, or at a lower resolution."
            raise InputError(Fault(f"is larger than {_MOST_MEGABYTES} MB. {advice}", path.name))
        return _ground_of(Drawing(path.name, path.read_bytes(), width))
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}.", path.name)) from None


def _ground_of(drawing: Drawing) -> Ground:
    render = {".pdf": _of_pdf, ".svg": _of_svg}.get(Path(drawing.name).suffix.lower(), _of_pixels)
    picture = render(drawing.content)
    if picture.isNull():
        advice = "Save it again as a PNG, an SVG, or a PDF without a password."
        raise InputError(Fault(f"is no drawing that can be shown. {advice}", drawing.name))
    on_paper = QImage(picture.size(), QImage.Format.Format_RGB32)
    on_paper.fill(Qt.GlobalColor.white)
    with QPainter(on_paper) as painter:
        painter.drawImage(on_paper.rect(), picture)
    return Ground(drawing, on_paper)


def _of_pixels(content: bytes) -> QImage:
    buffer = QBuffer()
    buffer.setData(content)
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    if reader.size().boundedTo(_LARGEST) != reader.size():
        reader.setScaledSize(reader.size().scaled(_LARGEST, Qt.AspectRatioMode.KeepAspectRatio))
    return reader.read()


def _of_svg(content: bytes) -> QImage:
    renderer = QSvgRenderer(QByteArray(content))
    if not renderer.isValid() or renderer.viewBoxF().isEmpty():
        return QImage()
    size = renderer.viewBoxF().size().scaled(_LARGEST.toSizeF(), Qt.AspectRatioMode.KeepAspectRatio)
    image = QImage(size.toSize().expandedTo(QSize(1, 1)), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        renderer.render(painter)
    return image


def _of_pdf(content: bytes) -> QImage:
    """Renders the first page. Qt's own reader of PDFs is not among its essentials."""
    import pypdfium2  # it takes a while to load, and few projects need it

    try:
        with pypdfium2.PdfDocument(content) as document:
            page = document[0]
            bitmap = page.render(scale=_LARGEST.width() / max(page.get_size()), prefer_bgrx=True, rev_byteorder=True)
            pixels = bytes(bitmap.buffer)
            return QImage(pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGBX8888).copy()
    except pypdfium2.PdfiumError:
        return QImage()


class Drawings(QObject):
    """The project's drawing. It is read when it is first wanted."""

    changed = Signal()

    def __init__(self, project: Project, undo_stack: UndoStack, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self._undo_stack = undo_stack
        self._is_wanted = False
        self.queue = TaskQueue(self)
        self.ground: Ground | None = None

    def want(self) -> None:
        def read() -> Ground | None:
            drawing = self._project.drawing()
            return _ground_of(drawing) if drawing else None

        if not self._is_wanted:
            self._is_wanted = True
            self.queue.add(read, self._show)

    def replace(self, label: str, ground: Ground | None) -> bool:
        """Keeps another drawing, or none, as one command. It tells whether that could be saved."""
        return self._undo_stack.take(Command(label, partial(self._keep, ground), partial(self._keep, self.ground)))

    def _keep(self, ground: Ground | None) -> None:
        self._project.set_drawing(ground.drawing if ground else None)
        self._show(ground)

    def _show(self, ground: Ground | None) -> None:
        if ground is not self.ground:
            self.ground = ground
            self.changed.emit()
