"""Keeps what plugins print out of standard output, which may have to be JSON."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress


@contextmanager
def prints_to_stderr() -> Iterator[None]:
    """Also what a library in C writes there."""
    with ExitStack() as stack:
        with suppress(OSError, AttributeError):  # a windowed program may have neither stream
            sys.stdout.flush()
            stack.callback(os.close, usual := os.dup(1))
            stack.callback(os.dup2, usual, 1)
            stack.callback(sys.stdout.flush)
            os.dup2(2, 1)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield
