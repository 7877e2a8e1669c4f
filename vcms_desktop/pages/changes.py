"""Who is in which cell from period to period, for those that change."""

from collections import defaultdict

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from vcms_api import Shop
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_CENTRE = Qt.AlignmentFlag.AlignCenter


def _periods(shop: Shop) -> list[str | None]:
    """Gives the period of each column. None stands for today's cells, if the shop has any."""
    return [None, *shop.period_names] if shop.cells else [*shop.period_names]


class ChangesPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Changes of cell")
        self._line = self.fontMetrics().height() + 12
        self._left = 0.0
        self._step = 0.0

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        shop = scene.report.shop
        measure = self.fontMetrics().horizontalAdvance
        movers = sorted(
            dict.fromkeys(Choice(own.kind, own.name) for own in scene.report.summary.changes), key=lambda own: own.kind
        )
        columns = len(_periods(shop))
        self._left = min(320, max((measure(own.name) for own in movers), default=0) + measure("machine") + 50)
        self._step = min(
            170, max(max(map(measure, shop.period_names)) + 18, 64, (room.width() - self._left - 14) / columns)
        )
        width = self._left + columns * self._step
        self.spots = [
            Spot(QRectF(8, (at + 1) * self._line, width - 4, self._line), own) for at, own in enumerate(movers)
        ]
        return QSizeF(width + 14 if movers else room.width(), (len(movers) + 1) * self._line + 12)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not self.spots:
            write(painter, QRectF(16, 6, 600, self._line), "Nobody changes cell.", theme().faint)
            return
        shop = scene.report.shop
        today = defaultdict(list)
        for row in shop.cells:
            today[row.kind, row.name].append(row.cell)
        titles_today = {row.cell: row.title for row in shop.cells if row.title}
        periods = _periods(shop)
        changed = {(own.kind, own.name, own.period) for own in scene.report.summary.changes}
        for at, period in enumerate(periods):
            area = QRectF(self._left + at * self._step, 0, self._step, self._line)
            write(
                painter,
                area,
                period or "Today",
                theme().text if period == scene.period else theme().faint,
                _CENTRE,
                bold=period == scene.period,
            )
        for spot in (spot for spot in self.spots if spot.area.intersects(seen)):
            if spot.choice == self.results.choice:
                box(painter, spot.area, theme().chosen)
            kind = self.fontMetrics().horizontalAdvance("machine") + 22
            write(painter, spot.area.adjusted(8, 0, 0, 0), spot.choice.kind, theme().faint)
            write(painter, QRectF(8 + kind, spot.area.y(), self._left - kind - 14, self._line), spot.choice.name)
            for at, period in enumerate(periods):
                cells = today[spot.choice] if period is None else scene.memberships.get(spot.choice, {}).get(period, [])
                area = QRectF(self._left + at * self._step + 2, spot.area.y() + 3, self._step - 4, self._line - 6)
                is_new = (*spot.choice, period) in changed
                colour = scene.report.colour(cells[0] if len(cells) == 1 else None)
                box(painter, area, tinted(colour, 0.5 if is_new else 0.16), colour if is_new else "")
                if period is None:
                    text = ", ".join(titles_today.get(cell, cell) for cell in cells) or "–"
                else:
                    text = scene.briefly(cells) or "–"
                write(painter, area, f"→ {text}" if is_new else text, align=_CENTRE, bold=is_new)


class ChangesPage(PicturePage):
    name = "Changes"
    icon = "M4 8h15l-4-4M20 16H5l4 4"

    def __init__(self, session: Session) -> None:
        legend = "The cell of each machine and person that changes. An arrow marks the change."
        super().__init__(session, ChangesPicture(session), legend)
