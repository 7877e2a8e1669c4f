"""Lets one of a user's VCMS processes at a time change a file or a folder."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

import locket

from vcms_api.system.writing import file_errors

_held: ContextVar[frozenset[str]] = ContextVar("held", default=frozenset())


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Waits for the path's turn, and holds it. A thread that holds the path already does not wait for itself.

    The lock is a file among the temporary ones, so that nothing is left beside the user's own files.
    """
    target = os.path.normcase(os.path.realpath(path.expanduser()))
    if target in _held.get():
        yield
        return
    folder = Path(tempfile.gettempdir(), f"vcms-locks-{_digest(str(Path.home()))}")
    with ExitStack() as stack:
        with file_errors(folder, "written"):
            folder.mkdir(mode=0o700, exist_ok=True)
            stack.enter_context(locket.lock_file(str(folder / _digest(target))))
        token = _held.set(_held.get() | {target})
        stack.callback(_held.reset, token)
        yield


def _digest(path: str) -> str:
    return hashlib.sha256(os.fsencode(path)).hexdigest()[:16]
