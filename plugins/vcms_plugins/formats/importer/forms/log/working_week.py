"""The working week that a log shows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from vcms_plugins.formats.importer.forms.log.bookings import Booking

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_HOUR = timedelta(hours=1)
_HOURS_A_DAY = 24
_FEWEST_BOOKINGS, _SHORTEST_LOG = 50, timedelta(days=13)
"""A smaller log does not show a usual week."""
_USUAL = 0.25
"""An hour of the week is worked if it has this share of the bookings that a busy hour has."""
_BUSY = 0.9
"""A busy hour has more bookings than this share of the hours that have any."""


def usual_shifts(bookings: Sequence[Booking]) -> list[dict[str, str]]:
    """Gives a shift for each stretch of a weekday in which work is usually under way. A short log gives none."""
    starts = [booking.start for booking in bookings]
    has_times_of_day = len({start.time() for start in starts}) > 1
    if len(bookings) < _FEWEST_BOOKINGS or max(starts) - min(starts) < _SHORTEST_LOG or not has_times_of_day:
        return []
    under_way = Counter((hour.weekday(), hour.hour) for booking in bookings for hour in _hours_of(booking))
    counts = sorted(under_way.values())
    least = _USUAL * counts[int(_BUSY * len(counts))]
    shifts: list[dict[str, str]] = []
    for weekday, day in enumerate(_WEEKDAYS):
        worked = [hour for hour in range(_HOURS_A_DAY) if under_way[weekday, hour] >= least]
        for hour in worked:
            if hour - 1 not in worked:
                shifts.append({"calendar": "default", "day": day, "start": f"{hour:02}:00"})
            shifts[-1]["end"] = f"{(hour + 1) % _HOURS_A_DAY:02}:00"
    return shifts


def _hours_of(booking: Booking) -> Iterator[datetime]:
    """A booking that was left open overnight counts for the hours that were booked, and for a day at most."""
    end = booking.start + min(booking.hours, _HOURS_A_DAY) * _HOUR
    hour = booking.start.replace(minute=0, second=0, microsecond=0)
    yield hour
    while hour + _HOUR < end:
        hour += _HOUR
        yield hour
