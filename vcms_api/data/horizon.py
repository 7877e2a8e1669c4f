"""Places a shop's periods in time, by their names or else from its start."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from vcms_api.data.calendars import WEEK, Span
from vcms_api.data.dates import month_number

MOST_PERIODS = 1000
DAY, SEVEN_DAYS = relativedelta(days=1), relativedelta(weeks=1)
MONTH, QUARTER, YEAR = relativedelta(months=1), relativedelta(months=3), relativedelta(years=1)
_LENGTHS = {"day": DAY, "week": SEVEN_DAYS, "month": MONTH, "year": YEAR}
_TOO_SHORT_FOR_MONTHS = timedelta(weeks=8)
_INSTANT = timedelta(microseconds=1)
_A_MONDAY = datetime(2001, 1, 1)
"""It is a new year too, so periods of any usual length can be counted from it."""

_YEAR = r"(?P<year>(19|20|21)\d\d)"
_SHORT_YEAR = r"(?P<year>(19|20|21)?\d\d)"
_WEEK = r"(w|wk|kw|cw|week|woche)\W*(?P<week>\d\d?)"
_QUARTER = r"q(?P<quarter>[1-4])"
_MONTH_IN_WORDS = r"(?P<word>[^\W\d]+)"
_DATED_NAMES = (
    rf"{_YEAR}\W*{_WEEK}",
    rf"{_WEEK}\W+{_SHORT_YEAR}",
    rf"{_YEAR}\W*{_QUARTER}",
    rf"{_QUARTER}\W+{_SHORT_YEAR}",
    rf"{_YEAR}(\W|\W?m)(?P<month>\d\d?)",
    rf"(m ?)?(?P<month>\d\d?)\W{_YEAR}",
    rf"{_MONTH_IN_WORDS}\W*{_SHORT_YEAR}",
    rf"{_YEAR}\W*{_MONTH_IN_WORDS}",
    _YEAR,
)


@dataclass(frozen=True)
class Horizon:
    """The periods that are planned, each with its stretch of time, in their order."""

    spans: Mapping[str, Span]
    past: frozenset[str] = frozenset()
    """The periods that the shop names, but that are over at its start."""
    is_dated: bool = True
    """False where the names are no dates, so that the stretches are assumed."""

    def period_of(self, due: datetime | None) -> str:
        """Names the period in which something is due: the first if it is overdue, and the last without a date."""
        last = len(self._names) - 1
        return self._names[last if due is None else min(last, bisect_left(self._ends, due))]

    @cached_property
    def _names(self) -> list[str]:
        return list(self.spans)

    @cached_property
    def _ends(self) -> list[datetime]:
        return [span.end for span in self.spans.values()]


def dated_spans(names: Sequence[str]) -> dict[str, Span] | None:
    """Gives the stretch of each period in the order of time, or None unless all names are dates that do not overlap.

    A period that is named by a day lasts until the next one.
    """
    spans = _spans_of_days(names) or {name: span for name in names for span in filter(None, [_span_of_name(name)])}
    ordered = sorted(spans.items(), key=lambda named: named[1])
    overlap = any(before.end > after.start for (_, before), (_, after) in pairwise(ordered))
    return dict(ordered) if names and len(spans) == len(names) and not overlap else None


def lay_out(
    names: Sequence[str],
    *,
    start: datetime | None = None,
    dues: Sequence[datetime] = (),
    hours_per: str | None = None,
    examples: Sequence[str] = (),
) -> Horizon:
    """Gives the horizon that holds the named periods and all due dates, from `start` on and without gaps.

    New periods are as long as the named ones, or else as the `examples`, or else as `hours_per` says.
    """
    spans = dated_spans(names)
    if names and spans is None:
        return _undated(names, start, dues, hours_per)
    spans = spans or {}
    if start is None and not dues and spans:
        return Horizon(spans)
    moments = [due - _INSTANT for due in dues] + [span.start for span in spans.values()]
    first = start or min(moments, default=_A_MONDAY)
    last = max([first, *moments])
    model = dated_spans(list(dict.fromkeys([*names, *examples]))) or spans
    planned = {name: span for name, span in spans.items() if span.end > first}
    filled = _without_gaps(planned, first, last, _Series.like(model, hours_per, last - first))
    return Horizon(filled, past=frozenset(spans.keys() - planned.keys()))


@dataclass(frozen=True)
class _Series:
    """Periods of one length, which follow each other from some day on."""

    origin: datetime
    length: relativedelta
    named_by_day: bool

    @classmethod
    def like(cls, spans: Mapping[str, Span], hours_per: str | None, extent: timedelta) -> "_Series":
        if not spans:
            usual = SEVEN_DAYS if extent < _TOO_SHORT_FOR_MONTHS else MONTH
            return cls(_A_MONDAY, _LENGTHS[hours_per] if hours_per in ("week", "month") else usual, False)
        name, span = list(spans.items())[-1]
        return cls(span.start, _length_of(span), _day_of(name) is not None)

    def around(self, moment: datetime) -> tuple[str, Span]:
        """Gives the name and the stretch of the period that holds a moment."""
        months = 12 * self.length.years + self.length.months
        if months:
            steps = (12 * (moment.year - self.origin.year) + moment.month - self.origin.month) // months
        else:
            steps = (moment - self.origin).days // self.length.days
        start = self.origin + self.length * steps
        return self._name(start), Span(start, start + self.length)

    def _name(self, start: datetime) -> str:
        names = {
            SEVEN_DAYS: f"{start:%G-W%V}",
            MONTH: f"{start:%Y-%m}",
            QUARTER: f"{start.year}-Q{(start.month + 2) // 3}",
            YEAR: f"{start.year}",
        }
        return start.date().isoformat() if self.named_by_day else names[self.length]


def _without_gaps(planned: Mapping[str, Span], first: datetime, last: datetime, series: _Series) -> dict[str, Span]:
    filled: dict[str, Span] = {}
    waiting = list(planned.items())
    moment = first
    while (waiting or moment <= last) and len(filled) <= MOST_PERIODS:
        if waiting and waiting[0][1].start <= moment:
            name, span = waiting.pop(0)
        else:
            name, span = series.around(moment)
            span = Span(moment if filled else span.start, min(span.end, waiting[0][1].start) if waiting else span.end)
        filled[name] = span
        moment = span.end
    return filled | dict(waiting)


def _undated(names: Sequence[str], start: datetime | None, dues: Sequence[datetime], hours_per: str | None) -> Horizon:
    """Such periods follow each other from the start on. Months that lack only their year are the next such months."""
    months = [month_number(name) for name in names]
    if all(months):
        length = MONTH
    elif all(re.fullmatch(_WEEK, name.casefold()) for name in names):
        length = SEVEN_DAYS
    else:
        length = _LENGTHS.get(hours_per or "week", SEVEN_DAYS)
    origin = datetime.combine((start or min(dues, default=_A_MONDAY + DAY) - _INSTANT).date(), time())
    if length == MONTH and months[0]:
        origin = datetime(origin.year + (1 if months[0] < origin.month else 0), months[0], 1)
    spans = {name: Span(origin + length * at, origin + length * (at + 1)) for at, name in enumerate(names)}
    if len(names) == 1 and dues:
        spans = {names[0]: Span(origin, max(spans[names[0]].end, *dues))}
    return Horizon(spans, is_dated=False)


def _length_of(span: Span) -> relativedelta:
    is_whole_months = span.start.day == span.end.day == 1
    return relativedelta(span.end, span.start) if is_whole_months else relativedelta(days=(span.end - span.start).days)


def _day_of(name: str) -> datetime | None:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", name):
            return datetime.fromisoformat(name)
    return None


def _spans_of_days(names: Sequence[str]) -> dict[str, Span]:
    """Days that are firsts of months name months, and days that are whole weeks apart name weeks."""
    days = sorted((day, name) for name in names for day in filter(None, [_day_of(name)]))
    if not days or len(days) < len(names):
        return {}
    gaps = [later - day for (day, _), (later, _) in pairwise(days)]
    if all(day.day == 1 for day, _ in days):
        are_quarters = bool(gaps) and all(day.month % 3 == 1 for day, _ in days)
        return {name: Span(day, day + (QUARTER if are_quarters else MONTH)) for day, name in days}
    if not any(gap % WEEK for gap in gaps):
        return {name: Span(day, day + min(gaps, default=WEEK)) for day, name in days}
    return {name: Span(day, day + gap) for (day, name), gap in zip(days, [*gaps, min(gaps)], strict=True)}


def _span_of_name(name: str) -> Span | None:
    """Reads the name of a week, a month, a quarter or a year."""
    for pattern in _DATED_NAMES:
        match = re.fullmatch(pattern, name.casefold())
        if match:
            with suppress(ValueError):
                return _span_of_fields(match.groupdict())
    return None


def _span_of_fields(fields: Mapping[str, str]) -> Span:
    year = int(fields["year"] if len(fields["year"]) == 4 else f"20{fields['year']}")
    if "week" in fields:
        start, length = datetime.fromisocalendar(year, int(fields["week"]), 1), SEVEN_DAYS
    elif "quarter" in fields:
        start, length = datetime(year, 3 * int(fields["quarter"]) - 2, 1), QUARTER
    elif "word" in fields:
        start, length = datetime(year, month_number(fields["word"]) or 0, 1), MONTH
    elif "month" in fields:
        start, length = datetime(year, int(fields["month"]), 1), MONTH
    else:
        start, length = datetime(year, 1, 1), YEAR
    return Span(start, start + length)
