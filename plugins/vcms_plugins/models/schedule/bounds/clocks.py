"""Tells how soon some hours of work can be done by several units or heads together."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from vcms_api import Calendar
from vcms_plugins.floor.data import HOUR, Floor, Resource
from vcms_plugins.models.schedule.bounds.steps import Floats

_WEEK = 168
_MOST_WEEKS = 1500
"""So many weeks are laid out of all calendars together. Beyond its share of them, each counts as always open."""
_SQUEEZED = 1e-4
"""Work that outlasts a shift by so many hours still ends in it, since the scorer tolerates that."""


class Clock:
    """From each edge to the next, a clock runs at a rate. The last rate is above 0, and holds for good."""

    def __init__(self, edges: Floats, rates: Floats) -> None:
        self._edges, self._rates = edges, rates
        self._worked = np.concatenate([[0.0], np.cumsum(np.diff(edges) * rates[:-1])])

    def after(self, start: Floats | float, hours: Floats) -> Floats:
        """Gives the moments at which so many hours are worked since the start."""
        at = np.searchsorted(self._edges, start, "right") - 1
        target = self._worked[at] + (start - self._edges[at]) * self._rates[at] + hours
        at = np.maximum(at, np.searchsorted(self._worked, target - _SQUEEZED) - 1)
        end: Floats = self._edges[at] + (target - self._worked[at]) / np.maximum(1, self._rates[at])
        return np.maximum(start, end)

    def after_one(self, start: float, hours: float) -> float:
        """Does the same as `after` for a single piece of work, many times faster."""
        edges, rates, worked = self._lists
        at = bisect_right(edges, start) - 1
        target = worked[at] + (start - edges[at]) * rates[at] + hours
        at = max(at, bisect_left(worked, target - _SQUEEZED) - 1)
        return max(start, edges[at] + (target - worked[at]) / (rates[at] or 1))

    @cached_property
    def _lists(self) -> tuple[list[float], list[float], list[float]]:
        return self._edges.tolist(), self._rates.tolist(), self._worked.tolist()


class Clocks:
    """The clocks of a floor. Its calendars are laid out once."""

    def __init__(self, floor: Floor, rough_makespan: float) -> None:
        calendars = {resource.calendar for resource in (*floor.units, *floor.heads)}
        closing = [own for own in calendars if own.closed or own.weekly_hours < _WEEK]
        self.never_close = not closing
        stretch = max((_WEEK / own.weekly_hours for own in closing), default=0.0)
        horizon = min(2 * stretch * rough_makespan + 2 * _WEEK, _MOST_WEEKS * _WEEK / max(10, len(closing)))
        self._edges = dict.fromkeys(calendars, np.zeros(1))
        for calendar in closing:
            spans = calendar.open_spans(floor.start, floor.moment(horizon))
            edges = [(edge - floor.start) / HOUR for span in spans for edge in span]
            self._edges[calendar] = np.array([*edges, max([horizon, *edges[-1:]])])

    def together(self, resources: Iterable[Resource]) -> Clock:
        """Gives the clock whose rate is the number of these units or heads that are open."""
        counts = Counter(resource.calendar for resource in resources)
        edges = self._all_edges(counts)
        return Clock(edges, np.sum([count * self._is_open(own, edges) for own, count in counts.items()], axis=0))

    def any_of_each(self, *groups: Iterable[Resource]) -> Clock:
        """Gives the clock that runs while one of each group is open."""
        calendars = [{resource.calendar for resource in group} for group in groups]
        edges = self._all_edges(set().union(*calendars))
        of_groups = [np.max([self._is_open(own, edges) for own in group], axis=0) for group in calendars]
        return Clock(edges, np.min(of_groups, axis=0))

    def _all_edges(self, calendars: Iterable[Calendar]) -> Floats:
        return np.unique(np.concatenate([[0.0], *(self._edges[own] for own in calendars)]))

    def _is_open(self, calendar: Calendar, moments: Floats) -> Floats:
        return (np.searchsorted(self._edges[calendar], moments, "right") % 2).astype(float)
