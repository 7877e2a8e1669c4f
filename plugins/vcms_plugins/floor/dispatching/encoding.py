"""Keeps a floor's arrays, so that all its runs, policies and settings share them."""

import math
from functools import lru_cache

import numpy as np

from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching.calendars import lay_out, never_closes
from vcms_plugins.floor.dispatching.kernels.arrays import Calendars
from vcms_plugins.floor.dispatching.resources import HOURS_A_WEEK, Resources
from vcms_plugins.floor.dispatching.work import Work

LONGEST_YEARS = 100
LONGEST_HORIZON = LONGEST_YEARS * 365 * 24.0
_SPARE_WEEKS = 4
_HORIZON_MARGIN = 1.5
"""The first horizon is at least so many times the span of the releases or of the bottleneck's work, and some weeks."""


class Encoding:
    """A floor's jobs and resources as arrays, with its calendars as far as any run has needed them."""

    def __init__(self, floor: Floor, *, offers_all: bool = False) -> None:
        """With `offers_all`, an operation keeps its options both at vendors and in the shop."""
        self._start = floor.start
        self.resources = Resources(floor)
        self.work = Work(floor, self.resources, offers_all)
        self.calendars = lay_out(self.resources, floor.start, self._first_horizon())

    def calendars_beyond(self, horizon: float) -> Calendars:
        """Gives calendars that reach further than this horizon."""
        calendars = self.calendars
        if calendars.horizon <= horizon:
            calendars = lay_out(self.resources, self._start, min(4 * horizon, LONGEST_HORIZON))
            self.calendars = calendars
        return calendars

    def _first_horizon(self) -> float:
        if all(map(never_closes, self.resources.calendars)):
            return math.inf
        kinds, operations = self.resources.kind_arrays, self.work.operations
        load = np.bincount(self.work.options["kind"][operations["first"]], operations["hours"], len(kinds.open_share))
        elapsed = load / np.maximum(np.diff(kinds.first), 1) / kinds.open_share
        span = max(elapsed.max(initial=0), self.work.jobs["release"].max(initial=0))
        weeks = min(_HORIZON_MARGIN * span, LONGEST_HORIZON) / HOURS_A_WEEK + _SPARE_WEEKS
        # Similar floors get the same horizon, and so share their calendars' edges.
        return float(min(HOURS_A_WEEK * 2 ** math.ceil(math.log2(weeks)), LONGEST_HORIZON))


class _Tables:
    """A floor, which equals another if both have the very same tables. Comparing their contents would be slow."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor
        self._key = (floor.start, *map(id, (floor.jobs, floor.kinds, floor.units, floor.heads, floor.skills)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Tables) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


def encode(floor: Floor) -> Encoding:
    """Gives a floor's arrays. Those of the last few floors are kept, and serve them with other settings too."""
    return _encode(_Tables(floor))


@lru_cache(maxsize=4)
def _encode(tables: _Tables) -> Encoding:
    return Encoding(tables.floor)
