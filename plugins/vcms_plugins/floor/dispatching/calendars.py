"""Lays a floor's calendars out as arrays, up to a horizon."""

import math
from datetime import datetime
from functools import lru_cache
from itertools import chain

import numpy as np

from vcms_api import Calendar
from vcms_plugins.floor.data import HOUR
from vcms_plugins.floor.dispatching.kernels.arrays import Calendars
from vcms_plugins.floor.dispatching.resources import HOURS_A_WEEK, Resources, firsts
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


def never_closes(calendar: Calendar) -> bool:
    """Tells whether a calendar is open at all times, and so needs no horizon."""
    return calendar.weekly_hours == HOURS_A_WEEK and not calendar.closed


def lay_out(resources: Resources, start: datetime, horizon: float) -> Calendars:
    """Gives the times at which the calendars open and close, and the units and heads that keep each."""
    edges = [_edges(calendar, start, horizon) for calendar in resources.calendars]
    first_unit, units = _members(resources.unit_arrays.calendar, len(edges))
    first_head, heads = _members(resources.head_arrays.calendar, len(edges))
    return Calendars(
        first=firsts(map(len, edges)),
        edges=np.concatenate([np.empty(0), *edges]),
        open_before=np.concatenate([np.empty(0), *map(_open_before, edges)]),
        first_unit=first_unit,
        units=units,
        first_head=first_head,
        heads=heads,
        horizon=horizon,
    )


def open_until(calendars: Calendars, calendar: int, times: Floats) -> Floats:
    """Gives the hours for which a calendar is open before each of these times, which lie within the horizon."""
    rows = slice(calendars.first[calendar], calendars.first[calendar + 1])
    edges, open_before = calendars.edges[rows], calendars.open_before[rows]
    passed = np.searchsorted(edges, times, side="right")
    last = np.maximum(passed - 1, 0)
    return np.asarray(open_before[last] + np.where(passed % 2 == 1, times - edges[last], 0.0))


@lru_cache(maxsize=1024)
def _edges(calendar: Calendar, start: datetime, horizon: float) -> Floats:
    if never_closes(calendar):
        return np.array([0.0, math.inf])
    moments = chain.from_iterable(calendar.open_spans(start, start + horizon * HOUR))
    return np.array([*((moment - start) / HOUR for moment in moments), math.inf])


def _open_before(edges: Floats) -> Floats:
    gained = np.zeros(len(edges))
    gained[1::2] = np.diff(edges)[::2]
    return np.cumsum(gained)


def _members(calendar_of: Ints, calendars: int) -> tuple[Ints, Ints]:
    first = firsts(np.bincount(calendar_of, minlength=calendars))
    return first, np.argsort(calendar_of, kind="stable").astype(np.int64)
