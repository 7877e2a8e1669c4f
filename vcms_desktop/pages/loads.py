"""The hours of each machine and worker against what they have, the fullest first."""

import math

from PySide6.QtCore import QLineF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPen

from vcms_api import Load, Share, shown
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.grid_view import RIGHT
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_KINDS = {"machine": "Machines", "worker": "People"}
_OVERLOADED = 1.005
"""A share above this reads as more than 100% once it is rounded."""
_FULL = 0.8
"""The share of a bar's length that stands for the regular hours."""


def _share(load: Load) -> float | None:
    return load.hours / load.regular if 0 < load.regular < math.inf else None


def _figures(load: Load) -> str:
    hours = shown(round(load.hours, 0 if load.hours >= 10 else 1))
    share = _share(load)
    return f"{hours} h" if share is None else f"{hours} h · {shown(Share(share))}"


class LoadsPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Loads")
        self._loads: list[Load] = []
        self._cards: dict[str, QRectF] = {}
        self._line = self.fontMetrics().height() + 8

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        kinds = [kind for kind in _KINDS if any(load.kind == kind for load in scene.loads)]
        width = (room.width() - 12) / (len(kinds) or 1) - 12
        self._loads = []
        self._cards = {}
        for at, kind in enumerate(kinds):
            own = sorted(
                (load for load in scene.loads if load.kind == kind),
                key=lambda load: (-(_share(load) or 0), -load.hours),
            )
            card = self._cards[kind] = QRectF(12 + at * (width + 12), 6, width, (len(own) + 1) * self._line + 20)
            for number, load in enumerate(own, 1):
                area = QRectF(card.x() + 6, card.y() + 12 + number * self._line, width - 12, self._line)
                text = f"{load.name}: {shown(load.hours)} h"
                if load.regular < math.inf:
                    text += f" of {shown(load.regular)} regular, {shown(load.limit)} at most"
                self.spots.append(Spot(area, Choice(kind, load.name), load.cell, text))
            self._loads += own
        return QSizeF(room.width(), max((card.bottom() for card in self._cards.values()), default=0) + 12)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not self._loads:
            write(painter, QRectF(16, 10, 600, self._line), "This plan has no hours in this period.", theme().faint)
        for kind, card in self._cards.items():
            box(painter, card, theme().card, theme().line, radius=8)
            write(painter, QRectF(card.x() + 12, card.y() + 8, card.width(), self._line), _KINDS[kind], bold=True)
        most = max((load.hours for load in self._loads), default=0) or 1
        measure = self.fontMetrics().horizontalAdvance
        names = max(map(measure, {load.name for load in self._loads}), default=0) + 16
        cells = min(140, max(map(measure, scene.report.titles.values()), default=0) + 14)
        for spot, load in zip(self.spots, self._loads, strict=True):
            if spot.area.intersects(seen):
                self._draw_load(
                    painter,
                    scene,
                    spot,
                    load,
                    most,
                    (min(names, spot.area.width() * 0.42), cells),
                )

    def _draw_load(
        self, painter: QPainter, scene: Scene, spot: Spot, load: Load, most: float, widths: tuple[float, float]
    ) -> None:
        area = spot.area
        colour = scene.report.colour(load.cell)
        share = _share(load)
        if spot.choice == self.results.choice:
            box(painter, area, theme().chosen)
        is_over = share is not None and share > _OVERLOADED
        write(painter, QRectF(area.x() + 6, area.y(), widths[0] - 10, area.height()), load.name)
        write(
            painter,
            QRectF(area.x() + widths[0], area.y(), widths[1] - 6, area.height()),
            scene.report.title(load.cell) if load.cell else "–",
            theme().faint,
            RIGHT,
        )
        write(
            painter,
            area.adjusted(0, 0, -6, 0),
            _figures(load),
            theme().bad if is_over else theme().text,
            RIGHT,
            bold=is_over,
        )
        bar = area.adjusted(sum(widths), 6, -self.fontMetrics().horizontalAdvance("9,999 h · 100%") - 14, -6)
        regular = bar.width() * _FULL
        if share is not None:
            box(painter, QRectF(bar.x(), bar.y(), regular, bar.height()), tinted(theme().faint, 0.16), radius=2)
        length = regular * (load.hours / most if share is None else min(share, 1 / _FULL))
        box(
            painter,
            QRectF(bar.x(), bar.y(), length, bar.height()),
            tinted(colour, 0.45 if share is None else 1),
            radius=2,
        )
        if share is not None:
            painter.setPen(QPen(QColor(theme().text), 1.2))
            painter.drawLine(QLineF(bar.x() + regular, bar.top() - 3, bar.x() + regular, bar.bottom() + 3))


class LoadsPage(PicturePage):
    name = "Loads"
    icon = "M4 4v16M4 7h12M4 12h16M4 17h8"

    def __init__(self, session: Session) -> None:
        legend = "Name, cell and hours. The stroke marks the regular hours; a pale bar has no limit."
        super().__init__(session, LoadsPicture(session), legend)
