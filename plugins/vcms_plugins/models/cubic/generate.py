"""Made-up shops for `cubic`, with figures in the ranges of the paper's first example."""

import math
from random import Random

from vcms_api import Generator, InputError, Options, Shop
from vcms_plugins.models.published.generate import Count, names, staffed_routings
from vcms_plugins.models.published.packing import separate_units

_MACHINE_HOURS, _WORKER_HOURS, _HEADS = 70, 60, 4
"""These are the figures of the paper's first example."""


class Size(Options):
    """These are the dimensions of a made-up shop."""

    parts: Count
    machines: Count
    workers: Count
    cells: Count
    locations: Count
    periods: Count


def make(size: Size, dice: Random) -> Shop:
    """Draws a shop of that size, and raises InputError if it has fewer locations than machines.

    Machines get more hours, and workers more heads, than the paper's where the shop would else have no plan.
    """
    if size.locations < size.machines:
        raise InputError("A shop needs at least as many locations as machines.")
    parts = names("P", size.parts)
    machines = names("M", size.machines)
    workers = names("W", size.workers)
    routings = staffed_routings(dice, parts, machines, workers, (0.1, 0.2, 0.3, 0.4))
    periods = range(1, size.periods + 1)
    demand = {(part, period): 10 * dice.randint(3, 10) for part in parts for period in periods}
    first = {(row["part"], row["machine"]): row for row in reversed(routings)}.values()

    def loads(kind: str, name: str, period: int) -> list[float]:
        return [row["time"] * demand[row["part"], period] for row in first if row[kind] == name]

    hours = _MACHINE_HOURS
    while (
        sum(max(separate_units(loads("machine", machine, period), hours) for period in periods) for machine in machines)
        > size.locations
    ):
        hours += 10
    heads = max(
        _HEADS,
        *(math.ceil(sum(loads("worker", worker, period)) / _WORKER_HOURS) for worker in workers for period in periods),
    )
    return Shop(
        settings={"model": "cubic", "cells": size.cells, "locations": size.locations},
        routings=routings,
        demand=[{"part": part, "period": period, "quantity": pieces} for (part, period), pieces in demand.items()],
        machines=[
            {
                "machine": machine,
                "hours": hours,
                "purchase_cost": 50 * dice.randint(7, 10),
                "hourly_cost": dice.randint(20, 30),
            }
            for machine in machines
        ],
        workers=[
            {"worker": worker, "count": heads, "hours": _WORKER_HOURS, "salary": 10 * dice.randint(40, 50)}
            for worker in workers
        ],
    )


SIZES = (
    (2, 2, 2, 2, 3, 2), (2, 3, 3, 2, 4, 2), (3, 3, 3, 3, 4, 2), (4, 3, 3, 2, 6, 2), (5, 3, 4, 3, 8, 3),
    (6, 4, 4, 3, 8, 3), (10, 4, 3, 3, 6, 3), (7, 3, 3, 2, 8, 2), (8, 3, 3, 3, 6, 3), (9, 4, 3, 2, 8, 3),
)  # fmt: skip
"""These are the paper's ten sizes. Its largest is the seventh here, because a size keeps its released number."""
GENERATOR = Generator(options=Size, dimensions=tuple(Size.model_fields), sizes=SIZES, make=make)
