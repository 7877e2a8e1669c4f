"""Draws a load map. Its names and its headings stay in sight while it scrolls."""

import math

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QPainter

from vcms_api import LoadMap, LoadRow, Report, Share, shown
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.badges import BADGE_WIDTH, draw_badge
from vcms_desktop.widgets.picture import Picture, Spot, box, write
from vcms_desktop.widgets.theme import theme, tinted

_OVERLOADED = 1.005
"""A share above this reads as more than 100% once it is rounded."""
_MARGIN, _WIDEST_FIELD = 14, 130
_CENTRE = Qt.AlignmentFlag.AlignCenter


class HeatMap(Picture):
    opened = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Loads")
        self.load_map: LoadMap | None = None
        self.rows: list[LoadRow] = []
        self.column: int | None = None
        """The column that was clicked, or None for a whole row."""
        self._report: Report | None = None
        self._row: tuple[str, str | None] | None = None
        self._line = self.fontMetrics().height() + 7
        self._top = 2 * self._line - 6
        self._left = self._step = 0.0
        self._descriptions: dict[str, str] = {}

    def show_map(self, scene: Scene, report: Report, load_map: LoadMap) -> None:
        """Shows the loads of a report, which may be that of a schedule."""
        if load_map is not self.load_map:
            if not self.load_map or load_map.columns != self.load_map.columns:
                self.column = None
            self.load_map, self.rows, self._report = load_map, load_map.rows, report
            self._descriptions = {row.name: report.description(row.kind, row.name) or "" for row in self.rows}
        self.put(scene)

    @property
    def row(self) -> LoadRow | None:
        """The row of what is selected: the one that was clicked, if it has several."""
        own = [row for row in self.rows if (row.kind, row.name) == self.results.choice]
        return next((row for row in own if (row.name, row.cell) == self._row), own[0] if own else None)

    def arrange(self, scene: Scene, room: QSizeF) -> QSizeF:
        if not self.load_map or not self.rows:
            return room
        measure, columns = self.fontMetrics().horizontalAdvance, self.load_map.columns
        least = max(measure("999%") + 10, *(measure(_lines(own.title)[1]) + 12 for own in columns))
        names = max(measure(name) for name in self._descriptions) + _MARGIN + 12
        if any(row.cell for row in self.rows):
            names += BADGE_WIDTH
        described = names + max(map(measure, self._descriptions.values())) + 8
        has_room = described + least * len(columns) < room.width()
        self._left = min(room.width() / 2, described if has_room else names)
        self._step = min(max(_WIDEST_FIELD, least), max(least, (room.width() - self._left - 2) / len(columns)))
        fields = []
        for at, row in enumerate(self.rows):
            top, choice = self._top + at * self._line, Choice(row.kind, row.name)
            self.spots.append(Spot(QRectF(0, top, self._left, self._line), choice, row.cell))
            for column in range(len(columns)):
                area = QRectF(self._left + column * self._step, top, self._step, self._line)
                fields.append(Spot(area, choice, row.cell))
        self.spots += fields
        return QSizeF(self._left + len(columns) * self._step, self._top + len(self.rows) * self._line + 6)

    def spot_at(self, point: QPointF) -> Spot | None:
        inside = point - self.corner
        if inside.y() < self._top:
            return None
        return super().spot_at(QPointF(1, point.y()) if inside.x() < self._left else point)

    def _field_of(self, spot: Spot) -> tuple[LoadRow, int | None]:
        row = self.rows[round((spot.area.y() - self._top) / self._line)]
        return row, round((spot.area.x() - self._left) / self._step) if spot.area.x() else None

    def tip_of(self, spot: Spot) -> str:
        row, column = self._field_of(spot)
        return (
            f"{self.load_map.orders(row, column).title}\n{self._descriptions[row.name]}".strip()
            if self.load_map
            else ""
        )

    def click(self, spot: Spot | None) -> None:
        if spot:
            row, self.column = self._field_of(spot)
            self._row = row.name, row.cell
        super().click(spot)
        self.viewport().update()
        self.opened.emit()

    def draw(self, painter: QPainter, scene: Scene, seen: QRectF) -> None:
        if not self.load_map or not self.rows:
            text = "This plan has no such hours." if self.load_map else "Adding up the hours…"
            write(painter, QRectF(_MARGIN, 10, 600, self._line), text, theme().faint)
            return
        chosen = self.row
        first = max(0, int((seen.top() - self._top) / self._line))
        columns = range(int(seen.left() / self._step), len(self.load_map.columns))
        columns = columns[: math.ceil(seen.width() / self._step) + 1]
        for at, row in enumerate(self.rows[first : math.ceil(seen.bottom() / self._line)], first):
            top = self._top + at * self._line
            for column in columns:
                area = QRectF(self._left + column * self._step, top, self._step, self._line).adjusted(1, 1, -1, -1)
                _draw_field(painter, area, row, column, is_chosen=row is chosen and column == self.column)
            self._draw_name(painter, QRectF(seen.left(), top, self._left, self._line), row, is_chosen=row is chosen)
        painter.fillRect(QRectF(seen.left(), seen.top(), seen.width(), self._top), QColor(theme().window))
        year = None
        for column in columns:
            heading = self.load_map.columns[column]
            above, title = _lines(heading.title)
            area = QRectF(self._left + column * self._step, seen.top(), self._step, self._top / 2)
            if area.center().x() > seen.left() + self._left:
                write(painter, area, above if above != year else "", theme().faint, _CENTRE)
                is_now = heading.period == scene.period
                colour = theme().text if is_now else theme().faint
                write(painter, area.translated(0, self._top / 2), title, colour, _CENTRE, bold=is_now)
                year = above

    def _draw_name(self, painter: QPainter, area: QRectF, row: LoadRow, *, is_chosen: bool) -> None:
        painter.fillRect(area, QColor(theme().chosen if is_chosen else theme().window))
        area = area.adjusted(_MARGIN, 0, -4, 0)
        if row.cell and self._report:
            draw_badge(painter, QRectF(area.x(), area.y() + 3, 20, area.height() - 6), self._report.badge(row.cell))
            area.setLeft(area.left() + BADGE_WIDTH)
        write(painter, area, row.name)
        area.setLeft(area.left() + self.fontMetrics().horizontalAdvance(row.name) + 8)
        if self.fontMetrics().horizontalAdvance(self._descriptions[row.name]) <= area.width():
            write(painter, area, self._descriptions[row.name], theme().faint)


def _lines(title: str) -> tuple[str, str]:
    """Parts a week's year from its number, so that many weeks fit side by side."""
    year, _, week = title.partition("-W")
    return (year, f"W{week}") if week else ("", title)


def _draw_field(painter: QPainter, area: QRectF, row: LoadRow, column: int, *, is_chosen: bool) -> None:
    """The fuller, the bluer. An overload is red, and bold for those who cannot tell red."""
    share, hours = row.utilisation(column), row.hours[column]
    is_over = share is not None and share > _OVERLOADED
    if share is None:
        fill, text = QColor(theme().card), f"{hours:,.0f} h" if hours else ""
        if not row.regular[column]:
            fill, text = tinted(theme().faint, 0.15), "–"
    elif is_over:
        fill = tinted(theme().bad, min(0.55, 0.3 + 0.3 * (share - 1)))
        text = f"{hours:,.0f} h" if share == math.inf else f"{share:.0%}"
    else:
        fill, text = tinted(theme().accent, 0.5 * share**2 + 0.06 * bool(hours)), shown(Share(round(share, 2)))
    box(painter, area, fill, theme().text if is_chosen else "", 2, 3)
    write(painter, area.adjusted(-6, 0, 6, 0), text if text != "0%" or hours else "", align=_CENTRE, bold=is_over)
