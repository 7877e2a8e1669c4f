"""Dates that stand for "not yet known", such as 31.12.2099 or 01.01.1900."""

from collections.abc import Iterable
from datetime import date, timedelta
from statistics import median_low

_REAL_YEARS = range(1971, 2090)
_REACH = timedelta(days=3653)


def placeholders(days: Iterable[date]) -> set[date]:
    """Those in a year that no order has, or over ten years from most others."""
    days = list(days)
    if not (real := [day for day in days if day.year in _REAL_YEARS]):
        return set(days)
    usual = median_low(real)
    return {day for day in set(days) if day.year not in _REAL_YEARS or abs(day - usual) > _REACH}
