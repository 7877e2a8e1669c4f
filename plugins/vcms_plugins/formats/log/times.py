"""Timestamps and durations. What one value leaves open is settled by the rest of its column."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from statistics import median

from dateutil import parser

from vcms_plugins.formats.log.headings import DateOrder, Unit

HOURS_IN: dict[Unit, float] = {"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24}

_YEAR_LAST = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_YEARS = range(1950, 2200)


def date_order(values: Iterable[str]) -> DateOrder:
    """A ValueError holds a date in which day and month cannot be told apart."""
    dates = [found for value in values if (found := _YEAR_LAST.match(value))]
    day_first, month_first = (sum(int(date[at]) > 12 for date in dates) for at in (1, 3))
    if day_first or month_first:
        return "day-first" if day_first >= month_first else "month-first"
    if unclear := next((date for date in dates if date[2] != "." and int(date[1]) != int(date[3])), None):
        raise ValueError(unclear.string)
    return "day-first"


def read_time(text: str, order: DateOrder) -> datetime | None:
    """None if it is no date. A time with a zone becomes UTC."""
    if not text:
        return None
    with suppress(ValueError, OverflowError):
        moment = _parse(text, order)
        if moment.year in _YEARS:
            return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    return None


def _parse(text: str, order: DateOrder) -> datetime:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if date := _YEAR_LAST.match(text):
        day, month = (date[1], date[3]) if order == "day-first" else (date[3], date[1])
        year = date[4] if len(date[4]) == 4 else datetime.strptime(date[4], "%y").year
        text = f"{year}-{month:0>2}-{day:0>2}{text[date.end() :]}"
    with suppress(ValueError):
        return datetime.fromisoformat(text[:10].replace("/", "-") + text[10:])
    # The parser fills in what is missing, so a whole date is one that does not depend on its default.
    one, other = (parser.parse(text, default=datetime(2000 + n, n, n), ignoretz=True) for n in (1, 2))
    if one != other:
        raise ValueError(text)
    return one


def read_duration(text: str) -> float | None:
    """A number, `6:19` or `6:19:30`, in the unit of its first figure. None if it is none of these."""
    if clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", text):
        return int(clock[1]) + int(clock[2]) / 60 + float((clock[3] or "0").replace(",", ".")) / 3600
    return read_figure(text)


def read_figure(text: str) -> float | None:
    """A plain number, 0 or more. None if it is not."""
    with suppress(ValueError):
        if 0 <= (figure := float(text)) < 1e9:
            return figure
    return None


def duration_unit(heading: str, pairs: Sequence[tuple[float, float]]) -> Unit | None:
    """By the heading, else the unit in which the durations agree with the hours between start and end."""
    words = set(re.findall("[a-z]+", heading.lower()))
    spellings: dict[Unit, str] = {
        "hours": "h hh hr hrs hour hours std stunden",
        "minutes": "mm min mins minutes minuten",
        "seconds": "s sec secs seconds sekunden",
    }
    for unit, spelled in spellings.items():
        if words.intersection(spelled.split()):
            return unit
    ratios = [math.log(hours / figure) for figure, hours in pairs if figure > 0 and hours > 0]
    return min(HOURS_IN, key=lambda unit: abs(math.log(HOURS_IN[unit]) - median(ratios))) if ratios else None
