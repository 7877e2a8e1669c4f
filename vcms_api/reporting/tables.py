"""The tables of a report. Each function takes the findings and the periods that are wanted."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from vcms_api.data.grid import Grid, Value, label, rounded, share, shown
from vcms_api.data.plan import Plan
from vcms_api.reporting import pictures
from vcms_api.reporting.advice import machines
from vcms_api.reporting.advice.parts import Placing, place
from vcms_api.reporting.differences import differences, other_prices, spelled
from vcms_api.reporting.doubts import doubt_between
from vcms_api.reporting.figures import compared_figures, for_readers, side_by_side
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.orders.table import order_table
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.reporting.plain_figures import evened, objective_row
from vcms_api.reporting.planned_demand import demand_of_rows
from vcms_api.reporting.summary.cells import utilisation
from vcms_api.reporting.units import machine_list, unit_numbers

Periods = Sequence[str]
Row = tuple[Value, ...]
_IN_PROGRESS = "In progress at"
"""The column of the first step still to do. A table has it only if some of its pieces are in progress."""


def _table(title: str, columns: Sequence[str], rows: Iterable[Row], *, note: str = "", when_empty: str = "") -> Grid:
    return Grid(title, tuple(columns), tuple(rows), help=note, when_empty=when_empty)


def figures(findings: Findings, periods: Periods) -> Grid:
    """Sets the plan's figures beside those of the other plan, or else beside those of today's cells."""
    table = side_by_side(compared_figures(findings))
    if findings.against is None:
        return table
    other = findings.against
    doubt = doubt_between(findings.result, findings.plan, other.result, other.plan)
    notes = (doubt, table.help, other_prices(findings.result, other.result))
    return replace(table, help=" ".join(note for note in notes if note))


def figures_for_readers(findings: Findings, periods: Periods) -> Grid:
    """Gives the same figures with their units."""
    return for_readers(findings, figures(findings, periods))


def plans(findings: Findings, periods: Periods) -> Grid:
    """Lists the objectives of each plan, if the result has several."""
    front = findings.result.plans if len(findings.result.plans) > 1 else ()
    objectives = findings.plan.objectives
    rows = ((str(number), *map(plan.objectives.get, objectives)) for number, plan in enumerate(front, 1))
    columns = ("Plan", *map(label, objectives))
    return _table("Trade-off", columns, rows, note="No plan beats another in all that was optimised.")


def plans_for_readers(findings: Findings, periods: Periods) -> Grid:
    """Gives the same plans with units. Where the cost leaves out shortages or delays, their pieces stand beside it."""
    table, front = plans(findings, periods), findings.result.plans
    if not table.rows:
        return table
    columns = [objective_row(findings, name, front) for name in findings.plan.objectives]
    for term, heading, field in (("shortage", "Pieces short", "short"), ("delay", "Pieces late", "late")):
        if term in findings.pricing.left_out:
            columns.append((heading, *evened([sum(getattr(row, field) for row in own.supply) for own in front])))
    headings, *rows = zip(("Plan", *(row[0] for row in table.rows)), *columns, strict=True)
    return replace(table, columns=tuple(map(str, headings)), rows=tuple(rows))


def unlike(findings: Findings, periods: Periods, *, titled: bool = False) -> Grid:
    """Lists who is in another cell than in the other plan."""
    other = findings.against
    found = differences(_grouping(other, titled), _grouping(findings, titled)) if other else ()
    other_name = other.name if other else "the other"
    return _table(
        "Where the two plans differ",
        ("Period", "Kind", "Name", f"Cell in {other_name}", f"Cell in {findings.name}"),
        ((row.period, row.kind, row.name, row.first, row.second) for row in found if row.period in periods),
        note="Cells with mostly the same machines count as one. "
        "Where their names differ, the first plan's is in brackets.",
        when_empty="Both have the same cells." if other else "",
    )


def _grouping(findings: Findings, titled: bool) -> Plan:
    if not titled:
        return findings.plan
    return Plan(cells=tuple(row._replace(cell=findings.titles[row.cell]) for row in findings.plan.cells))


def members(findings: Findings, periods: Periods) -> Grid:
    """Lists what is in each cell."""
    rows = (
        (
            cell.period, cell.name, machine_list(findings.shop, cell.units), spelled(cell.workers),
            len(cell.parts), rounded(cell.hours), share(cell.utilisation),
        )
        for cell in findings.summary.cells
        if cell.period in periods
    )  # fmt: skip
    return _table("Cells by period", ("Period", "Cell", "Machines", "People", "Parts", "Hours", "Utilisation"), rows)


def families(findings: Findings, periods: Periods) -> Grid:
    """Lists each part with its cell, and with the cell that would suit it next best."""
    columns = (
        "Period", "Cell", "Part", "Pieces", "Hours", "In its cell", "Machines there", "Elsewhere on",
        "Next best cell", "Could do", "Extra trips", "Their cost",
    )  # fmt: skip
    note = (
        "A part is in the cell that does most of its hours. The next best cell is the one whose machines could do the "
        "most of them; moving that work there adds trips between cells. Their cost leaves out overtime and loans."
    )
    rows = (row for period in periods for row in _family_rows(findings.in_period(period)))
    if not findings.pricing.is_money:
        note += " It is in penalty points, since the shop gives no prices."
    return _table("Part families", columns, rows, note=note)


def _family_rows(period_plan: PeriodPlan) -> Iterator[Row]:
    placings = filter(None, (place(period_plan, part) for part in period_plan.families))
    for placing in sorted(placings, key=lambda placing: (period_plan.cells.index(placing.cell), -placing.pieces)):
        yield (
            placing.period, placing.cell, placing.part, rounded(placing.pieces), rounded(placing.hours),
            share(placing.share), ", ".join(placing.inside), ", ".join(placing.outside),
            *_next_best_cell(period_plan, placing),
        )  # fmt: skip


def _next_best_cell(period_plan: PeriodPlan, placing: Placing) -> Row:
    if not placing.elsewhere:
        return None, None, None, None
    other = placing.elsewhere[0]
    price = period_plan.problem.price_of_crossing(placing.part, placing.period)
    cost = None if price is None else round(other.extra_trips * price, 2)
    return other.cell, share(other.share), rounded(other.extra_trips), cost


def flows(findings: Findings, periods: Periods) -> Grid:
    """Lists the trips from a machine in one cell to a machine in another, the most first."""
    trips: dict[tuple[str | None, ...], float] = defaultdict(float)
    for period in periods:
        for (start, end), number in pictures.flows(findings.in_period(period), in_cells=True).items():
            if start.cell != end.cell:
                trips[start.cell, start.name, end.cell, end.name] += number
    rows = ((*leg, rounded(trips[leg])) for leg in sorted(trips, key=lambda leg: -trips[leg]))
    columns = ("From cell", "From machine", "To cell", "To machine", "Trips")
    return _table("Flows between cells", columns, rows, when_empty="No work leaves its cell.")


def usage(findings: Findings, periods: Periods) -> Grid:
    """Lists how busy each machine and worker is over all periods."""
    rows = (
        (
            used.kind, used.name, rounded(used.hours), rounded(used.overtime), share(used.utilisation),
            share(used.peak), used.peak_period,
        )
        for used in sorted(findings.summary.usage, key=lambda used: used.kind)
    )  # fmt: skip
    columns = ("Kind", "Name", "Hours", "Overtime", "Utilisation", "Peak", "Peak period")
    note = "The peak is the highest utilisation in one period, over all cells. Overtime takes it above 100%."
    return _table("Loads over all periods", columns, rows, note=note, when_empty="This model plans no hours.")


def loads(findings: Findings, periods: Periods) -> Grid:
    """Lists the hours of each machine and worker, by period and cell."""
    rows = (
        (
            load.period, load.kind, load.name, load.cell, rounded(load.hours),
            rounded(load.regular) if load.regular < math.inf else None,
            rounded(max(0.0, load.hours - load.regular)), share(utilisation([load])),
        )
        for load in findings.plan.loads
        if load.period in periods
    )  # fmt: skip
    columns = ("Period", "Kind", "Name", "Cell", "Hours", "Regular hours", "Overtime", "Utilisation")
    note = "Overtime takes utilisation above 100%."
    return _table("Loads by period", columns, rows, note=note, when_empty="This model plans no hours.")


def deliveries(findings: Findings, periods: Periods) -> Grid:
    """Lists how many pieces of each part are made, bought, short, in stock and late, and how many are wanted."""
    demand = demand_of_rows(findings.shop, findings.plan)
    supplies = [supply for supply in findings.plan.supply if supply.period in periods]
    has_progress = any(supply.operation for supply in findings.plan.supply)
    columns = ["Period", "Part", "Route", "Made", "Bought", "Short", "Stock", "Late", "Demand"]
    if has_progress:
        columns.append(_IN_PROGRESS)
    rows: list[Row] = []
    for supply in supplies:
        pieces = [supply.made, supply.bought, supply.short, supply.stock, supply.late, demand[supply]]
        if any(pieces):
            row = (supply.period, supply.part, supply.route, *map(rounded, pieces))
            rows.append((*row, supply.operation) if has_progress else row)
    wanted = shown(rounded(sum(demand[supply] for supply in supplies)))
    made = shown(rounded(sum(supply.made for supply in supplies)))
    note = (
        f"In pieces: {wanted} are wanted, and {made} made. "
        "Stock is on hand at the period's end, and late is still owed then."
    )
    return _table("How demand is met", columns, rows, note=note, when_empty="This plan supplies nothing.")


def staffing(findings: Findings, periods: Periods) -> Grid:
    """Lists who works on which machine: from the plan's labour or, without any, from the names in its work."""
    rows: Iterable[Row]
    if findings.plan.labour:
        rows = (
            (row.period, row.worker, row.home, row.machine, row.cell, rounded(row.hours))
            for row in findings.plan.labour
            if row.period in periods and row.hours
        )
    else:
        rows = (row for period in periods for row in _staffing_of_work(findings.in_period(period)))
    columns = ("Period", "Worker", "Home cell", "Machine", "In cell", "Hours")
    return _table("Who works where", columns, rows, when_empty="This plan assigns no people.")


def _staffing_of_work(period_plan: PeriodPlan) -> Iterator[Row]:
    homes = {row.name: row.cell for row in period_plan.members if row.kind == "worker"}
    hours: dict[tuple[str, str, str | None], float] = defaultdict(float)
    for lot in period_plan.all_lots():
        for row in lot:
            if row.worker:
                hours[row.worker, row.machine, row.cell] += period_plan.hours(row)
    for (worker, machine, cell), worked in hours.items():
        yield period_plan.period, worker, homes.get(worker), machine, cell, rounded(worked)


def changes(findings: Findings, periods: Periods, *, titled: bool = False) -> Grid:
    """Lists the units and heads that change cell."""
    rows = (
        (
            change.period, change.kind, change.name, change.count,
            *((change.leaves_title, change.joins_title) if titled else (change.leaves, change.joins)),
            unit_numbers(findings.shop, change.kind, change.name, change.numbers) or None,
        )
        for change in findings.summary.changes
        if change.period in periods
    )  # fmt: skip
    columns = ("Period", "Kind", "Name", "Units", "Leaves", "Joins", "Which")
    note = "Machines stay where they stand."
    return _table("Who changes cell", columns, rows, note=note, when_empty="Nobody changes cell.")


def trainings(findings: Findings, periods: Periods) -> Grid:
    """Lists who learns which machine."""
    rows = ((row.period, row.worker, row.machine) for row in findings.plan.training if row.period in periods)
    columns = ("Period", "Worker", "Machine")
    return _table("Training in the plan", columns, rows, when_empty="The plan needs no training.")


def shortages(findings: Findings, periods: Periods) -> Grid:
    """Lists the demand that is not met, the most first."""
    has_progress = any(shortage.operation for shortage in findings.summary.shortages)
    columns = ["Period", "Part", "Route", "Pieces short", "For want of"]
    if has_progress:
        columns.append(_IN_PROGRESS)
    rows: list[Row] = []
    for own in sorted(findings.summary.shortages, key=lambda shortage: -shortage.quantity):
        if own.period in periods:
            row = (own.period, own.part, own.route, rounded(own.quantity), "; ".join(own.wants))
            rows.append((*row, own.operation) if has_progress else row)
    when_empty = "Nothing is short."
    if findings.summary.shortages:
        short = shown(rounded(findings.summary.figures.short))
        when_empty = f"This period has no shortage. Pieces short in the others: {short}."
    return _table("Shortages", columns, rows, when_empty=when_empty)


def orders(findings: Findings, periods: Periods) -> Grid:
    """Lists the orders that count in these periods, the troubled ones first."""
    return order_table(findings.shop, [planned for planned in findings.orders if planned.period in periods])


def limits(findings: Findings, periods: Periods) -> Grid:
    """Lists the machines that are full or cause a shortage."""
    rows = (
        (
            limit.machine,
            share(limit.peak),
            limit.peak_period,
            rounded(limit.overtime),
            rounded(limit.short),
            limit.advice,
        )
        for limit in machines.limits(findings.shop, findings.plan, findings.summary)
    )
    columns = ("Machine", "Peak", "Peak period", "Overtime", "Pieces short", "Finding")
    when_empty = "No machine is full, and none causes a shortage."
    note = ""
    if findings.summary.shortages:
        note = "A piece that is short for want of several machines counts for each of them."
    return _table("Machines that limit output", columns, rows, note=note, when_empty=when_empty)


def cover(findings: Findings, periods: Periods) -> Grid:
    """Lists the machines that at most one person can run, and whom to train on them."""
    title, columns = "Machines that hang on one person", ("Machine", "Hours", "Only run by", "Train", "Who")
    if not findings.shop.skills:
        return _table(title, columns, (), when_empty="The shop has no skills table.")
    rows = (
        (gap.machine, rounded(gap.hours), gap.worker or "nobody", gap.trainee, gap.why)
        for gap in machines.covers(findings.shop, findings.problem, findings.plan)
    )
    return _table(title, columns, rows, when_empty="At least two people can run each machine.")
