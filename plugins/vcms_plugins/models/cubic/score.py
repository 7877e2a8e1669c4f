"""The plain scorer of `cubic`. Its rules are in the order of the manual."""

from itertools import product

from vcms_api import Plan, Score
from vcms_plugins.models.cubic.problem import CubicProblem
from vcms_plugins.models.published.score import judge, rules
from vcms_plugins.models.published.score.tally import Broken, Tally

Cubic = Tally[CubicProblem]


def part_cells(tally: Cubic) -> Broken:
    """Every part is in one cell."""
    return rules.each_is_in_one_cell(tally, "part")


def head_counts(tally: Cubic) -> Broken:
    """A worker has at most `count` heads in all cells together."""
    return rules.counts_cap_the_totals(tally, "worker")


def tasks(tally: Cubic) -> Broken:
    """Each pair of a part and a machine is done once, for all of the demand, by one of its listed workers."""
    return rules.each_task_is_done_once(tally, dict(tally.problem.demand))


def one_cell(tally: Cubic) -> Broken:
    """The work, its part and its worker share a cell."""
    return rules.work_is_in_a_cell_with(tally, "part", "worker")


def worker_hours(tally: Cubic) -> Broken:
    """A worker's hours in a cell fit the heads there."""
    return rules.within_hours(tally.loads("worker"))


def purchase(tally: Cubic) -> float:
    """Each machine at a location costs its `purchase_cost` once."""
    machines = {row.location: row.name for row in rules.placed(tally)}.values()
    return sum(tally.problem.machine(tally.problem.periods[0], name)["purchase_cost"] for name in machines)


def mismatch(tally: Cubic) -> float:
    """A part, an occupied location and a worker in the same cell are a hit if they are required, else a void."""
    problem = tally.problem
    total = len(problem.periods) * len(problem.locations) * len(problem.cells) * len(problem.triples)
    for period, cell in product(problem.periods, tally.cells):
        parts = [part for part in problem.parts if tally.units(period, "part", part, cell)]
        machines = [row.name for row in rules.placed(tally) if (row.period, row.cell) == (period, cell)]
        workers = [worker for worker in problem.workers if tally.units(period, "worker", worker, cell)]
        total += sum(-1 if triple in problem.triples else 1 for triple in product(parts, machines, workers))
    return total


RULES = {
    "names": rules.names_are_known,
    "cells": rules.cells_hold_whole_units,
    "locations": rules.a_location_holds_one_machine,
    "part cells": part_cells,
    "head counts": head_counts,
    "tasks": tasks,
    "one cell": one_cell,
    "machine hours": rules.work_is_at_its_machine,
    "worker hours": worker_hours,
}
TERMS = (purchase, rules.running, rules.salary)


def score(problem: CubicProblem, plan: Plan) -> Score:
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    tally = Tally(problem, plan, empty_lots=True)
    return judge(
        tally,
        RULES,
        TERMS,
        lambda cost: {"mismatch": mismatch(tally), "cost": cost},
        lambda: [*tally.loads("machine"), *tally.loads("worker")],
        derives_families=False,
    )
