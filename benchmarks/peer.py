"""Schedules a job shop with PyJobShop, the peer of the benchmarks in schedules.py."""

from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib.util import find_spec
from itertools import pairwise
from multiprocessing import get_context

from vcms_api import Plan, Shop
from vcms_plugins.floor.data import read_floor

IS_INSTALLED = find_spec("pyjobshop") is not None
_WEIGHT_OF_OBJECTIVE = {"makespan": "weight_makespan", "lateness": "weight_total_tardiness"}


def solve(shop: Shop, objective: str, seconds: float, threads: int) -> Plan | None:
    """Gives None if it finds no schedule. It has a process of its own, since a large shop can use up the memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        try:
            rows = pool.submit(_schedule, shop, objective, seconds, threads).result()
        except (BrokenProcessPool, MemoryError):
            return None
    return Plan(extra_tables={"schedule": rows}) if rows else None


def _schedule(shop: Shop, objective: str, seconds: float, threads: int) -> list[tuple[object, ...]]:
    """The time that it takes to build its model does not count against its limit."""
    from pyjobshop import Model, SolveStatus

    model = Model()
    machines = {name: model.add_machine() for name in shop.machine_names}
    names = []
    for job in read_floor(shop).jobs:
        own = model.add_job(weight=round(job.weight), due_date=round(job.due) if objective == "lateness" else None)
        tasks = [model.add_task(own) for _ in job.operations]
        for task, operation in zip(tasks, job.operations, strict=True):
            names.append((job.order, operation.name))
            for option in operation.options:
                model.add_mode(task, machines[option.machine], round(option.time))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    model.set_objective(**{_WEIGHT_OF_OBJECTIVE[objective]: 1})
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return []
    return [
        (*name, shop.machine_names[task.resources[0]], 1, None, task.start, task.end)
        for name, task in zip(names, result.best.tasks, strict=True)
    ]
