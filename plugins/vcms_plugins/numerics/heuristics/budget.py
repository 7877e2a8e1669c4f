"""When a heuristic is to stop."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from vcms_api import Job

NO_LIMIT = 2**62
_LEAST_SECONDS = 8.0
"""No search counts as settled before this."""
_GAIN = 1e-4
"""A smaller share of the goal is no reason to go on."""


class Budget:
    """A budget says when a search is to end, and is shared by all its threads.

    With a limit on `iterations`, no choice depends on the clock, so that runs repeat.
    """

    def __init__(self, job: Job, iterations: int | None, *, settles: bool = False) -> None:
        """A budget that `settles` ends once the last two thirds of its time have gained nothing."""
        self.job, self.iterations = job, iterations
        self._settles = settles and iterations is None
        self._began = self._gained_at = time.monotonic()
        self._value = float("inf")
        self._stopped = threading.Event()

    def left(self, done: int) -> int:
        """Gives the iterations that a thread may still do after `done`, and 0 once the search is to end."""
        waited = time.monotonic() - self._began
        if self._settles and waited > max(_LEAST_SECONDS, 3 * (self._gained_at - self._began)):
            self.stop()
        if self._stopped.is_set() or self.job.should_stop():
            return 0
        return NO_LIMIT if self.iterations is None else max(0, min(NO_LIMIT, self.iterations - done))

    def note(self, value: float) -> None:
        """Notes the goal's value for a plan, to know when the search last gained."""
        if value < self._value - _GAIN * abs(value):
            self._value = value
            self._gained_at = time.monotonic()

    def stop(self) -> None:
        """Ends the search on all threads."""
        self._stopped.set()


def on_each_thread(job: Job, work: Callable[[int], None], stop: Callable[[], None]) -> None:
    """Calls `work` with the number of each of the job's threads, all at once, and waits for them.

    If one fails, `stop` is called to end the others, and its error is raised.
    """

    def guarded(thread: int) -> None:
        try:
            work(thread)
        except BaseException:
            stop()
            raise

    with ThreadPoolExecutor(job.threads) as pool:
        list(pool.map(guarded, range(job.threads)))
