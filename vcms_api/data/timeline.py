"""A shop in time: its start, the stretch of each period, and the hours that its machines and people have."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from vcms_api.data.calendars import HOUR, ROUND_THE_CLOCK, Calendar, Span
from vcms_api.data.horizon import Horizon, lay_out
from vcms_api.data.moments import first_moment
from vcms_api.data.order_demand import period_of_order
from vcms_api.data.tables import DEFAULT_CALENDAR, Closure, Machine, Order, Shift, Worker, units

_WEEKS_A_MONTH = 52 / 12
_DAYS_A_MONTH = 365 / 12
_DAYS_OF_SHORTEST_MONTH = 28


class Hours(NamedTuple):
    """What one unit or head can work in a period. Regular hours are infinite where nothing limits them."""

    regular: float
    overtime: float


class _Tables(Protocol):
    period_names: tuple[str, ...]
    shifts: tuple[Shift, ...]
    closures: tuple[Closure, ...]

    def setting(self, key: str) -> Any: ...
    def machine(self, name: str, period: str | None = None) -> Machine: ...
    def worker(self, name: str, period: str | None = None) -> Worker: ...


class Timeline:
    """What a shop's dates, shifts and closures come to. Get it as `shop.timeline`.

    A `kind` is "machine" or "worker".
    """

    def __init__(self, shop: _Tables, horizon: Horizon | None) -> None:
        self._shop = shop
        self._horizon = horizon or lay_out(shop.period_names, hours_per=shop.setting("hours_per"))
        start = shop.setting("start")
        self.start: datetime | None = first_moment(start) if start else None
        """When the plan begins, if the shop says so."""
        self.is_dated = self._horizon.is_dated or self.start is not None
        """False where neither the periods' names nor a start place them in time. Closures then change no hours."""
        self._open_hours: dict[tuple[Calendar, Span], float] = {}
        self._calendars: dict[tuple[str, str, int], Calendar] = {}

    def span(self, period: str) -> Span:
        """Gives the time that is planned in a period. For the first, that is from the start on."""
        span = self._horizon.spans[period]
        return Span(max(span.start, self.start or span.start), span.end)

    def period_of(self, order: Order) -> str:
        """Names the period in whose demand an order counts: the first if it is overdue, the last if it has no date."""
        return period_of_order(self._horizon, order)

    def calendar(self, kind: str, name: str, unit: int = 1) -> Calendar:
        """Gives the calendar of one unit or head, with its closures.

        Without shifts, its `hours` are spread over the weekdays, and without those too it is open round the clock.
        An outside machine is always open.
        """
        if self._is_outside(kind, name):
            return ROUND_THE_CLOCK
        own = self._closures.get((kind, name), [])
        key = (kind, name, unit if any(row.unit == unit for row in own) else 0)
        if key not in self._calendars:
            closures = [*self._closures.get((None, None), ()), *(row for row in own if row.unit in (None, unit))]
            self._calendars[key] = self._week(kind, name).less(closures)
        return self._calendars[key]

    def hours(self, kind: str, name: str, period: str) -> Hours:
        """Gives the hours of one unit or head in a period. Where closures make its units differ, it gives their mean.

        They follow from the calendar, unless `hours` states them. Stated hours and overtime shrink by the share of
        the working time that is closed or lies before the start. Nothing limits a shop that has no hours, no shifts
        and no closures.
        """
        row = self._row(kind, name, period)
        overtime = row.overtime_hours or 0.0
        if self._is_outside(kind, name):
            return Hours(math.inf, 0.0)
        if not (self._shop.shifts or self._shop.closures) and (row.hours is None or self.start is None):
            return Hours(math.inf if row.hours is None else row.hours, overtime if row.hours != 0 else 0.0)
        whole = self._hours_open(self._week(kind, name), self._horizon.spans[period])
        left = self._mean_hours_open(kind, name, max(1, units(row)), period) if self.is_dated else whole
        share = left / whole if whole else 1.0
        regular = left if row.hours is None else row.hours * share
        return Hours(regular, overtime * share if regular else 0.0)

    def _mean_hours_open(self, kind: str, name: str, count: int, period: str) -> float:
        singled_out = {row.unit for row in self._closures.get((kind, name), ()) if row.unit and row.unit <= count}
        calendars = Counter(self.calendar(kind, name, unit) for unit in singled_out)
        calendars[self.calendar(kind, name, 0)] += count - len(singled_out)
        return sum(self._hours_open(calendar, self.span(period)) * n for calendar, n in calendars.items()) / count

    def _hours_open(self, calendar: Calendar, span: Span) -> float:
        if (calendar, span) not in self._open_hours:
            self._open_hours[calendar, span] = calendar.open_hours(*span)
        return self._open_hours[calendar, span]

    def _week(self, kind: str, name: str) -> Calendar:
        row = self._row(kind, name, None)
        shifts = self._weeks.get(row.calendar or DEFAULT_CALENDAR)
        if shifts:
            return shifts
        hours = row.hours
        if hours is None:
            hours = max(self._row(kind, name, period).hours or 0.0 for period in self._shop.period_names)
            if not hours:
                return ROUND_THE_CLOCK
        return Calendar.of_weekly_hours(hours / self._weeks_a_period)

    @cached_property
    def _weeks_a_period(self) -> float:
        """A year has 52 weeks or 12 months, and a week five working days."""
        span = self._horizon.spans[self._shop.period_names[-1]]
        days = (span.end - span.start) / HOUR / 24
        if days >= _DAYS_OF_SHORTEST_MONTH and span.start.day == span.end.day:
            return round(days / _DAYS_A_MONTH) * _WEEKS_A_MONTH
        return days / 7 if days >= 7 else min(days, 5) / 5

    @cached_property
    def _weeks(self) -> Mapping[str, Calendar]:
        shifts = defaultdict(list)
        for row in self._shop.shifts:
            shifts[row.calendar].append(row)
        return {name: Calendar.of_shifts(rows) for name, rows in shifts.items()}

    @cached_property
    def _closures(self) -> Mapping[tuple[str | None, str | None], Sequence[Closure]]:
        found = defaultdict(list)
        for row in self._shop.closures:
            found[row.kind, row.name].append(row)
        return dict(found)

    def _row(self, kind: str, name: str, period: str | None) -> Machine | Worker:
        return self._shop.machine(name, period) if kind == "machine" else self._shop.worker(name, period)

    def _is_outside(self, kind: str, name: str) -> bool:
        return kind == "machine" and self._shop.machine(name).kind == "outside"
