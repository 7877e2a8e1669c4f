"""The cells of one side of the floor, by badge and title. A click chooses one."""

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from vcms_api import natural_key
from vcms_desktop.state.scene import Scene
from vcms_desktop.widgets.badges import BADGE_WIDTH, beside_tag, draw_titled
from vcms_desktop.widgets.floor.side import FloorSide
from vcms_desktop.widgets.picture import Picture, Spot, box
from vcms_desktop.widgets.theme import theme

_LINE = 19
_MOST_LINES = 6
"""A longer key scrolls, so that it leaves the floor its room."""


class FloorKey(Picture):
    def __init__(self, side: FloorSide) -> None:
        super().__init__(side.session, f"{side.accessibleName()}: cells")
        self._side = side
        font = self.font()
        font.setPixelSize(11)
        self.setFont(font)

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        cells = {cell for own in self._side.floor(scene).units.values() for cell in own if cell}
        x = y = 0.0
        for cell in sorted(cells, key=natural_key):
            badge = scene.report.badge(cell, today=self._side.is_today)
            width = min(room.width(), BADGE_WIDTH + self.fontMetrics().horizontalAdvance(beside_tag(badge)) + 10)
            if x and x + width > room.width():
                x, y = 0.0, y + _LINE
            self.spots.append(Spot(QRectF(x, y, width, _LINE), self._side.choice_of(cell), cell, badge.title))
            x += width
        self.setFixedHeight(int(min(y + _LINE, _MOST_LINES * _LINE)))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if cells else Qt.FocusPolicy.NoFocus)
        return QSizeF(room.width(), y + _LINE)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        for spot in self.spots:
            if spot.choice == self._side.choice:
                box(painter, spot.area, theme().chosen, theme().accent)
            draw_titled(
                painter, spot.area.adjusted(2, 0, 0, 0), scene.report.badge(spot.cell, today=self._side.is_today)
            )

    def click(self, spot: Spot | None) -> None:
        self._current = spot
        self._side.chosen.emit(None if spot is None or spot.choice == self._side.choice else spot.choice, None)
