"""A linear program in whole numbers, as CP-SAT needs it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vcms_api import InputError
from vcms_plugins.numerics.common_step import common_step
from vcms_plugins.numerics.linear.program import Floats, LinearProgram

Ints = NDArray[np.int64]

_MOST_STEPS = 1e7
"""The range of a continuous variable is cut into at most so many steps."""
_NO_BOUND = 1e7
_UNBOUNDED_STEP = 1e-3
"""CP-SAT needs a bound and a step for every variable. One that has none gets these."""
_MOST_ACTIVITY = 2.0**52
"""A row's largest sum. Up to there, floats hold whole numbers exactly."""
_MOST_VALUES = 2.0**61
"""CP-SAT needs the sizes of all domains together to fit into 64 bits."""
_FINEST = 1e9
"""The largest coefficient of a row that has to be rounded."""


@dataclass(frozen=True)
class Row:
    """A row keeps the weighted sum of some columns between two bounds, all in whole numbers."""

    columns: Ints
    weights: Ints
    low: int
    high: int


class Scaled:
    """Each variable counts steps, and each row is multiplied until its weights are whole.

    Where that rounds, a row is widened by the most that rounding can cost, so that no plan is lost.
    """

    def __init__(self, program: LinearProgram) -> None:
        bounded = np.isfinite(program.low) & np.isfinite(program.high)
        low, high = (np.nan_to_num(end, posinf=_NO_BOUND, neginf=-_NO_BOUND) for end in (program.low, program.high))
        size = np.maximum(np.maximum(abs(low), abs(high)), 1e-9)
        self._is_cut = (program.steps == 0) | (~program.whole & (size > 1e12 * program.steps))
        cut = np.where(bounded, 10 ** np.ceil(np.log10(size / _MOST_STEPS)), _UNBOUNDED_STEP)
        self.steps = np.where(self._is_cut, cut, program.steps)
        self.rounded = bool(self._is_cut.any() or not bounded.all())
        if (size / self.steps).max() > _MOST_ACTIVITY or (size / self.steps).sum() > _MOST_VALUES:
            raise InputError("The shop's figures are too large for cpsat. Use larger units, or search.")
        give = np.where(self._is_cut, 0.5, 1e-6)
        self.low = np.ceil(low / self.steps - give).astype(np.int64)
        self.high = np.floor(high / self.steps + give).astype(np.int64)
        self._size = np.maximum(np.maximum(abs(self.low), abs(self.high)), 1).astype(float)
        rows = program.rows
        self.rows = [
            self._row(rows.indices[begin:end], rows.data[begin:end], program.row_low[at], program.row_high[at])
            for at, (begin, end) in enumerate(zip(rows.indptr[:-1], rows.indptr[1:], strict=True))
        ]
        self.cost_columns = np.flatnonzero(program.cost)
        self.cost, self.cost_scale, _ = self._whole(self.cost_columns, program.cost[self.cost_columns])

    def _whole(self, columns: Ints, weights: Floats) -> tuple[Ints, float, float]:
        """Gives the whole weights, the factor that made them, and the most by which their sum can be off."""
        weights = weights * self.steps[columns]
        size = self._size[columns]
        activity = float(abs(weights) @ size)
        if not activity:
            return np.zeros(len(columns), np.int64), 1.0, 0.0
        step = common_step(frozenset(abs(weights).tolist()))
        is_exact = step > 0 and activity / step < _MOST_ACTIVITY
        scale = 1 / step if is_exact else min(_FINEST / abs(weights).max(), _MOST_ACTIVITY / 2 / activity)
        whole = np.rint(weights * scale)
        self.rounded |= not is_exact
        error = 0.0 if is_exact else float(abs(whole - weights * scale) @ size)
        return whole.astype(np.int64), scale, error + float(abs(whole)[self._is_cut[columns]].sum()) / 2

    def _row(self, columns: Ints, weights: Floats, low: float, high: float) -> Row:
        whole, scale, error = self._whole(columns, weights)

        def side(value: float) -> int:
            value = float(np.clip(value * scale, -2 * _MOST_ACTIVITY, 2 * _MOST_ACTIVITY))
            return math.floor(value + error + 1e-6 + min(1e-11 * abs(value), 0.5))

        return Row(columns, whole, -side(-low), side(high))
