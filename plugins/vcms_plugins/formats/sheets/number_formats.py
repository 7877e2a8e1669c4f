"""This module knows the two kinds of Excel number format that change what a number means."""

import datetime
import re
from functools import lru_cache

FIRST_REAL_DATE = 10_000
"""Excel's day 10,000 is in 1927. A smaller number that is shown as a time is a duration, and no moment."""

_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]]{3,}\]')


@lru_cache
def is_padded(code: str) -> bool:
    """A format such as `000000` shows a whole number with leading zeros."""
    return len(code) > 1 and set(code) == {"0"}


@lru_cache
def is_clock(code: str) -> bool:
    """A format such as `h:mm` shows a time without a year, so that 30 hours look like 6."""
    letters = set(_LITERALS.sub("", code).lower())
    return bool(letters & {"h", "s"}) and "y" not in letters


@lru_cache(maxsize=10_000)
def as_meant(number: float, code: str) -> str | datetime.timedelta | None:
    """The result is the padded text or the duration that the number stands for, or None if it is neither."""
    if is_padded(code) and number >= 0 and number.is_integer():
        return str(int(number)).zfill(len(code))
    if is_clock(code) and abs(number) < FIRST_REAL_DATE:
        return datetime.timedelta(days=number)
    return None
