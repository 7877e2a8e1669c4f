"""A table of a report, and how its values read."""

import math
from dataclasses import KW_ONLY, dataclass

from vcms_api.data.display import as_html


class Share(float):
    """A figure that reads as a percentage."""

    __slots__ = ()


Value = str | float | None


@dataclass(frozen=True)
class Grid:
    """A value is text, a figure, a `Share` or None."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Value, ...], ...]
    _: KW_ONLY
    help: str = ""
    when_empty: str = ""
    """What it means if there are no rows."""

    def is_text(self, column: int) -> bool:
        return not any(isinstance(row[column], int | float) for row in self.rows[:200])

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def to_dict(self) -> list[dict[str, Value]]:
        """The rows, fit for JSON or a data frame."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def shown(value: Value) -> str:
    """A value as a reader wants it: thousands marked, and no more decimals than matter."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Share):
        return f"{value:.0%}"
    if math.isinf(value):
        return "unlimited"
    text = f"{value:,.{4 if abs(value) < 1 else 2}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def share(value: float | None) -> Share | None:
    return None if value is None else Share(value)


def rounded(value: float) -> float:
    """Hours and pieces need no decimals once they are large."""
    return round(value, 0 if abs(value) >= 100 else 1 if abs(value) >= 1 else 2) + 0.0


def label(name: str) -> str:
    return name.replace("_", " ").capitalize()
