"""Writes files so that a failure leaves the old ones whole."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from vcms_api.errors import Fault, InputError


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """No file takes its place until all of them are on the disk."""
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


@contextmanager
def file_errors(path: Path, done: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"cannot be {done}: {error.strerror or error}. Check the path, and that it is not in use."
        raise InputError(Fault(message, str(path))) from None
