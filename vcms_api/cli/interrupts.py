"""Ctrl-C during a solve or an analysis."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def ctrl_c_cancels() -> Iterator[threading.Event]:
    """Gives an event that Ctrl-C sets, so that what has been found is shown and saved. A second ends the command."""

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    pressed, usual = threading.Event(), signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)
