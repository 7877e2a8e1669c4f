"""The order in which operations and periods run."""

import re
from collections.abc import Iterable
from functools import lru_cache

from vcms_api.data.dates import month_number

NaturalKey = tuple[str | float, ...]

_MONTH_AND_SHORT_YEAR = re.compile(r"(\d\d?)[/.]([2-5]\d)")
"""Matches names such as 12/26 and 01/27."""
_MOST_YEARS = 4
"""No plan spans so many years, so figures that lie further apart are no years."""
_LAST_DAY = 31


@lru_cache(maxsize=4096)
def natural_key(name: str) -> NaturalKey:
    """Gives a key that sorts `0010` before `20`, and `W2` before `W10`. Equal numbers give equal keys."""
    if re.fullmatch(r"-?\d+([.,]\d+)?", name):
        return ("", float(name.replace(",", ".")), "")
    pieces = re.split(r"(\d+)", name.casefold())
    return tuple(float(piece) if index % 2 else piece for index, piece in enumerate(pieces))


def order_periods(names: Iterable[str]) -> list[str]:
    """Gives the names of periods in the order of time, be they numbers, dates, weeks, months or quarters."""
    names = sorted(names, key=natural_key)
    months = list(filter(None, map(_MONTH_AND_SHORT_YEAR.fullmatch, names)))
    years = [int(month[2]) for month in months]
    if names and len(months) == len(names) and max(years) - min(years) < _MOST_YEARS:
        return [month.string for month in sorted(months, key=lambda month: (int(month[2]), int(month[1])))]
    return sorted(names, key=_year_first)


def _year_first(name: str) -> NaturalKey:
    """Sorts `Dec 2026` before `Jan 2027`, and `W52/2026` before `W1/2027`."""
    month = next(filter(None, map(month_number, re.findall(r"[^\W\d_]+", name))), None)
    if month:
        figures = [float(figure) for figure in re.findall(r"\d+", name)]
        if figures and figures[0] > _LAST_DAY:
            figures.reverse()
        *day, year = figures or [0.0]
        return ("", year, "", month, "", *day[:1])
    with_year = re.fullmatch(r"(\D*\d\d?)\W+((?:19|20)\d\d)", name)
    if with_year:
        return natural_key(f"{with_year[2]} {with_year[1]}")
    with_short_year = re.fullmatch(r"(?i)((?:w|wk|kw|cw|week|q)\W*\d\d?)\W+(\d\d)", name)
    if with_short_year:
        return natural_key(f"20{with_short_year[2]} {with_short_year[1]}")
    return natural_key(re.sub(r"(?<=\D) (?=\d)", "", name))
