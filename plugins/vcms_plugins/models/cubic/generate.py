"""Made-up shops for `cubic`, with figures in the ranges of the paper's first example."""

import math
from random import Random

from vcms_api import Generator, InputError, Options, Shop
from vcms_plugins.models.published.generate import Count, names, staffed_routings
from vcms_plugins.models.published.packing import separate_units


class Size(Options):
    parts: Count
    machines: Count
    workers: Count
    cells: Count
    locations: Count
    periods: Count


def make(size: Size, dice: Random) -> Shop:
    """Machine hours are 70 and a worker has 4 heads, or more where the shop would else have no plan."""
    if size.locations < size.machines:
        raise InputError("A shop needs at least as many locations as machines.")
    parts, machines, workers = names("P", size.parts), names("M", size.machines), names("W", size.workers)
    routings = staffed_routings(dice, parts, machines, workers, (0.1, 0.2, 0.3, 0.4))
    periods = range(1, size.periods + 1)
    demand = {(part, t): 10 * dice.randint(3, 10) for part in parts for t in periods}
    first = {(row["part"], row["machine"]): row for row in reversed(routings)}.values()

    def loads(kind: str, name: str, t: int) -> list[float]:
        return [row["time"] * demand[row["part"], t] for row in first if row[kind] == name]

    hours = 70
    while sum(max(separate_units(loads("machine", m, t), hours) for t in periods) for m in machines) > size.locations:
        hours += 10
    heads = max(4, *(math.ceil(sum(loads("worker", w, t)) / 60) for w in workers for t in periods))
    return Shop(
        settings={"model": "cubic", "cells": size.cells, "locations": size.locations},
        routings=routings,
        demand=[{"part": part, "period": t, "quantity": pieces} for (part, t), pieces in demand.items()],
        machines=[
            {
                "machine": m,
                "hours": hours,
                "purchase_cost": 50 * dice.randint(7, 10),
                "hourly_cost": dice.randint(20, 30),
            }
            for m in machines
        ],
        workers=[{"worker": w, "count": heads, "hours": 60, "salary": 10 * dice.randint(40, 50)} for w in workers],
    )


SIZES = (
    (2, 2, 2, 2, 3, 2), (2, 3, 3, 2, 4, 2), (3, 3, 3, 3, 4, 2), (4, 3, 3, 2, 6, 2), (5, 3, 4, 3, 8, 3),
    (6, 4, 4, 3, 8, 3), (10, 4, 3, 3, 6, 3),
)  # fmt: skip
GENERATOR = Generator(options=Size, dimensions=tuple(Size.model_fields), sizes=SIZES, make=make)
