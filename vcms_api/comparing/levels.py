"""The levels that a sweep or a tuning gives to what it varies, and the designs that combine them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.grid import Value

Levels = Mapping[str, Sequence[Any]]
Choice = dict[str, Any]
"""A choice holds one level for each thing that is varied."""

_MOST_CHOICES = 1000
"""A larger grid is a slip, and would take weeks."""
_FIELD_SIZES = (2, 3, 4, 5, 7)
"""An orthogonal array has one of these numbers of levels."""
_PRODUCTS_OF_FOUR = ((0, 0, 0, 0), (0, 1, 2, 3), (0, 2, 3, 1), (0, 3, 1, 2))
"""Four is no prime, so its field multiplies by this table, and adds by exclusive or."""


def checked_levels(vary: Mapping[str, Iterable[Any]], options: Mapping[str, Any]) -> Levels:
    """Gives the levels as lists. It raises InputError for none, for one that is repeated, and for a fixed option."""
    if not (isinstance(vary, Mapping) and vary):
        raise InputError('Say what to vary, as --vary cells=2,3,4 or as a mapping such as {"cells": [2, 3, 4]}.')
    checked = {}
    for key, given in vary.items():
        if not isinstance(key, str) or isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"Give the levels of {key} as a list, under its name.")
        levels = [level.tolist() if hasattr(level, "tolist") else level for level in given]
        if not levels:
            raise InputError(f"{key} has no levels. Give them as in {key}=1,2,3.")
        if len(set(map(as_value, levels))) < len(levels):
            raise InputError(f"{key} has the same level twice. Give each once.")
        if key in options:
            raise InputError(f"{key} is both set and varied. Leave one of the two out.")
        checked[key] = levels
    return checked


def as_value(level: Any) -> Value:
    """Gives a level for a table: as a figure if it reads as one, and otherwise as text."""
    with suppress(ValueError, TypeError, OverflowError):
        if not isinstance(level, bool) and math.isfinite(float(level)):
            return int(float(level)) if float(level).is_integer() else float(level)
    return str(level)


def name_of(choice: Choice) -> str:
    """Writes a choice as a user would set it."""
    return ", ".join(f"{key}={as_value(level)}" for key, level in choice.items())


def full_grid(levels: Levels) -> list[Choice]:
    """Gives every combination of the levels. It raises InputError if there are too many."""
    count = math.prod(map(len, levels.values()))
    if count > _MOST_CHOICES:
        raise InputError(
            f"These levels make {count:,} combinations, and at most {_MOST_CHOICES:,} are run. Give fewer."
        )
    return [dict(zip(levels, combination, strict=True)) for combination in product(*levels.values())]


def orthogonal_design(levels: Levels) -> list[Choice]:
    """Gives the rows of Taguchi's smallest array that holds the levels, such as L9 for four options with three each.

    An option with fewer levels than the array repeats its first ones, which keeps the columns orthogonal.
    """
    most = max(map(len, levels.values()))
    if most > _FIELD_SIZES[-1]:
        raise InputError(f"An orthogonal array has at most {_FIELD_SIZES[-1]} levels. Give fewer, or use the grid.")
    size = next(size for size in _FIELD_SIZES if size >= most)
    return [
        {key: own[index % len(own)] for (key, own), index in zip(levels.items(), row, strict=True)}
        for row in orthogonal_array(size, len(levels))
    ]


def orthogonal_array(size: int, columns: int) -> list[tuple[int, ...]]:
    """Gives an array with levels from 0, in which any two columns hold each pair of levels equally often.

    Each round adds a basic column, which counts through the levels, and its sums with all multiples of the earlier
    ones. That gives the columns in Taguchi's order.
    """

    def add_multiple(value: int, factor: int, other: int) -> int:
        return value ^ _PRODUCTS_OF_FOUR[factor][other] if size == 4 else (value + factor * other) % size

    rows: list[tuple[tuple[int, ...], list[int]]] = [((), [0])]  # each has its levels, and all sums of its basic ones
    while len(rows[0][0]) < columns:
        rows = [
            (
                (*row, *(add_multiple(level, 1, earlier) for earlier in sums)),
                [add_multiple(earlier, factor, level) for factor in range(size) for earlier in sums],
            )
            for row, sums in rows
            for level in range(size)
        ]
    return [row[:columns] for row, _ in rows]
