"""The plain scorer of `production`. Its rules are in the order of the manual."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise, product

from vcms_api import Load, Plan, Score
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.published.score import judge, rules
from vcms_plugins.models.published.score.tally import Broken, Tally
from vcms_plugins.models.tolerance import differs, exceeds, is_whole

Production = Tally[ProductionProblem]


def _loads(tally: Production) -> list[Load]:
    """Gives the loads of the machines, and those of the workers, who are in no cell."""
    worked = tally.hours_by("period", "worker")
    found = tally.loads("machine")
    for period, worker in product(tally.problem.periods, tally.problem.workers):
        hours = tally.problem.worker(period, worker)["hours"]
        found.append(Load(period, "worker", worker, None, worked[period, worker], hours, hours))
    return found


def _trained(tally: Production) -> Mapping[tuple[str, str], str]:
    """Gives the first period in which each pair of a worker and a machine is trained."""
    latest_first = sorted(tally.plan.training, key=lambda row: -tally.problem.periods.index(row.period))
    return {(row.worker, row.machine): row.period for row in latest_first}


def machine_cells(tally: Production) -> Broken:
    """Each machine is in one cell, and its work is there."""
    yield from rules.each_is_in_one_cell(tally, "machine")
    yield from rules.work_is_in_a_cell_with(tally, "machine")


def supply(tally: Production) -> Broken:
    """Opening stock + made + bought = demand + closing stock, in whole numbers. Made is what the lots hold."""
    yield from rules.supply_balances(tally, "bought")
    in_lots: dict[tuple[str, str], float] = defaultdict(float)
    for lot in tally.lots:
        in_lots[lot.period, lot.part] += lot.quantity
        if not is_whole(lot.quantity):
            yield f"{lot} holds {lot.quantity:.10g} pieces, which is no whole number."
    for (period, part), row in tally.supply.items():
        held = in_lots[period, part]
        if differs(row.made, held):
            yield f'In {period}, {row.made:.10g} of "{part}" are made, but its lots hold {held:.10g}.'


def skills(tally: Production) -> Broken:
    """Each operation has a worker who is skilled on its machine, or trainable and trained by then."""
    problem = tally.problem
    trained = _trained(tally)
    for worker, machine in trained:
        if problem.skills.get((worker, machine)) != "trainable":
            yield f'"{worker}" is trained on "{machine}", but is not trainable on it.'
    for row in tally.work:
        pair = row.worker or "", row.machine
        has_learnt = pair in trained and problem.periods.index(trained[pair]) <= problem.periods.index(row.period)
        if row.worker is None:
            yield f'In {row.period}, operation {row.operation} of "{row.part}" has no worker.'
        elif problem.skills.get(pair) != "skilled" and not has_learnt:
            yield f'In {row.period}, "{row.worker}" runs "{row.machine}", neither skilled nor trained on it.'


def hours(tally: Production) -> Broken:
    """The work fits each machine's and each worker's `hours`."""
    return rules.within_hours(_loads(tally))


def _balanced(tally: Production, kind: str, names: Sequence[str]) -> Broken:
    worked = tally.hours_by("period", kind)
    share = tally.problem.settings[f"{kind}_balance"]
    for period in tally.problem.periods:
        least = share * sum(worked[period, name] for name in names) / len(names)
        for name in names:
            own = worked[period, name]
            if exceeds(least, own):
                yield f'In {period}, {kind} "{name}" has {own:.7g} hours; {kind}_balance needs {least:.7g}.'


def cell_balance(tally: Production) -> Broken:
    """Each cell carries at least `cell_balance` × the mean hours of a cell."""
    return _balanced(tally, "cell", tally.cells)


def worker_balance(tally: Production) -> Broken:
    """Each worker carries at least `worker_balance` × the mean hours of a worker."""
    return _balanced(tally, "worker", tally.problem.workers)


def travel(tally: Production) -> float:
    """Each piece costs its `travel_cost` for the distance from each machine to the next."""
    problem, total = tally.problem, 0.0
    for lot in tally.lots:
        distance = sum(
            problem.floor.distance(before.machine, after.machine) or 0.0 for before, after in pairwise(lot.rows)
        )
        total += problem.part(lot.period, lot.part)["travel_cost"] * lot.quantity * distance
    return total


def production(tally: Production) -> float:
    """Each piece that is made costs its `production_cost`."""
    return rules.for_each_piece(tally, "production_cost", "made")


def subcontract(tally: Production) -> float:
    """Each piece that is bought costs its `subcontract_cost`."""
    return rules.for_each_piece(tally, "subcontract_cost", "bought")


def training(tally: Production) -> float:
    """Each pair of a worker and a machine that is trained costs the machine's `training_cost` once."""
    return sum(
        tally.problem.machine(period, machine)["training_cost"] for (_, machine), period in _trained(tally).items()
    )


RULES = {
    "names": rules.names_are_known,
    "cells": rules.cells_hold_whole_units,
    "machine cells": machine_cells,
    "lots": rules.lots_follow_one_route,
    "supply": supply,
    "skills": skills,
    "hours": hours,
    "cell balance": cell_balance,
    "worker balance": worker_balance,
}
TERMS = (rules.running, travel, production, subcontract, rules.holding, training)


def score(problem: ProductionProblem, plan: Plan) -> Score:
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    tally = Tally(problem, plan)
    return judge(tally, RULES, TERMS, lambda cost: {"cost": cost}, lambda: _loads(tally))
