"""How the answers about a schedule write moments and hours."""

from datetime import datetime, timedelta

from vcms_api import Timetable, shown

NOTICED = 1 / 60
"""A difference of less than a minute is none."""


def _minute(timetable: Timetable, hours: float) -> datetime:
    return timetable.start + timedelta(minutes=round(hours * 60))


def in_a_table(timetable: Timetable, hours: float) -> str:
    """Writes a moment such as "2027-03-01 06:30"."""
    return _minute(timetable, hours).isoformat(" ", "minutes")


def in_a_sentence(timetable: Timetable, hours: float) -> str:
    """Writes a moment such as "Mon 1 Mar 2027, 06:30"."""
    moment = _minute(timetable, hours)
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M}"


def figure(hours: float) -> str:
    """Writes hours with one decimal, or with two if they are less than one."""
    return shown(round(hours, 1 if abs(hours) >= 1 else 2))
