"""The vocabulary in which tables are declared."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_type_hints


@dataclass(frozen=True)
class Column:
    """One column of a table, or one key of `settings`."""

    type: Literal["text", "number", "whole"]
    help: str
    _: KW_ONLY
    name: str = ""
    key: bool = False
    required: bool = False
    choices: tuple[str, ...] = ()
    minimum: float | None = 0
    positive: bool = False
    by_period: bool = True
    """False where a row with a period may not change it."""
    refers_to: str | None = None
    """The kind of name that it holds, where another table may define those names."""


@dataclass(frozen=True)
class Table:
    """One table of a shop or a plan."""

    name: str
    help: str
    row: Any
    """The named tuple that holds a row, with a field for each column in the same order."""
    columns: tuple[Column, ...]

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def as_row(self, row: tuple[Any, ...]) -> dict[str, Any]:
        """A row by column name."""
        return dict(zip(self.column_names, row, strict=True))


def filled(table: Table, row: tuple[Any, ...]) -> dict[str, Any]:
    """A row by column name, without its empty values."""
    return {name: value for name, value in zip(table.column_names, row, strict=True) if value is not None}


def declare(name: str, row: type) -> Table:
    """The table whose columns are the annotated fields of a named tuple."""
    hints = get_type_hints(row, include_extras=True)
    columns = ((field, hint.__metadata__[0]) for field, hint in hints.items())
    return Table(name, row.__doc__ or "", row, tuple(replace(c, name=c.name or f) for f, c in columns))


def key(help: str, refers_to: str | None = None, *, required: bool = True, **details: Any) -> Column:
    return Column("text", help, key=True, required=required, refers_to=refers_to, **details)


def text(help: str, **details: Any) -> Column:
    return Column("text", help, **details)


def number(help: str, **details: Any) -> Column:
    return Column("number", help, **details)


def whole(help: str, **details: Any) -> Column:
    return Column("whole", help, **details)
