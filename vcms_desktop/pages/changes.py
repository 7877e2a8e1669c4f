"""A list of who goes from which cell to which, period by period."""

from collections import Counter, defaultdict
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from vcms_api import Badge, Report, natural_key
from vcms_desktop.pages.page import Need
from vcms_desktop.pages.picture_page import PicturePage
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.badges import BADGE_WIDTH, beside_tag, draw_titled
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme

_MARGIN, _ARROW = 14, 40
_KINDS = {"machine": ("machine", "machines"), "worker": ("person", "people")}


def _heading(report: Report, period: str) -> str:
    counts: Counter[str] = Counter()
    for change in (change for change in report.summary.changes if change.period == period):
        counts[change.kind] += change.count
    told = [f"{number:,} {_KINDS[kind][0 if number == 1 else 1]}" for kind, number in sorted(counts.items())]
    when = f"From today to {period}" if period == report.shop.period_names[0] else f"At the start of {period}"
    return f"{when}: {' and '.join(told) or 'nobody'} {'change' if counts.total() > 1 else 'changes'} cell"


def _renamed(report: Report) -> list[str]:
    """Gives today's cells that go on under another title. The plan counts no change for those who stay in them."""
    today = dict.fromkeys(row.cell for row in report.shop.cells)
    return [
        cell for cell in today if cell in report.cells and report.badge(cell, today=True).title != report.title(cell)
    ]


class _Way(NamedTuple):
    """One line of the list."""

    choice: Choice
    who: str
    about: str
    leaves: Badge
    joins: Badge


def _ways(report: Report, period: str) -> dict[str, list[_Way]]:
    """Gives the lines of a period, by the cell that they lead to."""
    is_first = period == report.shop.period_names[0]
    changes = (change for change in report.summary.changes if change.period == period)
    ways = defaultdict(list)
    for own in sorted(changes, key=lambda own: (own.kind, natural_key(own.name))):
        which = f"×{own.count}" if own.count > 1 else ""
        if own.kind == "machine":
            which = report.unit_numbers(own.name, own.numbers)
        about = report.description(own.kind, own.name) or _KINDS[own.kind][0 if own.count == 1 else 1]
        badges = report.badge(own.leaves, today=is_first), report.badge(own.joins)
        ways[own.joins].append(_Way(Choice(own.kind, own.name), f"{own.name} {which}".strip(), about, *badges))
    for cell in _renamed(report) if is_first else ():
        badges = report.badge(cell, today=True), report.badge(cell)
        ways[cell].append(_Way(Choice("cell", cell), "All who are not listed", "the cell is renamed", *badges))
    return {cell: ways[cell] for cell in sorted(ways, key=natural_key)}


class ChangesPicture(Picture):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Changes of cell")
        self._line = self.fontMetrics().height() + 8
        self._headings: list[tuple[QRectF, str]] = []
        self._cards: list[QRectF] = []
        self._ways: list[_Way] = []
        self._widths = (0.0, 0.0)

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        periods = {period: _ways(scene.report, period) for period in scene.report.shop.period_names}
        self._ways = [way for cells in periods.values() for ways in cells.values() for way in ways]
        measure = self.fontMetrics().horizontalAdvance
        titles = {beside_tag(badge) for way in self._ways for badge in (way.leaves, way.joins)}
        cells = min(room.width() / 3, max(map(measure, titles), default=0) + BADGE_WIDTH + 8)
        others = 2 * cells + _ARROW + 24
        names = max(map(measure, {f"{way.who}    {way.about}" for way in self._ways}), default=0) + 40
        self._widths = min(names, room.width() - _MARGIN - others), cells
        width = self._widths[0] + others
        self._headings, self._cards = [], []
        top = 4.0
        for period in (period for period in periods if periods[period]):
            self._headings.append((QRectF(_MARGIN, top, room.width(), self._line), _heading(scene.report, period)))
            top += self._line + 4
            for cell, ways in periods[period].items():
                self._cards.append(QRectF(_MARGIN, top, width, len(ways) * self._line + 8))
                for at, way in enumerate(ways):
                    area = QRectF(_MARGIN + 4, top + 4 + at * self._line, width - 8, self._line)
                    self.spots.append(Spot(area, way.choice, cell, way.who))
                top = self._cards[-1].bottom() + 6
            top += 8
        return QSizeF(room.width(), top + self._line)

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not self.spots:
            text = "Nobody changes cell."
            if not scene.report.shop.cells:
                text = "The shop has no cells today. Once the plan's are there, nobody changes cell."
            write(painter, QRectF(_MARGIN, 4, self.extent.width(), self._line), text, bold=True)
        for area, text in self._headings:
            write(painter, area, text, bold=True)
        for card in (card for card in self._cards if card.intersects(seen)):
            box(painter, card, theme().card, theme().line, radius=8)
        for spot, way in zip(self.spots, self._ways, strict=True):
            if spot.area.intersects(seen):
                self._draw_way(painter, spot.area, way)

    def _draw_way(self, painter: QPainter, area: QRectF, way: _Way) -> None:
        if way.choice == self.results.choice:
            box(painter, area, theme().chosen)
        names, cells = self._widths
        who = QRectF(area.x() + 8, area.y(), names - 8, self._line)
        write(painter, who, way.who)
        about = who.adjusted(self.fontMetrics().horizontalAdvance(way.who) + 10, 0, 0, 0)
        write(painter, about, way.about, theme().faint)
        leaves = QRectF(who.right() + 8, area.y(), cells, self._line)
        draw_titled(painter, leaves, way.leaves)
        write(painter, QRectF(leaves.right(), area.y(), _ARROW, self._line), "→", align=Qt.AlignmentFlag.AlignCenter)
        draw_titled(painter, leaves.translated(cells + _ARROW, 0), way.joins)


class ChangesPage(PicturePage):
    name = "Changes"
    needs = Need.CHANGES
    icon = "M4 8h15l-4-4M20 16H5l4 4"

    def __init__(self, session: Session) -> None:
        legend = "Who leaves which cell, and joins which. Machines stay where they stand."
        super().__init__(session, ChangesPicture(session), legend)
