"""The vocabulary in which tables are declared."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from itertools import repeat
from operator import itemgetter
from typing import Any, Literal, get_type_hints

from vcms_api.data.errors import InputError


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
    maximum: float | None = None
    holds: Literal["moment", "time of day", "weekday"] | None = None
    """What a column of text holds, where that is no name."""
    is_added: bool = field(default=False, compare=False)
    """Whether a plugin has declared it. VCMS sets this."""


@dataclass(frozen=True)
class Table:
    """One table of a shop or a plan."""

    name: str
    help: str
    row: Any
    """The named tuple that holds a row, with a field for each column in the same order."""
    columns: tuple[Column, ...]
    base_row: Any = field(default=None, kw_only=True)
    """The named tuple without the columns of plugins. It is None for a plugin's own table."""

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        """The names of the columns, in their order."""
        return tuple(column.name for column in self.columns)

    @cached_property
    def empty_row(self) -> Any:
        """A row in which each column is empty, or has its default."""
        return self.row._make(map(self.row._field_defaults.get, self.row._fields))

    def as_row(self, row: tuple[Any, ...]) -> dict[str, Any]:
        """Gives a row by column name. A row that lacks the last columns is filled."""
        if len(row) != len(self.columns):
            row = self.whole_row(row)
        return dict(zip(self.column_names, row, strict=True))

    def whole_row(self, row: Any) -> Any:
        """Makes one of the table's rows of a mapping, a named tuple of its own kind, or a plain tuple.

        Columns that it lacks are filled. It raises InputError for a tuple with more values than there are columns.
        """
        if isinstance(row, Mapping):
            return self.row._make(map(row.get, self.column_names, self.empty_row))
        if self.is_named_row(row):
            return self.row._make(map(row._asdict().get, self.row._fields, self.empty_row))
        if len(row) > len(self.columns):
            columns = ", ".join(self.column_names)
            raise InputError(f"A row of {self.name} has {len(row)} values, and the columns are only: {columns}.")
        return self.row._make((*row, *self.empty_row[len(row) :]))

    def whole_rows(self, rows: Iterable[Any]) -> tuple[Any, ...]:
        """Gives `whole_row` of each. It is quick where they are whole already."""
        rows = tuple(rows)
        if set(map(type, rows)) <= {self.row}:
            return rows
        return tuple(map(self.whole_row, rows))

    def is_named_row(self, row: object) -> bool:
        """Tells whether this is a row of this table, though perhaps from when it had other columns."""
        return isinstance(row, tuple) and type(row).__name__ == self.row.__name__


def columns_of(table: Table, rows: Sequence[tuple[Any, ...]]) -> dict[str, list[Any]]:
    """Gives whole rows as a list of values for each column, which is many times quicker to pickle."""
    return {name: list(map(itemgetter(at), rows)) for at, name in enumerate(table.column_names)}


def rows_of(table: Table, columns: Mapping[str, Sequence[Any]]) -> tuple[Any, ...]:
    """Undoes `columns_of`, though the table may have had other columns then."""
    count = max(map(len, columns.values()))
    defaults = zip(table.column_names, table.empty_row, strict=True)
    return rows_of_columns(table, [columns.get(name) or [default] * count for name, default in defaults])


def rows_of_columns(table: Table, columns: Iterable[Iterable[Any]]) -> tuple[Any, ...]:
    """Makes the rows of a list of values for each of the table's columns."""
    return tuple(map(tuple.__new__, repeat(table.row), zip(*columns, strict=True)))  # `_make` is much slower


def filled(table: Table, row: tuple[Any, ...]) -> dict[str, Any]:
    """Gives a whole row by column name, without its empty values."""
    return {name: value for name, value in zip(table.column_names, row, strict=True) if value is not None}


def table_of(name: str, row: type) -> Table:
    """Makes the table whose columns are the annotated fields of a named tuple."""
    columns = []
    for field_name, hint in get_type_hints(row, include_extras=True).items():
        column = hint.__metadata__[0]
        columns.append(replace(column, name=column.name or field_name))
    return Table(name, row.__doc__ or "", row, tuple(columns), base_row=row)


def key(help: str, refers_to: str | None = None, *, required: bool = True, **details: Any) -> Column:
    """Makes a column of names that is part of its table's key."""
    return Column("text", help, key=True, required=required, refers_to=refers_to, **details)


def text(help: str, **details: Any) -> Column:
    """Makes a column of text."""
    return Column("text", help, **details)


def moment(help: str, **details: Any) -> Column:
    """Makes a column of dates, each with a time of day or without."""
    return Column("text", help, holds="moment", **details)


def number(help: str, **details: Any) -> Column:
    """Makes a column of figures."""
    return Column("number", help, **details)


def whole(help: str, **details: Any) -> Column:
    """Makes a column of whole numbers."""
    return Column("whole", help, **details)
