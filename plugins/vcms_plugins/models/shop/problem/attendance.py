"""Estimates how long jobs wait for a person. People are lent between cells, so that is the same for every plan."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from vcms_api import Timeline
from vcms_plugins.floor.streams import Course
from vcms_plugins.models.shop.problem.facts import Facts, Name

_HELD_UP = 1.5
"""This scales the wait that calls at random would cause, since a unit that waits also holds up the jobs behind it."""
_MOST_LOAD = 0.8
"""Only units with a job call for a person, so their queue stays short however busy the people are."""
_BALANCING_ROUNDS = 4
"""In each round, some of a machine's labour passes from its busier crews to the others."""
_LEAST_HOURS = 1e-6
"""Less labour than this in a week, or less working time, counts as none."""

_Crew = frozenset[str]
"""Those who can run the same machines form a crew, which is known by these machines."""


class Flow(NamedTuple):
    """The jobs that take one course in a week, with the mean and the variance of their pieces."""

    course: Course
    jobs: float
    size: float
    variance: float


@dataclass(slots=True)
class _Duties:
    """The labour that one machine needs in a week."""

    jobs: float = 0.0
    hours: float = 0.0
    squares: float = 0.0
    """The sum of the squares of the jobs' hours."""


class _Supply(NamedTuple):
    """The units of a machine or the heads of a worker, with the weekly hours of each."""

    number: float
    hours: float


def waits_for_people(facts: Facts, timeline: Timeline, flows: Iterable[Flow]) -> dict[str, float]:
    """Gives the open hours that all of a week's jobs wait for a person, for each machine that somebody can run."""
    duties = _duties(facts, flows)
    units = {machine: _supply(facts, timeline, ("machine", machine)) for machine in duties}
    units = {name: own for name, own in units.items() if min(own.number * own.hours, duties[name].hours) > _LEAST_HOURS}
    crews = _crews(facts, timeline, units)
    hours = {crew: sum(own.number * own.hours for own in workers) for crew, workers in crews.items()}
    crews_of: dict[str, list[_Crew]] = defaultdict(list)
    for crew in crews:
        for machine in sorted(crew):
            crews_of[machine].append(crew)
    loads = _loads(duties, crews_of, hours)
    waits = {}
    for machine, own in crews_of.items():
        workers = (worker for crew in own for worker in crews[crew])
        heads = sum(worker.number * min(1.0, worker.hours / units[machine].hours) for worker in workers)
        load = sum(loads[crew] * hours[crew] for crew in own) / sum(hours[crew] for crew in own)
        waits[machine] = duties[machine].jobs * _wait(duties[machine], units[machine], heads, load)
    return waits


def _wait(duties: _Duties, units: _Supply, heads: float, load: float) -> float:
    """This is Sakasegawa's formula for the heads who are there, at the load that the other units put on them."""
    of_this_unit = duties.hours / (units.number * units.hours * heads)
    load, heads = min(_MOST_LOAD, max(0.0, load - of_this_unit)), max(1.0, heads)
    rest = duties.squares / (2 * duties.hours)
    return float(_HELD_UP * rest * load ** (math.sqrt(2 * (heads + 1)) - 1) / (heads * (1 - load)))


def _duties(facts: Facts, flows: Iterable[Flow]) -> dict[str, _Duties]:
    """Alternative machines are taken to share a step's jobs evenly."""
    found: dict[str, _Duties] = defaultdict(_Duties)
    for course, all_jobs, size, variance in flows:
        for step in facts.steps(course):
            jobs = all_jobs / len(step.machines)
            for machine, (_, setup, labour_time) in step.machines.items():
                hours, duties = setup + size * labour_time, found[machine]
                duties.jobs += jobs
                duties.hours += jobs * hours
                duties.squares += jobs * (hours * hours + variance * labour_time * labour_time)
    return {machine: duties for machine, duties in found.items() if facts.kinds[machine] != "outside"}


def _supply(facts: Facts, timeline: Timeline, name: Name) -> _Supply:
    number = sum(facts.capacity[period, name].units for period in facts.periods) / len(facts.periods)
    return _Supply(number, timeline.calendar(*name).weekly_hours)


def _crews(facts: Facts, timeline: Timeline, machines: Mapping[str, _Supply]) -> dict[_Crew, list[_Supply]]:
    """Gives the workers of each crew. Their hours count only as far as they fit into their machines' working days."""
    skills = defaultdict(set)
    for (worker, machine), level in facts.skills.items():
        if level == "skilled" and machine in machines:
            skills[worker].add(machine)
    days = {machine: _working_days(timeline.calendar("machine", machine).week) for machine in machines}
    crews = defaultdict(list)
    for worker, own in skills.items():
        number, hours = _supply(facts, timeline, ("worker", worker))
        if number * hours > _LEAST_HOURS:
            crews[frozenset(own)].append(_Supply(number, min(hours, 24 * max(days[machine] for machine in own))))
    return crews


def _working_days(week: Iterable[tuple[float, float]]) -> int:
    return len({day for start, end in week for day in range(int(start // 24), math.ceil(end / 24))})


def _loads(
    duties: Mapping[str, _Duties], crews_of: Mapping[str, list[_Crew]], hours: Mapping[_Crew, float]
) -> dict[_Crew, float]:
    """Shares each machine's labour among its crews, and gives the share of its hours for which each crew is busy."""
    weights = dict(hours)
    for _ in range(_BALANCING_ROUNDS):
        loads = dict.fromkeys(hours, 0.0)
        for machine, crews in crews_of.items():
            total = sum(weights[crew] for crew in crews)
            for crew in crews:
                loads[crew] += duties[machine].hours * weights[crew] / total / hours[crew]
        weights = {crew: weights[crew] / (loads[crew] or 1.0) for crew in hours}
    return loads
