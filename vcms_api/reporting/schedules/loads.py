"""How busy each machine and worker is in a schedule."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from vcms_api.data.calendars import HOUR, Calendar
from vcms_api.data.grid import Grid, Value, rounded, share
from vcms_api.data.timetable import Resource, Timetable
from vcms_api.reporting.schedules.dates import written

_COLUMNS = ("Kind", "Name", "Units", "Hours", "Setup hours", "Utilisation", "Busy until")
_HELP = "Utilisation is the share of the open hours, up to the end of the whole schedule, that are taken."
_Stretch = tuple[str, int, float, float, float]
"""The name and number of a unit or head, and the start, end and setup of some work of it."""


class OpenHours:
    """Counts the open hours of one calendar."""

    def __init__(self, timetable: Timetable, calendar: Calendar, horizon: float) -> None:
        spans = calendar.open_spans(timetable.start, timetable.moment(horizon))
        self._starts = [(span.start - timetable.start) / HOUR for span in spans]
        self._lengths = [(span.end - span.start) / HOUR for span in spans]
        self._before = [0.0, *accumulate(self._lengths)]

    def until(self, hours: float) -> float:
        at = bisect_right(self._starts, hours) - 1
        return self._before[at] + min(self._lengths[at], hours - self._starts[at]) if at >= 0 else 0.0


def load_table(timetable: Timetable) -> Grid:
    """Lists the machines inside the shop and then the workers, the busiest first. Those without work are left out."""
    inside = [unit for unit in timetable.units if not unit.is_outside]
    tasks = [(task.machine, task.unit, task.start, task.end, task.setup) for task in timetable.tasks]
    duties = [(duty.worker, duty.head, duty.start, duty.end, 0.0) for duty in timetable.duties]
    rows = (*_rows(timetable, "machine", inside, tasks), *_rows(timetable, "worker", timetable.heads, duties))
    return Grid("Loads", _COLUMNS, rows, help=_HELP)


def _rows(
    timetable: Timetable, kind: str, resources: Sequence[Resource], stretches: Sequence[_Stretch]
) -> Iterator[tuple[Value, ...]]:
    horizon = max(task.end for task in timetable.tasks)
    counters = {calendar: OpenHours(timetable, calendar, horizon) for calendar in {own.calendar for own in resources}}
    of_name: dict[str, dict[int, OpenHours]] = defaultdict(dict)
    for own in resources:
        of_name[own.name][own.number] = counters[own.calendar]
    work: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for name, number, start, end, setup in stretches:
        if name in of_name:
            counter = of_name[name][number]
            work[name].append((counter.until(end) - counter.until(start), setup, end))
    busy = {name: sum(hours for hours, _, _ in own) for name, own in work.items()}
    at_hand = {name: sum(counter.until(horizon) for counter in of_name[name].values()) for name in work}
    shares = {name: busy[name] / at_hand[name] if at_hand[name] else 0.0 for name in work}
    for name in sorted(work, key=lambda name: -shares[name]):
        _, setups, ends = zip(*work[name], strict=True)
        hours = rounded(busy[name]), rounded(sum(setups)) or None
        yield kind, name, len(of_name[name]), *hours, share(shares[name]), written(timetable, max(ends))
