"""When a machine's unit or a worker's head is open. All arithmetic with shifts and closures is here."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple, TypeVar

from vcms_api.data.moments import WEEKDAYS, first_moment, hour_of_day, last_moment
from vcms_api.data.tables import Closure, Shift

HOUR = timedelta(hours=1)
WEEK = timedelta(weeks=1)
_HOURS_A_WEEK = 168
_USUAL_START = 6
"""An assumed working day begins at this hour, unless it would then pass midnight."""

Point = TypeVar("Point", float, datetime)


class Span(NamedTuple):
    """A stretch of time, which holds its start but not its end."""

    start: datetime
    end: datetime


class Calendar:
    """A working week that repeats, less the times at which it is closed.

    `week` holds the start and the end of each shift, in hours after Monday 00:00. Shifts and closures may overlap.
    """

    def __init__(self, week: Iterable[tuple[float, float]], closed: Iterable[tuple[datetime, datetime]] = ()) -> None:
        self.week = tuple(_joined(part for shift in week for part in _within_one_week(*shift)))
        self.closed = tuple(Span(*span) for span in _joined(closed))

    @classmethod
    def of_shifts(cls, shifts: Iterable[Shift]) -> "Calendar":
        """Makes the calendar of these rows of `shifts`. An end at or before its start is on the next day."""
        week = []
        for shift in shifts:
            midnight, start, end = 24 * WEEKDAYS.index(shift.day), hour_of_day(shift.start), hour_of_day(shift.end)
            week.append((midnight + start, midnight + end + (24 if end <= start else 0)))
        return cls(week)

    @classmethod
    def of_weekly_hours(cls, hours: float) -> "Calendar":
        """Makes a calendar that spreads these hours over Monday to Friday, or over all days if they need that."""
        days = 5 if hours <= 5 * 24 else 7
        length = min(24.0, hours / days)
        start = min(_USUAL_START, 24 - length)
        return cls((24 * day + start, 24 * day + start + length) for day in range(days))

    @property
    def weekly_hours(self) -> float:
        """The open hours of a week without closures."""
        return sum(end - start for start, end in self.week)

    def less(self, closures: Iterable[Closure]) -> "Calendar":
        """Gives this calendar, closed during these rows of `closures` too."""
        return Calendar(self.week, [*self.closed, *map(span_of_closure, closures)])

    def open_spans(self, start: datetime, end: datetime) -> list[Span]:
        """Gives the open times between two moments, in their order. No two of them touch."""
        spans = (span for shift in self._shifts(start, end) for span in self._not_closed(shift))
        return [Span(*span) for span in _joined(spans)]

    def open_hours(self, start: datetime, end: datetime) -> float:
        """Gives the hours for which it is open between two moments."""
        return sum((span.end - span.start for span in self.open_spans(start, end)), timedelta()) / HOUR

    def _shifts(self, start: datetime, end: datetime) -> Iterator[Span]:
        monday = datetime.combine(start.date() - timedelta(start.weekday()), time())
        while monday < end:
            for opens, closes in self.week:
                yield Span(max(start, monday + opens * HOUR), min(end, monday + closes * HOUR))
            monday += WEEK

    def _not_closed(self, shift: Span) -> Iterator[Span]:
        start = shift.start
        for closure in self.closed[bisect_right(self.closed, start, key=lambda span: span.end) :]:
            if closure.start >= shift.end:
                break
            yield Span(start, closure.start)
            start = closure.end
        yield Span(start, shift.end)

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, Calendar) and (self.week, self.closed) == (other.week, other.closed)

    def __hash__(self) -> int:
        return hash((self.week, self.closed))

    def __repr__(self) -> str:
        return f"<Calendar: {self.weekly_hours:g} hours a week, {len(self.closed)} closures>"


def span_of_closure(closure: Closure) -> Span:
    """Gives the time for which a row of `closures` closes. Without an end, it lasts to the end of its day."""
    start = first_moment(closure.start)
    return Span(start, last_moment(closure.end or start.date().isoformat()))


def _within_one_week(start: float, end: float) -> Iterator[tuple[float, float]]:
    """Sunday's night shift goes on in Monday morning."""
    yield start, min(end, _HOURS_A_WEEK)
    if end > _HOURS_A_WEEK:
        yield 0, end - _HOURS_A_WEEK


def _joined(spans: Iterable[tuple[Point, Point]]) -> list[tuple[Point, Point]]:
    """Sorts spans, drops the empty ones, and joins those that touch or overlap."""
    joined: list[tuple[Point, Point]] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        else:
            joined.append((start, end))
    return joined


ROUND_THE_CLOCK = Calendar([(0, _HOURS_A_WEEK)])
