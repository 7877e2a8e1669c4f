"""Today's floor beside the proposal's. They zoom and scroll together, and are saved as one picture."""

from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGridLayout, QWidget

from vcms_desktop.state.floor.flows import flows_of
from vcms_desktop.state.floor.layout import Layout
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import label
from vcms_desktop.widgets.floor.key import FloorKey
from vcms_desktop.widgets.floor.labels import Labels
from vcms_desktop.widgets.floor.side import FloorSide
from vcms_desktop.widgets.picture import write
from vcms_desktop.widgets.theme import theme

_WIDEST_BUNDLE, _WIDEST_ARROW = 9, 4
_HEAD, _GAP = 64, 12
"""In a saved picture, these are the pixels above each side and around it."""


class FloorPair(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        labels = Labels()
        self.today = FloorSide(session, "Today", labels, is_today=True)
        self.proposal = FloorSide(session, "Proposal", labels, is_today=False)
        self.sides = (self.today, self.proposal)
        self.keys = {side: FloorKey(side) for side in self.sides}
        self.sentences = {side: label("", "faint", wraps=True) for side in self.sides}
        self._titles = {side: label(side.accessibleName(), "heading") for side in self.sides}
        self._is_key_shared = False
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(14, 0, 2, 6)
        self._grid.setSpacing(3)
        self._grid.setRowStretch(2, 1)
        for at, (side, other) in enumerate(zip(self.sides, reversed(self.sides), strict=True)):
            # Its height must not follow its text, or the floor would jump whenever something is chosen.
            self.sentences[side].setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
            self.sentences[side].setAlignment(Qt.AlignmentFlag.AlignTop)
            for place, widget in enumerate(self._widgets_of(side)):
                self._grid.addWidget(widget, place, at)
            self._grid.setAlignment(self.keys[side], Qt.AlignmentFlag.AlignTop)
            side.zoomed.connect(partial(self._follow, side, other))
            side.horizontalScrollBar().valueChanged.connect(other.horizontalScrollBar().setValue)
            side.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
        self.show_only(None)

    @property
    def shown(self) -> list[FloorSide]:
        return [side for side in self.sides if not side.isHidden()]

    def show_only(self, name: str | None) -> None:
        """Shows the side with this name alone, or else both."""
        for at, side in enumerate(self.sides):
            is_shown = not name or name == side.accessibleName()
            self._grid.setColumnStretch(at, int(is_shown))
            for widget in self._widgets_of(side):
                widget.setVisible(is_shown)

    def put(self, scene: Scene, layout: Layout, choice: Choice | None, scale_unit: str | None) -> None:
        for side in self.sides:
            side.plan, side.choice, side.scale_unit = layout, choice, scale_unit
            side.flows = flows_of(scene, choice, is_today=side.is_today)
        self._share_key(not scene.report.shop.cells and len(self.shown) > 1)
        self._grid.activate()  # the keys need their width
        most_trips = max((arrow.trips for side in self.sides for arrow in side.flows.arrows), default=0) or 1
        for side in self.sides:
            side.most_trips = most_trips
            side.widest_arrow = _WIDEST_BUNDLE if all(own.flows.is_bundled for own in self.sides) else _WIDEST_ARROW
            self.sentences[side].setText(side.flows.sentence)
            self.keys[side].put(scene)
        self._grid.activate()  # the keys' height decides the room, and arranging twice takes long
        for side in self.sides:
            side.put(scene)

    def _share_key(self, is_shared: bool) -> None:
        """Where there are no cells today, the proposal's key runs below both sides."""
        key = self.keys[self.proposal]
        self.keys[self.today].setVisible(self.today in self.shown and not is_shared)
        if is_shared != self._is_key_shared:
            self._is_key_shared = is_shared
            self._grid.removeWidget(key)
            self._grid.addWidget(key, 3, 0 if is_shared else 1, 1, 2 if is_shared else 1, Qt.AlignmentFlag.AlignTop)

    def _widgets_of(self, side: FloorSide) -> tuple[QWidget, ...]:
        return self._titles[side], self.sentences[side], side, self.keys[side]

    def _follow(self, side: FloorSide, other: FloorSide) -> None:
        corner = side.corner
        other.zoom = side.zoom
        other.put()
        other.horizontalScrollBar().setValue(round(corner.x()))
        other.verticalScrollBar().setValue(round(corner.y()))

    @property
    def extent(self) -> QSizeF:
        height = max(side.extent.height() + self.keys[side].extent.height() for side in self.shown)
        return QSizeF(sum(side.extent.width() + _GAP for side in self.shown) + _GAP, _HEAD + height + 2 * _GAP)

    def paint_whole(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(QPointF(), self.extent), QColor(theme().window))
        for side in self.shown:
            painter.translate(_GAP, 0)
            painter.save()
            painter.setFont(self.font())
            width = side.extent.width()
            painter.setPen(QColor(theme().faint))
            painter.drawText(QRectF(0, 28, width, _HEAD - 28), Qt.TextFlag.TextWordWrap, side.flows.sentence)
            write(painter, QRectF(0, 6, width, 22), side.accessibleName(), bold=True)
            painter.translate(0, _HEAD)
            side.paint_whole(painter)
            painter.translate(0, side.extent.height() + _GAP / 2)
            if not self._is_key_shared:
                self.keys[side].paint_whole(painter)
            elif side is self.today:
                self.keys[self.proposal].paint_whole(painter)
            painter.restore()
            painter.translate(width, 0)
