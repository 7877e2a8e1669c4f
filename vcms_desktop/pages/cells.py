"""A card for each cell, with its machines. Its people and parts are folded. All can be dragged to another cell."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter

from vcms_api import Share, shown
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.badges import BADGE_WIDTH, beside_tag, draw_badge
from vcms_desktop.widgets.board_layout import FOLD, PAD, Board, Opened
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_STRENGTH = {"machine": 0.28, "worker": 0.12, "part": 0.0}
"""How strongly each kind of chip is tinted with its cell's colour."""


class CellsPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Cells")
        self._opened: Opened | None = None
        self._board: Board | None = None

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        if self._opened and self._opened.cell not in scene.report.cells:
            self._opened = None
        self._board = Board(scene, self.session.overruling.pins(), self._opened, self.font(), room)
        self.spots = [*self._board.cards, *self._board.chips]
        return QSizeF(room.width(), self._board.height)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        board = self._board
        if not board or not self.spots:
            write(painter, QRectF(16, 10, 600, 24), "This plan has no cells.", theme().faint)
            return
        painter.setFont(board.font)
        if board.drawer and self._opened:
            box(painter, board.drawer, theme().card, scene.report.colour(self._opened.cell), 2, 8)
        target = self.dragged and self.spot_at(self.pointer)
        for spot in (spot for spot in self.spots if spot.area.intersects(seen)):
            if spot.choice.kind == "cell":
                self._draw_card(painter, scene, board, spot, is_target=bool(target and target.cell == spot.cell))
            else:
                self._draw_chip(painter, scene, spot, spot.area)
        for area, text in board.captions:
            write(painter, area, text, theme().faint)
        if self.dragged:
            self._draw_chip(
                painter, scene, self.dragged, QRectF(self.pointer + QPointF(-12, -10), self.dragged.area.size())
            )

    def _draw_card(self, painter: QPainter, scene: Scene, board: Board, spot: Spot, *, is_target: bool) -> None:
        is_marked = is_target or spot.choice == self.results.choice
        badge, line = scene.report.badge(spot.cell), painter.fontMetrics().height()
        box(painter, spot.area, theme().card, theme().accent if is_marked else theme().line, 2 if is_marked else 1, 8)
        draw_badge(painter, QRectF(spot.area.x() + PAD, spot.area.y() + PAD, BADGE_WIDTH - 3, BADGE_WIDTH - 3), badge)
        head = spot.area.adjusted(PAD + BADGE_WIDTH + 2, PAD, -PAD + 2, 0)
        head.setHeight(line * board.title_lines(spot.area.width()))
        font = painter.font()
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(QColor(theme().text))
        used = painter.boundingRect(head, Qt.TextFlag.TextWordWrap, beside_tag(badge)).intersected(head)
        painter.drawText(head, Qt.TextFlag.TextWordWrap, beside_tag(badge))
        cell = next((cell for cell in scene.cells if cell.name == spot.cell), None)
        load = "Empty" if cell is None else ""
        if cell and cell.hours:
            load = f"{cell.hours:,.0f} h"
            if cell.utilisation is not None:
                load += f" · {shown(Share(cell.utilisation))}"
        write(painter, QRectF(head.x(), used.bottom(), head.width(), line), load, theme().faint)

    def _draw_chip(self, painter: QPainter, scene: Scene, spot: Spot, area: QRectF) -> None:
        kind = spot.choice.kind
        if kind.startswith(FOLD):
            write(painter, area, spot.tip, theme().accent, Qt.AlignmentFlag.AlignCenter)
            return
        colour = scene.report.colour(spot.cell)
        is_chosen = spot.choice == self.results.choice
        edge = theme().line if kind == "part" else tinted(colour, 0.55).name()
        radius = area.height() / 2 if kind == "worker" else 4
        box(
            painter,
            area,
            tinted(colour, _STRENGTH[kind]),
            theme().text if is_chosen else edge,
            2 if is_chosen else 1,
            radius,
        )
        write(painter, area.adjusted(2, 0, -2, 0), spot.tip, align=Qt.AlignmentFlag.AlignCenter)

    def reveal(self) -> None:
        """Opens the list that holds what is selected, if that is folded away."""
        choice, cells = self.results.choice, self.results.chosen_cells()
        if choice and cells and self.isVisible() and all(own.choice != choice for own in self.spots):
            self._opened = Opened(choice.kind, cells[0])
            self.put()
        super().reveal()

    def click(self, spot: Spot | None) -> None:
        if spot and spot.choice.kind.startswith(FOLD):
            wanted = Opened(spot.choice.kind.removeprefix(FOLD), spot.choice.name)
            self._opened = None if wanted == self._opened else wanted
            self.put()
        else:
            super().click(spot)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys pass over the folds, so Enter opens the selected cell's people, then its parts."""
        choice = self.results.choice
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and choice and choice.kind == "cell":
            lists = [None, *(Opened(kind, choice.name) for kind in ("worker", "part", "machine")), None]
            self._opened = lists[lists.index(self._opened) + 1 if self._opened in lists else 1]
            self.put()
        else:
            super().keyPressEvent(event)

    def can_step_on(self, spot: Spot) -> bool:
        return not spot.choice.kind.startswith(FOLD)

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
