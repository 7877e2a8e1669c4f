"""Counts open hours on the calendars. The calendar NONE never closes, and the others close for good at the horizon."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE, Calendars
from vcms_plugins.models.schedule.search.arrays import ROUNDING
from vcms_plugins.numerics.kernels.bundle import Floats
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def first_above(values: Floats, first: int, end: int, limit: float) -> int:
    """Gives the first of these places at which the rising values exceed the limit, or else `end`."""
    while first < end:
        middle = (first + end) >> 1
        if values[middle] > limit:
            end = middle
        else:
            first = middle + 1
    return first


@kernel
def _opening_edge(calendars: Calendars, calendar: int, time: float) -> int:
    """Gives the edge that opens the first span which is not over at a time."""
    first, last = calendars.first[calendar], calendars.first[calendar + 1] - 1
    edge = first_above(calendars.edges, first, last, time + ROUNDING)
    return int(edge - ((edge - first) & 1))


@kernel
def next_open(calendars: Calendars, calendar: int, time: float) -> tuple[float, float]:
    """Gives the first moment from a time on at which a calendar is open, and the moment at which it then closes."""
    if calendar == NONE:
        return time, math.inf
    edge = _opening_edge(calendars, calendar, time)
    if calendars.edges[edge] == math.inf:
        return math.inf, math.inf
    return max(time, calendars.edges[edge]), calendars.edges[edge + 1]


@kernel
def after_open_hours(calendars: Calendars, calendar: int, start: float, hours: float) -> float:
    """Gives the moment at which a calendar has been open for so many hours since the start."""
    if calendar == NONE:
        return start + hours
    edge = _opening_edge(calendars, calendar, start)
    while calendars.edges[edge] < math.inf:
        start, closes = max(start, calendars.edges[edge]), float(calendars.edges[edge + 1])
        if start + hours <= closes + ROUNDING:
            return min(start + hours, closes)
        hours -= closes - start
        edge += 2
    return math.inf
