"""Draws the cells of a made-up shop, with their machines, people and working time."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from random import Random
from typing import Any

Rows = list[dict[str, Any]]

START = date(2027, 3, 1)
"""It is a Monday."""
OVEN, PLATER = "Oven", "Plater"
_OWN_MACHINES = 5
_MACHINES_OF_NEIGHBOUR = 2
"""Each cell but the first also has a unit of so many machines of the cell before it."""
_CELLS_AN_OVEN = 6
_TWO_SHIFT_SHARE = 0.4
_EARLY_HEADS_A_UNIT = 0.8
_SKILLS = 3
"""Someone on the early shift can run so many neighbouring machines of the cell, and perhaps one more."""
_FURTHER_SKILL_SHARE = 0.3
_HEADS_AN_ABSENCE = 9
_DAYS_ABSENT = 5
_SHIFTS = {"default": ("06:00", "14:00"), "late": ("14:00", "22:00"), "two": ("06:00", "22:00")}
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
_HOURS_OF_A_SHIFT_A_WEEK = 40


@dataclass(frozen=True)
class Plant:
    """The machines of each cell, the units of each machine, and the machines that work two shifts."""

    cells: dict[str, list[str]]
    units: dict[str, int]
    on_two_shifts: frozenset[str]

    def weekly_hours(self, machine: str) -> float:
        """Gives the open hours of all of a machine's units."""
        return self.units[machine] * _HOURS_OF_A_SHIFT_A_WEEK * (2 if machine in self.on_two_shifts else 1)


def day(days: int) -> str:
    """Gives the date that lies so many days after the start."""
    return (START + timedelta(days=days)).isoformat()


def draw_plant(cell_count: int, dice: Random) -> Plant:
    """The machines' names do not give their cells away."""
    count = cell_count * _OWN_MACHINES
    names = [f"WC{number}" for number in dice.sample(range(100, max(1000, 2 * count)), count)]
    cells = {}
    for number, first in enumerate(range(0, count, _OWN_MACHINES), 1):
        of_neighbour = names[first - _MACHINES_OF_NEIGHBOUR : first] if first else []
        cells[f"Cell {number}"] = [*names[first : first + _OWN_MACHINES], *of_neighbour]
    units = Counter(machine for machines in cells.values() for machine in machines)
    units[OVEN] = math.ceil(cell_count / _CELLS_AN_OVEN)
    return Plant(cells, dict(units), frozenset([OVEN, *dice.sample(names, round(_TWO_SHIFT_SHARE * count))]))


def tables_of_plant(plant: Plant, days: int, dice: Random) -> dict[str, Rows]:
    """Gives the tables of the machines, the people and their working time. The closures lie within so many days."""
    machines: Rows = [
        {
            "machine": machine,
            "kind": "shared" if machine == OVEN else "cell",
            "count": count,
            "calendar": "two" if machine in plant.on_two_shifts else None,
        }
        for machine, count in sorted(plant.units.items())
    ]
    cells: Rows = []
    workers: Rows = []
    skills: Rows = []
    for cell, own in plant.cells.items():
        cells += [{"cell": cell, "kind": "machine", "name": machine} for machine in own]
        for calendar, can_run in _team(plant, own, dice):
            worker = f"E{1000 + len(workers)}"
            workers.append({"worker": worker, "calendar": calendar})
            cells.append({"cell": cell, "kind": "worker", "name": worker})
            skills += [{"worker": worker, "machine": machine} for machine in sorted({OVEN, *can_run})]
    return {
        "machines": [*machines, {"machine": PLATER, "kind": "outside"}],
        "workers": workers,
        "skills": skills,
        "cells": cells,
        "shifts": [
            {"calendar": calendar, "day": weekday, "start": start, "end": end}
            for calendar, (start, end) in _SHIFTS.items()
            for weekday in _WEEKDAYS
        ],
        "closures": _closures(plant, [row["worker"] for row in workers], days, dice),
    }


def _team(plant: Plant, machines: list[str], dice: Random) -> list[tuple[str, list[str]]]:
    """Gives each person's calendar and machines. The late shift has a person for each unit that works then."""
    team = []
    for first in range(math.ceil(_EARLY_HEADS_A_UNIT * len(machines))):
        can_run = [machines[(first + step) % len(machines)] for step in range(_SKILLS)]
        if dice.random() < _FURTHER_SKILL_SHARE:
            can_run.append(dice.choice(machines))
        team.append(("default", can_run))
    open_late = [machine for machine in machines if machine in plant.on_two_shifts]
    return [*team, *(("late", open_late) for _ in open_late)]


def _closures(plant: Plant, workers: list[str], days: int, dice: Random) -> Rows:
    """The second Friday is a holiday, one unit is overhauled in the first week, and some people are away."""
    overhauled = next(iter(plant.units))
    closures: Rows = [
        {"start": day(11), "reason": "holiday"},
        {
            "kind": "machine",
            "name": overhauled,
            "unit": 1,
            "start": f"{day(2)} 10:00",
            "end": f"{day(3)} 12:00",
            "reason": "overhaul",
        },
    ]
    for worker in workers[::_HEADS_AN_ABSENCE]:
        first = dice.randrange(days)
        last = first + _DAYS_ABSENT - 1
        closures.append({"kind": "worker", "name": worker, "start": day(first), "end": day(last), "reason": "leave"})
    return closures
