"""Made-up shops for `production`, with figures in the ranges of the paper's example."""

import math
from random import Random

from vcms_api import Generator, Options, Shop
from vcms_plugins.models.published.generate import Count, between, names, some

SIZES = {
    (4, 2, 2, 2, 2): 3, (5, 6, 3, 2, 2): 3, (6, 6, 3, 2, 2): 4, (8, 6, 4, 2, 2): 4, (12, 10, 5, 2, 2): 5,
    (16, 10, 6, 2, 3): 5, (20, 14, 8, 2, 2): 5, (22, 15, 8, 3, 2): 6, (24, 14, 7, 3, 2): 6, (28, 16, 10, 3, 2): 7,
    (28, 16, 8, 4, 2): 6, (28, 18, 9, 3, 2): 8, (30, 17, 10, 4, 2): 10, (30, 17, 10, 3, 2): 7, (30, 20, 8, 3, 2): 8,
    (30, 20, 12, 3, 2): 10, (40, 22, 14, 5, 2): 11, (40, 22, 10, 3, 2): 8, (50, 27, 15, 2, 2): 12,
    (60, 32, 20, 5, 2): 15,
}  # fmt: skip
"""These are the paper's sizes, each with its largest cell."""


class Size(Options):
    """These are the dimensions of a made-up shop."""

    parts: Count
    machines: Count
    workers: Count
    cells: Count
    periods: Count


def make(size: Size, dice: Random) -> Shop:
    """Draws a shop of that size. The paper's largest cell is raised where it leaves no room for all machines."""
    parts = names("P", size.parts)
    machines = names("M", size.machines)
    workers = names("W", size.workers)
    mean = size.machines / size.cells
    largest = max(math.ceil(mean), SIZES.get(tuple(size.model_dump().values()), math.ceil(1.5 * mean)))
    levels = {
        (worker, machine): "trainable"
        for worker in workers
        for machine in machines
        if dice.random() < min(0.35, 4 / size.machines)
    }
    levels |= {(workers[at % size.workers], machine): "skilled" for at, machine in enumerate(machines)}
    levels |= {(worker, dice.choice(machines)): "skilled" for worker in workers}
    side = math.ceil(5 * math.sqrt(size.machines))
    return Shop(
        settings={
            "model": "production",
            "cells": size.cells,
            "max_cell_size": largest,
            "cell_balance": 0.9,
            "worker_balance": 0.9,
        },
        routings=[
            {"part": part, "operation": step, "machine": machine, "time": between(dice, 0.1, 0.8, 2)}
            for part in parts
            for step in (1, 2)
            for machine in some(dice, machines, 2, 2)
        ],
        demand=[
            {"part": part, "period": period + 1, "quantity": 50 * dice.randint(0, 15)}
            for part in parts
            for period in range(size.periods)
        ],
        parts=[
            {"part": part, "travel_cost": 1, "production_cost": dice.randint(7, 10)}
            | {"holding_cost": dice.randint(5, 10) / 20, "subcontract_cost": 5 * dice.randint(4, 10)}
            for part in parts
        ],
        machines=[
            {
                "machine": machine,
                "hours": 500,
                "hourly_cost": dice.randint(4, 9),
                "training_cost": 200 * dice.randint(5, 10),
            }
            | {"x": dice.randint(0, side), "y": dice.randint(0, side)}
            for machine in machines
        ],
        workers=[{"worker": worker, "hours": 600} for worker in workers],
        skills=[
            {"worker": worker, "machine": machine, "level": levels[worker, machine]}
            for worker in workers
            for machine in machines
            if (worker, machine) in levels
        ],
    )


GENERATOR = Generator(options=Size, dimensions=tuple(Size.model_fields), sizes=tuple(SIZES), make=make)
