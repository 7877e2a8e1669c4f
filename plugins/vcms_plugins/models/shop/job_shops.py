"""Made-up job shops: process departments with many units, and families of parts that share the work centres."""

import math
from collections import defaultdict
from random import Random
from typing import Any, NamedTuple

from vcms_api import Shop

_DEPARTMENTS = {"Cut": 4, "Turn": 6, "Mill": 7, "Gear": 4, "Grind": 6, "Weld": 3, "Finish": 1}
"""A part passes the departments in this order. The figures are their work centres in a shop of ten cells."""
_UNITS_A_CELL = 12
_PIECES_A_PART_AND_PERIOD = 80
_SKEW = 1.0
"""Demand is lognormal with this spread, so that a fifth of the parts make over half of the pieces."""
_PRICES = {"batch": 10, "crossing_cost": 10, "holding_cost": 1, "shortage_cost": 1000}
_SHIFT_HOURS = 147
_HEAD_HOURS = 160
_HEADS_AN_HOUR = 1.25
"""The crew of a department has this many hours for each hour of its busiest period."""


class _Step(NamedTuple):
    """A step of a family's usual route."""

    machines: tuple[str, ...]
    chance: float
    time: float


def draw_job_shop(
    parts: int, cells: int, periods: int, *, load: float, strays: float, skills: int, dice: Random
) -> Shop:
    """Draws a job shop. No grouping is hidden in it: its work centres are as large as their load needs."""
    centres = {
        department: [f"{department}{number + 1}" for number in range(max(1, round(share * cells / 10)))]
        for department, share in _DEPARTMENTS.items()
    }
    families = [_usual_route(centres, dice) for _ in range(max(2, round(cells * dice.uniform(0.7, 1.0))))]
    sizes = [dice.uniform(1, 3) for _ in families]
    volumes = [dice.lognormvariate(0, 0.6) for _ in families]
    routings: list[dict[str, Any]] = []
    demand: dict[str, list[int]] = {}
    for part in (f"P{number:05}" for number in range(parts)):
        family = dice.choices(range(len(families)), sizes)[0]
        routings += _routing(part, families[family], volumes[family], centres, strays, dice)
        usual = _PIECES_A_PART_AND_PERIOD * volumes[family] * dice.lognormvariate(0, _SKEW)
        wanted = (5 * math.ceil(usual * dice.uniform(0.3, 1.7) / 5) for _ in range(periods))
        demand[part] = [pieces if dice.random() < 0.75 else 0 for pieces in wanted]
    machines, hours = _work_centres(routings, demand, cells, load, dice)
    workers, skill_rows = _crews(centres, hours, skills, dice)
    units = sum(row["count"] for row in machines if row["kind"] == "cell")
    return Shop(
        routings=routings,
        demand=[
            {"part": part, "period": period, "quantity": pieces}
            for part, wanted in demand.items()
            for period, pieces in enumerate(wanted, 1)
        ],
        parts=[
            {"part": part, "batch": 10, "crossing_cost": 10, "holding_cost": 1, "shortage_cost": 1000}
            for part in demand
        ],
        machines=machines,
        workers=workers,
        skills=skill_rows,
        settings={
            "cells": cells,
            "min_cell_size": 3 * units // (5 * cells),
            "max_cell_size": math.ceil(1.25 * units / cells),
            "loan_cost": 1,
            "change_cost": 100,
        },
    )


def _usual_route(centres: dict[str, list[str]], dice: Random) -> list[_Step]:
    """The first work centres of a department are its most used, so that families meet there."""
    main = ("Turn", "Mill", "Gear", "Grind", "Weld")
    visited = {*dice.sample(main, dice.randint(2, 3)), *(name for name in ("Cut", "Finish") if dice.random() < 0.8)}
    steps = []
    for department, names in centres.items():
        if department not in visited:
            continue
        popularity = [1 / rank for rank in range(1, len(names) + 1)]
        chosen = dict.fromkeys(dice.choices(names, popularity, k=dice.randint(2, 3) if department in main else 1))
        for at, name in enumerate(chosen):
            other = dice.choice(names)
            machines = (name, other) if other != name and dice.random() < 0.15 else (name,)
            time = dice.lognormvariate(0, 0.5) * (1 if department in main else 0.25)
            steps.append(_Step(machines, 1.0 if at == 0 else dice.uniform(0.3, 0.8), time))
    return [*steps, _Step(("Treat",), 0.3, 0.0), _Step(("Wash",), 0.6, 0.04)]


def _routing(
    part: str, usual: list[_Step], volume: float, centres: dict[str, list[str]], strays: float, dice: Random
) -> list[dict[str, Any]]:
    """Parts that are made in large numbers take less time a piece."""
    steps = [step for step in usual if dice.random() < step.chance]
    if dice.random() < strays:
        stray = dice.choice([name for names in centres.values() for name in names])
        steps.insert(dice.randint(1, len(steps)), _Step((stray,), 1.0, 0.5))
    rows: list[dict[str, Any]] = []
    for number, step in enumerate(steps, 1):
        times = {"time": step.time * dice.uniform(0.5, 1.5) / volume, "setup": round(dice.uniform(0.3, 2.2), 1)}
        rows += ({"part": part, "operation": 10 * number, "machine": name, **times} for name in step.machines)
    return rows


def _work_centres(
    routings: list[dict[str, Any]], demand: dict[str, list[int]], cells: int, load: float, dice: Random
) -> tuple[list[dict[str, Any]], dict[str, list[float]]]:
    """Scales the times so that the shop fills its cells. Gives the machines' rows, and their hours in each period."""
    alternatives: dict[tuple[str, int], int] = defaultdict(int)
    for row in routings:
        alternatives[row["part"], row["operation"]] += 1
    periods = len(next(iter(demand.values())))
    run = sum(row["time"] * sum(demand[row["part"]]) / alternatives[row["part"], row["operation"]] for row in routings)
    scale = 0.55 * load * _UNITS_A_CELL * cells * 1.5 * _SHIFT_HOURS * periods / (run or 1.0)
    hours: dict[str, list[float]] = defaultdict(lambda: [0.0] * periods)
    for row in routings:
        row["time"] = round(row["time"] * scale, 4)
        for period, pieces in enumerate(demand[row["part"]]):
            own = row["setup"] + pieces * row["time"] if pieces else 0.0
            hours[row["machine"]][period] += own / alternatives[row["part"], row["operation"]]
    machines: list[dict[str, Any]] = []
    for name, own in hours.items():
        if name == "Treat":
            machines.append({"machine": name, "kind": "outside"})
            continue
        needed = max(own[0], sum(own) / periods) / (load * dice.uniform(0.6, 0.9))
        a_unit = _SHIFT_HOURS * (2 if needed > 4 * _SHIFT_HOURS else 1)
        machines.append(
            {
                "machine": name,
                "kind": "shared" if name == "Wash" else "cell",
                "count": max(dice.randint(1, 2), math.ceil(needed / a_unit)),
                "hours": a_unit,
                "overtime_hours": a_unit // 10,
                "overtime_cost": 40,
                "training_cost": 400,
            }
        )
    return machines, hours


def _crews(
    centres: dict[str, list[str]], hours: dict[str, list[float]], skills: int, dice: Random
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Each person is hired for one work centre, knows others of its department, and could learn one more."""
    workers: list[dict[str, Any]] = []
    rows: list[dict[str, Any]] = []
    for names in (*centres.values(), ["Wash"]):
        used = [name for name in names if name in hours]
        for name in used:
            for _ in range(math.ceil(_HEADS_AN_HOUR * max(hours[name]) / _HEAD_HOURS)):
                worker = f"W{len(workers):03}"
                workers.append({"worker": worker, "hours": _HEAD_HOURS, "overtime_hours": 16, "overtime_cost": 30})
                levels = {dice.choice(list(hours)): "trainable"}
                levels |= dict.fromkeys([name, *dice.sample(used, min(len(used), skills - 1))], "skilled")
                levels.pop("Treat", None)
                rows += ({"worker": worker, "machine": machine, "level": level} for machine, level in levels.items())
    return workers, rows
