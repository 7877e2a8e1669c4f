"""Arithmetic with stretches of time. A list of them is sorted, and no two of them overlap."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import TypeVar

from vcms_api.data.calendars import HOUR, Calendar
from vcms_api.data.timetable import Duty, Task, Timetable

Stretch = tuple[float, float]
_Work = TypeVar("_Work", Task, Duty)


def open_stretches(timetable: Timetable, calendar: Calendar, start: float, end: float) -> list[Stretch]:
    """Gives the open times of a calendar between two hours of a timetable."""
    spans = calendar.open_spans(timetable.moment(start), timetable.moment(end))
    return [((opens - timetable.start) / HOUR, (closes - timetable.start) / HOUR) for opens, closes in spans]


def split(stretches: Sequence[Stretch], by: Sequence[Stretch]) -> tuple[list[Stretch], list[Stretch]]:
    """Gives the parts of some stretches that lie inside others, and the parts that lie outside them."""
    inside, outside = [], []
    for start, end in stretches:
        at = bisect_right(by, start, key=lambda other: other[1])
        while at < len(by) and by[at][0] < end:
            if by[at][0] > start:
                outside.append((start, by[at][0]))
            inside.append((max(start, by[at][0]), min(end, by[at][1])))
            start = by[at][1]
            at += 1
        if start < end:
            outside.append((start, end))
    return inside, outside


def during(work: Sequence[_Work], start: float, end: float) -> Iterator[_Work]:
    """Yields those of one unit's tasks, or of one head's duties, that reach into a stretch."""
    at = bisect_right(work, start, key=lambda own: own.end)
    while at < len(work) and work[at].start < end:
        yield work[at]
        at += 1


def length(stretches: Sequence[Stretch]) -> float:
    """Gives their hours in all."""
    return sum(end - start for start, end in stretches)
