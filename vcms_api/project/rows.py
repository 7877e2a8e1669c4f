"""The tables of one scenario. The first has the plain names, such as `demand`; another has `scenario3_demand`."""

from collections.abc import Sequence
from typing import Any

from sqlite_utils import Database

from vcms_api.data.tables import TABLES

Rows = Sequence[tuple[Any, ...]]


def _name(scenario: int, table: str) -> str:
    return f"scenario{int(scenario)}_{table}" if scenario else table


def _columns(table: str) -> list[str]:
    return [f'"{column}"' for column in TABLES[table].column_names]


def _select(scenario: int, table: str, first: str = "") -> str:
    # With the table's name in front, SQLite does not take a missing column's name for a piece of text.
    columns = ", ".join(f"t.{column}" for column in _columns(table))
    return f'SELECT {first}{columns} FROM "{_name(scenario, table)}" t ORDER BY rowid'


def read(db: Database, scenario: int, table: str) -> Rows:
    return tuple(db.execute(_select(scenario, table)))


def write(db: Database, scenario: int, table: str, rows: Rows) -> None:
    """Touches only the rows that differ, so that a small edit to a large table is quick."""
    name, columns = _name(scenario, table), _columns(table)
    old = db.execute(_select(scenario, table, "rowid, ")).fetchall()
    changed = ((*new, was[0]) for was, new in zip(old, rows, strict=False) if was[1:] != new)
    db.conn.executemany(f'UPDATE "{name}" SET {", ".join(f"{c} = ?" for c in columns)} WHERE rowid = ?', changed)
    db.conn.executemany(f'DELETE FROM "{name}" WHERE rowid = ?', (was[:1] for was in old[len(rows) :]))
    marks = ", ".join("?" * len(columns))
    db.conn.executemany(f'INSERT INTO "{name}" ({", ".join(columns)}) VALUES ({marks})', rows[len(old) :])


def create(db: Database, scenario: int) -> None:
    for table in TABLES:
        db.execute(f'CREATE TABLE "{_name(scenario, table)}" AS SELECT * FROM "{table}" WHERE 0')


def drop(db: Database, scenario: int) -> None:
    for table in TABLES:
        db.table(_name(scenario, table)).drop()
