"""How far a thread has come in its budget, which is one of time or of moves."""

from vcms_plugins.numerics.heuristics.budget import Budget


class Pace:
    """A pace counts one thread's moves."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.threads = budget.job.threads
        self.moves = 0

    def allowed(self) -> int:
        """Gives the moves that may still be made, and 0 once the search is to end."""
        return self.budget.left(self.moves)

    def left(self) -> float:
        """Gives what is left of the budget, in moves if they are limited and else in seconds."""
        if self.budget.iterations is None:
            return self.budget.job.seconds_left()
        return self.budget.iterations - self.moves

    def begin_lap(self, most_moves: float, share: float = 1.0) -> "Lap":
        """Begins a lap that ends after so many moves, or after this share of what is left."""
        return Lap(self, most_moves, share)


class Lap:
    """A lap is a part of the budget."""

    def __init__(self, pace: Pace, most_moves: float, share: float) -> None:
        self._pace, self._most_moves, self._share = pace, most_moves, share
        self._first_move, self._left = pace.moves, pace.left()

    def done(self) -> float:
        """Gives the share of the lap that is over."""
        pace = self._pace
        if not pace.allowed():
            return 1.0
        moves = pace.moves - self._first_move
        used = self._left - pace.left()
        return min(1.0, max(moves / self._most_moves, used / max(1e-9, self._share * self._left)))

    def repeats_left(self) -> float:
        """Gives how many laps like this one, which is over, the budget still has room for."""
        left = self._pace.left()
        return left / max(1e-9, self._left - left)
