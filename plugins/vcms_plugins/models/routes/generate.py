"""Made-up shops for `routes`. The paper prints no data, so the ranges are those of the example."""

import math
from collections import defaultdict
from random import Random

from vcms_api import Generator, InputError, Options, Shop
from vcms_plugins.models.published.generate import Count, between, names, some
from vcms_plugins.models.published.packing import separate_units


class Size(Options):
    """These are the dimensions of a made-up shop."""

    parts: Count
    machines: Count
    locations: Count
    cells: Count


def make(size: Size, dice: Random) -> Shop:
    """Draws a shop of that size, and raises InputError if it has fewer locations than machines.

    Hours are raised, and the least cell lowered from 2, where the first routes would else give no plan.
    """
    if size.locations < size.machines:
        raise InputError("A shop needs at least as many locations as machines.")
    parts = names("P", size.parts)
    machines = names("M", size.machines)
    demand = {part: 10 * dice.randint(10, 32) for part in parts}
    routes = {
        (part, route): {machine: between(dice, 0.2, 0.9, 1) for machine in some(dice, machines, 2, 3)}
        for part in parts
        for route in range(1, dice.randint(2, 3) + 1)
    }
    loads = defaultdict(list)
    for part in parts:
        for machine, time in routes[part, 1].items():
            loads[machine].append(demand[part] * time)
    hours = {machine: 10 * dice.randint(30, 45) for machine in machines}
    while sum(separate_units(own, hours[machine]) for machine, own in loads.items()) > size.locations:
        hours = {machine: own + 20 for machine, own in hours.items()}
    smallest = min(2, min(size.locations, sum(map(len, loads.values()))) // size.cells)
    across = math.ceil(math.sqrt(2 * size.locations))
    return Shop(
        settings={"model": "routes", "cells": size.cells, "min_cell_size": smallest},
        routings=[
            {"part": part, "route": route, "operation": step, "machine": machine, "time": time}
            for (part, route), steps in routes.items()
            for step, (machine, time) in enumerate(steps.items(), 1)
        ],
        routes=[{"part": part, "route": route, "setup_cost": 10 * dice.randint(15, 38)} for part, route in routes],
        demand=[{"part": part, "period": 1, "quantity": pieces} for part, pieces in demand.items()],
        parts=[{"part": part, "travel_cost": dice.randint(1, 4) / 10} for part in parts],
        machines=[
            {
                "machine": machine,
                "hours": hours[machine],
                "overhead": 100 * dice.randint(8, 16),
                "hourly_cost": dice.randint(4, 9),
            }
            for machine in machines
        ],
        locations=[
            {"location": name, "x": 6 * (at % across), "y": 8 * (at // across)}
            for at, name in enumerate(names("L", size.locations))
        ],
    )


SIZES = (
    (3, 5, 5, 2), (4, 5, 7, 3), (6, 8, 10, 2), (8, 8, 12, 2), (10, 14, 16, 2), (10, 14, 16, 3), (12, 15, 20, 2),
    (14, 15, 20, 2), (14, 17, 22, 3), (18, 20, 25, 3),
)  # fmt: skip
GENERATOR = Generator(options=Size, dimensions=tuple(Size.model_fields), sizes=SIZES, make=make)
