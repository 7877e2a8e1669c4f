"""The terms of the cost, and the objectives `changes` and `imbalance`."""

from collections.abc import Mapping
from itertools import pairwise

from vcms_plugins.models.shop.score.tally import Tally


def crossing(tally: Tally) -> float:
    """Each trip to another cell, passing over shared and outside operations."""
    total = 0.0
    for lot in tally.lots:
        cells = [row.cell for row in lot.rows if row.cell is not None]
        crossings = sum(before != after for before, after in pairwise(cells))
        if crossings:
            trips = lot.quantity / tally.problem.lot_rules.batch(lot.part, lot.route, lot.period)
            total += tally.prices.part(lot.part, lot.period).crossing * trips * crossings
    return total


def travel(tally: Tally) -> float:
    """Each piece over the distance between its machines, passing over those whose place is unknown."""
    total = 0.0
    for lot in tally.lots:
        price = tally.prices.part(lot.part, lot.period).travel
        if price:
            machines = [row.machine for row in lot.rows if row.machine in tally.facts.floor.placed]
            total += price * lot.quantity * sum(tally.facts.floor.distance(*leg) or 0.0 for leg in pairwise(machines))
    return total


def running(tally: Tally) -> float:
    hours = tally.machine_hours
    return sum(tally.prices.running(machine, period) * hours[period, machine, c] for period, machine, c in hours)


def _supply_term(tally: Tally, price: str, column: str) -> float:
    rows = (row for row in tally.plan.supply if getattr(row, column))
    return sum((getattr(tally.prices.part(row.part, row.period), price) or 0.0) * getattr(row, column) for row in rows)


def production(tally: Tally) -> float:
    return _supply_term(tally, "production", "made")


def holding(tally: Tally) -> float:
    return _supply_term(tally, "holding", "stock")


def subcontract(tally: Tally) -> float:
    return _supply_term(tally, "subcontract", "bought")


def shortage(tally: Tally) -> float:
    return _supply_term(tally, "shortage", "short")


def delay(tally: Tally) -> float:
    return _supply_term(tally, "delay", "late")


def route(tally: Tally) -> float:
    return sum(tally.facts.shop.route(lot.part, lot.route).setup_cost or 0.0 for lot in tally.lots)


def overtime(tally: Tally) -> float:
    return sum(
        tally.prices.overtime((load.kind, load.name), load.period) * (load.hours - load.regular)
        for load in tally.loads
        if load.hours > load.regular
    )


def loan(tally: Tally) -> float:
    """Hours in a cell other than the worker's home. Shared machines are no loan."""
    return tally.prices.loan * sum(row.hours for row in tally.plan.labour if row.cell not in (None, row.home))


def training(tally: Tally) -> float:
    return sum(tally.prices.training(*pair, period) for pair, period in tally.trained.items())


def change(tally: Tally) -> float:
    return tally.prices.change * changes(tally)


def underload(tally: Tally) -> float:
    """The hours that cells lack, where those have a price."""
    price = tally.problem.workload.underload_cost or 0.0
    return price * sum(max(0.0, due - hours) for _, hours, due in tally.hours_and_due())


TERMS = (
    crossing, travel, running, production, holding, subcontract, shortage, delay,
    route, overtime, loan, training, change, underload,
)  # fmt: skip


def moved(before: Mapping[str, float], now: Mapping[str, float]) -> float:
    """Units that joined a cell, less those that are new to the shop."""
    joined = sum(max(0, units - before.get(cell, 0)) for cell, units in now.items())
    return joined - max(0, sum(now.values()) - sum(before.values()))


def changes(tally: Tally) -> float:
    """Units and heads that change cell: from period to period, and at first from today's cells."""
    total = 0.0
    for name in tally.facts.grouped:
        history = [tally.seats[period, name] for period in tally.facts.periods]
        if name in tally.facts.today:
            history.insert(0, tally.facts.today[name])
        total += sum(moved(before, now) for before, now in pairwise(history))
    return total


def imbalance(tally: Tally) -> float:
    """How far each cell's machine hours lie from the mean, over all periods."""
    total = 0.0
    for cells in tally.cell_hours.values():
        mean = sum(cells.values()) / len(cells)
        total += sum(abs(load - mean) for load in cells.values())
    return total
