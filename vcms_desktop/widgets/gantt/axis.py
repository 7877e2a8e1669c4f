"""The stretch of time that is in sight, and the dates along it."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import NamedTuple

from vcms_desktop.state.schedule.openings import HOUR

_DAY = timedelta(days=1)
_WEEK = 7 * _DAY
_MONTH = 31 * _DAY
_YEAR = 366 * _DAY


class Sight(NamedTuple):
    """The chart shows `hours` hours from `first` on, across `width` pixels that begin at `left`."""

    first: float
    hours: float
    left: int
    width: int

    @property
    def last(self) -> float:
        return self.first + self.hours

    @property
    def pixels_an_hour(self) -> float:
        return self.width / self.hours

    def x_of(self, hour: float) -> float:
        return self.left + (hour - self.first) * self.pixels_an_hour

    def hour_at(self, x: float) -> float:
        return self.first + (x - self.left) / self.pixels_an_hour


class Scale(NamedTuple):
    """The distance between the marks of an axis, how they are written, and the pixels that this needs."""

    step: timedelta
    pattern: str
    least_pixels: int = 0


class Mark(NamedTuple):
    hour: float
    text: str


_DATES = Scale(_DAY, "{0:%a} {0.day} {0:%b %Y}")
_MONTHS = Scale(_MONTH, "{0:%B %Y}")
_SCALES = (
    *((_DATES, Scale(timedelta(minutes=minutes), "{0:%H:%M}", 52)) for minutes in (5, 15, 30, 60, 120, 180, 360)),
    (_MONTHS, Scale(_DAY, "{0:%a} {0.day}", 56)),
    (_MONTHS, Scale(_DAY, "{0.day}", 24)),
    (_MONTHS, Scale(_WEEK, "{0.day} {0:%b}", 52)),
    (Scale(_YEAR, "{0:%Y}"), Scale(_MONTH, "{0:%b}")),
)


def marks(start: datetime, sight: Sight) -> tuple[list[Mark], list[Mark]]:
    """Gives the marks of the upper and of the lower line of the axis. The first of each may lie before the sight."""
    upper, lower = next(pair for pair in _SCALES if pair[1].step / HOUR * sight.pixels_an_hour >= pair[1].least_pixels)
    return list(_marks(start, sight, upper)), list(_marks(start, sight, lower))


def _marks(start: datetime, sight: Sight, scale: Scale) -> Iterator[Mark]:
    moment = _rounded_down(start + sight.first * HOUR, scale.step)
    while moment < start + sight.last * HOUR:
        yield Mark((moment - start) / HOUR, scale.pattern.format(moment))
        moment = _rounded_down(moment + scale.step, scale.step)


def _rounded_down(moment: datetime, step: timedelta) -> datetime:
    midnight = datetime.combine(moment.date(), time())
    if step == _YEAR:
        return midnight.replace(month=1, day=1)
    if step == _MONTH:
        return midnight.replace(day=1)
    if step == _WEEK:
        return midnight - midnight.weekday() * _DAY
    return midnight + (moment - midnight) // step * step
