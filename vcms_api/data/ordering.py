"""The order in which operations and periods run."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

NaturalKey = tuple[str | float, ...]

_MONTHS = [
    "jan", "feb", "m[aä]e?r|mrz", "apr", "ma[yi]", "jun", "jul", "aug", "sep", "o[ck]t", "nov", "de[cz]",
]  # fmt: skip
_MONTH_ENDINGS = "(?:uary?|ruary?|ch|z|il|e|i|y|ust|t|tember|ober|ember)?"


@lru_cache(maxsize=4096)
def natural_key(name: str) -> NaturalKey:
    """Sorts `0010` before `20` and `W2` before `W10`. Equal numbers give equal keys."""
    if re.fullmatch(r"-?\d+([.,]\d+)?", name):
        return ("", float(name.replace(",", ".")), "")
    pieces = re.split(r"(\d+)", name.casefold())
    return tuple(float(piece) if index % 2 else piece for index, piece in enumerate(pieces))


def order_periods(names: Iterable[str]) -> list[str]:
    """Periods in their natural order. A ValueError says that day and month cannot be told apart."""
    names = sorted(names, key=natural_key)
    orders: list[list[str]] = []
    for pattern in ("%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y"):
        if pattern.endswith("y") and all(re.fullmatch(r"\d\d-\d\d-\d\d", name) for name in names):
            continue  # may as well start with the year
        if pattern.startswith("%m") and orders and any("." in name for name in names):
            continue  # nobody writes the month first with dots
        with suppress(ValueError):
            orders.append(sorted(names, key=lambda name: datetime.strptime(_figures(name), pattern)))
    if any(order != orders[0] for order in orders):
        raise ValueError(f'In dates such as "{names[-1]}" the day and the month cannot be told apart.')
    return orders[0] if orders else sorted(names, key=_year_first)


def _figures(name: str) -> str:
    return re.sub(r"[./-]", " ", re.sub(r"[ T]\d\d?:\d\d.*", "", name))


def _year_first(name: str) -> NaturalKey:
    """Sorts `Dec 2026` before `Jan 2027`, and `W52/2026` before `W1/2027`."""
    name = name.casefold()
    for month, start in enumerate(_MONTHS, 1):
        if re.search(rf"(?<![a-z])(?:{start}){_MONTH_ENDINGS}(?![a-z])", name):
            figures = [float(figure) for figure in re.findall(r"\d+", name)]
            if figures and figures[0] > 31:
                figures.reverse()
            *day, year = figures or [0.0]
            return ("", year, "", month, "", *day[:1])
    if found := re.fullmatch(r"(\D*\d\d?)\W+((?:19|20)\d\d)", name):
        return natural_key(f"{found[2]} {found[1]}")
    return natural_key(name)
