"""The hours for which units and heads are open, between two times of a schedule."""

from bisect import bisect_right
from collections.abc import Iterator

from vcms_api import Calendar
from vcms_plugins.floor.data import HOUR, Floor, Resource

TOLERANCE = 1e-4
"""A schedule may miss a rule by so many hours, which is a third of a second."""


class OpenHours:
    """The calendars of a floor, laid out from its start to a horizon."""

    def __init__(self, floor: Floor, horizon: float) -> None:
        self._start = floor.start
        self._end = floor.moment(horizon + 1)
        self._spans: dict[Calendar, list[tuple[float, float]]] = {}

    def of_unit(self, unit: Resource, start: float, end: float) -> float:
        """Gives the hours for which a unit or head is open."""
        return sum(closes - opens for opens, closes in self._within(unit.calendar, start, end))

    def of_both(self, unit: Resource, head: Resource, start: float, end: float) -> float:
        """Gives the hours for which a unit and a head are open together."""
        return sum(self.of_unit(head, *span) for span in self._within(unit.calendar, start, end))

    def _within(self, calendar: Calendar, start: float, end: float) -> Iterator[tuple[float, float]]:
        if calendar not in self._spans:
            self._spans[calendar] = [
                ((opens - self._start) / HOUR, (closes - self._start) / HOUR)
                for opens, closes in calendar.open_spans(self._start, self._end)
            ]
        spans = self._spans[calendar]
        at = bisect_right(spans, start, key=lambda span: span[1])
        while at < len(spans) and spans[at][0] < end:
            yield max(start, spans[at][0]), min(end, spans[at][1])
            at += 1
