"""The tables of one scenario. A plugin's table or column gets its place in the file with its first value."""

from collections.abc import Sequence
from typing import Any

from sqlite_utils import Database

from vcms_api.data.columns import Column
from vcms_api.data.tables import TABLES
from vcms_api.project import schema

Rows = Sequence[tuple[Any, ...]]


def _stored_columns(db: Database, table: str) -> list[Column]:
    """The core's columns count as stored in any case, so that a file without one is found to be damaged."""
    in_file = schema.columns_in_file(db, table)
    return [column for column in TABLES[table].columns if not column.is_added or column.name in in_file]


def read(db: Database, scenario: int, table: str) -> Rows:
    """Gives a table's rows, with a value for each of its columns."""
    stored = _stored_columns(db, table)
    if not stored:
        return ()
    # With the table's name in front, SQLite does not take a missing column's name for a piece of text.
    columns = ", ".join(f't."{column.name}"' if column in stored else "NULL" for column in TABLES[table].columns)
    return tuple(db.execute(f'SELECT {columns} FROM "{schema.table_name(scenario, table)}" t ORDER BY rowid'))


def write(db: Database, scenario: int, table: str, rows: Rows) -> None:
    """Stores whole rows. It touches only those that differ, so that a small edit to a large table is quick."""
    _make_room(db, table, rows)
    stored = _stored_columns(db, table)
    if not stored:
        return
    if len(stored) < len(TABLES[table].columns):
        places = [TABLES[table].columns.index(column) for column in stored]
        rows = [tuple(row[at] for at in places) for row in rows]
    name, columns = schema.table_name(scenario, table), [f'"{column.name}"' for column in stored]
    selected = ", ".join(f"t.{column}" for column in columns)
    old = db.execute(f'SELECT rowid, {selected} FROM "{name}" t ORDER BY rowid').fetchall()
    changed = ((*new, was[0]) for was, new in zip(old, rows, strict=False) if was[1:] != new)
    assignments = ", ".join(f"{column} = ?" for column in columns)
    db.conn.executemany(f'UPDATE "{name}" SET {assignments} WHERE rowid = ?', changed)
    db.conn.executemany(f'DELETE FROM "{name}" WHERE rowid = ?', (was[:1] for was in old[len(rows) :]))
    _insert(db, name, columns, rows[len(old) :])


def _insert(db: Database, name: str, columns: Sequence[str], rows: Rows) -> None:
    """Leaves out the columns that are empty throughout, because sqlite3 is slow to bind None."""
    if not rows:
        return
    by_column = dict(zip(columns, zip(*rows, strict=True), strict=True))
    filled = {column: values for column, values in by_column.items() if values.count(None) < len(values)}
    inserted = filled or by_column
    marks = ", ".join("?" for _ in inserted)
    statement = f'INSERT INTO "{name}" ({", ".join(inserted)}) VALUES ({marks})'
    db.conn.executemany(statement, zip(*inserted.values(), strict=True))


def _make_room(db: Database, table: str, rows: Rows) -> None:
    stored = _stored_columns(db, table)
    if rows and not stored:
        schema.add_table(db, table, TABLES[table].columns)
        return
    for at, column in enumerate(TABLES[table].columns):
        if column not in stored and any(row[at] is not None for row in rows):
            schema.add_column(db, table, column)


def create(db: Database, scenario: int) -> None:
    """Gives a new scenario empty tables, with the columns that the others have."""
    for table in TABLES:
        if _stored_columns(db, table):
            db.execute(f'CREATE TABLE "{schema.table_name(scenario, table)}" AS SELECT * FROM "{table}" WHERE 0')


def drop(db: Database, scenario: int) -> None:
    """Removes a scenario's tables."""
    for table in TABLES:
        db.table(schema.table_name(scenario, table)).drop(ignore=True)
