"""A planner overrules a plan: a machine, a worker or a part goes to another cell, and all else stays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.plan import Member, Plan
from vcms_api.data.result import Result
from vcms_api.data.score import Violation
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.scoring.cases import expect_result, open_case, score_plan, with_score


@dataclass(frozen=True)
class Moved:
    """A plan after a move, with the scorer's figures. Unlike a result's, it may break rules."""

    plan: Plan
    violations: tuple[Violation, ...]
    caused: tuple[Violation, ...] = ()
    """Those of the violations that the plan did not have before the move."""


def move(
    shop: Shop,
    result: Result,
    kind: str,
    name: str,
    cell: str,
    *,
    plan: Plan | None = None,
    periods: Sequence[str] = (),
    leaving: str | None = None,
) -> Moved:
    """Moves one unit of a machine, one head of a worker, or as much of a part's work as the cell can do.

    It changes the result's first plan, or `plan`, in the given periods or else in all. `leaving` is the cell to take
    the unit or head from, where there are several. It gives the new plan, scored, with the rules that it breaks. It
    raises InputError for an unknown name, and if there is no plan.
    """
    expect_result(result)
    case, _ = open_case(shop, result.model, result.settings)
    if plan is None and not result.plans:
        raise InputError("The result holds no plan to change. Its warnings say why.")
    return move_in(case.shop, case.problem(), plan or result.plans[0], Member("", cell, kind, name), periods, leaving)


def move_in(
    shop: Shop, problem: Problem, plan: Plan, to: Member, periods: Sequence[str], leaving: str | None = None
) -> Moved:
    """Does what `move` does, for a problem that is already built. `to` names who goes to which cell."""
    known = {"machine": shop.machine_names, "worker": shop.worker_names, "part": shop.part_names}
    checks = [("kind", to.kind, known), (to.kind, to.name, known.get(to.kind, ()))]
    for what, name, among in (*checks, *(("period", period, shop.period_names) for period in periods)):
        if name not in among:
            raise InputError(f'There is no {what} "{name}". {suggest(name, among)}')
    unmoved = plan
    changed = []
    for period in periods or shop.period_names:
        period_plan, target = PeriodPlan(shop, problem, plan, period), to._replace(period=period)
        after = _move_part(period_plan, target) if to.kind == "part" else _move_unit(period_plan, target, leaving)
        if after != plan:
            changed.append(period)
        plan = after
    plan = problem.mend(replace(plan, bounds={}), changed)
    score = score_plan(shop, problem, plan)
    if not score.objectives:
        raise InputError(f"That move cannot be scored. {score.violations[0].message}")
    earlier = set(score_plan(shop, problem, unmoved).violations) if score.violations else set()
    caused = tuple(violation for violation in score.violations if violation not in earlier)
    return Moved(with_score(plan, score), score.violations, caused)


def _move_part(period_plan: PeriodPlan, to: Member) -> Plan:
    plan, key = period_plan.plan, (to.period, "part", to.name)
    return replace(
        plan,
        cells=tuple(
            row._replace(cell=to.cell) if (row.period, row.kind, row.name) == key else row for row in plan.cells
        ),
        work=tuple(
            period_plan.drawn_to(row, to.cell) if (row.period, row.part) == (to.period, to.name) else row
            for row in plan.work
        ),
    )


def _move_unit(period_plan: PeriodPlan, to: Member, leaving: str | None) -> Plan:
    plan = period_plan.plan
    seats = [row for row in period_plan.members if (row.kind, row.name) == (to.kind, to.name)]
    source = next((row for row in seats if row.cell != to.cell and leaving in (None, row.cell)), None)
    if source is None:
        return plan
    joined = next((row for row in seats if (row.cell, row.location) == (to.cell, source.location)), None)
    new = [
        source._replace(count=source.count - 1),
        source._replace(cell=to.cell, count=joined.count + 1 if joined else 1),
    ]
    cells = [row for row in plan.cells if row is not source and row is not joined]
    cells += [row for row in new if row.count > 0]
    order = {period: at for at, period in enumerate(period_plan.shop.period_names)}
    plan = replace(plan, cells=tuple(sorted(cells, key=lambda row: order[row.period])))
    is_last = source.count <= 1 and not any(row.cell == source.cell and row is not source for row in seats)
    if to.kind == "machine":
        return _work_follows(period_plan, plan, source, to.cell, is_last)
    if not is_last:
        return plan
    left = (to.period, to.name, source.cell)
    labour = (row._replace(home=to.cell) if (row.period, row.worker, row.home) == left else row for row in plan.labour)
    return replace(plan, labour=tuple(labour))


def _work_follows(period_plan: PeriodPlan, plan: Plan, source: Member, cell: str, is_last: bool) -> Plan:
    """The new cell's own parts use the unit. If it was the last, all of its work goes with it."""
    work, others = [], period_plan.cells_of[source.name].keys() - {source.cell}
    for row in plan.work:
        if (row.period, row.machine) == (source.period, source.name) and row.location == source.location:
            family = period_plan.families.get(row.part)
            if family == cell or (row.cell == source.cell and (is_last or row.location is not None)):
                row = row._replace(cell=family if family in others and row.location is None else cell)
        work.append(row)
    if not is_last:
        return replace(plan, work=tuple(work))
    left = (source.period, source.name, source.cell)
    labour = (row._replace(cell=cell) if (row.period, row.machine, row.cell) == left else row for row in plan.labour)
    return replace(plan, work=tuple(work), labour=tuple(labour))
