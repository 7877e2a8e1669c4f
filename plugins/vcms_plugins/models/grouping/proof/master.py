"""The linear program that covers each row and column once with whole cells, and the pricing that finds it new ones."""

from collections.abc import Callable, Sequence

import highspy
import numpy as np

from vcms_plugins.models.grouping.proof.pricing import Pricing, explore
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

Branch = tuple[int, int, bool]
"""Two rows, and whether they share a cell."""

_LEAST_GAIN = 1e-6
_STEPS = 300
"""For each first row, in the quickest round of pricing."""
_STEPS_AT_ONCE = 300_000
_SMOOTHING = 0.7


class Stopped(Exception):
    pass


class Master:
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
            weights=weights, row_prices=np.zeros(rows), together=np.zeros(rows, np.int64),
            apart=np.zeros(rows, np.int64), hopes=np.zeros((rows, columns)), row_hopes=np.zeros(rows),
            margins=np.zeros((rows + 1, columns)), paid=np.zeros(rows + 1), chosen=np.zeros(rows + 1, np.int64),
            next_row=np.zeros(rows + 1, np.int64), depth=0, best_gain=0.0, best_rows=0,
        )  # fmt: skip

    def load(self) -> None:
        explore(self._pricing, 0, 0)

    def add(self, rows: Flags, columns: Flags) -> None:
        covered = np.flatnonzero(np.concatenate([rows, columns, [True]]))
        gain = self._weights[np.ix_(rows, columns)].sum()
        self._highs.addCol(-gain, 0, highspy.kHighsInf, len(covered), covered, np.ones(len(covered)))
        self._sets.append(sum(1 << int(row) for row in np.flatnonzero(rows)))

    def bound(self, branches: Sequence[Branch], enough: float) -> float:
        """No grouping that keeps the branches gains more. It stops once that is shown to be below `enough`."""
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
                if (bound := float(prices @ self._sides) + most) < enough or (most < np.inf and not has_added):
                    return bound
                if has_added:
                    break
                steps *= 20

    def shares(self) -> Floats:
        """How far each two rows are in one cell."""
        values = np.array(self._highs.getSolution().col_value[len(self._sides) :])
        used = np.flatnonzero(values > 1e-9)
        held = self._bits(np.array(self._sets, np.int64)[used, None])
        return np.asarray(held.T @ (held * values[used, None]))

    def _bits(self, sets: Ints | int) -> Flags:
        return np.asarray(sets >> np.arange(len(self._weights)) & 1, bool)

    def _restrict(self, branches: Sequence[Branch]) -> None:
        p, sets = self._pricing, np.array(self._sets, np.int64)
        p.together[:], p.apart[:], allowed = 0, 0, np.ones(len(sets), bool)
        for one, other, shares in branches:
            (p.together if shares else p.apart)[[one, other]] |= [1 << other, 1 << one]
            held = (sets >> one & 1) + (sets >> other & 1)
            allowed &= held != (1 if shares else 2)
        at = np.arange(len(sets)) + len(self._sides)
        self._highs.changeColsBounds(len(at), at, np.zeros(len(at)), np.where(allowed, np.inf, 0))

    def _price(self, prices: Floats, true_prices: Floats, steps: int) -> tuple[bool, float]:
        """Whether a cell was added, and the most that all cells of a grouping can gain at these prices."""
        p, rows = self._pricing, len(self._weights)
        p.row_prices[:], p.margins[0], p.paid[0] = prices[:rows], -prices[rows:-1], prices[-1]
        visits = np.maximum(self._weights, 0)  # a row's price is spread over its visits, which tightens the bound
        left = 1 - np.clip(p.row_prices / np.maximum(visits.sum(axis=1), 1e-9), 0, 1)
        p.hopes[:] = np.cumsum((visits * left[:, None])[::-1], axis=0)[::-1]
        p.row_hopes[:] = np.cumsum(np.maximum(0, -p.row_prices)[::-1])[::-1]
        before, most = len(self._sets), 0.0
        for first in range(rows):
            is_complete = self._explore(first, steps)
            most += p.best_gain if is_complete else np.inf
            if p.best_rows:
                held = self._bits(p.best_rows)
                margins = self._weights[held].sum(axis=0) + p.margins[0]
                taken = (margins > 0) | (np.arange(len(margins)) == margins.argmax())
                if self._weights[np.ix_(held, taken)].sum() - true_prices @ np.r_[held, taken, 1] > _LEAST_GAIN:
                    self.add(held, taken)
        return len(self._sets) > before, most

    def _explore(self, first: int, steps: int) -> bool:
        p = self._pricing
        p.depth, p.best_gain, p.best_rows = 0, 0.0, 0
        for done in range(0, steps, _STEPS_AT_ONCE):
            if self._should_stop():
                raise Stopped
            if explore(p, first, min(_STEPS_AT_ONCE, steps - done)):
                return True
        return False
