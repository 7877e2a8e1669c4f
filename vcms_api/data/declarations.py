"""The tables and columns that a plugin declares, and what is demanded of them."""

import keyword
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, replace
from typing import Any, Literal

from vcms_api.data.columns import Column, Table
from vcms_api.data.errors import suggest
from vcms_api.data.row_types import row_type

Owner = Literal["shop", "plan"]

KINDS_OF_NAMES = ("part", "machine", "worker", "period", "cell", "route")
"""A column that is called so holds such names, and the shop gives each of them one spelling."""
_REFERENCES = (None, "part", "machine", "worker", "period", "place")
_NAME = re.compile(r"(?!.*labor_)[a-z][a-z0-9_]{0,30}")
"""A name must do for a field, a sheet of a workbook and a table in SQL. Headings with "labor" are read as "labour"."""
_RESERVED_TABLES = re.compile(
    r"batch|digest|fault|machine|notes|operations|part|replace|route|setting|to_dict|update|worker|\w+_names"  # Shop
    r"|steps_left|timeline"
    r"|bounds|extra_tables|from_dict|is_schedule|loads|objectives|terms"  # Plan
    r"|analyses|declarations|mappings|runs|scenarios|solved_shops|scenario\d+_\w*|sqlite_\w*"  # the project file
    r"|figures|guide|history|none|plans|settings_in_force|work"  # other files
)


@dataclass(frozen=True)
class NewColumn:
    """A column that a plugin adds at the end of a table. It may be left empty, and is no part of the key."""

    table: str
    column: Column
    _: KW_ONLY
    of: Owner = "shop"
    """Whether the table is a shop's or a plan's."""

    @property
    def label(self) -> str:
        """The column's full name, such as "shop.machines.kwh"."""
        return f"{self.of}.{self.table}.{self.column.name}"


@dataclass(frozen=True)
class NewTable:
    """A table that a plugin adds to every shop, or to every plan. At least one of its columns is a required key."""

    name: str
    help: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    of: Owner = "shop"
    """Whether it is a shop's table or a plan's."""

    @property
    def label(self) -> str:
        """The table's full name, such as "shop.tariffs"."""
        return f"{self.of}.{self.name}"


Declaration = NewTable | NewColumn


def to_dict(declaration: Declaration) -> dict[str, Any]:
    """Gives a declaration as it stands in JSON."""
    return asdict(declaration)


def from_dict(data: Mapping[str, Any]) -> Declaration:
    """Makes a declaration of what `to_dict` gave."""
    if "column" in data:
        return NewColumn(data["table"], _column(data["column"]), of=data["of"])
    return NewTable(data["name"], data["help"], tuple(map(_column, data["columns"])), of=data["of"])


def _column(data: Mapping[str, Any]) -> Column:
    return Column(**{**data, "choices": tuple(data["choices"])})


def declared_table(declaration: Declaration, tables: Mapping[str, Table]) -> Table:
    """Gives the table that a declaration adds to these or widens. A ValueError says why it cannot."""
    if isinstance(declaration, NewTable):
        return _new_table(declaration, tables)
    return _widened_table(declaration, tables)


def _new_table(new: NewTable, tables: Mapping[str, Table]) -> Table:
    _check_name(new.name, new.help)
    if new.name in tables or _RESERVED_TABLES.fullmatch(new.name):
        raise ValueError(f'the name "{new.name}" is taken among the tables')
    table = Table(new.name, new.help, None, ())
    for column in new.columns:
        table = _with_column(table, column)
    if not any(column.key and column.required for column in table.columns):
        raise ValueError(f'the table "{new.name}" needs a column with key=True and required=True')
    return table


def _widened_table(new: NewColumn, tables: Mapping[str, Table]) -> Table:
    if new.table not in tables:
        raise ValueError(f'a {new.of} has no table "{new.table}". {suggest(new.table, tables).removesuffix(".")}')
    if new.table == "settings":
        raise ValueError("settings takes no more columns. A model's options are settings already")
    if new.column.key or new.column.required or new.column.name == "period":
        raise ValueError(f'"{new.column.name}" is added to a table, so it cannot be a key, a period or required')
    return _with_column(tables[new.table], new.column)


def _with_column(table: Table, column: Column) -> Table:
    _check_column(column)
    if column.name in table.column_names or column.name in getattr(table.row, "_fields", ()) or column.name == "plan":
        raise ValueError(f'the name "{column.name}" is taken among the columns of {table.name}')
    columns = (*table.columns, replace(column, choices=tuple(column.choices), is_added=True))
    added = tuple(own.name for own in columns if own.is_added)
    row = row_type(table.base_row.__name__ if table.base_row else table.name, table.base_row, added)
    return replace(table, row=row, columns=columns)


def _check_column(column: Column) -> None:
    _check_name(column.name, column.help)
    holds_names = column.key or column.choices or column.refers_to or column.name in KINDS_OF_NAMES
    if column.type not in ("text", "number", "whole"):
        raise ValueError(f'the type of "{column.name}" must be "text", "number" or "whole"')
    if holds_names and column.type != "text":
        raise ValueError(f'"{column.name}" holds names or choices, so its type must be "text"')
    if column.refers_to not in _REFERENCES:
        raise ValueError(f'"{column.name}" can only refer to a part, machine, worker, period or place')
    if any(choice != choice.lower() for choice in column.choices):
        raise ValueError(f'the choices of "{column.name}" must be in lower case')


def _check_name(name: str, help: str) -> None:
    if not _NAME.fullmatch(name) or keyword.iskeyword(name):
        rule = "Use up to 31 small letters, digits and underscores, and no word of Python's"
        raise ValueError(f'"{name}" cannot name a table or a column. {rule}')
    if not (isinstance(help, str) and help):
        raise ValueError(f'"{name}" needs a few words of help')
