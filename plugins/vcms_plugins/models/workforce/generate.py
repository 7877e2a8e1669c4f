"""Made-up shops for `workforce`, with figures in the ranges of the paper's example."""

import math
from random import Random

from vcms_api import Generator, Options, Shop
from vcms_plugins.models.published.generate import Count, names, staffed_routings


class Size(Options):
    """These are the dimensions of a made-up shop."""

    parts: Count
    machines: Count
    workers: Count
    cells: Count
    periods: Count


def make(size: Size, dice: Random) -> Shop:
    """Draws a shop of that size.

    A cell holds up to 4 units, or more in a shop that has more parts or machines to a cell than the paper's.
    """
    parts = names("P", size.parts)
    machines = names("M", size.machines)
    workers = names("W", size.workers)
    largest = max(4, math.ceil(8 * max(size.parts, size.machines) / (3 * size.cells)))
    limits = {"min_cell_size": 0, "max_cell_size": largest, "min_cell_workers": 0}
    return Shop(
        settings={"model": "workforce", "cells": size.cells, **limits},
        routings=staffed_routings(dice, parts, machines, workers, (0.01, 0.02, 0.03, 0.04)),
        demand=[
            {"part": part, "period": period + 1, "quantity": 50 * dice.randint(0, 34)}
            for part in parts
            for period in range(size.periods)
        ],
        parts=[
            {"part": part, "holding_cost": dice.randint(10, 14), "crossing_cost": dice.randint(8, 11)} for part in parts
        ],
        machines=[
            {"machine": machine, "hours": dice.choice((30, 30, 40)), "overhead": 10 * dice.randint(40, 43)}
            for machine in machines
        ],
        workers=[
            {"worker": worker, "hours": 30, "salary": 5 * dice.randint(91, 98)}
            | {"hire_cost": 5 * dice.randint(40, 58), "fire_cost": 5 * dice.randint(29, 31)}
            for worker in workers
        ],
    )


GENERATOR = Generator(options=Size, dimensions=tuple(Size.model_fields), sizes=((3, 3, 3, 2, 2),), make=make)
