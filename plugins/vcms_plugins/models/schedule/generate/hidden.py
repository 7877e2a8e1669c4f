"""Dispatches a made-up shop by chance, and makes each order due on the day on which it was done."""

import math
from random import Random
from typing import NamedTuple

from vcms_api import Plan, Shop
from vcms_plugins.floor.data import read_floor
from vcms_plugins.floor.dispatching import Policy, dispatch
from vcms_plugins.models.schedule.generate.plant import day, draw_plant, tables_of_plant
from vcms_plugins.models.schedule.generate.size import Size
from vcms_plugins.models.schedule.generate.work import tables_of_work

_SETTINGS = {"model": "schedule", "start": day(0), "handover_hours": 4, "move_hours": 0.25, "family_setup": 0.25}


class Drawn(NamedTuple):
    """A made-up shop, and a schedule for it in which nothing is late."""

    shop: Shop
    hidden: Plan


def draw(size: Size, dice: Random) -> Drawn:
    """Each step has a priority of its own, so that no order of the orders gives the hidden schedule away."""
    plant = draw_plant(size.cell_count, dice)
    tables = tables_of_plant(plant, 7 * size.week_count, dice) | tables_of_work(plant, size, dice)
    floor = read_floor(Shop(settings=_SETTINGS, **tables))
    urgencies = [dice.random() for job in floor.jobs for _ in job.operations]
    schedule, duties = dispatch(floor, Policy(rule="due"), urgencies=urgencies)
    ends = {(row.order, row.operation): row.end for row in schedule}
    for order, job in zip(tables["orders"], floor.jobs, strict=True):
        last = job.operations[-1]
        done = ends[job.order, last.name] + last.options[0].wait
        order["due"] = day(max(0, math.ceil(done / 24) - 1))
    hidden = Plan(extra_tables={"schedule": schedule, "duties": duties})
    return Drawn(Shop(settings=_SETTINGS, **tables), hidden)
