"""A large shop or plan is many small rows, none of them garbage. Looking for some takes a fifth of the time."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_usual: list[tuple[int, int, int]] = []
"""What each open block has found. Only the first is the caller's own."""


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """Blocks may overlap, in any threads. The last to end puts the caller's thresholds back."""
    with _lock:
        _usual.append(gc.get_threshold())
        if _usual[0][0]:  # 0 turns collecting off
            gc.set_threshold(200_000, 50, 100)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_usual.pop())
