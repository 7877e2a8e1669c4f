"""How soon each job could be done if it had the shop to itself."""

from collections.abc import Callable
from graphlib import TopologicalSorter

import numpy as np

from vcms_plugins.floor.data import Floor
from vcms_plugins.models.schedule.bounds.clocks import Clocks
from vcms_plugins.models.schedule.bounds.steps import Steps

_MOST_OPTIONS_ON_CALENDARS = 40_000
"""With more options, following each through the calendars would take too long, and the chains ignore closed times."""

_Passing = Callable[[int, float], float]
"""From an operation and its start, it gives the earliest moment at which the next step can start."""


class Chains:
    """Chains hold each operation's earliest start and the hours that must follow it, and when each job is done."""

    def __init__(self, floor: Floor, steps: Steps, clocks: Clocks) -> None:
        number_of = {job.order: number for number, job in enumerate(floor.jobs)}
        feeds = {at: number_of[job.feeds] for at, job in enumerate(floor.jobs) if job.feeds in number_of}
        waiting = {at: [feeds[at]] if at in feeds else [] for at in range(len(floor.jobs))}
        fed_first = list(TopologicalSorter(waiting).static_order())
        spans = steps.least(steps.hours + steps.wait) + steps.way
        span_list = spans.tolist()
        if clocks.never_close or len(steps.hours) > _MOST_OPTIONS_ON_CALENDARS:
            self._pass_forward(steps, fed_first[::-1], feeds, lambda at, start: start + span_list[at])
        else:
            self._pass_forward(steps, fed_first[::-1], feeds, _on_calendars(floor, steps, clocks))

        total = np.cumsum(spans)
        self.until_done = total[steps.first_of_job[1:] - 1][steps.job] - total + steps.least(steps.wait) + steps.way
        """The least hours from each operation's end until its job is done."""
        whole_job = np.bincount(steps.job, spans)
        beyond = np.zeros(len(floor.jobs))
        for job in fed_first:
            if job in feeds:
                beyond[job] = beyond[feeds[job]] + whole_job[feeds[job]]
        self.tail = self.until_done + beyond[steps.job]
        """The same, until the jobs that wait for it are done too."""

    def _pass_forward(self, steps: Steps, jobs: list[int], feeds: dict[int, int], passing: _Passing) -> None:
        head, first, done = steps.earliest.tolist(), steps.first_of_job.tolist(), [0.0] * len(jobs)
        for job in jobs:
            ready = 0.0
            for at in range(first[job], first[job + 1]):
                if ready > head[at]:
                    head[at] = ready
                ready = passing(at, head[at])
            done[job] = ready
            if job in feeds:
                head[first[feeds[job]]] = max(head[first[feeds[job]]], ready)
        self.head, self.done = np.array(head), np.array(done)


def _on_calendars(floor: Floor, steps: Steps, clocks: Clocks) -> _Passing:
    """An operation needs its hours while any unit is open, and its labour while anybody skilled is there too."""
    running, attended = {}, {}
    for number in np.unique(steps.machine).tolist():
        machine = steps.machines[number]
        units = [unit for unit in floor.units if unit.name == machine]
        skilled = [head for head in floor.heads if (head.name, machine) in floor.skills]
        running[number] = clocks.any_of_each(units)
        attended[number] = clocks.any_of_each(units, skilled or units)
    options = list(zip(*(own.tolist() for own in (steps.machine, steps.hours, steps.labour, steps.wait)), strict=True))
    first, way = steps.first_option.tolist(), steps.way.tolist()

    def left(start: float, machine: int, hours: float, labour: float, wait: float) -> float:
        end = running[machine].after_one(start, hours)
        return wait + (max(end, attended[machine].after_one(start, labour)) if labour else end)

    return lambda at, start: way[at] + min([left(start, *own) for own in options[first[at] : first[at + 1]]])
