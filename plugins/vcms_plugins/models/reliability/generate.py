"""Shops for `reliability`, drawn from the paper's distributions."""

import math
from collections import defaultdict
from random import Random
from typing import Any, Literal

from pydantic import Field

from vcms_api import Generator, InputError, Options, Shop
from vcms_plugins.models.published.generate import Count, between, names, some
from vcms_plugins.models.published.packing import pooled_units, separate_units
from vcms_plugins.models.routing import slowdown

_MOST_DRAWS = 200
_MACHINES = {
    "hours": (600, 800), "hourly_cost": (1, 5), "overhead": (100, 160), "purchase_cost": (10_000, 16_000),
    "relocation_cost": (50, 80), "mtbf": (300, 900), "mttr": (50, 100), "breakdown_cost": (100, 500),
}  # fmt: skip
_HOURS_A_HEAD = 50
_SLACK = (1.0, 1.5)
"""A due date that can be met lies at least this many times as far off as the finish on the fastest machines."""


class Size(Options):
    """These are the dimensions of a made-up shop."""

    operations: Count
    parts: Count
    machines: Count
    cells: Count
    periods: Count
    heads: Count


class Draw(Size):
    """These are the options of the generator."""

    due_dates: Literal["paper", "reachable"] = Field(
        "paper",
        description="paper: from 300 to 500, which many parts miss, so that delay can be most of the cost. "
        "reachable: the same shop with due dates that can all be met.",
    )


def make(size: Draw, dice: Random) -> Shop:
    """Draws shops of that size until one is sure to have a plan, since the paper's ranges allow some without.

    It raises InputError if none is.
    """
    for _ in range(_MOST_DRAWS):
        shop = _draw(size, dice)
        if all(_fastest_machines_fit(shop, period) for period in shop.period_names):
            return shop if size.due_dates == "paper" else _with_reachable_due_dates(shop, dice)
    raise InputError("Shops of this size have no plan. Give it more machines or heads, or fewer parts.")


def _draw(size: Size, dice: Random) -> Shop:
    parts = names("P", size.parts)
    machines = names("M", size.machines)
    periods = names("", size.periods)
    figures = {machine: {name: dice.randint(*span) for name, span in _MACHINES.items()} for machine in machines}
    largest = math.ceil(8 * size.machines / (5 * size.cells))
    return Shop(
        settings={"model": "reliability", "cells": size.cells, "max_cell_size": largest},
        periods=[{"period": period, "worker_move_cost": dice.randint(90, 110)} for period in periods],
        routings=[
            {"part": part, "operation": step + 1, "machine": machine, "time": time, "labour_time": round(time / 10, 3)}
            for part in parts
            for step in range(size.operations)
            for machine in some(dice, machines, 2, 2)
            for time in [between(dice, 0.01, 1, 2)]
        ],
        demand=[
            {"part": part, "period": period, "quantity": dice.randint(200, 700), "due": dice.randint(300, 500)}
            for part in parts
            for period in periods
        ],
        parts=[
            {
                "part": part,
                "batch": dice.randint(10, 20),
                "delay_cost": dice.randint(10, 30),
                "crossing_cost": 50,
                "handling_cost": 5,
            }
            for part in parts
        ],
        machines=[
            {
                "machine": machine,
                "count": 0,
                "resale_value": dice.randint(7_000, min(11_000, own["purchase_cost"])),
                **own,
            }
            for machine, own in figures.items()
        ],
        workers=[{"worker": "Operator", "count": size.heads, "hours": _HOURS_A_HEAD}],
    )


def _fastest_machines(shop: Shop, part: str) -> list[Any]:
    """Gives the routing row with the shortest time for each of a part's operations."""
    return [min(choices, key=lambda row: row.time or 0) for choices in shop.operations(part)[None]]


def _with_reachable_due_dates(shop: Shop, dice: Random) -> Shop:
    """Gives the shop with due dates that the plan on the fastest machines meets. That plan is known to fit."""
    demand = []
    for row in shop.demand:
        steps = _fastest_machines(shop, row.part)
        times = [(step.time or 0) * slowdown(shop, step.machine, row.period) for step in steps]
        batch = shop.batch(row.part)
        finish = batch * ((math.ceil(row.quantity / batch) - 1) * max(times) + sum(times))
        due = max(row.due or 0, math.ceil(finish * dice.uniform(*_SLACK)))
        demand.append({"part": row.part, "period": row.period, "quantity": row.quantity, "due": due})
    return shop.replace(demand=demand)


def _fastest_machines_fit(shop: Shop, period: str) -> bool:
    """A job that needs several units gets them to itself, and each cell may leave one head partly idle."""
    loads = defaultdict(list)
    labour = 0.0
    for demand in (row for row in shop.demand if row.period == period):
        for row in _fastest_machines(shop, demand.part):
            loads[row.machine].append(demand.quantity * (row.time or 0) * slowdown(shop, row.machine, period))
            labour += demand.quantity * (row.labour_time or 0)
    blocks = []
    for machine, own in loads.items():
        hours = shop.machine(machine).hours or 0
        blocks += [pooled_units(load, hours) for load in own if load > hours]
        blocks += [1] * separate_units((load for load in own if load <= hours), hours)
    cells = shop.setting("cells")
    largest = shop.setting("max_cell_size")
    heads = shop.workers[0].count or 0
    has_room = max(blocks) <= largest and separate_units(blocks, largest) <= cells
    return bool(has_room and labour <= (heads - cells + 1) * _HOURS_A_HEAD)


SIZES = (
    (2, 3, 3, 3, 2, 8), (3, 4, 4, 3, 2, 10), (3, 5, 5, 4, 3, 12), (3, 6, 7, 4, 3, 12), (3, 7, 8, 4, 2, 16),
    (3, 8, 9, 4, 3, 16), (3, 10, 8, 5, 2, 20), (2, 12, 10, 5, 3, 24), (3, 12, 12, 5, 3, 30), (3, 14, 14, 5, 2, 30),
    (3, 16, 18, 6, 3, 36), (3, 20, 22, 6, 2, 40),
)  # fmt: skip
GENERATOR = Generator(options=Draw, dimensions=tuple(Size.model_fields), sizes=SIZES, make=make)
