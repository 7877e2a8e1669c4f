"""A drawing of a plan, in which things can be chosen by mouse or keys, and dragged."""

import math
from typing import NamedTuple, Protocol

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import tip
from vcms_desktop.widgets.grid_view import LEFT
from vcms_desktop.widgets.theme import theme

_WAYS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Paintable(Protocol):
    """What can be saved as an image."""

    @property
    def extent(self) -> QSizeF: ...

    def logicalDpiX(self) -> int: ...

    def paint_whole(self, painter: QPainter) -> None: ...


class Spot(NamedTuple):
    """An area of a picture that stands for something that can be selected."""

    area: QRectF
    choice: Choice
    cell: str | None = None
    tip: str = ""


def write(
    painter: QPainter, area: QRectF, text: str, colour: str = "", align: Qt.AlignmentFlag = LEFT, *, bold: bool = False
) -> None:
    """Draws one line of text, cut to fit. Without a colour, it has the theme's."""
    font = painter.font()
    weight = QFont.Weight.DemiBold if bold else QFont.Weight.Normal
    if font.weight() != weight:  # a new font has to be looked up, which takes longer than the writing
        font.setWeight(weight)
        painter.setFont(font)
    painter.setPen(QColor(colour or theme().text))
    cut = painter.fontMetrics().elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, int(area.width()) + 1)
    painter.drawText(area, align, cut)


def box(
    painter: QPainter, area: QRectF, fill: QColor | str | None, edge: str = "", width: float = 1, radius: float = 5
) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    painter.setPen(QPen(QColor(edge), width) if edge else Qt.PenStyle.NoPen)
    painter.drawRoundedRect(area, radius, radius)


class Picture(QAbstractScrollArea):
    """A subclass arranges its spots and draws, both in the coordinates of the whole picture."""

    menu_wanted = Signal(object, QPoint)
    """With a spot."""
    can_zoom = False

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self.session = session
        self.results = session.results
        self.zoom = 1.0
        self.spots: list[Spot] = []
        self.extent = QSizeF()
        self.dragged: Spot | None = None
        self.pointer = QPointF()
        self._pressed: tuple[Spot | None, QPointF] | None = None
        self._scene: Scene | None = None
        self._current: Spot | None = None
        self.setAccessibleName(name)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.results.selected.connect(self.reveal)

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        """Fills `spots`, the innermost last, and returns the size of the picture."""
        raise NotImplementedError

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        raise NotImplementedError

    def can_drag(self, spot: Spot) -> bool:
        return False

    def can_step_on(self, spot: Spot) -> bool:
        """Tells whether the arrow keys stop at a spot."""
        return True

    def drop(self, spot: Spot, point: QPointF) -> None:
        pass

    def click(self, spot: Spot | None) -> None:
        self._current = spot
        self.results.select(spot and spot.choice, spot.cell if spot else None)

    def spot_at(self, point: QPointF) -> Spot | None:
        return next((spot for spot in reversed(self.spots) if spot.area.contains(point)), None)

    def tip_of(self, spot: Spot) -> str:
        """Gives a spot's tooltip. It holds the description, for which the picture has no room."""
        description = self._scene.report.description(*spot.choice) if self._scene else None
        tip = spot.tip or spot.choice.name
        return tip if not description or tip.endswith(description) else f"{tip}\n{description}"

    def put(self, scene: Scene | None = None) -> None:
        self._scene = scene or self._scene
        self.spots = []
        room = self.viewport().size()
        if self._scene:
            self.extent = self.arrange(self._scene, QSizeF(room))
        for bar, whole, part in (
            (self.horizontalScrollBar(), self.extent.width(), room.width()),
            (self.verticalScrollBar(), self.extent.height(), room.height()),
        ):
            bar.setRange(0, max(0, int(whole) - part))
            bar.setEnabled(bar.maximum() > 0)
            bar.setPageStep(part)
            bar.setSingleStep(24)
        self.viewport().update()

    @property
    def corner(self) -> QPointF:
        return QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())

    def set_zoom(self, zoom: float, around: QPointF | None = None) -> None:
        around = QPointF(self.viewport().rect().center()) if around is None else around
        fixed = self.corner + around
        old = QSizeF(self.extent)
        self.zoom = min(60.0, max(0.5, zoom))
        self.put()
        if not old.isEmpty():
            self.horizontalScrollBar().setValue(round(fixed.x() * self.extent.width() / old.width() - around.x()))
            self.verticalScrollBar().setValue(round(fixed.y() * self.extent.height() / old.height() - around.y()))

    def reveal(self) -> None:
        spots = [spot for spot in self.spots if spot.choice == self.results.choice]
        if self._current not in spots:
            self._current = next(iter(spots), None)
        if self._current and not self._pressed:
            self._scroll_to(self._current.area.topLeft(), 70)
        self.viewport().update()

    def _scroll_to(self, point: QPointF, margin: int) -> None:
        for bar, at in ((self.horizontalScrollBar(), point.x()), (self.verticalScrollBar(), point.y())):
            bar.setValue(round(min(max(bar.value(), at + margin - bar.pageStep()), at - margin)))

    def paint_whole(self, painter: QPainter) -> None:
        self._paint(painter, QRectF(QPointF(), self.extent))

    def _paint(self, painter: QPainter, seen: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font())
        painter.fillRect(seen, QColor(theme().window))
        if self._scene:
            self.draw(painter, self._scene, seen)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.translate(-self.corner)
            self._paint(painter, QRectF(self.corner, QSizeF(self.viewport().size())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.put()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            spot = self.spot_at(self.corner + QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tip(self.tip_of(spot)) if spot else "", self)
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.can_zoom and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.002 ** event.angleDelta().y(), event.position())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            point = self.corner + event.position()
            self._pressed = self.spot_at(point), point

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._pressed:
            return
        (spot, start), self.pointer = self._pressed, self.corner + event.position()
        if spot and self.can_drag(spot) and (self.pointer - start).manhattanLength() > QApplication.startDragDistance():
            self.dragged = spot
        if self.dragged:
            self._scroll_to(self.pointer, 24)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged = self.dragged
        self.dragged = None
        if self._pressed:
            self.click(self._pressed[0])
        self._pressed = None
        if dragged:
            self.drop(dragged, self.corner + event.position())
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        spot = self.spot_at(self.corner + QPointF(event.pos())) if is_mouse else self._current
        if spot:
            self.click(spot)
            self.menu_wanted.emit(spot, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dragged = self._pressed = None
            self.click(None)
            self.viewport().update()
        elif event.key() in _WAYS and self.spots:
            way = _WAYS[Qt.Key(event.key())]
            self.click(self._next(self._current, *way) if self._current else self.spots[0])
            self.reveal()
        else:
            super().keyPressEvent(event)

    def _next(self, current: Spot, right: int, down: int) -> Spot:
        def distance(spot: Spot) -> float:
            step = spot.area.topLeft() - current.area.topLeft()
            ahead = step.x() * right + step.y() * down
            aside = abs(step.x() * down + step.y() * right)
            return ahead + 3 * aside if ahead > 0.01 else math.inf

        return min([current, *filter(self.can_step_on, self.spots)], key=distance)
