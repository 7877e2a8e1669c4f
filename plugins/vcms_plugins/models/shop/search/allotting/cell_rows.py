"""The rows of a linear program that hold the cells' hours between their least and their most."""

import math

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_STRICT_MARKUP = 100
"""An hour below a strict least costs this multiple of the base price, so that a program always has a solution."""


class CellRows:
    """There is a row for each period and cell, and last one for each cell in all periods together."""

    def __init__(self, state: State, cell: Ints, first_row: int) -> None:
        """The state has its totals counted, and `cell` is by period and station."""
        members, periods = state.data.members, state.data.periods
        self._first_row, self._is_counted = first_row, (cell != NO_CELL) & bool(members.limits_cell_hours)
        self._period_row = np.arange(periods)[:, None] * members.cells + cell
        self._total_row = periods * members.cells + cell
        self.lower = np.append(np.full(periods * members.cells, -math.inf), state.due_in_cell)
        self.upper = np.append(
            np.full(periods * members.cells, members.most_cell_hours), np.full(members.cells, math.inf)
        )
        self.least_rows = first_row + np.flatnonzero(self.lower > 0)
        """These rows may lack hours, at `lack_cost` each."""
        strict_cost = _STRICT_MARKUP * state.steering.base_price
        self.lack_cost = strict_cost if members.least_is_strict else members.underload_cost

    def rows_of(self, period: Ints, station: Ints) -> tuple[Ints, Ints]:
        """Gives the two rows in which a station's hours count, or NOBODY."""
        is_counted = self._is_counted[period, station] & (station != NOBODY)
        by_period = np.where(is_counted, self._first_row + self._period_row[period, station], NOBODY)
        return by_period, np.where(is_counted, self._first_row + self._total_row[period, station], NOBODY)

    def prices(self, duals: Floats) -> Floats:
        """Gives what these rows add to the price of an hour, by period and station."""
        own = -duals[self._first_row :]
        return np.where(self._is_counted, own[self._period_row] + own[self._total_row], 0.0)
