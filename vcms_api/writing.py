"""Writes files so that a failure leaves the old ones whole."""

import csv
import errno
import io
import os
import re
import stat
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from vcms_api.errors import Fault, InputError


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """No file takes its place until all of them are on the disk."""
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            check_writable(path)
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def check_writable(path: Path) -> None:
    """Renaming would get round a file's protection, and so would an administrator."""
    if path.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
        raise OSError(errno.EACCES, "it is read-only")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """A CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in (header, *rows))
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if re.match(r"'*[=+\-@]", value) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


@contextmanager
def file_errors(path: Path, done: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"cannot be {done}: {error.strerror or error}. Check the path, and that it is not in use."
        raise InputError(Fault(message, str(path))) from None
