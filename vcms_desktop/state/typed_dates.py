"""Converts dates, times of day and weekdays as a planner types them into what a table stores.

What cannot be read stays as it was typed, and is marked as a fault.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from PySide6.QtCore import QLocale

from vcms_api import TABLES, Dates, first_moment
from vcms_desktop.state.rows import Tables, setting_of

WEEKDAYS = next(column.choices for column in TABLES["shifts"].columns if column.holds == "weekday")
_DAYS_FROM_TODAY = {"today": 0, "tomorrow": 1}
_CLOCKS = ("H:mm", "H.mm", "H", "HHmm", "Hmm", "H:mm:ss", "h:mmAP", "hAP")
_FIGURES = re.compile(r"(\d\d?)[/-](\d\d?)(?!\d)")
_MONTHS_A_YEAR = 12


def start_of(tables: Tables) -> datetime:
    """Gives the start of the plan or, without one, of today."""
    with suppress(ValueError):
        return first_moment(str(setting_of("start", tables)))
    return datetime.combine(date.today(), time())


def moment_of(text: str, near: datetime, beside: Sequence[str] = ()) -> str:
    """Reads `3/4` as the dates `beside` it show, or else as this computer's Excel means it. Its year is `near`."""
    if text.casefold() in _DAYS_FROM_TODAY:
        return (date.today() + timedelta(_DAYS_FROM_TODAY[text.casefold()])).isoformat()
    moment = _reader([text, *beside]).read_near(text, near)
    if moment is None:
        return text
    has_time = ":" in text or moment.time() != time()
    return f"{moment:%Y-%m-%d %H:%M}" if has_time else moment.date().isoformat()


def telling_dates(texts: Iterable[str]) -> list[str]:
    """Gives one of these dates that shows whether the day or the month is first, if there is any."""
    for text in texts:
        figures = _FIGURES.match(text.strip())
        if figures and max(map(int, figures.groups())) > _MONTHS_A_YEAR:
            return [text.strip()]
    return []


def _reader(texts: Sequence[str]) -> Dates:
    telling = [figures for figures in map(_FIGURES.match, telling_dates(texts)) if figures]
    if telling:
        is_month_first = int(telling[0][2]) > _MONTHS_A_YEAR
    else:
        with suppress(ValueError):
            if not _FIGURES.match(texts[0]):
                return Dates(texts[:1])
        pattern = QLocale().dateFormat(QLocale.FormatType.ShortFormat)
        is_month_first = pattern.find("M") < pattern.find("d")
    return Dates([], order="month-first" if is_month_first else "day-first")


def clock_of(text: str) -> str:
    """Gives `06:30` for `6.30`, `0630` or `6:30 am`."""
    hours = hours_of(text)
    return text if hours is None else clock_at(hours)


def hours_of(text: object) -> float | None:
    """Gives the hours after midnight that a time of day means, or None if it is none."""
    plain = str(text).replace(" ", "").upper()
    if plain in ("24", "24:00"):
        return 24.0
    times = (QLocale.c().toTime(plain, pattern) for pattern in _CLOCKS)
    found = next((own for own in times if own.isValid()), None)
    return None if found is None else found.hour() + found.minute() / 60


def clock_at(hours: float) -> str:
    """Gives the time of day at so many hours after some midnight."""
    hour, minute = divmod(round(hours * 60), 60)
    return f"{hour % 24:02}:{minute:02}"


def weekday_of(text: str) -> str:
    """Gives `Mon` for `mo` or `Monday`."""
    days = [day for at, day in enumerate(WEEKDAYS, 1) if QLocale.c().dayName(at).lower().startswith(text.lower())]
    return days[0] if len(days) == 1 else text
