"""Parts down the side and machines along the top, both by cell. The headings stay while the rest scrolls."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from vcms_api import Badge, Place, shown
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.grid_view import RIGHT
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_LARGEST = 26
"""Pixels. A field grows to this size to fill the window, and further only by zooming."""
_LEGIBLE = 9
"""Pixels. Rows and columns that are narrower get no names."""
_BAND = 22
"""Pixels. This is the width of the coloured band that names the cells."""


def _spans(places: Sequence[Place]) -> Iterator[tuple[str | None, int, int]]:
    """Gives the cell, the first index and the count of each run of places in one cell."""
    first = 0
    for cell, own in groupby(places, lambda place: place.cell):
        count = len(list(own))
        yield cell, first, count
        first += count


class MatrixPicture(Picture):
    can_zoom = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Matrix of parts and machines")
        self._left = self._top = self._across = self._down = 1.0

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        parts = scene.matrix.parts
        machines = scene.matrix.machines
        self._left, self._top = (self._length(own) + _BAND + 12 for own in (parts, machines))
        if (room.height() - self._top) * self.zoom < _LEGIBLE * len(parts):
            self._left = _BAND + 12
        fits = (
            (room.width() - self._left - 14) / (len(machines) or 1),
            (room.height() - self._top - 10) / (len(parts) or 1),
        )
        self._across = min(2 * _LARGEST, min(_LARGEST, max(2.0, fits[0])) * max(1.0, min(self.zoom, 1.5)))
        if fits[0] < _LARGEST / 2:
            self._across = min(_LARGEST, self._across * max(1.0, self.zoom / 1.5))
        self._down = min(self._across * 1.5, min(_LARGEST, max(0.05, fits[1])) * self.zoom, 2 * _LARGEST)
        for at, place in enumerate(machines):
            area = QRectF(self._left + at * self._across, 0, self._across, self._top)
            self.spots.append(Spot(area, Choice("machine", place.name), place.cell))
        for at, place in enumerate(parts):
            area = QRectF(0, self._top + at * self._down, self._left, self._down)
            self.spots.append(Spot(area, Choice("part", place.name), place.cell))
        return QSizeF(self._left + len(machines) * self._across + 14, self._top + len(parts) * self._down + 10)

    def _length(self, places: Sequence[Place]) -> float:
        longest = sorted((place.name for place in places), key=len)[-100:]
        return min(170, max(map(self.fontMetrics().horizontalAdvance, longest), default=0))

    def spot_at(self, point: QPointF) -> Spot | None:
        scene = self._scene
        if not scene:
            return None
        matrix = scene.matrix
        on_screen = point - self.corner
        x, y = math.floor((point.x() - self._left) / self._across), math.floor((point.y() - self._top) / self._down)
        has_machine = on_screen.x() >= self._left and 0 <= x < len(matrix.machines)
        if on_screen.y() < self._top:
            return self.spots[x] if has_machine else None
        if not 0 <= y < len(matrix.parts):
            return None
        spot = self.spots[len(matrix.machines) + y]
        if has_machine and (y, x) in matrix.visits:
            hours = f": {shown(matrix.visits[y, x])} h" if matrix.visits[y, x] else ""
            return spot._replace(tip=f"{spot.choice.name} on {matrix.machines[x].name}{hours}")
        return spot

    def _scroll_to(self, point: QPointF, margin: int) -> None:
        is_part = point.x() == 0
        bar, at, head = (
            (self.verticalScrollBar(), point.y(), self._top)
            if is_part
            else (self.horizontalScrollBar(), point.x(), self._left)
        )
        bar.setValue(round(min(max(bar.value(), at + margin - bar.pageStep()), at - head)))

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not scene.matrix.visits:
            write(painter, QRectF(16, 10, 600, 24), "Nothing is made in this period.", theme().faint)
            return
        body = QRectF(
            self._left, self._top, len(scene.matrix.machines) * self._across, len(scene.matrix.parts) * self._down
        )
        box(painter, body, theme().card, theme().line, radius=0)
        rows = {cell: own for cell, *own in _spans(scene.matrix.parts)}
        for cell, first, count in _spans(scene.matrix.machines):
            if cell is not None and cell in rows:
                area = self._field(rows[cell][0], first).united(self._field(sum(rows[cell]) - 1, first + count - 1))
                colour = scene.report.colour(cell)
                box(painter, area, tinted(colour, 0.14), colour, radius=0)
        for spot in (spot for spot in self.spots if spot.choice == self.results.choice):
            area = (
                spot.area.adjusted(0, -0.5, body.width(), 0.5)
                if spot.choice.kind == "part"
                else spot.area.adjusted(0, 0, 0, body.height())
            )
            box(painter, area, theme().chosen, theme().accent, radius=0)
        self._draw_visits(painter, scene, seen)
        self._draw_headings(painter, scene, seen)

    def _field(self, part: int, machine: int) -> QRectF:
        return QRectF(self._left + machine * self._across, self._top + part * self._down, self._across, self._down)

    def _draw_visits(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        matrix = scene.matrix
        across = self._across
        down = self._down
        wide = across * 0.72
        high = max(0.8, down * 0.72)
        arm = max(1.3, min(across, down) * 0.28)
        squares = defaultdict(list)
        crosses = []
        low = seen.bottom() + down
        top = seen.top() - down
        for part, machine in matrix.visits:
            x, y = self._left + (machine + 0.5) * across, self._top + (part + 0.5) * down
            if not top < y < low:
                continue
            if matrix.is_exception(part, machine):
                crosses += [QLineF(x - arm, y - arm, x + arm, y + arm), QLineF(x - arm, y + arm, x + arm, y - arm)]
            else:
                squares[matrix.machines[machine].cell].append(QRectF(x - wide / 2, y - high / 2, wide, high))
        painter.setPen(Qt.PenStyle.NoPen)
        for cell, own in squares.items():
            painter.setBrush(QColor(scene.report.colour(cell)))
            painter.drawRects(own)
        painter.setPen(QPen(QColor(theme().text), 1.8 if down >= _LEGIBLE else 0.7))
        painter.drawLines(crosses)

    def _draw_headings(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        """Those of the machines are drawn like those of the parts, with the paper turned."""
        painter.fillRect(QRectF(seen.x(), seen.y(), self._left - 1, seen.height()), QColor(theme().window))
        self._draw_side(painter, scene, "part", seen.x(), (seen.top() + self._top, seen.bottom()))
        painter.fillRect(QRectF(seen.x(), seen.y(), seen.width(), self._top - 1), QColor(theme().window))
        painter.save()
        painter.translate(0, seen.y() + self._top)
        painter.rotate(-90)
        self._draw_side(painter, scene, "machine", 0, (seen.left() + self._left, seen.right()))
        painter.restore()

    def _draw_side(self, painter: QPainter, scene: Scene, kind: str, edge: float, seen: tuple[float, float]) -> None:
        is_part = kind == "part"
        places, step = (scene.matrix.parts, self._down) if is_part else (scene.matrix.machines, self._across)
        start, width = (self._top, self._left) if is_part else (self._left, self._top)
        band = edge + 4 if is_part else width - _BAND - 2
        painter.save()
        for cell, first, count in _spans(places):
            low = max(seen[0], start + first * step)
            high = min(seen[1], start + (first + count) * step)
            if high > low:
                area = QRectF(band, low, _BAND, high - low - 1)
                box(
                    painter,
                    area,
                    tinted(scene.report.colour(cell), 0.45),
                    radius=3,
                )
                name = self._name_that_fits(scene.report.badge(cell), area.height()) if cell else "–"
                self._name_band(painter, area, name, is_turned=not is_part)
        if step >= _LEGIBLE and width > _BAND + 12:
            font = self.font()
            font.setPixelSize(round(min(self.fontInfo().pixelSize(), step - 1)))
            painter.setFont(font)
            for at in range(
                max(0, round((seen[0] - start) / step)), min(len(places), math.ceil((seen[1] - start) / step))
            ):
                area = QRectF(band + _BAND + 2 if is_part else 5, start + at * step, width - _BAND - 11, step)
                is_chosen = self.results.choice == (kind, places[at].name)
                side = RIGHT if is_part else Qt.AlignmentFlag.AlignVCenter
                write(
                    painter, area, places[at].name, theme().accent if is_chosen else theme().text, side, bold=is_chosen
                )
        painter.restore()

    def _name_that_fits(self, badge: Badge, length: float) -> str:
        """Gives a cell's title, or its tag where the title would be cut."""
        bold = self.font()
        bold.setWeight(QFont.Weight.DemiBold)
        return badge.title if QFontMetrics(bold).horizontalAdvance(badge.title) <= length else badge.tag

    def _name_band(self, painter: QPainter, area: QRectF, name: str, *, is_turned: bool) -> None:
        """Writes a cell's name upright, unless it is so long that it has to run along the side."""
        is_long = self.fontMetrics().horizontalAdvance(name) > _BAND - 2
        length = area.height()
        painter.save()
        painter.translate(area.center())
        if is_turned:
            painter.rotate(90)
        elif is_long:
            painter.rotate(-90)
        wide = max(length, _BAND) if is_turned or is_long else _BAND
        if length >= 11:
            write(
                painter, QRectF(-wide / 2, -_BAND / 2, wide, _BAND), name, align=Qt.AlignmentFlag.AlignCenter, bold=True
            )
        painter.restore()


class MatrixPage(PicturePage):
    name = "Matrix"
    icon = "M4 4h6v6H4zM10 10h5v5h-5zM15 15h5v5h-5z"

    def __init__(self, session: Session) -> None:
        legend = "Each block is a cell. ■ is a visit to a machine, and ✕ one to another cell."
        super().__init__(session, MatrixPicture(session), legend)
