"""Dates as people write them. What one value leaves open is settled by the rest of its column."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal

from dateutil import parser

DateOrder = Literal["day-first", "month-first"]

_YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_DAY_AND_TIME = re.compile(r"(?P<day>\d\d?[./]\d\d?|\d\d?\.? ?[^\W\d]+|[^\W\d]+ \d\d?)\.?(?P<time> \d\d?:\d\d.*)?")
_RECENT = timedelta(days=92)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SECONDS_A_DAY = 24 * 60 * 60
_YEARS = range(1950, 2200)
"""A date in another year is taken for a number that only looks like a date."""
_GERMAN = "Januar Jän|Februar|März Mär Mrz Maerz||Mai|Juni|Juli|||Oktober Okt||Dezember Dez"


class _Words(parser.parserinfo):
    MONTHS = [(*own, *more.split()) for own, more in zip(parser.parserinfo.MONTHS, _GERMAN.split("|"), strict=True)]  # type: ignore[misc]  # noqa: RUF012


_WORDS = _Words()


class Dates:
    """Reads the dates of a column. A ValueError holds one in which the day and the month cannot be told apart.

    With `are_periods`, that reading wins in which all are firsts of a month, or whole weeks apart.
    """

    def __init__(self, values: Iterable[str], *, order: DateOrder | None = None, are_periods: bool = False) -> None:
        self.order = order or _order(list(dict.fromkeys(values)), are_periods)

    def read(self, text: str) -> datetime | None:
        """Gives the moment that a text names, or None if it is no whole date. A time zone is kept."""
        return _read(text, self.order)

    def read_near(self, text: str, near: datetime) -> datetime | None:
        """Reads a date that may lack its year. It then lies up to three months before `near`, or nine after."""
        parts = _DAY_AND_TIME.fullmatch(text.strip())
        if self.read(text) or not parts:
            return self.read(text)
        figures = re.fullmatch(r"\d\d?([./])\d\d?", parts["day"])
        mark = figures[1] if figures else " "
        years = range(near.year - 1, near.year + 2)
        moments = (self.read(f"{parts['day']}{mark}{year}{parts['time'] or ''}") for year in years)
        return next((moment for moment in moments if moment and moment >= near - _RECENT), None)


def month_number(word: str) -> int | None:
    """Gives 1 to 12 for the English or German name of a month, whole or short, and else None."""
    return _WORDS.month(word)


def _order(values: list[str], are_periods: bool) -> DateOrder:
    dates = list(filter(None, map(_YEAR_LAST.match, values)))
    day_first, month_first = (sum(int(date[at]) > 12 for date in dates) for at in (1, 3))
    if day_first or month_first:
        return "day-first" if day_first >= month_first else "month-first"
    unclear = next((date for date in dates if date[2] != "." and int(date[1]) != int(date[3])), None)
    if unclear is None:
        return "day-first"
    orders: tuple[DateOrder, ...] = ("day-first", "month-first")
    regular = [order for order in orders if are_periods and len(dates) > 1 and _is_regular(values, order)]
    if len(regular) != 1:
        raise ValueError(unclear.string)
    return regular[0]


def _is_regular(values: list[str], order: DateOrder) -> bool:
    moments = (_read(value, order) for value in values)
    days = sorted({moment.date() for moment in moments if moment})
    weekly = all((day - days[0]).days == 7 * at for at, day in enumerate(days))
    return weekly or all(day.day == 1 for day in days)


@lru_cache(maxsize=4096)
def _read(text: str, order: DateOrder) -> datetime | None:
    with suppress(ValueError, ArithmeticError):
        moment = _parse(text, order)
        if moment.year in _YEARS:
            return moment
    return None


def _parse(text: str, order: DateOrder) -> datetime:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * _SECONDS_A_DAY))
    date = _YEAR_LAST.match(text)
    if date:
        day, month = (date[1], date[3]) if order == "day-first" else (date[3], date[1])
        year = date[4] if len(date[4]) == 4 else datetime.strptime(date[4], "%y").year
        text = f"{year}-{month:0>2}-{day:0>2}{text[date.end() :]}"
    with suppress(ValueError):
        if "W" not in text:  # Python takes a week for its Monday
            return datetime.fromisoformat(re.sub("[/.]", "-", text[:10]) + text[10:])
    if not (re.match(r"\d{4}\D", text) or any(map(month_number, re.findall(r"[^\W\d]+", text)))):
        raise ValueError(text)  # the parser would guess which figure is the day
    # The parser fills in what is missing, so a whole date is one that does not depend on its default.
    one, other = (parser.parse(text, _WORDS, default=datetime(2000 + n, n, n), ignoretz=True) for n in (1, 2))
    if one != other:
        raise ValueError(text)
    return one
