"""Keeps what plugins print out of standard output, which may have to be JSON."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress

_STDOUT, _STDERR = 1, 2


@contextmanager
def prints_to_stderr() -> Iterator[None]:
    """Sends standard output to standard error within the block, including what a library in C writes."""
    with ExitStack() as stack:
        with suppress(OSError, AttributeError):  # a windowed program may have neither stream
            sys.stdout.flush()
            real_stdout = os.dup(_STDOUT)
            stack.callback(os.close, real_stdout)
            stack.callback(os.dup2, real_stdout, _STDOUT)
            stack.callback(sys.stdout.flush)
            os.dup2(_STDERR, _STDOUT)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield
