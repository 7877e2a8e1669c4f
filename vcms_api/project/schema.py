"""The format's versions. A released migration never changes: a new version is a new function at the end.

Each scenario has tables of its own, so a migration changes a shop's table through `add_table` and `add_column`.
"""

from collections.abc import Callable, Iterable
from typing import Any

from sqlite_utils import Database

from vcms_api.data.columns import Column

APPLICATION_ID = int.from_bytes(b"VCMS", "big")

_SHOP_1 = {
    "settings": "key value*",
    "periods": "period worker_move_cost#",
    "routings": "part route operation machine worker time# setup# labour_time#",
    "routes": "part route setup_cost# batch#",
    "demand": "part period route quantity# due#",
    "parts": "part period batch# stock# crossing_cost# handling_cost# travel_cost# production_cost# holding_cost# "
    "subcontract_cost# shortage_cost# delay_cost#",
    "machines": "machine period kind count! hours# overtime_hours# overtime_cost# hourly_cost# overhead# "
    "purchase_cost# resale_value# relocation_cost# training_cost# mtbf# mttr# breakdown_cost# x# y#",
    "workers": "worker period count! hours# overtime_hours# overtime_cost# salary# hire_cost# fire_cost#",
    "skills": "worker machine level",
    "distances": "from to distance#",
    "locations": "location x# y#",
    "cells": "cell kind name count!",
    "rules": "rule kind name other period",
}
_NEW_TABLES_2 = {
    "orders": "order part route quantity# release due weight# operation feeds customer value# period",
    "shifts": "calendar day start end",
    "closures": "kind name unit! start end reason",
    "components": "part component quantity#",
    "booked_operations": "order operation machine unit! counted_from start# end# pinned",
    "booked_duties": "order operation duty! worker head! counted_from start# end#",
}
_NEW_COLUMNS_2 = {
    "routings": "scrap# wait# family",
    "demand": "ordered#",
    "parts": "description",
    "machines": "calendar efficiency# description guessed_hours#",
    "workers": "calendar guessed_hours#",
    "cells": "title",
    "rules": "count!",
}
_TYPES = {"#": "REAL", "!": "INTEGER", "*": "BLOB"}
"""A BLOB column keeps text as text and figures as figures."""
_SQL_TYPES = {"text": "TEXT", "number": "REAL", "whole": "INTEGER"}


def table_name(scenario: int, table: str) -> str:
    """Names a scenario's table. The first has the plain names, such as `demand`; another has `scenario3_demand`."""
    return f"scenario{int(scenario)}_{table}" if scenario else table


def columns_in_file(db: Database, table: str) -> set[str]:
    """Gives the names of a table's columns. There are none if the file lacks the table."""
    return {name for (name,) in db.execute("SELECT name FROM pragma_table_info(?)", [table])}


def add_table(db: Database, table: str, columns: Iterable[Column]) -> None:
    """Adds an empty table to every scenario."""
    definitions = ", ".join(map(_definition, columns))
    for name in _in_every_scenario(db, table):
        db.execute(f'CREATE TABLE "{name}" ({definitions})')


def add_column(db: Database, table: str, column: Column) -> None:
    """Adds an empty column to a table in every scenario, unless a plugin has put it there already."""
    for name in _in_every_scenario(db, table):
        if column.name not in columns_in_file(db, name):
            db.execute(f'ALTER TABLE "{name}" ADD COLUMN {_definition(column)}')


def _definition(column: Column) -> str:
    return f'"{column.name}" {_SQL_TYPES[column.type]}'


def _in_every_scenario(db: Database, table: str) -> list[str]:
    return [table_name(scenario, table) for (scenario,) in db.execute("SELECT id FROM scenarios")]


def _first(db: Database) -> None:
    for table, columns in _SHOP_1.items():
        typed = (f'"{column.rstrip("#!*")}" {_TYPES.get(column[-1], "TEXT")}' for column in columns.split())
        db.execute(f'CREATE TABLE "{table}" ({", ".join(typed)})')
    db.create_table("scenarios", {"id": int, "name": str, "note": str}, pk="id").create_index(["name"], unique=True)
    db.table("scenarios").insert({"id": 0, "name": "Base", "note": ""})
    db.create_table("mappings", {"source": str, "mapping": str}, pk="source")
    db.create_table("solved_shops", {"digest": str, "tables": bytes}, pk="digest")
    db.execute(
        "CREATE TABLE runs (id INTEGER PRIMARY KEY AUTOINCREMENT, scenario TEXT, created TEXT, model TEXT, solver TEXT,"
        " method TEXT, status TEXT, seconds REAL, time_limit REAL, objectives TEXT, plans INTEGER, note TEXT,"
        " shop TEXT REFERENCES solved_shops (digest), result BLOB)"
    )


def _second(db: Database) -> None:
    db.execute(
        "CREATE TABLE analyses (id INTEGER PRIMARY KEY AUTOINCREMENT, analysis TEXT, scenario INTEGER, run INTEGER,"
        " shop TEXT, created TEXT, result BLOB)"
    )
    db.create_table("declarations", {"name": str, "declaration": str}, pk="name")
    for table, columns in _NEW_TABLES_2.items():
        add_table(db, table, _columns(columns))
    for table, columns in _NEW_COLUMNS_2.items():
        for column in _columns(columns):
            add_column(db, table, column)


def _third(db: Database) -> None:
    add_table(db, "floor_places", _columns("machine unit! x# y# department"))
    db.create_table("drawing", {"name": str, "content": bytes, "width": float, "unit": str, "x": float, "y": float})


def _columns(marked: str) -> list[Column]:
    types: dict[str, Any] = {"#": "number", "!": "whole"}
    return [Column(types.get(name[-1], "text"), "", name=name.rstrip("#!")) for name in marked.split()]


MIGRATIONS: tuple[Callable[[Database], None], ...] = (_first, _second, _third)
"""The one at index n takes a file from version n to n + 1."""


def migrate(db: Database) -> None:
    """Brings a file up to date inside the caller's transaction, so that it is of one version or the other."""
    for version in range(db.execute("PRAGMA user_version").fetchone()[0], len(MIGRATIONS)):
        MIGRATIONS[version](db)
        db.execute(f"PRAGMA user_version = {version + 1}")
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
