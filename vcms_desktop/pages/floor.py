"""The machines where they stand, in the colours of their cells, with the trips between them."""

import math
from collections import defaultdict

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene, SectionKey, floor_plan, spacing
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_MOST_FLOWS = 160
"""More lines than these would hide the machines."""
_STAFFING = SectionKey("staffing")
_CENTRE = Qt.AlignmentFlag.AlignCenter


def _bow(start: QPointF, end: QPointF) -> QPainterPath:
    """A straight line would hide behind the machines that stand between the two."""
    path = QPainterPath(start)
    way = end - start
    path.quadTo((start + end) / 2 + QPointF(way.y(), -way.x()) * 0.2, end)
    return path


class FloorPicture(Picture):
    can_zoom = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Floor")
        self._origin = QPointF()
        self._scale = (1.0, 1.0)
        self._pitch = 1.0
        self._flows: list[tuple[tuple[str, str, bool], float]] = []

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        known = self.session.overruling.places()
        places = floor_plan(scene, known)
        xs, ys = zip(*places.values(), strict=True)
        self._pitch = pitch = spacing(list(places.values()))
        spans = max(xs) - min(xs) + 1.3 * pitch, max(ys) - min(ys) + 1.3 * pitch
        across = min(190 / pitch, room.width() / spans[0])
        down = min(130 / pitch, room.height() / spans[1])
        self._scale = across, down = min(across, 2.6 * down) * self.zoom, min(down, across) * self.zoom
        size = QSizeF(spans[0] * across, spans[1] * down).expandedTo(room)
        self._origin = (
            QPointF(size.width() - (max(xs) + min(xs)) * across, size.height() - (max(ys) + min(ys)) * down) / 2
        )
        line = self.fontMetrics().height()
        wide = min(170, max(30, across * pitch * 0.84))
        high = min(2 * line + 10, max(line, down * pitch * 0.72))
        for name, (x, y) in places.items():
            area = QRectF(0, 0, wide, high)
            cells = scene.cells_of("machine", name)
            area.moveCenter(self._origin + QPointF(x * across, y * down))
            where = f"cell {scene.titles(cells)}" if cells else "in no cell"
            self.spots.append(Spot(area, Choice("machine", name), next(iter(cells), None), f"{name}: {where}"))
        trips: dict[tuple[str, str, bool], float] = defaultdict(float)
        for (a, b), number in scene.flows.items():
            if a.name != b.name:
                is_crossing = None not in (a.cell, b.cell) and a.cell != b.cell
                trips[min(a.name, b.name), max(a.name, b.name), is_crossing] += number
        self._flows = sorted(trips.items(), key=lambda item: -item[1])
        return size

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        areas = {spot.choice.name: QRectF(spot.area) for spot in self.spots}
        if self.dragged:
            areas[self.dragged.choice.name].moveCenter(self.pointer)
        focus = self._machines_in_focus(scene)
        flows = [flow for flow in self._flows if not focus or self._is_in(flow[0], focus)][:_MOST_FLOWS]
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for (a, b, is_crossing), trips in reversed(flows):
            share = math.sqrt(trips / (self._flows[0][1] or 1))
            colour = QColor(theme().bad if is_crossing else theme().faint)
            colour.setAlphaF(0.8 if focus else 0.2 + 0.55 * share)
            painter.setPen(
                QPen(
                    colour,
                    0.8 + 5 * share,
                    Qt.PenStyle.DashLine if is_crossing else Qt.PenStyle.SolidLine,
                    Qt.PenCapStyle.FlatCap,
                )
            )
            painter.drawPath(_bow(areas[a].center(), areas[b].center()))
        for name, area in areas.items():
            self._draw_machine(painter, scene, name, area, is_marked=name in focus)

    def _is_in(self, flow: tuple[str, str, bool], focus: set[str]) -> bool:
        is_part = self.results.choice and self.results.choice.kind == "part"
        return (all if is_part else any)(name in focus for name in flow[:2])

    def _machines_in_focus(self, scene: Scene) -> set[str]:
        """Gives the chosen machine, or the machines of the chosen cell, part or worker."""
        kind, name = self.results.choice or ("", "")
        if kind == "part":
            matrix = scene.matrix
            return {matrix.machines[x].name for y, x in matrix.visits if matrix.parts[y].name == name}
        if kind == "worker":
            return {row["Machine"] for row in scene.rows_about(_STAFFING, "Worker", name)}
        return (
            {name} if kind == "machine" else {own for cell in scene.cells if cell.name == name for own in cell.machines}
        )

    def _draw_machine(self, painter: QPainter, scene: Scene, name: str, area: QRectF, *, is_marked: bool) -> None:
        cells = scene.cells_of("machine", name)
        colour = scene.report.colour(next(iter(cells), None))
        box(painter, area, tinted(colour, 0.3), theme().text if is_marked else colour, 2.5 if is_marked else 1)
        for at, cell in enumerate(cells if len(cells) > 1 else ()):
            wide = (area.width() - 8) / len(cells)
            box(
                painter,
                QRectF(area.x() + 4 + at * wide, area.bottom() - 4, wide, 4),
                scene.report.colour(cell),
                radius=0,
            )
        font = self.font()
        inner = area.adjusted(3, 2, -3, -2)
        fitting = self.fontInfo().pixelSize() * inner.width() / max(1, self.fontMetrics().horizontalAdvance(name))
        font.setPixelSize(int(max(9, min(self.fontInfo().pixelSize(), fitting, inner.height() / 2))))
        painter.setFont(font)
        if inner.height() < 18:
            write(painter, inner, f"{name} {scene.briefly(cells)}", align=_CENTRE)
            return
        write(painter, inner.adjusted(0, 0, 0, -inner.height() / 2), name, align=_CENTRE)
        where = scene.heading(cells[0]) if len(cells) == 1 else scene.briefly(cells) or "no cell"
        write(painter, inner.adjusted(0, inner.height() / 2, 0, 0), where, align=_CENTRE, bold=bool(cells))

    def can_drag(self, spot: Spot) -> bool:
        return bool(self._scene and not any(cell.locations for cell in self._scene.cells))

    def drop(self, spot: Spot, point: QPointF) -> None:
        offset = point - self._origin
        digits = 2 - math.floor(math.log10(self._pitch))
        place = round(offset.x() / self._scale[0], digits), round(offset.y() / self._scale[1], digits)
        self.session.overruling.place(spot.choice.name, place)


class FloorPage(PicturePage):
    name = "Floor"
    icon = "M3 4h6v5H3zM15 6h6v5h-6zM7 15h6v5H7zM9 7l6 1M17 11l-4 6"
    sections = (_STAFFING,)

    def __init__(self, session: Session) -> None:
        legend = "Lines are trips; dashed ones cross between cells. Drag machines to their real places."
        super().__init__(session, FloorPicture(session), legend)
