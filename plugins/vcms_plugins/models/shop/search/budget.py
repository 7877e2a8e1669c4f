"""How much searching is left, in seconds or in moves."""

import threading
import time

from vcms_api import Job
from vcms_plugins.models.shop.search.state import Steering

_PAYING = 1e-3
"""The gain a second, as a share of the goal, below which more time has stopped paying."""
_LEAST_SECONDS = 4.0
_NO_LIMIT = 2**62
_MOVES_A_SECOND = 25_000


class Budget:
    """Shared by all threads. With a limit on moves, no choice depends on the clock, so that runs repeat."""

    def __init__(self, job: Job, moves: int | None, stop_when_settled: bool) -> None:
        self._job, self._by_moves = job, moves is not None
        self._settles = stop_when_settled and not self._by_moves
        self.moves = _NO_LIMIT if moves is None else min(_NO_LIMIT, moves)
        self._began = time.monotonic()
        self._stopped = threading.Event()
        self._values: list[tuple[float, float]] = []

    def left(self, steering: Steering) -> float:
        """In moves or in seconds; 0 once the search is to stop."""
        seconds = self._job.seconds_left()
        if seconds <= 0 or self._stopped.is_set() or self._job.should_stop():
            return 0.0
        return float(max(0, self.moves - steering.moves)) if self._by_moves else seconds

    def moves_left(self, steering: Steering) -> float:
        """Roughly."""
        return self.left(steering) * (1 if self._by_moves else _MOVES_A_SECOND)

    def stop(self) -> None:
        self._stopped.set()

    def note(self, value: float) -> None:
        """Takes the best value at the end of a cycle, and stops if the second half of the time did not pay."""
        now = time.monotonic() - self._began
        self._values.append((now, value))
        earlier = [then for seconds, then in self._values if seconds <= now / 2]
        if self._settles and now > _LEAST_SECONDS and earlier and earlier[-1] - value <= _PAYING * abs(value) * now / 2:
            self.stop()


class Pace:
    """How far a cycle has come. One that would leave too little for a longer one takes all that is left."""

    def __init__(self, budget: Budget, steering: Steering, effort: float) -> None:
        self._budget, self._steering, self._effort = budget, steering, effort
        self._work, self._left = steering.work, budget.left(steering)
        self._is_last: bool | None = None

    def done(self) -> float:
        left = self._budget.left(self._steering)
        if left <= 0:
            return 1.0
        used, worked = 1 - left / self._left, (self._steering.work - self._work) / self._effort
        if self._is_last is None and max(used, worked) > 0.05:
            self._is_last = 4 * used > worked
        return max(0.0, used) if self._is_last else min(1.0, max(used, worked))
