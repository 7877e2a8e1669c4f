"""Lays out a small schedule as a Gantt chart, with a row for each unit that has work."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import NamedTuple

from vcms_api import Report, Resource, Task, Timetable, natural_key

_MOST_TASKS = 3000
"""More bars than this cannot be told apart on a page."""
_LATE = "#b3261e"
_HOUR = timedelta(hours=1)
_MOST_TICKS = 14
_LETTER = 5.5
"""A letter on a bar is about so wide."""
_THINNEST_BAR = 0.6
_MOST_DAYS_WITH_NIGHTS = 62
"""Over more days, the closed times would be mere stripes."""


class Bar(NamedTuple):
    """One operation."""

    left: float
    width: float
    colour: str
    label: str
    tooltip: str


class Row(NamedTuple):
    """One unit."""

    name: str
    bars: list[Bar]
    closed: str
    """The path that covers its closed times."""


class GanttPicture:
    """The places of all that the chart's template draws."""

    left, top, plot_width, row_height = 120, 20, 900, 17

    def __init__(self, report: Report, timetable: Timetable) -> None:
        self._report, self._timetable = report, timetable
        self._hours = max(1.0, *(task.end for task in timetable.tasks))
        self._late = {delivery.order for delivery in timetable.deliveries if delivery.is_late}
        bars: dict[tuple[str, int], list[Bar]] = {}
        for task in timetable.tasks:
            bars.setdefault((task.machine, task.unit), []).append(self._bar(task))
        units = sorted((unit for unit in timetable.units if (unit.name, unit.number) in bars), key=_by_cell)
        self.rows = [Row(self._name(unit), bars[unit.name, unit.number], self._closed(unit)) for unit in units]
        self.width, self.height = self.left + self.plot_width + 10, self.top + self.row_height * len(self.rows)

    def ticks(self) -> Iterator[tuple[float, str]]:
        """Yields the place and the name of each day, or of so many weeks' Mondays as there is room for."""
        start, days = self._timetable.start, math.ceil(self._hours / 24)
        step = 1 if days <= _MOST_TICKS else 7 * math.ceil(days / 7 / _MOST_TICKS)
        day = datetime.combine(start.date(), time()) - timedelta(days=start.weekday())
        while day < self._timetable.moment(self._hours):
            if day >= start:
                yield self._place((day - start) / _HOUR), f"{day:%a} {day.day} {day:%b}"
            day += timedelta(days=step)

    def _place(self, hours: float) -> float:
        return round(hours / self._hours * self.plot_width, 1)

    def _name(self, unit: Resource) -> str:
        return f"{unit.name} {self._report.unit_numbers(unit.name, [unit.number])}".strip()

    def _bar(self, task: Task) -> Bar:
        width = max(_THINNEST_BAR, self._place(task.end - task.start))
        start, end = (f"{self._timetable.moment(hours):%a %Y-%m-%d %H:%M}" for hours in (task.start, task.end))
        return Bar(
            left=self._place(task.start),
            width=width,
            colour=_LATE if task.order in self._late else self._report.colour(task.cell),
            label=task.order if _LETTER * (len(task.order) + 1) < width else "",
            tooltip=f"{task.order}, step {task.operation} of {task.part}: {start} to {end}",
        )

    def _closed(self, unit: Resource) -> str:
        if self._hours > 24 * _MOST_DAYS_WITH_NIGHTS:
            return ""
        start = self._timetable.start
        spans = unit.calendar.open_spans(start, self._timetable.moment(self._hours))
        edges = [0.0, *(self._place((moment - start) / _HOUR) for span in spans for moment in span), self.plot_width]
        gaps = zip(edges[::2], edges[1::2], strict=True)
        return "".join(f"M{left} 0H{right}V{self.row_height}H{left}z" for left, right in gaps if left < right)


def _by_cell(unit: Resource) -> tuple[object, ...]:
    return unit.cell is None, natural_key(unit.cell or ""), natural_key(unit.name), unit.number


def gantt_of(report: Report) -> GanttPicture | None:
    """Gives the picture of a schedule, unless it is too large for one."""
    timetable = report.timetable
    return GanttPicture(report, timetable) if timetable and 0 < len(timetable.tasks) <= _MOST_TASKS else None
