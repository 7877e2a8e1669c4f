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
    stretched = {
        (period, machine, cell): own * slowdown(tally.problem.shop, machine, period)
        for (period, machine, cell), own in hours.items()
    }
    return tally.loads("machine", stretched)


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
        total = tally.in_shop(period, "worker", problem.pool)
        if differs(total, count):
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
    """Yields a machine's figures and the rise in the shop's units, for each period. At first there are `count`."""
    problem = tally.problem
    for machine in problem.machines:
        units = [problem.owned(machine), *(tally.in_shop(period, "machine", machine) for period in problem.periods)]
        for period, (before, now) in zip(problem.periods, pairwise(units), strict=True):
            yield problem.machine(period, machine), now - before


def purchase(tally: Reliability) -> float:
    """Each unit that the shop gains costs its `purchase_cost`."""
    return sum(machine["purchase_cost"] * max(0, rise) for machine, rise in _bought(tally))


def resale(tally: Reliability) -> float:
    """Each unit that the shop loses earns its `resale_value`, which is a negative cost."""
    return sum(machine["resale_value"] * min(0, rise) for machine, rise in _bought(tally))


def breakdown(tally: Reliability) -> float:
    """A machine breaks down once in `mtbf` hours of work, and each time costs its `breakdown_cost`."""
    jobs = ((tally.problem.machine(row.period, row.machine), hours) for row, hours in tally.jobs)
    return sum(machine["breakdown_cost"] / machine["mtbf"] * hours for machine, hours in jobs)


def _steps(tally: Reliability, price: str) -> Iterator[tuple[Work, Work, float]]:
    for lot in tally.lots:
        cost = tally.problem.trips(lot.period, lot.part) * tally.problem.part(lot.period, lot.part)[price]
        yield from ((before, after, cost) for before, after in pairwise(lot.rows))


def crossing(tally: Reliability) -> float:
    """Each batch that goes to another cell costs its `crossing_cost`."""
    return sum(cost for before, after, cost in _steps(tally, "crossing_cost") if before.cell != after.cell)


def handling(tally: Reliability) -> float:
    """Each batch that goes to another machine in the same cell costs its `handling_cost`."""
    return sum(
        cost
        for before, after, cost in _steps(tally, "handling_cost")
        if before.cell == after.cell and before.machine != after.machine
    )


def relocation(tally: Reliability) -> float:
    """Each unit that enters or leaves a cell costs half of its `relocation_cost`."""
    problem, total = tally.problem, 0.0
    for (earlier, period), machine, cell in product(pairwise(("", *problem.periods)), problem.machines, tally.cells):
        change = tally.units(period, "machine", machine, cell) - tally.units(earlier, "machine", machine, cell)
        total += problem.machine(period, machine)["relocation_cost"] * abs(change) / 2
    return total


def worker_move(tally: Reliability) -> float:
    """Each head that enters or leaves a cell costs half of the earlier period's `worker_move_cost`."""
    problem, total = tally.problem, 0.0
    for (earlier, period), cell in product(pairwise(problem.periods), tally.cells):
        change = tally.in_cell(period, "worker", cell) - tally.in_cell(earlier, "worker", cell)
        total += problem.worker_move_cost(earlier) * abs(change) / 2
    return total


def delay(tally: Reliability) -> float:
    """Each piece of a lot costs its `delay_cost` for each hour that the lot is late.

    The first batch passes every operation, and each other follows at the pace of the slowest.
    """
    problem, total = tally.problem, 0.0
    for lot in tally.lots:
        key = (lot.period, lot.part)
        if key in problem.due:
            part = problem.part(*key)
            times = [tally.time(row) * slowdown(problem.shop, row.machine, row.period) for row in lot.rows]
            finish = part["batch"] * ((problem.trips(*key) - 1) * max(times) + sum(times))
            total += problem.demand[key] * part["delay_cost"] * max(0, finish - problem.due[key])
    return total


def labour_peak(tally: Reliability) -> float:
    """The labour peak is the highest labour utilisation of any cell, added up over the periods."""
    loads = [load for load in tally.loads("worker", _labour(tally)) if load.limit]
    return sum(
        max((load.hours / load.limit for load in loads if load.period == period), default=0)
        for period in tally.problem.periods
    )


def imbalance(tally: Reliability) -> float:
    """The imbalance adds up how far each cell's machine utilisation is from the shop's."""

    def utilisation(loads: list[Load]) -> float:
        return sum(load.hours for load in loads) / (sum(load.limit for load in loads) or float("inf"))

    total = 0.0
    loads = tally.loads("machine")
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
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    tally = Tally(problem, plan)
    return judge(
        tally,
        RULES,
        TERMS,
        lambda cost: {"cost": cost, "labour_peak": labour_peak(tally), "imbalance": imbalance(tally)},
        lambda: [*_machine_loads(tally), *tally.loads("worker", _labour(tally))],
    )
