"""The named tuples for the rows of a table that a plugin has added or widened."""

from collections import namedtuple
from functools import cache
from typing import Any


@cache
def row_type(name: str, base: Any, added: tuple[str, ...]) -> Any:
    """Makes a named tuple with the fields of `base`, if there is one, and then the added fields, empty by default.

    Its rows are instances of `base` too. They can be unpickled in a process that does not have the plugin.
    """
    fields = (*base._fields, *added) if base else added
    defaults = [*(base._field_defaults.values() if base else ()), *(None for _ in added)]
    wide = namedtuple(name, fields, defaults=defaults)  # type: ignore[misc]

    def reduce(row: tuple[Any, ...]) -> tuple[Any, ...]:
        return _unpickled_row, (name, base, added, tuple(row))

    parents = (wide, base) if base else (wide,)
    return type(name, parents, {"__slots__": (), "__reduce__": reduce})


def _unpickled_row(name: str, base: Any, added: tuple[str, ...], values: tuple[Any, ...]) -> Any:
    return row_type(name, base, added)._make(values)
