"""The order in which operations and periods run."""

import re
from collections.abc import Iterable
from functools import lru_cache

from vcms_api.data.dates import month_number

NaturalKey = tuple[str | float, ...]


@lru_cache(maxsize=4096)
def natural_key(name: str) -> NaturalKey:
    """Sorts `0010` before `20` and `W2` before `W10`. Equal numbers give equal keys."""
    if re.fullmatch(r"-?\d+([.,]\d+)?", name):
        return ("", float(name.replace(",", ".")), "")
    pieces = re.split(r"(\d+)", name.casefold())
    return tuple(float(piece) if index % 2 else piece for index, piece in enumerate(pieces))


def order_periods(names: Iterable[str]) -> list[str]:
    names = sorted(names, key=natural_key)
    short = [found for name in names if (found := re.fullmatch(r"(\d\d?)[/.]([2-5]\d)", name))]
    years = [int(found[2]) for found in short]
    if names and len(short) == len(names) and max(years) - min(years) < 4:  # 12/26, 01/27
        return [found.string for found in sorted(short, key=lambda found: (int(found[2]), int(found[1])))]
    return sorted(names, key=_year_first)


def _year_first(name: str) -> NaturalKey:
    """Sorts `Dec 2026` before `Jan 2027`, and `W52/2026` before `W1/2027`."""
    if month := next(filter(None, map(month_number, re.findall(r"[^\W\d_]+", name))), None):
        figures = [float(figure) for figure in re.findall(r"\d+", name)]
        if figures and figures[0] > 31:
            figures.reverse()
        *day, year = figures or [0.0]
        return ("", year, "", month, "", *day[:1])
    if found := re.fullmatch(r"(\D*\d\d?)\W+((?:19|20)\d\d)", name):
        return natural_key(f"{found[2]} {found[1]}")
    if found := re.fullmatch(r"(?i)((?:w|wk|kw|cw|week|q)\W*\d\d?)\W+(\d\d)", name):
        return natural_key(f"20{found[2]} {found[1]}")
    return natural_key(re.sub(r"(?<=\D) (?=\d)", "", name))
