"""Opens the file for one transaction at a time, so that between two it is one whole file that nobody holds."""

import os
import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath

from sqlite_utils import Database
from sqlite_utils.db import NotFoundError

from vcms_api.data.errors import Fault, InputError
from vcms_api.project import schema
from vcms_api.system.writing import check_writable, file_errors, replace_files

_PATIENCE = 3.0
"""Seconds to wait for another program's transaction."""
_DAMAGED = "is damaged, and was left as it is. Use a backup or a mailed copy."
_FOREIGN = "is no VCMS project, or a damaged one. It was left as it is."
_MESSAGES = {
    "BUSY": "is locked by another program. Close it there, and try again. Nothing was changed.",
    "READONLY": "is read-only, or its folder is. Work on a copy. Nothing was changed.",
    "CANTOPEN": "cannot be opened. Check that you may read it, and write to its folder. Nothing was changed.",
    "FULL": "cannot be written: the disk is full. Make room, and try again. Nothing was changed.",
    "IOERR": "cannot be read or written: the disk is full or has failed. Nothing was changed.",
    "TOOBIG": "cannot hold this: it is over SQLite's limit of 1 GB. Save it as JSON. Nothing was changed.",
    "NOTADB": _FOREIGN,
}
_MESSAGES |= {"LOCKED": _MESSAGES["BUSY"], "PROTOCOL": _MESSAGES["BUSY"], "PERM": _MESSAGES["CANTOPEN"]}
_SIDE_FILES = ("-journal", "-wal", "-shm")


@contextmanager
def _clear_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (OverflowError, UnicodeEncodeError) as error:
        raise InputError(Fault(f"cannot take one of these values ({error}). Nothing was changed.", str(path))) from None
    except (UnicodeDecodeError, NotFoundError):  # SQLite's message about a damaged schema quotes the damaged bytes
        raise InputError(Fault(_DAMAGED, str(path))) from None
    except (sqlite3.Error, zlib.error) as error:
        code = getattr(error, "sqlite_errorname", "")  # such as SQLITE_IOERR_WRITE
        kind = code.removeprefix("SQLITE_").partition("_")[0]
        raise InputError(Fault(_MESSAGES.get(kind, f"{_DAMAGED} ({error})"), str(path))) from None


def create(path: Path, fill: Callable[[Database], None]) -> None:
    """Makes a new file and lets `fill` write to it. It is built in memory, so that there is a whole file or none."""
    with _clear_errors(path), closing(Database(memory=True, execute_plugins=False)) as db:
        with db.atomic():
            schema.migrate(db)
            fill(db)
        _put(path, db)


def copy(source: Path, target: Path) -> None:
    """Copies a project through SQLite.

    Copying its bytes could catch half a change, and closing the file would drop the locks of another thread.
    """
    with _clear_errors(target), closing(Database(memory=True, execute_plugins=False)) as own:
        with transaction(source) as db:
            db.conn.backup(own.conn)
        _put(target, own)


def _put(path: Path, db: Database) -> None:
    with file_errors(path, "written"):
        for ending in _SIDE_FILES:  # SQLite would play those of a deleted project back into the new one
            Path(os.path.realpath(path) + ending).unlink(missing_ok=True)
        replace_files({path: db.conn.serialize()})


@contextmanager
def transaction(path: Path, *, write: bool = False, verify: bool = False) -> Iterator[Database]:
    """Opens one transaction. An older file is migrated within it if it is written, and else in memory."""
    with file_errors(path, "written" if write else "read"):
        path.stat()
        if write:
            check_writable(path)
    with _clear_errors(path), ExitStack() as stack:
        connection = stack.enter_context(closing(sqlite3.connect(_uri(path.absolute()), uri=True, timeout=_PATIENCE)))
        db = Database(connection, execute_plugins=False)
        db.execute("PRAGMA trusted_schema = OFF")
        db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        is_old = _version(db, path) < len(schema.MIGRATIONS)
        if verify and db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise InputError(Fault(_DAMAGED, str(path)))
        if is_old and not write:
            db = stack.enter_context(closing(Database(memory=True, execute_plugins=False)))
            connection.backup(db.conn)  # unlike serialize, it works on a file that another tool has set to WAL
        if is_old:
            schema.migrate(db)
        yield db
        connection.commit()  # closing without it rolls back


def _uri(path: PurePath) -> str:
    """Even a reader must be able to roll back what a killed writer left. SQLite falls back to read-only by itself."""
    return re.sub("^file://(?!/)", "file:////", path.as_uri()) + "?mode=rw"  # it refuses a share's server as a host


def _version(db: Database, path: Path) -> int:
    if db.execute("PRAGMA application_id").fetchone()[0] != schema.APPLICATION_ID:
        raise InputError(Fault(_FOREIGN, str(path)))
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > len(schema.MIGRATIONS):
        known = f"format {version}; this one reads up to {len(schema.MIGRATIONS)}"
        raise InputError(Fault(f"is from a newer VCMS ({known}). Update VCMS. The file was left as it is.", str(path)))
    return version
