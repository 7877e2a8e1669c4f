"""Moments, times of day and weekdays: how they are read, and what they mean.

Tables hold them as text, such as `2027-03-01`, `2027-03-01 06:30`, `06:30` and `Mon`.
"""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from vcms_api.data.dates import Dates

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_WHOLE_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = re.compile(r"(?i)(?P<hour>\d\d?)(:(?P<minute>[0-5]\d)(:00)?)?\s*(?P<half>[ap]m)?")
_HAS_TIME = re.compile(r"\d:\d\d")
_END_OF_DAY = re.compile(r"[ T]24:00(:00)?$")


def first_moment(text: str) -> datetime:
    """Gives the moment that a `start` or a `release` means. A bare date is the start of that day."""
    return datetime.fromisoformat(text)


def last_moment(text: str) -> datetime:
    """Gives the moment that a `due` or an `end` means. A bare date is the end of that day."""
    is_bare_date = ":" not in text
    return datetime.fromisoformat(text) + timedelta(days=1 if is_bare_date else 0)


def hour_of_day(text: str) -> float:
    """Gives 6.5 for `06:30`."""
    hour, minute = text.split(":")
    return int(hour) + int(minute) / 60


def dates_among(values: Iterable[Any]) -> Dates | None:
    """Gives the reader that fits all these dates, or None if they do not show whether the day or the month is first."""
    try:
        return Dates(value.strip() for value in values if isinstance(value, str))
    except ValueError:
        return None


def read_moment(value: Any, dates: Dates | None = None) -> str:
    """Gives a moment as tables hold it. `dates` reads the rest of its table. A ValueError says what is wrong."""
    if isinstance(value, date):
        value = value.isoformat().removesuffix("T00:00:00")
    text = str(value).strip()
    dates = dates or dates_among([text])
    if dates is None:
        raise ValueError(f'in "{text}" the day and the month cannot be told apart. Write it as 2027-01-31.')
    moment = dates.read(_END_OF_DAY.sub("", text))
    if moment is None:
        raise ValueError(f'"{text}" is not a date. Write it as 2027-01-31, or as 2027-01-31 06:30.')
    if _END_OF_DAY.search(text):
        moment += timedelta(days=1)
    if moment.time() == time() and not _HAS_TIME.search(text):
        return moment.date().isoformat()
    return moment.replace(tzinfo=None).isoformat(" ", "seconds" if moment.second else "minutes")


def read_time_of_day(value: Any) -> str:
    """Gives a time of day as `06:30`. A ValueError says what is wrong."""
    if isinstance(value, time | datetime):
        return f"{value:%H:%M}"
    text = str(value).strip().removesuffix(".0")
    clock = _CLOCK.fullmatch(text)
    if clock:
        hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
        if clock["half"] and 1 <= hour <= 12:
            hour = hour % 12 + (12 if clock["half"].lower() == "pm" else 0)
        if (hour, minute) <= (24, 0):
            return f"{hour:02}:{minute:02}"
    raise ValueError(f'"{value}" is not a time of day. Write it as 06:30.')


def read_weekday(value: Any) -> str:
    """Gives `Mon` for `monday`, `MON` or `Mo`. A ValueError says what is wrong."""
    word = str(value).strip().rstrip(".").lower()
    days = [short for short, whole in zip(WEEKDAYS, _WHOLE_WEEKDAYS, strict=True) if whole.startswith(word)]
    if len(days) != 1:
        raise ValueError(f'"{value}" is not a day of the week. Use one of: {", ".join(WEEKDAYS)}.')
    return days[0]
