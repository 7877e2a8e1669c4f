"""Reads and makes the rows of a project's tables by column name, so that a new column changes nothing else."""

from collections.abc import Mapping, Sequence
from typing import Any

from vcms_api import TABLES

Row = tuple[Any, ...]
Rows = Sequence[Row]
Tables = Mapping[str, Rows]


def named_rows(table: str, tables: Tables) -> list[dict[str, Any]]:
    """Gives each row of a table as a dictionary by column name."""
    return [TABLES[table].as_row(row) for row in tables[table]]


def column_values(table: str, column: str, tables: Tables) -> list[Any]:
    """Gives the value that each row of a table has in one column."""
    place = TABLES[table].column_names.index(column)
    return [row[place] for row in tables[table]]


def new_row(table: str, values: Mapping[str, Any]) -> Row:
    """Makes a row with these values, in which all other columns are empty."""
    return tuple(values.get(name) for name in TABLES[table].column_names)


def setting_of(key: str, tables: Tables) -> Any:
    """Gives the value of a setting, or None."""
    return next((row["value"] for row in named_rows("settings", tables) if row["key"] == key), None)


def with_settings(tables: Tables, values: Mapping[str, Any]) -> list[Row]:
    """Gives the rows of the settings with these values, and without those that are None."""
    others = [row for row in named_rows("settings", tables) if row["key"] not in values]
    given = [{"key": key, "value": value} for key, value in values.items() if value is not None]
    return [new_row("settings", row) for row in (*given, *others)]
