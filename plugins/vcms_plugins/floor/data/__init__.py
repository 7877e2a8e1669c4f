"""Reads a shop, and perhaps a plan, as the floor that schedules and simulated runs share."""

from datetime import datetime

from vcms_api import InputError, Plan, Shop
from vcms_plugins.floor.data.lots import assumed_of_lots, jobs_of_demand
from vcms_plugins.floor.data.operations import Routings
from vcms_plugins.floor.data.orders import assumed_of_orders, jobs_of_orders, release_of
from vcms_plugins.floor.data.paths import on_paths, on_routes_of
from vcms_plugins.floor.data.records import HOUR, Floor, Job, Operation, Option, Resource
from vcms_plugins.floor.data.resources import read_resources
from vcms_plugins.floor.data.staggering import staggered
from vcms_plugins.floor.data.working_time import assumed_of_hours, with_long_enough_periods
from vcms_plugins.floor.people import skill_levels, workers_of

__all__ = ["HOUR", "Floor", "Job", "Operation", "Option", "Resource", "on_routes_of", "read_floor"]

USUAL_FAMILY_SETUP = 0.25
_STAGGERED = "Machines and people differ in their hours, so those with the shorter days work early and late shifts."


def read_floor(shop: Shop, plan: Plan | None = None, *, lot_hours: float | None = None) -> Floor:
    """Gives the floor as it is today, or with a plan's cells, trainings and paths.

    Both have the same jobs in the same order, though a plan may send a job along another route.
    `lot_hours` limits the lots of a shop without orders.
    """
    if lot_hours is not None and not lot_hours > 0:
        raise InputError(f"lot_hours is {lot_hours:g}, but must be above 0.")
    shop, of_periods = with_long_enough_periods(shop)
    start = _start(shop)
    units = read_resources(shop, plan, "machine", shop.machine_names)
    routings = Routings(shop, {unit.name for unit in units})
    if shop.orders:
        jobs = tuple(jobs_of_orders(shop, routings, start))
        assumed = assumed_of_orders(shop)
    else:
        jobs = tuple(jobs_of_demand(shop, routings, start, lot_hours))
        assumed = assumed_of_lots(shop, len(jobs), lot_hours)
    skills = {pair for pair, level in skill_levels(shop).items() if level == "skilled"}
    all_early = units, read_resources(shop, plan, "worker", workers_of(shop))
    units, heads = staggered(shop, *all_early, skills, jobs)
    of_shifts = [] if (units, heads) == all_early else [_STAGGERED]
    if plan is not None:
        jobs = on_paths(shop, routings, plan, jobs)
        skills |= {(row.worker, row.machine) for row in plan.training}
    machines = [shop.machine(name) for name in shop.machine_names]
    failing = [row for row in machines if row.mtbf and row.mttr and row.kind != "outside"]
    spans = [shop.timeline.span(period) for period in shop.period_names]
    family_setup = shop.setting("family_setup")
    return Floor(
        start=start,
        periods=shop.period_names,
        period_starts=(0.0, *((span.start - start) / HOUR for span in spans[1:])),
        end=(spans[-1].end - start) / HOUR,
        jobs=jobs,
        kinds={row.machine: row.kind or "cell" for row in machines},
        units=units,
        heads=heads,
        skills=frozenset(skills),
        mtbf={row.machine: row.mtbf or 0.0 for row in failing},
        mttr={row.machine: row.mttr or 0.0 for row in failing},
        move_hours=shop.setting("move_hours") or 0.0,
        handover_hours=shop.setting("handover_hours") or 0.0,
        family_setup=USUAL_FAMILY_SETUP if family_setup is None else family_setup,
        assumed=(*assumed, *of_periods, *assumed_of_hours(shop), *of_shifts),
    )


def _start(shop: Shop) -> datetime:
    """Without the setting, the floor starts with its first period or its first release, whichever is earlier."""
    first_period = shop.timeline.span(shop.period_names[0])
    releases = filter(None, (release_of(shop, order) for order in shop.orders))
    return shop.timeline.start or min([first_period.start, *releases])
