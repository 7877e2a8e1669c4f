"""A card for each cell, with its machines, people and part family. They can be dragged to another."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from vcms_api import Share, shown
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.grid_view import RIGHT
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

# The first three are in pixels: between cards, inside a card's edge, and the least width of a card.
_GAP = 12
_PAD = 10
_NARROWEST = 228
_FEW_PARTS = 16
"""A card shows this many parts until it is opened, so that one large family does not push the others out of sight."""
_STRENGTH = {"machine": 0.28, "worker": 0.12, "part": 0.0}
"""How strongly each kind of chip is tinted with its cell's colour."""
_MORE = "more"
"""The kind of the chip that opens and closes a card's list of parts."""


class CellsPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Cells")
        self._opened: set[str] = set()
        self._captions: list[tuple[QRectF, str]] = []
        self._pins: set[tuple[str, str, str]] = set()
        self._line = self.fontMetrics().height() + 8

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        self._captions = []
        self._pins = self.session.overruling.pins()
        cells = {cell.name: cell for cell in scene.cells}
        cards = []
        across = max(1, min(len(scene.report.cells), int((room.width() - _GAP) // (_NARROWEST + _GAP))))
        width = min(560, (room.width() - _GAP) / across - _GAP)
        top = 6.0
        for first in range(0, len(scene.report.cells), across):
            areas = {}
            for at, name in enumerate(scene.report.cells[first : first + across]):
                area = areas[name] = QRectF(_GAP + at * (width + _GAP), top, width, self._line + 20)
                cell = cells.get(name)
                if cell:
                    numbers = {own: scene.report.unit_numbers(own, units) for own, units in cell.units.items()}
                    self._group(area, name, "machine", "Machines", cell.machines, numbers)
                    self._group(area, name, "worker", "People", cell.workers)
                    self._group(area, name, "part", "Parts", dict.fromkeys(cell.parts, 1))
                area.setHeight(max(area.height(), 4 * self._line))
            height = max(area.height() for area in areas.values()) + _PAD / 2
            cards += [
                Spot(QRectF(a.x(), top, width, height), Choice("cell", n), n, scene.heading(n))
                for n, a in areas.items()
            ]
            top += height + _GAP
        loose = {place.name: 1 for place in scene.matrix.machines if place.cell is None}
        if loose:
            area = QRectF(_GAP - _PAD, top, room.width() - _GAP, 0)
            self._group(
                area,
                None,
                "machine",
                "Shared and outside, in no cell",
                loose,
            )
            top = area.bottom() + _GAP
        self.spots[:0] = cards
        return QSizeF(room.width(), top)

    def _group(
        self,
        card: QRectF,
        cell: str | None,
        kind: str,
        caption: str,
        members: Mapping[str, int],
        numbers: Mapping[str, str] | None = None,
    ) -> None:
        """Makes the card longer by a caption and its chips. `numbers` says which units of each machine are here."""
        if not members:
            return
        left = card.x() + _PAD
        width = card.width() - 2 * _PAD
        top = card.bottom()
        self._captions.append((QRectF(left, top, width, self._line), f"{caption} · {sum(members.values()):,}"))
        names = list(members)
        is_long = kind == "part" and len(names) > _FEW_PARTS + 1
        if is_long:
            kept = (
                name
                for name in names[_FEW_PARTS:]
                if self.results.choice == (kind, name) or (kind, name, cell) in self._pins
            )
            names = names if cell in self._opened else [*names[:_FEW_PARTS], *kept]
        chips = []
        for name in names:
            text = f"◆ {name}" if (kind, name, cell) in self._pins else name
            if numbers and numbers[name]:
                text += f" {numbers[name]}"
            elif members[name] > 1:
                text += f" ×{members[name]}"
            chips.append((Choice(kind, name), text))
        if is_long:
            chips.append(
                (Choice(_MORE, cell or ""), "Fewer" if cell in self._opened else f"{len(members) - len(names):,} more")
            )
        x = left
        top = top + self._line
        for choice, text in chips:
            wide = min(width, self.fontMetrics().horizontalAdvance(text) + 16)
            if x + wide > left + width:
                x = left
                top = top + self._line + 4
            self.spots.append(Spot(QRectF(x, top, wide, self._line), choice, cell, text))
            x += wide + 4
        card.setBottom(top + self._line + 6)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not self.spots:
            write(painter, QRectF(16, 10, 600, self._line), "This plan has no cells.", theme().faint)
        target = self.dragged and self.spot_at(self.pointer)
        for spot in (spot for spot in self.spots if spot.area.intersects(seen)):
            if spot.choice.kind == "cell":
                self._draw_card(painter, scene, spot, is_target=bool(target and target.cell == spot.cell))
            else:
                self._draw_chip(painter, scene, spot, spot.area)
        for area, text in self._captions:
            write(painter, area, text, theme().faint)
        if self.dragged:
            self._draw_chip(
                painter, scene, self.dragged, QRectF(self.pointer + QPointF(-12, -10), self.dragged.area.size())
            )

    def _draw_card(self, painter: QPainter, scene: Scene, spot: Spot, *, is_target: bool) -> None:
        is_marked = is_target or spot.choice == self.results.choice
        colour = scene.report.colour(spot.cell)
        box(painter, spot.area, theme().card, theme().accent if is_marked else theme().line, 2 if is_marked else 1, 8)
        box(painter, QRectF(spot.area.x() + _PAD, spot.area.y() + 12, 14, self._line - 4), colour, radius=3)
        head = QRectF(spot.area.x() + _PAD + 22, spot.area.y() + 10, spot.area.width() - 2 * _PAD - 22, self._line)
        cell = next((cell for cell in scene.cells if cell.name == spot.cell), None)
        load = "Empty" if cell is None else ""
        if cell and cell.hours:
            load = f"{cell.hours:,.0f} h"
            if cell.utilisation is not None:
                load += f" · {shown(Share(cell.utilisation))}"
        write(painter, head, load, theme().faint, RIGHT)
        write(painter, head.adjusted(0, 0, -self.fontMetrics().horizontalAdvance(load) - 6, 0), spot.tip, bold=True)

    def _draw_chip(self, painter: QPainter, scene: Scene, spot: Spot, area: QRectF) -> None:
        kind = spot.choice.kind
        colour = scene.report.colour(spot.cell)
        is_chosen = spot.choice == self.results.choice
        if kind != _MORE:
            edge = theme().line if kind == "part" else tinted(colour, 0.55).name()
            if is_chosen:
                edge = theme().text
            box(
                painter,
                area,
                tinted(colour, _STRENGTH[kind]),
                edge,
                2 if is_chosen else 1,
                area.height() / 2 if kind == "worker" else 4,
            )
        write(
            painter,
            area.adjusted(6, 0, -6, 0),
            spot.tip,
            theme().accent if kind == _MORE else theme().text,
            Qt.AlignmentFlag.AlignCenter,
        )

    def reveal(self) -> None:
        choice = self.results.choice
        if choice and choice.kind == "part" and all(own.choice != choice for own in self.spots):
            self.put()
        super().reveal()

    def click(self, spot: Spot | None) -> None:
        if spot and spot.choice.kind == _MORE:
            self._opened ^= {spot.choice.name}
            self.put()
        else:
            super().click(spot)

    def can_drag(self, spot: Spot) -> bool:
        return spot.choice.kind in _STRENGTH and spot.cell is not None and self.session.overruling.can_move

    def drop(self, spot: Spot, point: QPointF) -> None:
        target = self.spot_at(point)
        if target and target.cell not in (None, spot.cell):
            self.session.overruling.move(spot.choice, str(target.cell), spot.cell)


class CellsPage(PicturePage):
    name = "Cells"
    icon = "M3 5h5v14H3zM10 5h5v9h-5zM17 5h4v12h-4z"

    def __init__(self, session: Session) -> None:
        legend = (
            "Drag a machine, a person or a part to another cell to see what that costs. "
            "Click a cell to rename it. ◆ marks a pin."
        )
        super().__init__(session, CellsPicture(session), legend)
