"""Gives a machine the units that its bookings show.

A log's import makes one unit of each station. Where several benches book under one name, a single one would have
a queue that never was, and that queue would take the place of the wait that is looked for.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from vcms_api import Timeline
from vcms_plugins.floor.data import Floor


def needed_units(floor: Floor, timeline: Timeline) -> dict[str, int]:
    """Gives the machines that have more hours in a period than their units are open, with a count that is enough."""
    booked: dict[tuple[str, str], float] = defaultdict(float)
    for job in floor.jobs:
        for operation in job.operations:
            option = operation.options[0]
            booked[option.machine, job.period] += option.setup + operation.pieces * option.time
    needed = {}
    for machine, last in {unit.name: unit for unit in floor.units}.items():
        open_hours = {period: last.calendar.open_hours(*timeline.span(period)) for period in floor.periods}
        counts = (math.ceil(booked[machine, period] / hours) for period, hours in open_hours.items() if hours)
        count = max(counts, default=0)
        if count > last.number and floor.kinds[machine] != "outside":
            needed[machine] = count
    return needed


def with_units(floor: Floor, counts: Mapping[str, int]) -> Floor:
    """Gives the floor with so many units of these machines. The new ones are like the last that there was."""
    units = list(floor.units)
    for machine, last in {unit.name: unit for unit in floor.units}.items():
        units += [last._replace(number=number + 1) for number in range(last.number, counts.get(machine, 0))]
    return replace(floor, units=tuple(units))
