"""Paints one frame of the Gantt chart: the lanes that are in sight, their names, the axis and the marks."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QStaticText

from vcms_desktop.state.schedule.lanes import Bar, Lane, Lanes
from vcms_desktop.state.schedule.wording import when
from vcms_desktop.widgets.gantt import axis
from vcms_desktop.widgets.gantt.strips import BAR_HEIGHT, BAR_TOP, FADED, LANE_HEIGHT, Strips
from vcms_desktop.widgets.grid_view import RIGHT
from vcms_desktop.widgets.picture import box, write
from vcms_desktop.widgets.theme import theme, tinted

AXIS_HEIGHT = 42
_LEAST_FOR_A_NOTE = 70
"""Pixels. A lane's note that is cut shorter than this says nothing."""
_FLAG_HEIGHT = 19
_AROUND_TEXT = 3
_REMEMBERED_NAMES = 20_000
_LEAST_WITH_TEXT = 40
"""Pixels. A narrower bar has no room for a name."""
_CENTRE = Qt.AlignmentFlag.AlignCenter


class Ghost(NamedTuple):
    """Where an operation would go if it were dropped now."""

    task: int
    row: int
    start: float
    able: Collection[int]
    """The rows into which it may be dropped."""


@dataclass(frozen=True, kw_only=True)
class Frame:
    """All that one picture of the chart shows."""

    lanes: Lanes
    rows: Sequence[Lane]
    sight: axis.Sight
    scrolled: int
    height: int
    colours: Mapping[str | None, str]
    stress: NDArray[np.int8]
    way: Sequence[tuple[int, Bar]]
    """The rows and bars of the order that is followed."""
    chosen: int | None
    pinned: Collection[int]
    ghost: Ghost | None

    def top_of(self, row: int) -> int:
        return AXIS_HEIGHT + row * LANE_HEIGHT - self.scrolled

    def rows_in_sight(self) -> Iterator[tuple[int, Lane]]:
        last = min(len(self.rows), (self.scrolled + self.height - AXIS_HEIGHT) // LANE_HEIGHT + 1)
        return ((row, self.rows[row]) for row in range(self.scrolled // LANE_HEIGHT, last))

    def area_of(self, row: int, bar: Bar) -> QRectF:
        left = self.sight.x_of(bar.start)
        return QRectF(left, self.top_of(row) + BAR_TOP, max(2.0, self.sight.x_of(bar.end) - left), BAR_HEIGHT)


def paint(painter: QPainter, frame: Frame, ratio: float) -> None:
    sight = frame.sight
    painter.fillRect(0, 0, sight.left + sight.width, frame.height, QColor(theme().card))
    strips = Strips(frame.lanes, sight, frame.colours, frame.stress, ratio)
    painter.save()
    painter.setClipRect(sight.left, AXIS_HEIGHT, sight.width, frame.height)
    for row, lane in frame.rows_in_sight():
        if lane.openings:
            painter.drawImage(
                QRect(sight.left, frame.top_of(row), sight.width, LANE_HEIGHT), strips.of(lane, lane.openings)
            )
    _name_bars(painter, frame)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _trace_way(painter, frame)
    for row, lane in frame.rows_in_sight():
        _mark_due(painter, frame, row, lane)
        _mark_pins(painter, frame, row, lane)
    painter.restore()
    for row, lane in frame.rows_in_sight():
        _name_lane(painter, frame, row, lane)
    _draw_axis(painter, frame)
    _flag(painter, frame, frame.lanes.timetable.now, "Now", theme().accent)
    if frame.ghost:
        _draw_ghost(painter, frame, frame.ghost)
    elif frame.way:
        delivery = frame.lanes.deliveries[frame.lanes.timetable.tasks[frame.way[0][1].task].order]
        if delivery.due is not None:
            _flag(painter, frame, delivery.due, "Due", theme().bad if delivery.hours_late else theme().good)


def draw_pin(painter: QPainter, tip: QPointF) -> None:
    painter.setPen(QPen(QColor(theme().text), 1.5))
    painter.drawLine(tip, tip + QPointF(0, -7))
    painter.setBrush(QColor(theme().accent))
    painter.drawEllipse(tip + QPointF(0, -9), 3.5, 3.5)


def _name_bars(painter: QPainter, frame: Frame) -> None:
    """Writes on each bar that has room for it the order or, in an order's own lane, the machine."""
    sight, tasks, font = frame.sight, frame.lanes.timetable.tasks, painter.font().toString()
    metrics = painter.fontMetrics()
    down = BAR_TOP + (BAR_HEIGHT + metrics.capHeight()) // 2 - metrics.ascent()
    names: dict[bool, list[tuple[int, int, QStaticText]]] = {False: [], True: []}
    for row, lane in frame.rows_in_sight():
        top = frame.top_of(row) + down
        starts, ends = np.maximum(lane.starts, sight.first), np.minimum(lane.ends, sight.last)
        is_wide = (ends - starts) * sight.pixels_an_hour > _LEAST_WITH_TEXT
        wide = lane.tasks[is_wide]
        hours = np.array([starts[is_wide], np.maximum(starts[is_wide], frame.lanes.setup_ends[wide]), ends[is_wide]])
        places = (sight.left + (hours.T - sight.first) * sight.pixels_an_hour).astype(int).tolist()
        are_faded = (frame.stress[wide] == FADED).tolist()
        for task, (left, after_setup, right), is_faded in zip(wide.tolist(), places, are_faded, strict=True):
            text, width = _laid_out(tasks[task].machine if lane.delivery else tasks[task].order, font)
            if left + width + 2 * _AROUND_TEXT <= right:
                names[is_faded].append((min(after_setup + _AROUND_TEXT, right - width - _AROUND_TEXT), top, text))
    for is_faded, own in names.items():
        painter.setPen(QColor(theme().faint if is_faded else theme().text))
        for name in own:
            painter.drawStaticText(*name)


@lru_cache(maxsize=_REMEMBERED_NAMES)
def _laid_out(name: str, font_description: str) -> tuple[QStaticText, int]:
    """Gives a name ready to be drawn, and its width. Laying it out takes longer than drawing it."""
    font, text = QFont(), QStaticText(" ".join(name.split()))
    font.fromString(font_description)
    text.setTextFormat(Qt.TextFormat.PlainText)
    text.prepare(font=font)
    return text, round(text.size().width())


def _mark_due(painter: QPainter, frame: Frame, row: int, lane: Lane) -> None:
    """An order's lane has a diamond where it is due, and a red line from there until it is done."""
    if lane.delivery is None or lane.delivery.due is None:
        return
    x, y = frame.sight.x_of(lane.delivery.due), frame.top_of(row) + LANE_HEIGHT - 5
    colour = QColor(theme().bad if lane.delivery.hours_late else theme().good)
    if lane.delivery.hours_late:
        painter.setPen(QPen(colour, 2))
        painter.drawLine(QLineF(x, y, frame.sight.x_of(lane.delivery.done), y))
    painter.setPen(QColor(theme().card))
    painter.setBrush(colour)
    painter.drawPolygon([QPointF(x - 5, y), QPointF(x, y - 5), QPointF(x + 5, y), QPointF(x, y + 5)])


def _mark_pins(painter: QPainter, frame: Frame, row: int, lane: Lane) -> None:
    if frame.pinned:
        is_in_sight = (lane.starts >= frame.sight.first) & (lane.starts <= frame.sight.last)
        for start in lane.starts[is_in_sight & np.isin(lane.tasks, list(frame.pinned))]:
            draw_pin(painter, QPointF(frame.sight.x_of(start), frame.top_of(row) + BAR_TOP + 10))


def _trace_way(painter: QPainter, frame: Frame) -> None:
    areas = [frame.area_of(row, bar) for row, bar in frame.way]
    painter.setPen(QPen(QColor(theme().text), 1.2))
    for before, after in pairwise(areas):
        painter.drawLine(QLineF(before.right(), before.center().y(), after.left(), after.center().y()))
    for area, (_, bar) in zip(areas, frame.way, strict=True):
        is_chosen = bar.task == frame.chosen
        box(painter, area, None, theme().accent if is_chosen else theme().text, 3 if is_chosen else 1.2, radius=1)


def _name_lane(painter: QPainter, frame: Frame, row: int, lane: Lane) -> None:
    top, left = frame.top_of(row), frame.sight.left
    if lane.is_heading:
        area = QRectF(0, top, left + frame.sight.width, LANE_HEIGHT)
        painter.fillRect(area, tinted(frame.colours[lane.cell], 0.25))
        write(painter, area.adjusted(10, 0, 0, 0), lane.title, bold=True)
        return
    is_on_way = any(own == row for own, _ in frame.way)
    if is_on_way:
        painter.fillRect(0, top, left, LANE_HEIGHT - 1, QColor(theme().chosen))
    if lane.cell is not None:
        painter.fillRect(0, top, 4, LANE_HEIGHT - 1, QColor(frame.colours[lane.cell]))
    area = QRectF(10, top, left - 16, LANE_HEIGHT)
    write(painter, area, lane.title, theme().bad if lane.delivery and lane.delivery.hours_late else "")
    area.setLeft(area.left() + painter.fontMetrics().horizontalAdvance(lane.title) + 8)
    if area.width() >= min(_LEAST_FOR_A_NOTE, painter.fontMetrics().horizontalAdvance(lane.note)):
        write(painter, area, lane.note, theme().faint, RIGHT)


def _draw_axis(painter: QPainter, frame: Frame) -> None:
    sight, half = frame.sight, AXIS_HEIGHT // 2
    right = sight.left + sight.width
    painter.fillRect(0, 0, right, AXIS_HEIGHT, QColor(theme().window))
    upper, lower = axis.marks(frame.lanes.timetable.start, sight)
    for top, marks in ((0, upper), (half, lower)):
        places = [max(sight.left, sight.x_of(mark.hour)) for mark in marks]
        for mark, x, next_x in zip(marks, places, [*places[1:], right], strict=True):
            painter.fillRect(round(x), top, 1, AXIS_HEIGHT - top, QColor(theme().line))
            if next_x - x >= painter.fontMetrics().horizontalAdvance(mark.text) + 5:
                write(painter, QRectF(x + 4, top, next_x - x, half), mark.text, theme().faint if top else "")
    painter.fillRect(0, AXIS_HEIGHT - 1, right, 1, QColor(theme().line))
    painter.fillRect(sight.left - 1, 0, 1, frame.height, QColor(theme().line))


def _flag(painter: QPainter, frame: Frame, hour: float, text: str, colour: str, top: int | None = None) -> None:
    """Draws a line down the chart at an hour, with a name that stands at its foot unless `top` is given."""
    sight = frame.sight
    if sight.first <= hour <= sight.last:
        x = round(sight.x_of(hour))
        width = painter.fontMetrics().horizontalAdvance(text) + 12
        top = frame.height - _FLAG_HEIGHT if top is None else top
        area = QRectF(min(x - 1, sight.left + sight.width - width), top, width, _FLAG_HEIGHT)
        painter.fillRect(x - 1, AXIS_HEIGHT - 1, 2, frame.height, QColor(colour))
        painter.fillRect(area, QColor(colour))
        write(painter, area, text, theme().on_accent, _CENTRE)


def _draw_ghost(painter: QPainter, frame: Frame, ghost: Ghost) -> None:
    """Veils the lanes that cannot take the operation, and shows where it would start."""
    sight, task = frame.sight, frame.lanes.timetable.tasks[ghost.task]
    veil = QColor(theme().card)
    veil.setAlphaF(0.7)
    painter.save()
    painter.setClipRect(0, AXIS_HEIGHT, sight.left + sight.width, frame.height)
    for row, _ in frame.rows_in_sight():
        if row not in ghost.able:
            painter.fillRect(0, frame.top_of(row), sight.left + sight.width, LANE_HEIGHT, veil)
    painter.setClipRect(sight.left, AXIS_HEIGHT, sight.width, frame.height)
    area = frame.area_of(ghost.row, Bar(ghost.start, ghost.start + task.end - task.start, ghost.task))
    box(painter, area, theme().chosen, theme().accent, 2, radius=1)
    painter.restore()
    _flag(
        painter,
        frame,
        ghost.start,
        when(frame.lanes.timetable, ghost.start),
        theme().accent,
        int(area.top()) - _FLAG_HEIGHT - 1,
    )
