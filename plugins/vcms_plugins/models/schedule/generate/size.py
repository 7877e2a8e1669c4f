"""How large a made-up shop is."""

import math

from pydantic import Field

from vcms_api import Options

_ORDERS_A_CELL_AND_WEEK = 17
_LEAST_WEEKS, _ORDERS_FOR_A_WEEK = 3, 20
"""A small shop gets a week for every so many orders, up to so many weeks, so that its releases are spread too."""


class Size(Options):
    """The cells and the weeks grow alike with the orders, unless they are given."""

    orders: int = Field(ge=1, le=50_000)
    cells: int | None = Field(default=None, ge=1, le=200, description="The number of cells.")
    weeks: int | None = Field(default=None, ge=1, le=520, description="Over how many weeks the orders are released.")
    load: float = Field(default=0.69, ge=0.05, le=2, description="The mean share of its hours that a machine works.")

    @property
    def cell_count(self) -> int:
        """The number of cells, given or not."""
        return self.cells or self._side

    @property
    def week_count(self) -> int:
        """The number of weeks, given or not."""
        return self.weeks or max(self._side, min(_LEAST_WEEKS, math.ceil(self.orders / _ORDERS_FOR_A_WEEK)))

    @property
    def _side(self) -> int:
        return max(1, round(math.sqrt(self.orders / _ORDERS_A_CELL_AND_WEEK)))
