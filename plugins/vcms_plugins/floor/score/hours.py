"""The hours for which units and heads are open, between two times of a schedule."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import itemgetter

from vcms_api import Calendar
from vcms_plugins.floor.data import HOUR, Floor, Resource

TOLERANCE = 1e-4
"""A schedule may miss a rule by so many hours, which is a third of a second."""
_CLOSES = itemgetter(1)
_Spans = list[tuple[float, float]]


class OpenHours:
    """The calendars of a floor, laid out from its start to a horizon."""

    def __init__(self, floor: Floor, horizon: float) -> None:
        self._start = floor.start
        self._end = floor.moment(horizon + 1)
        self._of_calendar: dict[Calendar, _Spans] = {}
        self._of_object: dict[int, _Spans] = {}
        """The same by each calendar's identity, since comparing calendars would take most of a score's time."""

    def of_unit(self, unit: Resource, start: float, end: float) -> float:
        """Gives the hours for which a unit or head is open."""
        return sum(closes - opens for opens, closes in self._within(unit.calendar, start, end))

    def of_both(self, unit: Resource, head: Resource, start: float, end: float) -> float:
        """Gives the hours for which a unit and a head are open together."""
        return sum(self.of_unit(head, *span) for span in self._within(unit.calendar, start, end))

    def _within(self, calendar: Calendar, start: float, end: float) -> Iterator[tuple[float, float]]:
        if id(calendar) not in self._of_object:
            self._of_object[id(calendar)] = self._laid_out(calendar)
        spans = self._of_object[id(calendar)]
        at = bisect_right(spans, start, key=_CLOSES)
        while at < len(spans) and spans[at][0] < end:
            yield max(start, spans[at][0]), min(end, spans[at][1])
            at += 1

    def _laid_out(self, calendar: Calendar) -> _Spans:
        if calendar not in self._of_calendar:
            self._of_calendar[calendar] = [
                ((opens - self._start) / HOUR, (closes - self._start) / HOUR)
                for opens, closes in calendar.open_spans(self._start, self._end)
            ]
        return self._of_calendar[calendar]
