"""The cheapest labour for given cells and work: what a planner's move leaves to be worked out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import highspy

from vcms_api import Labour, Plan
from vcms_plugins.models.routing import find_step
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.additions import WORKER_HOURS


def restaff(problem: ShopProblem, plan: Plan, periods: Sequence[str]) -> Plan:
    """Work that nobody has the hours for is left without labour, and the scorer says so."""
    kept = [row for row in plan.labour if row.period not in periods]
    return replace(plan, labour=(*kept, *(row for period in periods for row in _staff(problem, plan, period))))


def _needs(problem: ShopProblem, plan: Plan, period: str) -> dict[tuple[str, str | None], float]:
    needs: dict[tuple[str, str | None], float] = defaultdict(float)
    for row in plan.work:
        if row.period == period and problem.facts.kinds[row.machine] != "outside":
            step = find_step(problem.facts.routes[row.part].get(row.route, ()), row.operation)
            times = step.machines.get(row.machine) if step else None
            if times:
                needs[row.machine, row.cell] += times.setup + row.quantity * times.labour_time
    return needs


def _homes(problem: ShopProblem, plan: Plan, period: str) -> dict[tuple[str, str | None], float]:
    """Heads, by worker and home."""
    facts = problem.facts
    homeless = (name for name in facts.workers if ("worker", name) not in facts.grouped)
    heads: dict[tuple[str, str | None], float] = {
        (w, None): facts.capacity[period, ("worker", w)].units for w in homeless
    }
    return heads | {(r.name, r.cell): r.count for r in plan.cells if (r.period, r.kind) == (period, "worker")}


def _hours_so_far(plan: Plan, period: str) -> dict[tuple[str, str], float]:
    """By worker and machine."""
    hours: dict[tuple[str, str], float] = defaultdict(float)
    for row in plan.labour:
        if row.period == period:
            hours[row.worker, row.machine] += row.hours
    return hours


def _staff(problem: ShopProblem, plan: Plan, period: str) -> Iterator[Labour]:
    facts, prices, order = problem.facts, problem.prices, problem.facts.periods.index
    able = {pair for pair, level in facts.skills.items() if level == "skilled"}
    able |= {(row.worker, row.machine) for row in plan.training if order(row.period) <= order(period)}
    needs = _needs(problem, plan, period)
    homes = {home: heads for home, heads in _homes(problem, plan, period).items() if heads}
    dearest = max((prices.overtime(("worker", worker), period) for worker, _ in homes), default=0.0) + prices.loan
    dearest += problem.additions.dearest(WORKER_HOURS)
    reward = 1 + dearest * (len(homes) + 1)  # so that covering an hour outweighs any chain of loans
    lp = highspy.Highs()
    lp.silent()
    habit = 1e-4 * (prices.loan or dearest or 1.0)
    hours, at_station, by_pair = {}, defaultdict(list), defaultdict(list)
    for (worker, home), heads in homes.items():
        own, wage = [], problem.additions.price(WORKER_HOURS, period, worker)
        for machine, cell in (station for station in needs if (worker, station[0]) in able):
            loan_price = 0.0 if cell in (None, home) else prices.loan
            own.append(lp.addVariable(obj=wage + loan_price - reward))
            hours[worker, home, machine, cell] = own[-1]
            at_station[machine, cell].append(own[-1])
            by_pair[worker, machine].append(own[-1])
        capacity = facts.capacity[period, ("worker", worker)]
        overtime = lp.addVariable(ub=heads * capacity.overtime_hours, obj=prices.overtime(("worker", worker), period))
        lp.addConstr(lp.qsum(own) - overtime <= heads * capacity.hours)
    for pair, before in _hours_so_far(plan, period).items():  # among equally cheap answers, the nearest
        lp.addConstr(lp.addVariable(ub=before, obj=-habit) <= lp.qsum(by_pair[pair]))
    for station, given in at_station.items():
        lp.addConstr(lp.qsum(given) <= needs[station])
    lp.run()
    values = lp.getSolution().col_value
    yield from (Labour(period, *key, values[own.index]) for key, own in hours.items() if values[own.index] > 1e-9)
