"""Made-up plants around a hidden grouping, with knobs for the ways in which real ones are harder."""

import math
from collections import defaultdict
from random import Random
from typing import Any, Literal

from pydantic import Field

from vcms_api import Generator, Member, Options, Shop
from vcms_plugins.models.shop.job_shops import draw_job_shop


class Plant(Options):
    parts: int = Field(ge=1, le=100_000)
    cells: int = Field(ge=2, le=200)
    periods: int = Field(ge=1, le=100)
    kind: Literal["planted", "job-shop"] = Field(
        "planted", description="A job shop has process departments with many units, and no hidden grouping."
    )
    strays: float = Field(0.25, ge=0, le=1, description="The chance that a part visits a machine outside its cell.")
    load: float = Field(0.9, ge=0.01, description="The share of the hours that the hidden plan's busiest period needs.")
    skills: int = Field(5, ge=1, le=8, description="About how many machines a worker can run.")
    drift: float = Field(0.0, ge=0, le=3, description="How much the demand of a cell's parts swings between periods.")
    loose: float = Field(0.0, ge=0, le=1, description="The share of the parts that keep to no cell.")


def draw(plant: Plant, dice: Random) -> tuple[Shop, list[Member]]:
    """The shop and its hidden cells. Each has five machine types of its own, then a unit of three from other cells."""
    parts, cells, periods, strays, load, skills, drift, loose = plant.model_dump(exclude={"kind"}).values()
    types = [f"M{number:03}" for number in range(5 * cells)]
    dice.shuffle(types)
    own = [types[5 * cell : 5 * cell + 5] for cell in range(cells)]
    members = [mine + dice.sample([m for m in types if m not in mine], 3) for mine in own]
    swing = [[math.exp(drift * dice.gauss(0, 1)) for _ in range(periods)] for _ in range(cells)]
    routings, demand, part_rows = [], [], []
    hidden = [Member("", str(cell + 1), "machine", name) for cell, mine in enumerate(members) for name in mine]
    hours: dict[tuple[str, int | None], list[float]] = defaultdict(lambda: [0.0] * periods)
    labour = [[0.0] * periods for _ in range(cells)]
    for part in (f"P{number:05}" for number in range(parts)):
        cell, usual = dice.randrange(cells), dice.lognormvariate(3, 0.9)
        hidden.append(Member("", str(cell + 1), "part", part))
        path = dice.sample(types if loose and dice.random() < loose else members[cell], dice.randint(3, 6))
        for machine, chance in ((dice.choice(types), strays), ("Oven", 0.2), ("Plater", 0.1)):
            if dice.random() < chance and machine not in path:
                path.insert(dice.randint(0, len(path)), machine)
        wanted = []
        for factor in swing[cell]:
            pieces = round(usual * factor * dice.uniform(0.5, 1.5))
            is_ordered = dice.random() < 0.8
            wanted.append(pieces if is_ordered else 0)
        demand += [{"part": part, "period": t + 1, "quantity": pieces} for t, pieces in enumerate(wanted)]
        costs = {"crossing_cost": dice.randint(2, 8), "holding_cost": round(dice.uniform(0.4, 2), 1)}
        part_rows.append({"part": part, "batch": dice.choice((1, 5, 10)), "shortage_cost": 500, **costs})
        for step, machine in enumerate(path, 1):
            time, setup = round(dice.uniform(0.02, 0.12), 3), dice.choice((0, 0.25, 0.5, 1))
            row = {"part": part, "operation": 10 * step, "setup": setup}
            routings.append({**row, "machine": machine, "time": time, "labour_time": time / 2})
            if machine in types and dice.random() < 0.3:
                other = dice.choice(types)
                if other != machine:
                    slower = round(time * dice.uniform(0.8, 1.3), 3)
                    routings.append({**row, "machine": other, "time": slower, "labour_time": slower / 2})
            for t, pieces in enumerate(wanted):
                if pieces and machine != "Plater":
                    hours[machine, cell if machine in members[cell] else _home(machine, own)][t] += (
                        setup + pieces * time
                    )
                    labour[cell][t] += setup + pieces * time / 2
    machines: list[dict[str, Any]] = [{"machine": "Plater", "kind": "outside"}]
    for machine in (*types, "Oven"):
        a_unit = math.ceil(max([1, *(max(each) for (name, _), each in hours.items() if name == machine)]) / load)
        row = {"machine": machine, "hours": a_unit, "overtime_cost": 40, "training_cost": 400}
        units = sum(machine in mine for mine in members)
        machines.append(row | ({"count": units, "overtime_hours": a_unit // 10} if units else {"kind": "shared"}))
    workers: list[dict[str, Any]] = []
    skill_rows = []
    for cell, mine in enumerate(members):
        heads = math.ceil(max(labour[cell]) / 160 / load)
        for head in range(heads):
            worker = f"W{len(workers):03}"
            hidden.append(Member("", str(cell + 1), "worker", worker))
            workers.append({"worker": worker, "hours": 160, "overtime_hours": 16, "overtime_cost": 30})
            able = {*mine[head::heads][:skills], *dice.sample(mine, skills - 1)}
            if head == 0:
                able.add("Oven")
            for machine in sorted(able | set(dice.sample(mine, 3))):
                level = "skilled" if machine in able else "trainable"
                skill_rows.append({"worker": worker, "machine": machine, "level": level})
    settings = {"cells": cells, "min_cell_size": 4, "max_cell_size": 9, "loan_cost": 6, "change_cost": 150}
    shop = Shop(
        routings=routings, demand=demand, parts=part_rows, machines=machines, workers=workers,
        skills=skill_rows, settings=settings,
    )  # fmt: skip
    return shop, hidden


def _home(machine: str, own: list[list[str]]) -> int | None:
    return next((cell for cell, mine in enumerate(own) if machine in mine), None)


def _make(plant: Plant, dice: Random) -> Shop:
    if plant.kind == "planted":
        return draw(plant, dice)[0]
    knobs = {"load": plant.load, "strays": plant.strays}
    return draw_job_shop(plant.parts, plant.cells, plant.periods, skills=plant.skills, dice=dice, **knobs)


SIZES = ((30, 2, 2), (100, 3, 3), (300, 5, 4), (2000, 18, 6), (20_000, 60, 6))
GENERATOR = Generator(options=Plant, dimensions=("parts", "cells", "periods"), sizes=SIZES, make=_make)
