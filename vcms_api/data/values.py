"""Turns one value, from a file or a data frame, into what its column holds."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

from vcms_api.data.columns import Column
from vcms_api.data.dates import Dates
from vcms_api.data.errors import suggest
from vcms_api.data.moments import read_moment, read_time_of_day, read_weekday

LARGEST = 1e15
"""Beyond this a float no longer counts whole pieces."""

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def is_empty(value: Any) -> bool:
    """Tells whether a value is None, blank text, or one of a data frame's marks for a missing value."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def read_value(value: Any, column: Column, dates: Dates | None = None) -> str | float | None:
    """Gives the value as its column's type. `dates` reads its table's dates. A ValueError says what is wrong."""
    if is_empty(value):
        if column.required:
            raise ValueError(f"is empty. Fill it in ({column.help}).")
        return None
    if column.type != "text":
        return _in_range(read_number(value), column)
    if column.holds == "moment":
        return read_moment(value, dates)
    if column.holds:
        return read_weekday(value) if column.holds == "weekday" else read_time_of_day(value)
    name = read_text(value)
    if not column.choices:
        return name
    if name.lower() not in column.choices:
        raise ValueError(f'"{name}" is not allowed here. {suggest(name, column.choices)}')
    return name.lower()


def read_each(values: Sequence[Any], read: Callable[[Any], Any]) -> tuple[list[Any], dict[int, str]]:
    """Reads a column. It gives the values, with None where `read` raises a ValueError, and those errors by index."""
    if set(map(type, values)) <= {str, int, float, type(None)}:
        with suppress(ValueError):  # values repeat a lot, so each is read once
            known = {value: read(value) for value in set(values)}
            return list(map(known.__getitem__, values)), {}
    column, errors = [], {}
    for index, value in enumerate(values):
        try:
            column.append(read(value))
        except ValueError as error:
            column.append(None)
            errors[index] = str(error)
    return column, errors


def read_text(value: Any) -> str:
    """Gives a name as text, also where a spreadsheet has made a number or a date of it. It may raise ValueError."""
    if isinstance(value, str):
        if not value.isprintable() and re.search("[\x00-\x08\x0e-\x1f\ud800-\udfff]", value):
            raise ValueError(f"{value!a} holds control characters. Remove them.")
        return str(value).replace("\u00a0", " ").strip()
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    if type(value).__name__ == "Period":  # a month or a week in pandas
        return str(value)
    raise ValueError(f"{value!r} is not a name. Write it as text.")


def read_number(value: Any) -> float:
    """Gives a number, or the text of one, as a float. Anything else raises ValueError."""
    exact = type(value).__name__ == "Decimal"
    if isinstance(value, str):
        if _NUMBER.fullmatch(value.strip()):
            return float(value)
    elif exact or (isinstance(value, Real) and not isinstance(value, bool)):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    raise ValueError(f'"{value}" is not a number. Write it as 1.5: with a decimal point, and no unit.')


def _in_range(figure: float, column: Column) -> float:
    if not abs(figure) <= LARGEST:
        raise ValueError(f"{figure:g} is too large. Use at most {LARGEST:g}, or leave it empty.")
    if column.positive and figure < 1 / LARGEST:
        raise ValueError(f"{figure:g} must be more than 0. Correct it, or leave it empty.")
    if column.minimum is not None and figure < column.minimum:
        raise ValueError(f"{figure:g} must be {column.minimum:g} or more.")
    if column.maximum is not None and figure > column.maximum:
        advice = f" For {figure:g}%, write {figure / 100:g}." if figure / 100 <= column.maximum else ""
        raise ValueError(f"{figure:g} must be at most {column.maximum:g}.{advice}")
    if column.type != "whole":
        return figure + 0.0  # no -0.0, which a file would not keep
    if not figure.is_integer():
        raise ValueError(f"{figure:g} must be a whole number.")
    return int(figure)
