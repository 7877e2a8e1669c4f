"""The objective `lead_time`: the mean hours from a job's release until it is done, by a queueing formula."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from vcms_plugins.floor.streams import Stream
from vcms_plugins.models.shop.problem.timing import VARIABILITY
from vcms_plugins.models.shop.score.tally import Tally

_NO_WORK = 1e-9


@dataclass(slots=True)
class _Queue:
    """What comes to the units of one machine in one cell, in all periods together."""

    jobs: float = 0.0
    hours: float = 0.0
    squares: float = 0.0
    """The sum of the squares of the jobs' hours."""


def lead_time(tally: Tally) -> float:
    """The hours that all jobs spend at stations, between them and out of turn, over the number of jobs."""
    return (_at_stations(tally) + _between_stations(tally) + _out_of_turn(tally)) / tally.problem.timing.count


def mean_wait(load: float, rest: float, units: float, open_hours: float) -> float:
    """Gives the open hours that a job queues, where it finds `rest` hours left of a job in progress.

    It is Sakasegawa's formula for several units, joined by Akçelik's to the queue that an overload builds up.
    """
    delay = rest * min(1.0, load) ** (math.sqrt(2 * (units + 1)) - 1) / units
    return float(open_hours / 4 * (load - 1 + math.sqrt((load - 1) ** 2 + 8 * delay / open_hours)))


def _at_stations(tally: Tally) -> float:
    """Being worked on, and queueing."""
    timing, total = tally.problem.timing, 0.0
    for (machine, cell), queue in _queues(tally).items():
        opening = timing.openings[machine]
        hours, units = queue.hours * opening.slowdown, _mean_units(tally, machine, cell)
        total += hours * opening.stretch
        if hours > _NO_WORK and units and tally.facts.kinds[machine] != "outside":
            rest = VARIABILITY * opening.slowdown * queue.squares / (2 * queue.hours)
            wait = mean_wait(hours / (units * opening.hours), rest, units, opening.hours)
            total += queue.jobs * wait * opening.stretch
    return total


def _queues(tally: Tally) -> dict[tuple[str, str | None], _Queue]:
    jobs_of = tally.problem.timing.jobs
    queues: dict[tuple[str, str | None], _Queue] = defaultdict(_Queue)
    for row, _, _, (time, setup, _) in tally.tasks:
        size, variance = jobs_of[row.part]
        jobs, hours = row.quantity / size, setup + size * time
        queue = queues[row.machine, row.cell]
        queue.jobs += jobs
        queue.hours += jobs * hours
        queue.squares += jobs * (hours * hours + variance * time * time)
    return queues


def _mean_units(tally: Tally, machine: str, cell: str | None) -> float:
    name, periods = ("machine", machine), tally.facts.periods
    if cell is None:
        units: list[float] = [tally.facts.capacity[period, name].units for period in periods]
    else:
        units = [tally.seats[period, name].get(cell, 0.0) for period in periods]
    return sum(own * share for own, share in zip(units, tally.problem.timing.openings[machine].shares, strict=True))


def _between_stations(tally: Tally) -> float:
    """The waits for the shop to open and for people, moves, handovers and the routings' waits."""
    timing, total = tally.problem.timing, 0.0
    move, handover, jobs_of, waiting = timing.move, timing.handover, timing.jobs, timing.parts_that_wait
    for lot in tally.lots:
        hours = timing.common_wait + (timing.waits(tally.course_of(lot)) if lot.part in waiting else 0.0)
        for before, after in pairwise(lot.rows):
            stays = before.cell == after.cell and (after.cell is not None or before.machine == after.machine)
            hours += move if stays else handover
        total += hours * lot.quantity / jobs_of[lot.part].size
    return total


def _out_of_turn(tally: Tally) -> float:
    """Jobs that are short, bought, late or made ahead. Opening stock is used first, and is not made ahead."""
    timing, total = tally.problem.timing, 0.0
    rows = (row for row in tally.plan.supply if row.short or row.bought or row.late or row.stock)
    streams: dict[Stream, None] = dict.fromkeys(map(tally.stream_of, rows))
    for stream in (stream for stream in streams if stream in tally.facts.demand):
        supplied = displaced = unmade = 0.0
        for period in tally.facts.periods:
            row = tally.supply(period, stream)
            supplied += row.made + row.bought
            displaced += min(row.stock, supplied) + row.late
            unmade += row.short + row.bought
        hours = displaced * timing.hours_displaced(stream)
        if unmade:
            hours += unmade * timing.hours_unmade(stream)
        total += hours / timing.jobs[stream.part].size
    return total
