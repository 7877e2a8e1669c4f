"""The linear program that covers each row and column once with whole cells, and the pricing that finds it new ones."""

from collections.abc import Callable, Sequence

import highspy
import numpy as np

from vcms_plugins.models.grouping.proof.pricing import Pricing, explore
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

Branch = tuple[int, int, bool]
"""Two rows, and whether they share a cell."""

_LEAST_GAIN = 1e-6
"""A cell that gains less than this is within the solver's tolerance, and is not added."""
_STEPS = 300
"""The quickest round of pricing takes so many steps for each first row."""
_MORE_STEPS = 20
"""A round that finds nothing and is not complete is repeated with so many times the steps."""
_STEPS_AT_ONCE = 300_000
"""So many steps are taken between two looks at the clock."""
_SMOOTHING = 0.7
"""The earlier prices have this weight in those by which new cells are first sought."""


class Stopped(Exception):
    """The job has asked to stop."""


class Master:
    """This is the master problem of branch and price. Each of its variables stands for one whole cell."""

    def __init__(self, weights: Floats, cells: int | None, should_stop: Callable[[], bool]) -> None:
        self._weights, self._should_stop = weights, should_stop
        rows, columns = weights.shape
        self._highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("simplex_strategy", 4)  # primal, since new columns leave the basis feasible
        self._sides = np.array([*[1.0] * (rows + columns), cells or 0])
        for side in self._sides:
            highs.addRow(side or 0.0, side or highspy.kHighsInf, 0, [], [])
        for at in range(len(self._sides)):  # these cover anything, at a price that no grouping reaches
            highs.addCol(float(abs(weights).sum()) + 1, 0, highspy.kHighsInf, 1, [at], [1.0])
        self._sets: list[int] = []
        self._pricing = Pricing(
            weights=weights,
            row_prices=np.zeros(rows),
            together=np.zeros(rows, np.int64),
            apart=np.zeros(rows, np.int64),
            hopes=np.zeros((rows, columns)),
            row_hopes=np.zeros(rows),
            margins=np.zeros((rows + 1, columns)),
            paid=np.zeros(rows + 1),
            chosen=np.zeros(rows + 1, np.int64),
            next_row=np.zeros(rows + 1, np.int64),
            depth=0,
            best_gain=0.0,
            best_rows=0,
        )

    def load(self) -> None:
        """Compiles the pricing, or loads it from the cache."""
        explore(self._pricing, 0, 0)

    def add(self, rows: Flags, columns: Flags) -> None:
        """Adds the cell that holds these rows and columns."""
        covered = np.flatnonzero(np.concatenate([rows, columns, [True]]))
        gain = self._weights[np.ix_(rows, columns)].sum()
        self._highs.addCol(-gain, 0, highspy.kHighsInf, len(covered), covered, np.ones(len(covered)))
        self._sets.append(sum(1 << int(row) for row in np.flatnonzero(rows)))

    def bound(self, branches: Sequence[Branch], enough: float) -> float:
        """Gives a gain that no grouping which keeps the branches exceeds.

        It ends as soon as that is shown to be below `enough`, and raises Stopped if the job asks to stop.
        """
        self._restrict(branches)
        steps, centre = _STEPS, None
        while True:
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                raise RuntimeError(f"HiGHS says: {self._highs.modelStatusToString(self._highs.getModelStatus())}")
            prices = -np.array(self._highs.getSolution().row_dual)
            # Prices swing wildly from round to round. Those nearer the earlier ones give better cells.
            centre = prices if centre is None else _SMOOTHING * centre + (1 - _SMOOTHING) * prices
            if self._price(centre, prices, _STEPS)[0]:
                continue
            steps, centre = _STEPS, prices
            while True:
                has_added, most = self._price(prices, prices, steps)
                bound = float(prices @ self._sides) + most
                if bound < enough or (most < np.inf and not has_added):
                    return bound
                if has_added:
                    break
                steps *= _MORE_STEPS

    def shares(self) -> Floats:
        """Gives, for each two rows, how far they are in one cell in the last solution."""
        values = np.array(self._highs.getSolution().col_value[len(self._sides) :])
        used = np.flatnonzero(values > 1e-9)
        held = self._bits(np.array(self._sets, np.int64)[used, None])
        return np.asarray(held.T @ (held * values[used, None]))

    def _bits(self, sets: Ints | int) -> Flags:
        return np.asarray(sets >> np.arange(len(self._weights)) & 1, bool)

    def _restrict(self, branches: Sequence[Branch]) -> None:
        pricing = self._pricing
        sets = np.array(self._sets, np.int64)
        pricing.together[:], pricing.apart[:], allowed = 0, 0, np.ones(len(sets), bool)
        for one, other, shares in branches:
            partners = pricing.together if shares else pricing.apart
            partners[[one, other]] |= [1 << other, 1 << one]
            held = (sets >> one & 1) + (sets >> other & 1)
            allowed &= held != (1 if shares else 2)
        at = np.arange(len(sets)) + len(self._sides)
        self._highs.changeColsBounds(len(at), at, np.zeros(len(at)), np.where(allowed, np.inf, 0))

    def _price(self, prices: Floats, true_prices: Floats, steps: int) -> tuple[bool, float]:
        """Seeks new cells. It tells whether it added one, and the most that a grouping can gain at these prices."""
        pricing = self._pricing
        rows = len(self._weights)
        pricing.row_prices[:], pricing.margins[0], pricing.paid[0] = prices[:rows], -prices[rows:-1], prices[-1]
        visits = np.maximum(self._weights, 0)  # a row's price is spread over its visits, which tightens the bound
        left = 1 - np.clip(pricing.row_prices / np.maximum(visits.sum(axis=1), 1e-9), 0, 1)
        pricing.hopes[:] = np.cumsum((visits * left[:, None])[::-1], axis=0)[::-1]
        pricing.row_hopes[:] = np.cumsum(np.maximum(0, -pricing.row_prices)[::-1])[::-1]
        before = len(self._sets)
        most = 0.0
        for first in range(rows):
            is_complete = self._explore(first, steps)
            most += pricing.best_gain if is_complete else np.inf
            if pricing.best_rows:
                held = self._bits(pricing.best_rows)
                margins = self._weights[held].sum(axis=0) + pricing.margins[0]
                taken = (margins > 0) | (np.arange(len(margins)) == margins.argmax())
                if self._weights[np.ix_(held, taken)].sum() - true_prices @ np.r_[held, taken, 1] > _LEAST_GAIN:
                    self.add(held, taken)
        return len(self._sets) > before, most

    def _explore(self, first: int, steps: int) -> bool:
        pricing = self._pricing
        pricing.depth, pricing.best_gain, pricing.best_rows = 0, 0.0, 0
        for done in range(0, steps, _STEPS_AT_ONCE):
            if self._should_stop():
                raise Stopped
            if explore(pricing, first, min(_STEPS_AT_ONCE, steps - done)):
                return True
        return False
