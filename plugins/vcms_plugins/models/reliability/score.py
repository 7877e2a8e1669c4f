"""The plain scorer of `reliability`. Its rules are in the order of the manual."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise, product

from vcms_api import Load, Plan, Score, Work
from vcms_plugins.models.published.score import judge, rules
from vcms_plugins.models.published.score.tally import Broken, Tally
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.routing import slowdown
from vcms_plugins.models.tolerance import differs, exceeds

Reliability = Tally[ReliabilityProblem]


def _machine_loads(tally: Reliability) -> list[Load]:
    hours = tally.hours_by("period", "machine", "cell")
    return tally.loads("machine", {key: hours[key] * slowdown(tally.problem.shop, key[1], key[0]) for key in hours})


def _labour(tally: Reliability) -> Mapping[tuple[str, str, str | None], float]:
    found: dict[tuple[str, str, str | None], float] = defaultdict(float)
    for row in tally.work:
        found[row.period, tally.problem.pool, row.cell] += row.quantity * tally.time(row, "labour_time")
    return found


def heads(tally: Reliability) -> Broken:
    """All `count` heads of the pool are in cells."""
    problem = tally.problem
    for period in problem.periods:
        count = problem.worker(period, problem.pool)["count"]
        if differs(total := tally.in_shop(period, "worker", problem.pool), count):
            yield f'In {period}, the cells hold {total:g} heads of "{problem.pool}"; its count is {count:g}.'


def demand(tally: Reliability) -> Broken:
    """A part's demand is one lot, and a part without demand has none."""
    return rules.demand_is_one_lot(tally, even_if_none=False)


def machine_hours(tally: Reliability) -> Broken:
    """Work is in a cell that holds its machine. Stretched by breakdowns, it fits the hours of the units there."""
    yield from rules.work_is_in_a_cell_with(tally, "machine")
    yield from rules.within_hours(_machine_loads(tally))


def labour_hours(tally: Reliability) -> Broken:
    """The labour in a cell fits the hours of its heads."""
    for (period, pool, cell), hours in _labour(tally).items():
        if exceeds(hours, 0) and not tally.units(period, "worker", pool, cell):
            yield f'In {period}, cell "{cell}" needs {hours:.7g} hours of labour, but has no head.'
    yield from rules.within_hours(tally.loads("worker", _labour(tally)))


def _bought(tally: Reliability) -> Iterator[tuple[Mapping[str, float], float]]:
    """For each machine and period: its figures, and the rise in the shop's units. At first there are `count`."""
    problem = tally.problem
    for machine in problem.machines:
        units = [problem.owned(machine), *(tally.in_shop(t, "machine", machine) for t in problem.periods)]
        for period, (before, now) in zip(problem.periods, pairwise(units), strict=True):
            yield problem.machine(period, machine), now - before


def purchase(tally: Reliability) -> float:
    return sum(machine["purchase_cost"] * max(0, rise) for machine, rise in _bought(tally))


def resale(tally: Reliability) -> float:
    return sum(machine["resale_value"] * min(0, rise) for machine, rise in _bought(tally))


def breakdown(tally: Reliability) -> float:
    jobs = ((tally.problem.machine(row.period, row.machine), hours) for row, hours in tally.jobs)
    return sum(machine["breakdown_cost"] / machine["mtbf"] * hours for machine, hours in jobs)


def _steps(tally: Reliability, price: str) -> Iterator[tuple[Work, Work, float]]:
    for lot in tally.lots:
        cost = tally.problem.trips(lot.period, lot.part) * tally.problem.part(lot.period, lot.part)[price]
        yield from ((before, after, cost) for before, after in pairwise(lot.rows))


def crossing(tally: Reliability) -> float:
    return sum(cost for a, b, cost in _steps(tally, "crossing_cost") if a.cell != b.cell)


def handling(tally: Reliability) -> float:
    return sum(cost for a, b, cost in _steps(tally, "handling_cost") if a.cell == b.cell and a.machine != b.machine)


def relocation(tally: Reliability) -> float:
    problem, total = tally.problem, 0.0
    for (earlier, period), machine, cell in product(pairwise(("", *problem.periods)), problem.machines, tally.cells):
        change = tally.units(period, "machine", machine, cell) - tally.units(earlier, "machine", machine, cell)
        total += problem.machine(period, machine)["relocation_cost"] * abs(change) / 2
    return total


def worker_move(tally: Reliability) -> float:
    problem, total = tally.problem, 0.0
    for (earlier, period), cell in product(pairwise(problem.periods), tally.cells):
        change = tally.in_cell(period, "worker", cell) - tally.in_cell(earlier, "worker", cell)
        total += problem.worker_move_cost(earlier) * abs(change) / 2
    return total


def delay(tally: Reliability) -> float:
    """The first batch passes every operation, and each other follows at the pace of the slowest."""
    problem, total = tally.problem, 0.0
    for lot in tally.lots:
        if (key := (lot.period, lot.part)) in problem.due:
            part = problem.part(*key)
            times = [tally.time(row) * slowdown(problem.shop, row.machine, row.period) for row in lot.rows]
            finish = part["batch"] * ((problem.trips(*key) - 1) * max(times) + sum(times))
            total += problem.demand[key] * part["delay_cost"] * max(0, finish - problem.due[key])
    return total


def labour_peak(tally: Reliability) -> float:
    loads = [load for load in tally.loads("worker", _labour(tally)) if load.limit]
    return sum(max((x.hours / x.limit for x in loads if x.period == t), default=0) for t in tally.problem.periods)


def imbalance(tally: Reliability) -> float:
    def utilisation(loads: list[Load]) -> float:
        return sum(load.hours for load in loads) / (sum(load.limit for load in loads) or float("inf"))

    total, loads = 0.0, tally.loads("machine")
    for period in tally.problem.periods:
        shop = [load for load in loads if load.period == period]
        for cell in dict.fromkeys(load.cell for load in shop):
            total += abs(utilisation([load for load in shop if load.cell == cell]) - utilisation(shop))
    return total


RULES = {
    "names": rules.names_are_known,
    "cells": rules.cells_hold_whole_units,
    "heads": heads,
    "lots": rules.lots_follow_one_route,
    "demand": demand,
    "machine hours": machine_hours,
    "labour hours": labour_hours,
}
TERMS = (rules.overhead, purchase, resale, rules.running, breakdown, crossing, handling, relocation, worker_move, delay)


def score(problem: ReliabilityProblem, plan: Plan) -> Score:
    tally = Tally(problem, plan)
    return judge(
        tally,
        RULES,
        TERMS,
        lambda cost: {"cost": cost, "labour_peak": labour_peak(tally), "imbalance": imbalance(tally)},
        lambda: [*_machine_loads(tally), *tally.loads("worker", _labour(tally))],
    )
