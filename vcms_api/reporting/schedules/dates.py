"""A schedule's hours as the dates that people read."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from vcms_api.data.timetable import Timetable

_DAY = timedelta(days=1)
_NIGHT = timedelta(hours=6)
"""Work before this time of day is the end of a night shift, and makes no working day by itself."""


def _minute(timetable: Timetable, hours: float) -> datetime:
    return timetable.start + timedelta(minutes=round(hours * 60))


def day_in_words(day: date) -> str:
    """Writes a day such as "Mon 1 Mar"."""
    return f"{day:%a} {day.day} {day:%b}"


def written(timetable: Timetable, hours: float, *, in_words: bool = False) -> str:
    """Writes a moment as "2027-03-01 06:30", which sorts, or in words as "Mon 1 Mar 06:30"."""
    moment = _minute(timetable, hours)
    return f"{day_in_words(moment)} {moment:%H:%M}" if in_words else moment.isoformat(" ", "minutes")


def written_due(timetable: Timetable, hours: float | None, *, in_words: bool = False) -> str | None:
    """Writes a due date. The end of a day is written as that day alone, as in the table of orders."""
    if hours is None:
        return None
    moment = _minute(timetable, hours)
    if moment.time() != time():
        return written(timetable, hours, in_words=in_words)
    day = moment.date() - _DAY
    return day_in_words(day) if in_words else day.isoformat()


def in_a_sentence(timetable: Timetable, hours: float) -> str:
    """Writes a moment such as "Mon 1 Mar 2027, 06:30"."""
    moment = _minute(timetable, hours)
    return f"{day_in_words(moment)} {moment.year}, {moment:%H:%M}"


def working_days(timetable: Timetable) -> Iterator[datetime]:
    """Yields the start of the first day with work still to do, and of each later day on which a machine is open."""
    ahead = [task for task in timetable.tasks if task.end >= timetable.now]
    first = timetable.moment(max(timetable.now, ahead[0].start) if ahead else timetable.now)
    last = timetable.moment(max((task.end for task in ahead), default=timetable.now))
    calendars = {unit.calendar for unit in timetable.units if not unit.is_outside}
    day = datetime.combine(first.date(), time())
    yield day
    while day + _DAY < last:
        day += _DAY
        if not calendars or any(calendar.open_spans(day + _NIGHT, day + _DAY) for calendar in calendars):
            yield day
