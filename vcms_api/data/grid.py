"""A table of a report, and how its values read."""

import math
from dataclasses import KW_ONLY, dataclass, replace

from vcms_api.data.display import as_html


class Share(float):
    """A figure that reads as a percentage."""

    __slots__ = ()


class Fixed(float):
    """A figure that reads with just so many decimals, to line up with its neighbours. It keeps its exact value."""

    decimals: int

    def __new__(cls, value: float, decimals: int = 0) -> "Fixed":
        figure = super().__new__(cls, value)
        figure.decimals = decimals
        return figure


Value = str | float | None
_ROWS_TO_SAMPLE = 200
"""So many rows show what a column holds, without a walk through a long table."""
_ROUNDING_ERROR = 1e-6
_NEARLY_ALL = 0.999
"""No share that is less than the whole reads as more than this."""


@dataclass(frozen=True)
class Grid:
    """A table to be shown. Each of its values is text, a figure, a `Share` or None."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Value, ...], ...]
    _: KW_ONLY
    help: str = ""
    when_empty: str = ""
    """What it means if there are no rows."""

    def is_text(self, column: int) -> bool:
        """Tells whether the column at this index holds no figures."""
        return not any(isinstance(row[column], int | float) for row in self.rows[:_ROWS_TO_SAMPLE])

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def to_dict(self) -> list[dict[str, Value]]:
        """Gives the rows, fit for JSON or a data frame."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def without_empty_columns(table: Grid) -> Grid:
    """Leaves out the columns that say nothing. A table without rows keeps them all."""
    if not table.rows:
        return table
    used = [at for at in range(len(table.columns)) if any(row[at] not in (None, "") for row in table.rows)]
    rows = tuple(tuple(row[at] for at in used) for row in table.rows)
    return replace(table, columns=tuple(table.columns[at] for at in used), rows=rows)


def shown(value: Value) -> str:
    """Writes a value for a reader, with thousands marked, and no more decimals than matter."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Share):
        return _percentage(value)
    if math.isinf(value):
        return "unlimited"
    if isinstance(value, Fixed):
        return _with_fixed_decimals(value)
    text = f"{value:,.{4 if abs(value) < 1 else 2}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def _with_fixed_decimals(value: Fixed) -> str:
    """A little must not pass for nothing, so it reads as less than the smallest step."""
    if value > _ROUNDING_ERROR and not round(value, value.decimals):
        return f"<{10**-value.decimals:.{value.decimals}f}"
    return f"{value:z,.{value.decimals}f}"


def _percentage(value: float) -> str:
    """Writes whole percent, but a decimal where that would pass for all or for nothing."""
    text = f"{value:.0%}"
    if text not in ("0%", "100%") or math.isclose(value, 1, abs_tol=_ROUNDING_ERROR):
        return text
    if value < 1:
        value = min(value, _NEARLY_ALL)
    return f"{value:.1%}".replace(".0%", "%")


def share(value: float | None) -> Share | None:
    """Marks a figure as a percentage. None stays None."""
    return None if value is None else Share(value)


def rounded(value: float) -> float:
    """Rounds hours or pieces, which need fewer decimals the larger they are."""
    if abs(value) >= 100:
        return round(value, 0) + 0.0
    decimals = 1 if abs(value) >= 1 else 2
    return round(value, decimals) + 0.0  # adding 0.0 turns -0.0 into 0.0


def label(name: str) -> str:
    """Turns a name such as `setup_cost` into a heading."""
    return name.replace("_", " ").capitalize()
