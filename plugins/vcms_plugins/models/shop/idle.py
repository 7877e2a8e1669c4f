"""Where a worker without any work sits costs nothing, but a planner expects it to be where their skills are."""

from collections import Counter, defaultdict
from dataclasses import replace

from vcms_api import Member, Plan
from vcms_plugins.models.shop.problem import ShopProblem


def seat_the_idle(problem: ShopProblem, plan: Plan) -> Plan:
    """Only those whom nothing ties to a cell, so that no figure changes and no rule breaks."""
    shop = problem.facts.shop
    if problem.keep_today or problem.cells.min_workers or problem.workload.least_a_head:
        return plan
    tied = {row.worker for row in plan.labour} | {row.name for row in shop.cells if row.kind == "worker"}
    tied |= {name for row in shop.rules if row.kind == "worker" for name in (row.name, row.other)}
    seats: dict[tuple[str, str], list[Member]] = defaultdict(list)
    for row in plan.cells:
        seats[row.kind, row.name].append(row)
    skilled: dict[str, Counter[str]] = defaultdict(Counter)
    for (worker, machine), level in problem.facts.skills.items():
        if level == "skilled" and worker not in tied and len({row.cell for row in seats["worker", worker]}) == 1:
            skilled[worker].update(row.cell for row in seats["machine", machine])
    homes = {("worker", worker): cells.most_common(1)[0][0] for worker, cells in skilled.items() if cells}
    return replace(
        plan, cells=tuple(row._replace(cell=homes.get((row.kind, row.name), row.cell)) for row in plan.cells)
    )
