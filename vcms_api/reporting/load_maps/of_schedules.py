"""The load map of a schedule, whose hours count in the weeks in which they are worked."""

import math
from bisect import bisect_left, bisect_right

from vcms_api.data.calendars import HOUR, Span
from vcms_api.data.shop import Shop
from vcms_api.data.timetable import Timetable
from vcms_api.reporting.load_maps.load_map import Cause, Heading, LoadMap, Rows, week_title, weeks_of
from vcms_api.reporting.schedules.loads import OpenHours

_HELP = "These are the open hours that the schedule takes in each week, against all open hours."
_WEEK = 7 * 24


def map_of_schedule(shop: Shop, timetable: Timetable, rows: Rows) -> LoadMap:
    """Gives the loads of every week from the start to the last operation."""
    end = max((task.end for task in timetable.tasks), default=0.0)
    weeks = list(weeks_of(Span(timetable.start, timetable.moment(end + _WEEK))))
    edges = [(week.start - timetable.start) / HOUR for week in weeks]
    load_map = LoadMap(shop, [Heading(week_title(week.start), None) for week in weeks[:-1]], _HELP)
    kind = "worker" if rows == "worker" else "machine"
    resources = timetable.heads if kind == "worker" else timetable.units
    counters = {own: OpenHours(timetable, own, edges[-1]) for own in {resource.calendar for resource in resources}}
    found = {}
    for resource in resources:
        row = load_map.row(kind, resource.name, resource.cell if rows == "cell" else None)
        counter = counters[resource.calendar]
        found[resource.name, resource.number] = row, counter
        for column in range(len(load_map.columns)):
            hours = counter.until(edges[column + 1]) - counter.until(edges[column])
            row.regular[column] += math.inf if resource.is_outside else hours
    for name, number, cause, start, stop in _stretches(timetable, kind):
        row, counter = found[name, number]
        for column in range(max(0, bisect_right(edges, start) - 1), min(len(edges) - 1, bisect_left(edges, stop))):
            hours = counter.until(min(stop, edges[column + 1])) - counter.until(max(start, edges[column]))
            row.add(column, cause, hours)
    return load_map


def _stretches(timetable: Timetable, kind: str) -> list[tuple[str, int, Cause, float, float]]:
    """Gives the name and number of who works, on what, and from when to when."""
    if kind == "machine":
        return [(own.machine, own.unit, Cause(own.order, own.part), own.start, own.end) for own in timetable.tasks]
    causes = {(own.order, own.operation): Cause(own.order, own.part, machine=own.machine) for own in timetable.tasks}
    return [(own.worker, own.head, causes[own.order, own.operation], own.start, own.end) for own in timetable.duties]
