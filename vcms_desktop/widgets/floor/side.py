"""One side of the floor: the units where they stand, in today's cells or the proposal's, under the arrows."""

from collections import defaultdict
from typing import NamedTuple

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter, QPainterPath, QTransform

from vcms_api import Floor, Place
from vcms_desktop.state.floor.flows import TODAYS_CELL, Flows
from vcms_desktop.state.floor.layout import HEADING, Layout
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.badges import draw_badge
from vcms_desktop.widgets.floor.arrows import HUB_RADIUS, draw_shaft, place_hubs
from vcms_desktop.widgets.floor.backdrop import Backdrop, draw_scale
from vcms_desktop.widgets.floor.labels import Label, Labels
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

# These are in pixels: the margin, the room below for the scale, and the largest unit.
_MARGIN, _SCALE_ROOM, _LARGEST_UNIT = 8, 18, 34
_FEW_CELLS = 12
"""The round badges of more cells than these find no room among the units, and get a rim around the floor."""
_DIMMED = 0.22
_DEPARTMENT = "department"


class Handle(NamedTuple):
    """What a spot moves when it is dragged: whole machines, or one unit of one."""

    machines: tuple[str, ...]
    unit: int | None = None


class FloorSide(Picture):
    can_zoom = True
    chosen = Signal(object, object)
    """With a choice or None, and the proposal's cell in which it was clicked."""
    moved = Signal(object, QPointF)
    """With a handle, and its step on the floor."""
    zoomed = Signal()

    def __init__(self, session: Session, name: str, labels: Labels, *, is_today: bool) -> None:
        super().__init__(session, name)
        self.is_today = is_today
        self.plan: Layout | None = None
        self.choice: Choice | None = None
        self.flows = Flows([], "")
        self.widest_arrow = 1.0
        self.most_trips = 1.0
        """The trips of the widest arrow on either side."""
        self.scale_unit: str | None = None
        """None where the places are made up, and so have no scale."""
        self.to_screen = QTransform()
        self._backdrop = Backdrop()
        self._font = QFont(self.font())
        self._tiles: list[Spot] = []
        self._labels: list[Label] = []
        self._fitter = labels
        self._ends: dict[str | Place, QPointF] = {}
        self._handles: list[tuple[Spot, Handle]] = []
        self._grip: tuple[Handle, QPointF] | None = None
        self._was_dragged = False

    def floor(self, scene: Scene) -> Floor:
        return scene.todays_floor if self.is_today else scene.floor

    def choice_of(self, cell: str) -> Choice:
        return Choice(TODAYS_CELL if self.is_today else "cell", cell)

    def set_zoom(self, zoom: float, around: QPointF | None = None) -> None:
        super().set_zoom(max(1.0, zoom), around)
        self.zoomed.emit()

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        assert self.plan
        bounds = self.plan.bounds
        is_crowded = len(scene.report.cells) > _FEW_CELLS
        margin = 2 * HUB_RADIUS + 4 if is_crowded else _MARGIN
        margins = QSizeF(2 * margin, 2 * margin + (0 if self.scale_unit is None else _SCALE_ROOM))
        inner = (room - margins).expandedTo(QSizeF(50, 50))
        scale = min(inner.width() / bounds.width(), inner.height() / bounds.height()) * self.zoom
        size = (bounds.size() * scale + margins).expandedTo(room)
        middle = QPointF(size.width() / 2, (size.height() - margins.height()) / 2 + margin)
        self.to_screen = QTransform(scale, 0, 0, scale, *(middle - bounds.center() * scale).toTuple())
        self._set_units(scene, self.plan)
        self._set_names(scene, self.plan)
        self.spots = [spot for spot, _ in self._handles]
        if self.flows.is_bundled:
            rim = QMarginsF(margin, margin, margin, margin) - 2
            self._set_hubs(scene, self.to_screen.mapRect(bounds) + rim, is_crowded=is_crowded)
        return size

    def _set_units(self, scene: Scene, plan: Layout) -> None:
        """Makes the spots of the units, and the points at which arrows end."""
        side = min(_LARGEST_UNIT, 0.9 * plan.pitch * self.to_screen.m11())
        self._handles = []
        together: dict[Place, list[QPointF]] = defaultdict(list)
        for machine, cells in self.floor(scene).units.items():
            for number, cell in enumerate(cells, 1):
                point = self.to_screen.map(plan.units[machine, number])
                area = QRectF(point.x() - side / 2, point.y() - side / 2, side, side)
                unit = number if len(cells) > 1 else None
                title = scene.report.badge(cell, today=self.is_today).title
                tip = f"{machine} #{number}: {title}" if unit else f"{machine}: {title}"
                self._handles.append((Spot(area, Choice("machine", machine), cell, tip), Handle((machine,), unit)))
                together[Place(machine, cell)].append(point)
        self._tiles = [spot for spot, _ in self._handles]
        self._ends = {place: points[len(points) // 2] for place, points in together.items()}

    def _set_names(self, scene: Scene, plan: Layout) -> None:
        """Makes the spots of the departments' and the machines' names."""
        taken = [spot.area for spot in self._tiles]
        size = int(max(8, min(12, 0.56 * plan.pitch * self.to_screen.m11())))
        for name, frame in plan.frames.items():
            area = self.to_screen.mapRect(frame)
            area.setHeight(max(size + 2, min(20, HEADING * plan.pitch * self.to_screen.m11())))
            self._handles.append((Spot(area, Choice(_DEPARTMENT, name)), Handle(tuple(plan.departments[name]))))
            taken.append(area.adjusted(0, 2, 0, 0))
        font = QFont(self.font())
        font.setPixelSize(size)
        self._labels, self._font = self._fitter.fit(self._wanted_labels(scene, plan), taken, font)
        for own in self._labels:
            self._handles.append((Spot(own.area, Choice("machine", own.machine)), Handle((own.machine,), own.unit)))

    def _wanted_labels(self, scene: Scene, plan: Layout) -> list[Label]:
        groups: dict[tuple[str, int | None], QRectF] = defaultdict(QRectF)
        for spot, ((machine,), unit) in self._handles[: len(self._tiles)]:
            groups[machine, unit if (machine, unit) in plan.places else None] |= spot.area
        return [
            Label(machine, unit, area, [*plan.names[machine], f"#{unit}"])
            if unit
            else Label(machine, None, area, plan.names[machine], scene.report.description("machine", machine))
            for (machine, unit), area in groups.items()
        ]

    def _set_hubs(self, scene: Scene, room: QRectF, *, is_crowded: bool) -> None:
        units = defaultdict(list)
        for spot in self._tiles:
            if spot.cell:
                units[spot.cell].append(spot.area.center())
        for cell, point in place_hubs(units, [spot.area for spot in self.spots], room, is_crowded=is_crowded).items():
            self._ends[cell] = point
            area = QRectF(point, point).adjusted(-HUB_RADIUS, -HUB_RADIUS, HUB_RADIUS, HUB_RADIUS)
            self.spots.append(
                Spot(area, self.choice_of(cell), cell, scene.report.badge(cell, today=self.is_today).title)
            )

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        assert self.plan
        box(painter, seen.adjusted(0.5, 0.5, -0.5, -0.5), theme().card, theme().line, radius=8)
        painter.setFont(self._font)
        ground = self.session.drawings.ground
        if ground:
            self._backdrop.draw(painter, ground.image, self.to_screen.mapRect(ground.area))
        for frame in self.plan.frames.values():
            box(painter, self.to_screen.mapRect(frame), None if ground else tinted(theme().faint, 0.07), theme().line)
        self._draw_units(painter, scene, seen)
        heads = self._draw_shafts(painter)
        self._draw_names(painter, seen)
        for head, colour in heads:  # no name may hide a direction
            painter.fillPath(head, colour)
        for spot in self.spots[len(self._handles) :]:
            draw_badge(painter, spot.area, scene.report.badge(spot.cell, today=self.is_today), theme().text, HUB_RADIUS)
        if self.scale_unit is not None:
            draw_scale(painter, seen.bottomLeft(), self.to_screen.m11(), self.scale_unit)
        if self.dragged and self._grip:
            handle, start = self._grip
            for spot, own in self._handles[: len(self._tiles)]:
                if own.machines[0] in handle.machines and handle.unit in (None, own.unit):
                    box(painter, spot.area.translated(self.pointer - start), theme().chosen, theme().accent, 2, 3)

    def _draw_units(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        lit = self.flows.lit
        for spot in (spot for spot in self._tiles if spot.area.intersects(seen)):
            painter.setOpacity(1 if lit is None or (spot.choice.name, spot.cell) in lit else _DIMMED)
            edge = theme().text if spot.choice == self.choice else ""
            if spot.cell:
                draw_badge(painter, spot.area, scene.report.badge(spot.cell, today=self.is_today), edge)
            else:
                box(painter, spot.area, tinted(theme().faint, 0.25), edge or theme().faint, 2 if edge else 1, 3)
        painter.setOpacity(1)

    def _draw_shafts(self, painter: QPainter) -> list[tuple[QPainterPath, QColor]]:
        heads = []
        clearance = HUB_RADIUS + 2 if self.flows.is_bundled else self._tiles[0].area.width() / 2
        for arrow in reversed(self.flows.arrows):
            if arrow.start in self._ends and arrow.end in self._ends:
                share = arrow.trips / self.most_trips
                colour = QColor(theme().bad if arrow.is_crossing else theme().text)
                colour.setAlphaF(0.4 + 0.35 * share)
                width = 1 + share * self.widest_arrow
                way = QLineF(self._ends[arrow.start], self._ends[arrow.end])
                head = draw_shaft(painter, way, width, colour, clearance=clearance, is_dashed=arrow.is_crossing)
                heads.append((head, colour))
        return heads

    def _draw_names(self, painter: QPainter, seen: QRectF) -> None:
        paper = QColor(theme().card)
        paper.setAlphaF(0.7)
        for label in (label for label in self._labels if label.area.intersects(seen)):
            box(painter, label.area, paper, radius=2)
            height = label.area.height() / len(label.lines)
            for at, line in enumerate(label.lines):
                area = QRectF(label.area.x(), label.area.y() + at * height - 2, label.area.width(), height + 4)
                write(painter, area, line, align=Qt.AlignmentFlag.AlignCenter)
        for spot in (spot for spot in self.spots if spot.choice.kind == _DEPARTMENT):
            wide = 1.2 * painter.fontMetrics().horizontalAdvance(spot.choice.name)
            area = spot.area.adjusted(3, 0, max(0, wide - spot.area.width() + 3), 0)
            write(painter, area, spot.choice.name, theme().faint, bold=True)

    def click(self, spot: Spot | None) -> None:
        self._current = spot
        if not self._was_dragged:
            choice = spot.choice if spot and spot.choice.kind != _DEPARTMENT else None
            self.chosen.emit(choice, spot.cell if spot and not self.is_today else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = self.corner + event.position()
        pressed = self.spot_at(point)
        self._grip = next(((handle, point) for spot, handle in self._handles if spot is pressed), None)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A drag selects nothing, so that the floor stays lit while it is being arranged."""
        self._was_dragged = self.dragged is not None
        super().mouseReleaseEvent(event)
        self._was_dragged = False

    def can_drag(self, spot: Spot) -> bool:
        return bool(self._grip and self._scene and not any(cell.locations for cell in self._scene.cells))

    def drop(self, spot: Spot, point: QPointF) -> None:
        if self._grip:
            handle, start = self._grip
            self.moved.emit(handle, (point - start) / self.to_screen.m11())
