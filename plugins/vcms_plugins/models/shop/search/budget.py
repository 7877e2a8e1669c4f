"""How much searching is left, in seconds or in moves."""

import math
import threading
import time
from collections.abc import Callable

from vcms_api import Job
from vcms_plugins.models.shop.search.state import Steering

_SETTLED = 1e-3
"""A gain below this share, over the last two thirds of the time, does not pay."""
_LEAST_SECONDS = 3.0


class Budget:
    """Shared by all threads. With a limit on moves, no choice depends on the clock, so that runs repeat."""

    def __init__(self, job: Job, share: float, moves: int | None) -> None:
        self._job, self._by_moves = job, moves is not None
        self.moves = min(2**62, 2**62 if moves is None else int(moves * share))
        self._began = time.monotonic()
        self._kept = job.seconds_left() * (1 - share)
        self._stopped = threading.Event()
        self._last_gain = (0.0, math.inf)

    def seconds(self) -> float:
        return time.monotonic() - self._began

    def _seconds_left(self) -> float:
        return self._job.seconds_left() - self._kept

    def stop(self) -> None:
        self._stopped.set()

    def is_spent(self, moves: int) -> bool:
        return moves >= self.moves or self._stopped.is_set() or self._job.should_stop() or self._seconds_left() <= 0

    def is_last(self, work: int, effort: float, moves: int) -> bool:
        """Whether a cycle of this effort would leave too little for a longer one after it."""
        if self._by_moves:
            return moves > 0 and 3 * effort * moves / work > self.moves - moves
        return 3 * effort * self.seconds() / max(1, work) > self._seconds_left() and work > effort / 8

    def pace(self, steering: Steering, effort: float) -> Callable[[], float]:
        """How far a cycle that starts now has come, from 0 to 1. It is hurried if the budget ends first."""
        work, moves, seconds = steering.work, steering.moves, max(1e-9, self._seconds_left())

        def progress() -> float:
            if self.is_spent(steering.moves):
                return 1.0
            by_moves = (steering.moves - moves) / (self.moves - moves)
            used = by_moves if self._by_moves else 1 - self._seconds_left() / seconds
            return max((steering.work - work) / effort, used)

        return progress

    def has_settled(self, value: float) -> bool:
        if value < self._last_gain[1] - _SETTLED * abs(value):
            self._last_gain = (self.seconds(), value)
        return not self._by_moves and self.seconds() > max(_LEAST_SECONDS, 3 * self._last_gain[0])
