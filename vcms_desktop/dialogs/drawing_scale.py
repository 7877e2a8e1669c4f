"""Asks how large the floor on a drawing is."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.floor.drawings import Ground
from vcms_desktop.widgets.controls import column, combo, fill, label, row
from vcms_desktop.widgets.theme import THEMES

_UNITS = {"m": "metres", "ft": "feet"}
_SHORTEST_LINE = 10
"""Pixels. A shorter line is a slip of the mouse."""
_FARTHEST = 1e6


class Ruler(QWidget):
    """Shows a drawing, across which a line can be drawn. At first the line spans its whole width."""

    measured = Signal()

    def __init__(self, image: QImage) -> None:
        super().__init__()
        self._image = image.scaled(
            760, 420, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        self.setFixedSize(self._image.size())
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._line = QLineF(0, self.height() / 2, self.width(), self.height() / 2)
        self._start = QPointF()

    @property
    def share(self) -> float:
        """The line's length, as a share of the drawing's width."""
        return self._line.length() / max(1, self.width()) or 1.0

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._start = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        line = QLineF(self._start, event.position())
        if line.length() >= _SHORTEST_LINE:
            self._line = line
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.measured.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(QRectF(self.rect()), self._image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(THEMES["light"].accent), 3))  # a drawing is on white paper in any theme
            painter.drawLine(self._line)
            for end in (self._line.p1(), self._line.p2()):
                painter.drawEllipse(end, 4, 4)


def _figure(name: str, value: float, least: float) -> QDoubleSpinBox:
    own = QDoubleSpinBox(minimum=least, maximum=_FARTHEST, value=value)
    own.setAccessibleName(name)
    return own


class DrawingScaleDialog(Dialog):
    """It calls `then` with the scaled drawing, and with whether the machines are to keep their spots on it."""

    def __init__(
        self, ground: Ground, then: Callable[[Ground, bool], object], parent: QWidget, *, is_new: bool
    ) -> None:
        super().__init__("The scale of the drawing", "Use the drawing", parent)
        drawing = ground.drawing
        self.ruler = Ruler(ground.image)
        self.length = _figure("Length of the line", drawing.width, 0.01)
        self.unit = combo("Unit")
        fill(self.unit, _UNITS, drawing.unit)
        self.left, self.top = _figure("x", drawing.x, -_FARTHEST), _figure("y", drawing.y, -_FARTHEST)
        self.keeps_spots = QCheckBox("The machines keep their spots on the drawing")
        self.keeps_spots.setChecked(not is_new)
        self.lay_out(
            column(
                label("Drag along something whose length you know, such as a wall.", wraps=True),
                row(None, self.ruler, None),
                row(label("The blue line is"), self.length, self.unit, label("long."), None),
                row(label("The top left corner is at x", "faint"), self.left, label("y", "faint"), self.top, None),
                self.keeps_spots,
            )
        )
        self.keeps_spots.setVisible(not is_new)
        self.ruler.measured.connect(self._ask_for_length)
        self.accepted.connect(lambda: then(self._scaled(ground), self.keeps_spots.isChecked()))
        self._ask_for_length()

    def _ask_for_length(self) -> None:
        self.length.setFocus()
        self.length.selectAll()

    def _scaled(self, ground: Ground) -> Ground:
        width = self.length.value() / self.ruler.share
        drawing = ground.drawing._replace(
            width=width, unit=self.unit.currentData(), x=self.left.value(), y=self.top.value()
        )
        return ground._replace(drawing=drawing)
