"""How far the search has come with its cycles, and how far one cycle has."""

import time

from vcms_api import Job
from vcms_plugins.models.shop.search.bookkeeping.state import Steering
from vcms_plugins.numerics.heuristics.budget import Budget

_PAYING = 1e-3
"""Below this gain a second, as a share of the goal, more time has stopped paying."""
_LEAST_SECONDS = 4.0
"""The first cycles are too short to show whether the search has settled."""
_MOVES_A_SECOND = 25_000
"""This rough speed turns the seconds that are left into moves."""
CYCLE_GROWTH = 4
"""Each early cycle is this many times as long as the one before, so that the short ones cost little in all."""
_SHARE_TO_FORECAST = 0.05
"""Once this share of a cycle is done, its speed tells whether a longer one could follow."""


class CycleBudget(Budget):
    """Cycles share this budget out, and it settles only at the end of one."""

    def __init__(self, job: Job, moves: int | None, *, settles: bool) -> None:
        super().__init__(job, moves)
        self._ends: list[tuple[float, float]] = []
        self._settles_between_cycles = settles and moves is None

    def to_share(self, steering: Steering) -> float:
        """Gives what is left, in moves or else in seconds, and 0 once the search is to stop."""
        moves = self.left(steering.moves)
        return max(0.0, self.job.seconds_left()) if moves and self.iterations is None else moves

    def moves_left(self, steering: Steering) -> float:
        """Gives roughly how many moves are left."""
        return self.to_share(steering) * (_MOVES_A_SECOND if self.iterations is None else 1)

    def end_cycle(self, value: float) -> None:
        """Takes the best value so far, and stops if the second half of the time did not pay."""
        now = time.monotonic() - self._began
        self._ends.append((now, value))
        earlier = [then for seconds, then in self._ends if seconds <= now / 2]
        has_settled = now > _LEAST_SECONDS and earlier and earlier[-1] - value <= _PAYING * abs(value) * now / 2
        if self._settles_between_cycles and has_settled:
            self.stop()


class Pace:
    """Measures how far a cycle has come. One that would leave too little for a longer one takes all that is left."""

    def __init__(self, budget: CycleBudget, steering: Steering, effort: float) -> None:
        self._budget, self._steering, self._effort = budget, steering, effort
        self._work, self._left = steering.work, budget.to_share(steering)
        self._is_last: bool | None = None

    def done(self) -> float:
        """Gives the share of the cycle that is done, from 0 to 1."""
        left = self._budget.to_share(self._steering)
        if left <= 0:
            return 1.0
        used, worked = 1 - left / self._left, (self._steering.work - self._work) / self._effort
        if self._is_last is None and max(used, worked) > _SHARE_TO_FORECAST:
            self._is_last = CYCLE_GROWTH * used > worked
        return max(0.0, used) if self._is_last else min(1.0, max(used, worked))
