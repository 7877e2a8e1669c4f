"""Finds the machines and people to whom work comes faster than they can do it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from vcms_api import Calendar
from vcms_plugins.floor.data import Floor, Job, Resource
from vcms_plugins.floor.dispatching import Station

_FEWEST_RELEASES = 10
"""With fewer release dates, the orders are a book to be worked off, and no stream that could go on."""
_CLEAR_OVERLOAD = 1.1
"""Up to this load, the excess may be chance in the list of orders, or what a little overtime would clear."""
_CLEAR_OVERLOAD_IN_A_CELL = 1.25
"""A cell has fewer orders, and so more chance."""


class Load(NamedTuple):
    """The hours of work that come, for each hour that is open."""

    share: float
    machines: tuple[str, ...]
    cell: str | None = None
    is_of_people: bool = False

    @property
    def is_overload(self) -> bool:
        """Whether it is so far above 1 that no lead time is worth giving."""
        return self.share > (_CLEAR_OVERLOAD_IN_A_CELL if self.cell else _CLEAR_OVERLOAD)


def loads(floor: Floor, busy: Mapping[Station, float]) -> list[Load]:
    """Gives the loads while orders keep coming, the highest first. What is there at the start is not counted."""
    releases = {job.release for job in floor.jobs}
    if len(releases) < _FEWEST_RELEASES:
        return []
    end = max(releases) * len(releases) / (len(releases) - 1)
    all_hours, labour_hours = _planned_hours(floor.jobs)
    later_hours, _ = _planned_hours(job for job in floor.jobs if job.release > 0)
    open_hours = _OpenHours(floor, end)
    by_station = open_hours.by_name_and_cell(floor.units)
    work: dict[str, float] = defaultdict(float)
    found = []
    lasting = _lasting_stations(floor)
    for station, hours in busy.items():
        machine = station.machine
        if floor.kinds[machine] == "outside" or not all_hours[machine]:
            continue
        coming = hours * later_hours[machine] / all_hours[machine]
        work[machine] += coming
        if station in lasting and by_station[station]:
            found.append(Load(coming / by_station[station], (machine,), station.cell))
    found += [Load(work[name] / hours, (name,)) for name, hours in _by_name(by_station).items() if hours]
    labour = {name: hours * labour_hours[name] / all_hours[name] for name, hours in work.items() if hours}
    found += _loads_of_people(floor, labour, _by_name(open_hours.by_name_and_cell(floor.heads)))
    return sorted(found, key=lambda load: -load.share)


def _lasting_stations(floor: Floor) -> set[Station]:
    """Gives the stations that have some of a machine's units in every period. Another's queue passes with it."""
    by_period = [
        {Station(unit.name, unit.cells[period]) for unit in floor.units} for period in range(len(floor.periods))
    ]
    stations_of = Counter(station.machine for station in set.union(*by_period))
    return {station for station in set.intersection(*by_period) if station.cell and stations_of[station.machine] > 1}


def _planned_hours(jobs: Iterable[Job]) -> tuple[dict[str, float], dict[str, float]]:
    """Gives each machine's own hours and its labour hours, if alternatives share their work evenly."""
    on_machine: dict[str, float] = defaultdict(float)
    of_labour: dict[str, float] = defaultdict(float)
    for job in jobs:
        for operation in job.operations:
            choices = len(operation.options)
            for option in operation.options:
                labour = (option.setup + operation.pieces * option.labour_time) / choices
                of_labour[option.machine] += labour
                on_machine[option.machine] += max(labour, (option.setup + operation.pieces * option.time) / choices)
    return on_machine, of_labour


def _loads_of_people(floor: Floor, labour: Mapping[str, float], open_hours: Mapping[str, float]) -> Iterator[Load]:
    """Yields the load of all people, and of each machine's crew with the work that only that crew can do."""
    workers: dict[str, set[str]] = defaultdict(set)
    for worker, machine in sorted(floor.skills):
        workers[machine].add(worker)
    crews = {machine: frozenset(workers[machine]) for machine in labour if workers[machine]}
    for crew in dict.fromkeys([*crews.values(), frozenset().union(*crews.values())]):
        machines = tuple(machine for machine in crews if crews[machine] <= crew)
        hours = sum(open_hours[worker] for worker in sorted(crew))
        if hours:
            share = sum(labour[machine] for machine in machines) / hours
            yield Load(share, machines, is_of_people=True)


def _by_name(hours: Mapping[Station, float]) -> dict[str, float]:
    summed: dict[str, float] = defaultdict(float)
    for (name, _), own in hours.items():
        summed[name] += own
    return summed


class _OpenHours:
    """Counts the open hours from the floor's start until an end."""

    def __init__(self, floor: Floor, end: float) -> None:
        self._edges = [floor.moment(min(hours, end)) for hours in (*floor.period_starts, end)]
        self._by_period: dict[Calendar, list[float]] = {}

    def by_name_and_cell(self, resources: Iterable[Resource]) -> dict[Station, float]:
        hours: dict[Station, float] = defaultdict(float)
        for resource in resources:
            for cell, own in zip(resource.cells, self._of(resource.calendar), strict=True):
                hours[Station(resource.name, cell)] += own
        return hours

    def _of(self, calendar: Calendar) -> list[float]:
        if calendar not in self._by_period:
            self._by_period[calendar] = [calendar.open_hours(*span) for span in pairwise(self._edges)]
        return self._by_period[calendar]
