"""When a heuristic is to stop."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from vcms_api import Job

NO_LIMIT = 2**62
_LEAST_SECONDS = 8.0
_GAIN = 1e-4
"""A smaller share of the goal is no reason to go on."""


class Budget:
    """Shared by all threads. With a limit on `iterations`, no choice depends on the clock, so that runs repeat."""

    def __init__(self, job: Job, iterations: int | None, *, settles: bool = False) -> None:
        """One that `settles` ends once the last two thirds of its time have gained nothing."""
        self.job, self.iterations = job, iterations
        self._settles = settles and iterations is None
        self._began = self._gained_at = time.monotonic()
        self._value = float("inf")
        self._stopped = threading.Event()

    def left(self, done: int) -> int:
        """The iterations that a thread may still do."""
        waited = time.monotonic() - self._began
        if self._settles and waited > max(_LEAST_SECONDS, 3 * (self._gained_at - self._began)):
            self.stop()
        if self._stopped.is_set() or self.job.should_stop():
            return 0
        return NO_LIMIT if self.iterations is None else max(0, min(NO_LIMIT, self.iterations - done))

    def note(self, value: float) -> None:
        """Takes the goal's value for a plan."""
        if value < self._value - _GAIN * abs(value):
            self._value, self._gained_at = value, time.monotonic()

    def stop(self) -> None:
        self._stopped.set()


def on_each_thread(job: Job, work: Callable[[int], None], stop: Callable[[], None]) -> None:
    """If one thread fails, `stop` tells the others to end."""

    def guarded(thread: int) -> None:
        try:
            work(thread)
        except BaseException:
            stop()
            raise

    with ThreadPoolExecutor(job.threads) as pool:
        list(pool.map(guarded, range(job.threads)))
