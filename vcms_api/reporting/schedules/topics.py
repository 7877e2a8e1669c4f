"""The sections of a schedule's report. They take the place of those of a plan by periods."""

from collections import Counter

from vcms_api.data.grid import Grid, Value, label, rounded, share
from vcms_api.data.timetable import Timetable
from vcms_api.reporting import tables
from vcms_api.reporting.differences import spelled
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.schedules.dates import written
from vcms_api.reporting.schedules.loads import load_table
from vcms_api.reporting.schedules.operations import Operations
from vcms_api.reporting.schedules.orders import days_late, late_orders, order_table
from vcms_api.reporting.sections import TOPICS, Topic
from vcms_api.reporting.units import machine_list

_LABELS = {
    "lateness": "Lateness (weighted hours)",
    "lead_time": "Mean lead time (hours)",
    "makespan": "Makespan (hours)",
    "setups": "Setups (hours)",
    "handovers": "Handovers out of a cell",
    "loans": "Loans to other cells (hours)",
}


def _timetable(findings: Findings) -> Timetable:
    assert findings.timetable, "Only a schedule has these topics."
    return findings.timetable


def _operations(findings: Findings) -> Operations:
    assert findings.operations, "Only a schedule has these topics."
    return findings.operations


def _figures_of(findings: Findings) -> dict[str, Value]:
    figures: dict[str, Value] = {}
    timetable = findings.timetable
    if timetable:
        late = late_orders(timetable)
        dated = sum(delivery.due is not None for delivery in timetable.deliveries)
        figures = {"Orders": len(timetable.deliveries), "Operations": len(timetable.tasks)}
        if dated:
            figures["Orders on time"] = share(1 - len(late) / dated)
            figures["Most days late"] = days_late(late[0]) if late else 0
        figures["All done"] = written(timetable, max(delivery.done for delivery in timetable.deliveries))
    objectives = findings.plan.objectives
    return figures | {_LABELS.get(name, label(name)): round(value, 2) for name, value in objectives.items()}


def figures(findings: Findings, periods: tables.Periods) -> Grid:
    """Sets the schedule's figures beside those of any other plan."""
    compared = {own.name: _figures_of(own) for own in (findings.against, findings) if own}
    names = dict.fromkeys(name for own in reversed(compared.values()) for name in own)
    rows = tuple((name, *(own.get(name) for own in compared.values())) for name in names)
    return Grid("Figures", ("Figure", *(compared if findings.against else ["Schedule"])), rows)


def members(findings: Findings, periods: tables.Periods) -> Grid:
    """Lists the cells in which the schedule runs."""
    timetable = _timetable(findings)
    tasks = Counter(task.cell for task in timetable.tasks)
    rows: list[tuple[Value, ...]] = []
    for cell in findings.titles or sorted({unit.cell for unit in timetable.units if unit.cell}):
        units: dict[str, list[int]] = {}
        for unit in timetable.units:
            if unit.cell == cell:
                units.setdefault(unit.name, []).append(unit.number)
        heads = Counter(head.name for head in timetable.heads if head.cell == cell)
        rows.append((cell, machine_list(findings.shop, units), spelled(heads), rounded(tasks[cell])))
    return Grid("Cells", ("Cell", "Machines", "People", "Operations"), tuple(rows))


def trainings(findings: Findings, periods: tables.Periods) -> Grid:
    """Lists the skills that the schedule counts on, and that the shop does not have yet."""
    rows = tuple((row.worker, row.machine) for row in findings.plan.training)
    return Grid("Training that must be done first", ("Worker", "Machine"), rows)


def _orders(findings: Findings, periods: tables.Periods) -> Grid:
    return order_table(_operations(findings))


def _loads(findings: Findings, periods: tables.Periods) -> Grid:
    return load_table(_timetable(findings))


def _all_operations(findings: Findings, periods: tables.Periods) -> Grid:
    return _operations(findings).table()


SCHEDULE_TOPICS = {
    "figures": Topic(figures, "Figures", "main"),
    "plans": TOPICS["plans"],
    "orders": Topic(_orders, "Order list", "main", is_sparse=True, titled_table=_orders),
    "usage": Topic(_loads, "Loads", "main", is_sparse=True),
    "trainings": Topic(trainings, "Whom to train", "main"),
    "members": Topic(members, "Cells of the schedule", "further", is_sparse=True),
    "operations": Topic(_all_operations, "Operations", "detail", is_sparse=True, titled_table=_all_operations),
}
