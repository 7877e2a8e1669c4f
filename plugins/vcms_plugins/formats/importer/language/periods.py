"""The names of weeks and months, and what looks like a date."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal

from vcms_api import Dates

Bucket = Literal["month", "week", "all"]

_NAMES = {"month": "%Y-%m", "week": "%G-W%V", "all": "all"}
_TOO_SHORT_FOR_MONTHS = timedelta(weeks=8)
_MONTH = (
    r"(j[aä]n|feb|m[aä]e?r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"(uary?|ner|ruary?|ch|z|il|e|i|y|ust|t|tember|ober|ember)?"
)
_PERIOD = re.compile(
    rf"(?i)(\d{{2,4}}\W*)?(w|wk|kw|cw|week|woche|q|month|monat|periode?|semana|mes|semaine|mois)\W*\d\d?(\W+\d{{2,4}})?"
    rf"|(\d+\W*)?{_MONTH}[\W\d]*"
    r"|\d{1,4}([./-] ?\d{1,4}){1,2}\.?( 00:00(:00)?)?|[45]\d{4}|20\d\d(\d\d){0,2}|w/[ce] .*\d.*"
    r"|20\d\d\W?[mp]\d\d?|[mp] ?\d\d[./-](20)?\d\d"
)
_BESIDE_A_PERIOD = re.compile(
    r"(?i)\b(qty|quantity|pcs|demand|forecast|fcst|fc|plan|menge|bedarf|prognose|stk|stück)\b\.?|[(\[].*[)\]]"
)
_BUCKETS: dict[Bucket, str] = {
    "week": r".*(w|wk|week|woche)\W*\d.*",
    "month": r"\d{4}(-|\W?m)\d\d|m ?\d\d\W\d{4}|\d{4}-[^\W\d]{3,9}|[^\W\d]{3,9}\W*(\d\d){0,2}",
}
_DATE = re.compile(
    r"(?i)([^\W\d]{2,10}\.?,? )?((19|20)\d\d[./-]\d\d?[./-]\d\d?|\d\d?(?P<mark>[./-]) ?\d\d?(?P=mark) ?(19|20)?\d\d"
    rf"|\d\d?\W{{1,2}}{_MONTH}\W{{1,2}}\d{{2,4}}|{_MONTH}\W+\d\d?\W+\d{{4}})(?!\d)"
)


def is_date(text: str) -> bool:
    """Tells whether a text begins with a whole date, whichever of the day and the month comes first."""
    return bool(_DATE.match(text))


def period_in(heading: str) -> str:
    """Gives `Jan 27` for `Qty Jan 27`. A heading without a period comes back as it is."""
    bare = _BESIDE_A_PERIOD.sub("", heading).strip(" _:-")
    return bare if _PERIOD.fullmatch(bare) else heading


def is_period(heading: str) -> bool:
    """Tells whether a heading names a week, a month, a year or a day."""
    return bool(_PERIOD.fullmatch(period_in(heading)))


def days_among(names: Iterable[str]) -> list[date]:
    """Gives, in their order, the days of the names that are written as `2027-01-31`."""
    try:
        return sorted(date.fromisoformat(name) for name in names if re.fullmatch(r"\d{4}-\d\d-\d\d", name))
    except ValueError:
        return []


def bucket_of(names: Sequence[str]) -> Bucket | None:
    """Tells whether periods with these names are weeks or months. It gives None where the names do not show it."""
    days = days_among(names)
    if len(days) > 1:
        if all(day.day == 1 for day in days):
            return "month"
        return "week" if all((later - day).days % 7 == 0 for day, later in pairwise(days)) else None
    for bucket, pattern in _BUCKETS.items():
        if names and all(re.fullmatch(pattern, name.casefold()) for name in names):
            return bucket
    return None


def first_day_of(month: str) -> date | None:
    """Gives the first day of `Jan 27` or `2027-01`, and None for any other name."""
    in_words = re.fullmatch(rf"(?i)(?P<month>{_MONTH})\W*(20)?(?P<year>\d\d)", month)
    if in_words:
        moment = Dates(()).read(f"1 {in_words['month']} 20{in_words['year']}")
    elif re.fullmatch(r"\d{4}-\d\d", month):
        moment = Dates(()).read(f"{month}-01")
    else:
        return None
    return moment.date() if moment else None


def bucket_for(days: Sequence[date]) -> Bucket:
    """Gives what these days are summed into, if nothing else settles it."""
    return "week" if max(days) - min(days) < _TOO_SHORT_FOR_MONTHS else "month"


def period_of(day: date, bucket: Bucket) -> str:
    """Names the week or month of a day."""
    return day.strftime(_NAMES[bucket])


def period_names(first: date, last: date, bucket: Bucket) -> list[str]:
    """Names all weeks or months from one day to another."""
    return list(dict.fromkeys(period_of(day, bucket) for day in days_from(first, last)))


def days_from(first: date, last: date) -> list[date]:
    """Gives all days from one to another."""
    return [first + timedelta(days) for days in range((last - first).days + 1)]
