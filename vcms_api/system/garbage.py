"""Makes Python's garbage collector run rarely.

A large shop or plan is many small rows, none of them garbage. Searching them for garbage takes a fifth of the time.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RARE_THRESHOLDS = (200_000, 50, 100)
"""With these, a plan of ordinary size is built between two collections, and older objects are hardly ever visited."""

_lock = threading.Lock()
_earlier_thresholds: list[tuple[int, int, int]] = []
"""Each open block has put here the thresholds that it found. The first are the caller's own."""


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """Collects garbage rarely within the block.

    Blocks may overlap, in any threads. The last to end puts the caller's thresholds back.
    """
    with _lock:
        _earlier_thresholds.append(gc.get_threshold())
        caller_turned_it_off = _earlier_thresholds[0][0] == 0
        if not caller_turned_it_off:
            gc.set_threshold(*_RARE_THRESHOLDS)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_earlier_thresholds.pop())
