"""Paints a lane column by column of pixels, so that the time it takes does not grow with the number of bars."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QImage

from vcms_desktop.state.schedule.lanes import Lane, Lanes
from vcms_desktop.state.schedule.openings import Marks, Openings
from vcms_desktop.widgets.gantt.axis import Sight
from vcms_desktop.widgets.theme import theme, tinted

LANE_HEIGHT = 26
BAR_TOP = 3
BAR_HEIGHT = 19
BAND = 3
"""Pixels. A band above a bar marks it as held, and one below it as part of a late order."""
PLAIN, FADED, STRESSED = range(3)
"""How much a task stands out."""
FILLS = (0.45, 0.22, 0.62)
"""The strength of a bar's colour, by how much it stands out. Text can be read on each."""
_EDGES = (1.0, 0.45, 1.0)
CLOSED_GROUND = 0.12
_SHORTEST_CLOSED = 22
"""Pixels. Shorter closed times, such as the nights of a month, would only cut the bars into stripes."""
_LEAST_WITH_EDGE = 4
"""Pixels. Narrower bars merge with their neighbours."""
_HATCH = 5
"""Pixels from one line of a setup's hatching to the next."""
_ROWS = np.array(
    [0] * BAR_TOP
    + [1] * (BAND - 1)
    + [4 + row % _HATCH for row in range(BAR_HEIGHT - 2 * BAND + 1)]
    + [2] * BAND
    + [0] * (LANE_HEIGHT - BAR_TOP - BAR_HEIGHT - 1)
    + [3]
)
"""A lane has few different rows of pixels: 0 the ground, 1 and 2 the bands, 3 its line, and then a bar's middle."""


class Strips:
    """Makes the pictures of the lanes of one frame. `ratio` is the screen's pixels for each of Qt's."""

    def __init__(
        self, lanes: Lanes, sight: Sight, colours: Mapping[str | None, str], stress: NDArray[np.int8], ratio: float
    ) -> None:
        self._lanes = lanes
        self._stress = stress
        columns = np.arange(round(sight.width * ratio))
        self._column_hours = sight.hours / len(columns)
        self._hours = sight.first + (columns + 0.5) * self._column_hours
        self._pixel_hours = 1 / sight.pixels_an_hour
        self._hatching = ((columns / ratio).astype(int) + np.arange(_HATCH)[:, None]) % _HATCH == 0
        self._closed: dict[Openings, Marks] = {}
        own = [colours[cell] for cell in (*lanes.cells, None)]
        self._fills = np.array([[tinted(colour, fill).rgb() for colour in own] for fill in FILLS], np.uint32)
        self._edges = np.array([[tinted(colour, edge).rgb() for colour in own] for edge in _EDGES], np.uint32)
        self._late = np.array([tinted(theme().bad, edge).rgb() for edge in _EDGES], np.uint32)
        self._held = np.array([tinted(theme().text, edge).rgb() for edge in _EDGES], np.uint32)
        self._grounds = np.array([QColor(theme().card).rgb(), tinted(theme().faint, CLOSED_GROUND).rgb()], np.uint32)
        self._line = tinted(theme().line, 0.6).rgb()

    def of(self, lane: Lane, openings: Openings) -> QImage:
        """Gives a lane's picture, which is valid until the next is asked for."""
        is_closed = self._is_closed(openings)
        rows = np.empty((4 + _HATCH, len(self._hours)), np.uint32)
        rows[:] = self._grounds[is_closed.astype(np.intp)]
        if len(lane.tasks):
            self._add_bars(rows, lane, is_closed)
        rows[3] = self._line
        self._pixels = rows[_ROWS]
        return QImage(self._pixels.data, len(self._hours), LANE_HEIGHT, QImage.Format.Format_RGB32)

    def _is_closed(self, openings: Openings) -> Marks:
        if openings not in self._closed:
            self._closed[openings] = openings.is_closed(self._hours, _SHORTEST_CLOSED * self._pixel_hours)
        return self._closed[openings]

    def _add_bars(self, rows: NDArray[np.uint32], lane: Lane, is_closed: Marks) -> None:
        """Each column shows the last bar that begins before it ends, so that even the shortest bar has a column."""
        lanes, half = self._lanes, self._column_hours / 2
        latest = np.searchsorted(lane.starts, self._hours + half) - 1
        bar = np.maximum(latest, 0)
        task, start, end = lane.tasks[bar], lane.starts[bar], lane.ends[bar]
        is_covered = (latest >= 0) & (end >= self._hours - half)
        is_paused = is_closed.copy()
        if lane.unit is None:
            calendar = lanes.calendar_of[task]
            for number in np.unique(calendar[is_covered]):
                is_paused |= (calendar == number) & self._is_closed(lanes.openings[number])
        is_first = start >= self._hours - half
        is_worked = is_covered & (is_first | ~is_paused)
        is_wide = end - start >= _LEAST_WITH_EDGE * self._pixel_hours
        stress, cell = self._stress[task], lanes.cell_of[task]
        fill, edge = self._fills[stress, cell], self._edges[stress, cell]
        ground, upper_band, lower_band, middle = rows[0], rows[1], rows[2], rows[4:]
        body = np.where(is_worked, np.where(is_first & is_wide, edge, fill), ground)
        is_setup = is_worked & is_wide & (self._hours < lanes.setup_ends[task])
        middle[:] = np.where(self._hatching & is_setup, edge, body)
        upper_band[:] = np.where(is_worked & lanes.is_held[task], self._held[stress], body)
        lower_band[:] = np.where(is_covered & ~is_worked, fill, body)  # it goes on through a closed time
        np.copyto(lower_band, self._late[stress], where=is_covered & lanes.is_late[task])
