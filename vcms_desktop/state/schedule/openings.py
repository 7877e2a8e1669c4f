"""A calendar in a timetable's hours, for many moments at once."""

from collections.abc import Iterable
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from vcms_api import Calendar, Timetable

Hours = NDArray[np.float64]
Marks = NDArray[np.bool_]
HOUR = timedelta(hours=1)


class Openings:
    """The times, between two hours of a timetable, at which any of some calendars is open."""

    def __init__(self, calendars: Iterable[Calendar], timetable: Timetable, first: float, last: float) -> None:
        begin, end = timetable.moment(first), timetable.moment(last)
        spans = sorted(span for calendar in calendars for span in calendar.open_spans(begin, end))
        self._opens = np.array([(span.start - timetable.start) / HOUR for span in spans])
        self._closes = np.maximum.accumulate([(span.end - timetable.start) / HOUR for span in spans])
        self._closed_from = np.concatenate(([first], self._closes))
        self._closed_until = np.concatenate((self._opens, [last]))

    def is_closed(self, hours: Hours, shortest: float = 0.0) -> Marks:
        """Tells of each of these hours whether it lies in a closed time that is longer than `shortest`."""
        latest = np.maximum(np.searchsorted(self._closed_from, hours, side="right") - 1, 0)
        start, end = self._closed_from[latest], self._closed_until[latest]
        return (hours >= start) & (hours < end) & (end - start > shortest)

    def after_work(self, starts: Hours, work: Hours) -> Hours:
        """Gives the hours at which so many open hours have passed since these starts. It needs a single calendar."""
        if not len(self._opens):
            return starts + work
        lengths = self._closes - self._opens
        open_by_close = np.cumsum(lengths)
        shift = np.minimum(np.searchsorted(self._closes, starts), len(lengths) - 1)
        wanted = open_by_close[shift] - np.clip(self._closes[shift] - starts, 0, lengths[shift]) + work
        last_shift = np.minimum(np.searchsorted(open_by_close, wanted), len(lengths) - 1)
        ends: Hours = self._closes[last_shift] - (open_by_close[last_shift] - wanted)
        return ends.clip(min=starts)
