"""The model of the floor in time: when each operation runs, on which unit, and who attends to it."""

from pathlib import Path
from typing import TYPE_CHECKING

from vcms_api import Example, Model, NewTable, Objective, hookimpl
from vcms_plugins.models.schedule.generate import GENERATOR
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.score import ScoredSchedule
from vcms_plugins.models.schedule.tables import DUTIES, SCHEDULE

if TYPE_CHECKING:
    from vcms_plugins.models.schedule.intervals.stages import ScheduleIntervals
    from vcms_plugins.models.schedule.search.threads import ScheduleSearch


def _search(problem: ScheduleProblem) -> "ScheduleSearch":
    from vcms_plugins.models.schedule.search.threads import ScheduleSearch

    return ScheduleSearch(problem)


def _intervals(problem: ScheduleProblem) -> "ScheduleIntervals":
    from vcms_plugins.models.schedule.intervals.stages import ScheduleIntervals

    return ScheduleIntervals(problem)


MODEL = Model(
    name="schedule",
    help="When each operation of each order runs, on which unit, and who attends to it.",
    objectives=(
        Objective("lateness", "hours by which orders are done after they are due, each times its weight"),
        Objective("lead_time", "mean hours from an order's release until it is done"),
        Objective("makespan", "hours until the last order is done"),
        Objective("setups", "hours of setup"),
        Objective("handovers", "transfers that leave a cell"),
        Objective("loans", "hours of duty in another cell than the home"),
    ),
    generator=GENERATOR,
    build=lambda shop, options: ScoredSchedule(shop),
    reads={
        "settings": ("move_hours", "handover_hours", "family_setup", "release_days", "component_orders"),
        "periods": (),
        "routings": ("route", "time", "setup", "labour_time", "scrap", "wait", "family"),
        "demand": ("route",),
        "parts": ("period", "batch", "description"),
        "machines": ("period", "kind", "count", "hours", "calendar", "efficiency", "description"),
        "workers": ("period", "count", "hours", "calendar"),
        "skills": ("level",),
        "cells": ("count",),
        "orders": ("route", "release", "due", "weight", "operation", "feeds", "customer"),
        "shifts": (),
        "closures": ("kind", "name", "unit", "end"),
        "components": ("quantity",),
    },
    examples=(
        Example("pumps", "Five orders for two cells, to be scheduled.", Path(__file__).parent / "examples/pumps"),
    ),
    forms={"search": _search, "intervals": _intervals},
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `schedule`."""
    return [MODEL]


@hookimpl
def vcms_tables() -> list[NewTable]:
    """Declares the two tables that a schedule adds to a plan."""
    return [SCHEDULE, DUTIES]
