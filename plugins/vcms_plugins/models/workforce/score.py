"""The plain scorer of `workforce`. Its rules are in the order of the manual."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise, product

from vcms_api import Plan, Score
from vcms_plugins.models.published.score import judge, rules
from vcms_plugins.models.published.score.tally import Broken, Tally
from vcms_plugins.models.tolerance import exceeds
from vcms_plugins.models.workforce.problem import WorkforceProblem

Workforce = Tally[WorkforceProblem]


def crews(tally: Workforce) -> Broken:
    """Each cell has at least `min_cell_workers` heads."""
    for period, cell in product(tally.problem.periods, tally.cells):
        fewest = tally.problem.min_workers
        heads = tally.in_cell(period, "worker", cell)
        if exceeds(fewest, heads):
            yield f'In {period}, cell "{cell}" has {heads:g} heads; min_cell_workers is {fewest}.'


def counts(tally: Workforce) -> Broken:
    """A `count` caps the units or heads in all cells together."""
    return rules.counts_cap_the_totals(tally, "machine", "worker")


def supply(tally: Workforce) -> Broken:
    """Opening stock + made + short = demand + closing stock. Made is whole, and short at most the demand."""
    yield from rules.supply_balances(tally, "short")
    for (period, part), row in tally.supply.items():
        demand = tally.problem.demand[period, part]
        if exceeds(row.short, demand):
            yield f'In {period}, {row.short:g} of "{part}" are short, more than the demand of {demand:g}.'


def tasks(tally: Workforce) -> Broken:
    """Each machine of a part that is made does all its pieces, in one cell, with one of its listed workers."""
    return rules.each_task_is_done_once(
        tally, {key: row.made for key, row in tally.supply.items() if exceeds(row.made, 0)}
    )


def work_place(tally: Workforce) -> Broken:
    """That cell holds a unit of the machine and a head of the worker."""
    return rules.work_is_in_a_cell_with(tally, "machine", "worker")


def hours(tally: Workforce) -> Broken:
    """The work in a cell fits the hours of its units and heads."""
    return rules.within_hours([*tally.loads("machine"), *tally.loads("worker")])


def crossing(tally: Workforce) -> float:
    """Each piece costs its `crossing_cost` for each cell that it visits after the first."""
    cells = Counter((period, part) for period, part, _ in tally.hours_by("period", "part", "cell"))
    return sum(
        tally.problem.part(*key)["crossing_cost"] * tally.supply[key].made * (visited - 1)
        for key, visited in cells.items()
    )


def _staff_changes(tally: Workforce) -> Iterator[tuple[Mapping[str, float], float]]:
    """Yields a worker's figures and rise in heads, for each cell and period. At first nobody is employed."""
    for worker, cell in product(tally.problem.workers, tally.cells):
        heads = [0.0, *(tally.units(period, "worker", worker, cell) for period in tally.problem.periods)]
        for period, (before, now) in zip(tally.problem.periods, pairwise(heads), strict=True):
            yield tally.problem.worker(period, worker), now - before


def hire(tally: Workforce) -> float:
    """Each head that a cell gains costs its `hire_cost`."""
    return sum(worker["hire_cost"] * max(0, rise) for worker, rise in _staff_changes(tally))


def fire(tally: Workforce) -> float:
    """Each head that a cell loses costs its `fire_cost`."""
    return sum(worker["fire_cost"] * max(0, -rise) for worker, rise in _staff_changes(tally))


RULES = {
    "names": rules.names_are_known,
    "cells": rules.cells_hold_whole_units,
    "crews": crews,
    "counts": counts,
    "supply": supply,
    "tasks": tasks,
    "work place": work_place,
    "hours": hours,
}
TERMS = (rules.holding, crossing, rules.overhead, rules.salary, hire, fire)


def score(problem: WorkforceProblem, plan: Plan) -> Score:
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    tally = Tally(problem, plan)
    return judge(
        tally,
        RULES,
        TERMS,
        lambda cost: {"cost": cost, "lost_sales": sum(row.short for row in plan.supply)},
        lambda: [*tally.loads("machine"), *tally.loads("worker")],
    )
