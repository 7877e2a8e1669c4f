"""Writes files so that a failure leaves the old ones whole."""

import csv
import errno
import io
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from vcms_api.data.errors import Fault, InputError


def replace_files(contents: Mapping[Path, bytes], *, remove: Iterable[Path] = ()) -> None:
    """Writes the files and removes those of `remove`, all or none. A symbolic link is written through.

    `contents` gives the bytes for each path. Raises OSError, which names the file that was in the way.
    """
    obsolete = list(remove)
    for path in (*contents, *obsolete):
        check_replaceable(path)
    targets = {path: Path(os.path.realpath(path)) for path in contents} | {path: path for path in obsolete}
    with ExitStack() as leftovers:
        drafts: dict[Path, Path] = {}
        backups: dict[Path, Path] = {}
        for path, target in targets.items():
            with _naming(path):
                if path in contents:
                    drafts[path] = _scratch_file(target, leftovers)
                    _write_draft(drafts[path], contents[path], target)
                if len(targets) > 1 and target.exists():  # a single file is replaced in one step or not at all
                    backups[path] = _scratch_file(target, leftovers)
                    shutil.copy2(target, backups[path], follow_symlinks=False)
        _swap(targets, drafts, backups)


def _scratch_file(target: Path, leftovers: ExitStack) -> Path:
    """Gives a hidden name beside the target. Whatever has that name at the end is deleted."""
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
    leftovers.callback(scratch.unlink, missing_ok=True)
    return scratch


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))


def _swap(targets: Mapping[Path, Path], drafts: Mapping[Path, Path], backups: Mapping[Path, Path]) -> None:
    """Puts each draft in its place, and removes each target that has none. A failure undoes the steps before it."""
    with ExitStack() as undo:
        for path, target in targets.items():
            with _naming(path):
                if path in drafts:
                    drafts[path].replace(target)
                else:
                    target.unlink(missing_ok=True)
            if path in backups:
                undo.callback(_restore, backups[path], target)
            elif len(targets) > 1:
                undo.callback(target.unlink, missing_ok=True)
        undo.pop_all()


def _restore(backup: Path, target: Path) -> None:
    """Puts an old file back or, if another program has taken hold of the new one, beside it."""
    try:
        backup.replace(target)
    except OSError as error:
        kept = backup.rename(backup.with_name(backup.stem.removeprefix(".") + ".old"))
        raise OSError(error.errno, f"it could not be put back, and the old one is {kept.name}", str(target)) from error


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Makes an OSError name the user's file rather than its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def check_writable(path: Path) -> None:
    """Raises OSError for a protected file. Renaming would get round the protection, and so would an administrator."""
    if path.is_dir():
        raise OSError(errno.EISDIR, "it is a folder", str(path))
    if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
        raise OSError(errno.EACCES, "it is read-only", str(path))


def check_replaceable(path: Path) -> None:
    """Raises OSError also for a file that another program holds, as Excel does on Windows.

    It is not for a project in use: closing any handle of that file would drop this process's SQLite locks.
    """
    check_writable(path)
    if path.is_file():
        try:
            path.open("r+b").close()
        except PermissionError:
            raise OSError(errno.EACCES, "it is open in another program, or protected", str(path)) from None


def csv_bytes(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, separator: str = ",", decimal_comma: bool = False
) -> bytes:
    """Gives the content of a CSV file with this header and these rows.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. Only figures get a decimal comma.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerows([_csv_value(value, decimal_comma) for value in row] for row in (header, *rows))
    text = buffer.getvalue()
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_value(value: object, decimal_comma: bool) -> object:
    if isinstance(value, str):
        return f"'{value}" if re.match(r"'*[=+\-@]", value) else value
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return str(value).replace(".", ",") if decimal_comma and isinstance(value, float) else value


@contextmanager
def file_errors(path: Path, done: str) -> Iterator[None]:
    """Turns an OSError into an InputError about the path or, in a folder, about the file that caused it.

    `done` completes "cannot be", as "read" or "written" does.
    """
    try:
        yield
    except OSError as error:
        if isinstance(error.filename, str) and Path(error.filename).is_relative_to(path):
            path = Path(error.filename)
        message = f"cannot be {done}: {error.strerror or error}. Check the path, and that it is not in use."
        raise InputError(Fault(message, str(path))) from None
