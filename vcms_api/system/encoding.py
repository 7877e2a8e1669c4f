"""Sets how standard output and standard error encode text."""

import io
import sys


def write_any_text() -> None:
    """Makes printing a name in any script safe.

    On Windows, a pipe or a file would get the system's code page, which lacks most letters, so it gets UTF-8.
    Elsewhere the locale decides, and a letter that it lacks becomes a question mark.
    """
    encoding = "utf-8" if sys.platform == "win32" else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="replace")
