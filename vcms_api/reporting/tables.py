"""The tables of a report. Each takes the report and the periods that are wanted."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from vcms_api.data.grid import Grid, Value, label, rounded, share
from vcms_api.reporting.advice import machines
from vcms_api.reporting.advice.parts import place
from vcms_api.reporting.differences import differences, other_prices, spelled
from vcms_api.reporting.figures import side_by_side
from vcms_api.reporting.summary.cells import utilisation

if TYPE_CHECKING:
    from vcms_api.reporting.report import Report

Periods = Sequence[str]


def _grid(title: str, columns: str, rows: Iterable[Iterable[Value]], help_: str = "", when_empty: str = "") -> Grid:
    return Grid(title, tuple(columns.split(", ")), tuple(map(tuple, rows)), help=help_, when_empty=when_empty)


def figures(report: "Report", periods: Periods) -> Grid:
    summary = report.summary
    if other := report.against:
        grid = side_by_side({other.name: other.summary.figures, report.name: summary.figures})
        return replace(grid, help=" ".join(filter(None, (grid.help, other_prices(report.result, other.result)))))
    return side_by_side(({"Today's cells": summary.today} if summary.today else {}) | {report.name: summary.figures})


def plans(report: "Report", periods: Periods) -> Grid:
    every = report.result.plans if len(report.result.plans) > 1 else ()
    rows: list[tuple[Value, ...]] = [(str(n), *plan.objectives.values()) for n, plan in enumerate(every, 1)]
    return _grid(
        "Trade-off",
        ", ".join(["Plan", *map(label, report.plan.objectives)]),
        rows,
        "No plan beats another in all that was optimised.",
    )


def members(report: "Report", periods: Periods) -> Grid:
    rows = (
        (
            c.period,
            c.name,
            spelled(c.machines),
            spelled(c.workers),
            len(c.parts),
            rounded(c.hours),
            share(c.utilisation),
        )
        for c in report.summary.cells
        if c.period in periods
    )
    return _grid("Cells by period", "Period, Cell, Machines, People, Parts, Hours, Utilisation", rows)


def families(report: "Report", periods: Periods) -> Grid:
    rows: list[tuple[Value, ...]] = []
    is_priced = "crossing" in report.plan.terms
    for layout in map(report._layout, periods):
        placings = filter(None, (place(layout, part) for part in layout.families))
        for p in sorted(placings, key=lambda p: (layout.cells.index(p.cell), -p.pieces)):
            there: tuple[Value, ...] = (None,) * 4
            for other in p.elsewhere[:1]:
                price = report.shop.part(p.part, p.period).crossing_cost
                cost = round(other.extra_trips * (1 if price is None else price), 2) if is_priced else None
                there = (other.cell, share(other.share), rounded(other.extra_trips), cost)
            here = (rounded(p.pieces), rounded(p.hours), share(p.share), ", ".join(p.inside), ", ".join(p.outside))
            rows.append((p.period, p.cell, p.part, *here, *there))
    columns = "Period, Cell, Part, Pieces, Hours, In its cell, Machines there, Elsewhere on, "
    columns += "Next best cell, Could do, Extra trips, Their cost"
    help_ = (
        "A part is in the cell that does most of its hours. The next best cell is the one whose machines could do the "
        "most of them; moving that work there adds trips between cells. Their cost leaves out overtime and loans."
    )
    return _grid("Part families", columns, rows, help_)


def flows(report: "Report", periods: Periods) -> Grid:
    trips: dict[tuple[str | None, ...], float] = defaultdict(float)
    for period in periods:
        for (a, b), number in report.flows(period, in_cells=True).items():
            if a.cell != b.cell:
                trips[a.cell, a.name, b.cell, b.name] += number
    rows = ((*leg, rounded(number)) for leg, number in sorted(trips.items(), key=lambda item: -item[1]))
    return _grid(
        "Flows between cells",
        "From cell, From machine, To cell, To machine, Trips",
        rows,
        when_empty="No work leaves its cell.",
    )


def loads(report: "Report", periods: Periods) -> Grid:
    rows = (
        (
            *load[:4], rounded(load.hours), rounded(load.regular) if load.regular < math.inf else None,
            rounded(max(0.0, load.hours - load.regular)), share(utilisation([load])),
        )
        for load in report.plan.loads
        if load.period in periods
    )  # fmt: skip
    columns = "Period, Kind, Name, Cell, Hours, Regular hours, Overtime, Utilisation"
    return _grid(
        "Loads by period", columns, rows, "Overtime takes utilisation above 100%.", "This model plans no hours."
    )


def usage(report: "Report", periods: Periods) -> Grid:
    rows = (
        (u.kind, u.name, rounded(u.hours), rounded(u.overtime), share(u.utilisation), share(u.peak), u.peak_period)
        for u in sorted(report.summary.usage, key=lambda usage: usage.kind)
    )
    columns = "Kind, Name, Hours, Overtime, Utilisation, Peak, Peak period"
    help_ = "The peak is the highest utilisation in one period and cell. Overtime takes it above 100%."
    return _grid("Loads over all periods", columns, rows, help_, "This model plans no hours.")


def deliveries(report: "Report", periods: Periods) -> Grid:
    rows = ((*row[:3], *map(rounded, row[3:])) for row in report.plan.supply if row.period in periods and any(row[3:]))
    columns = "Period, Part, Route, Made, Bought, Short, Stock, Late"
    help_ = "In pieces. Stock is on hand at the period's end, and late is still owed then."
    return _grid("How demand is met", columns, rows, help_, "This plan supplies nothing.")


def staffing(report: "Report", periods: Periods) -> Grid:
    rows: list[tuple[Value, ...]] = [
        (*row[:5], rounded(row.hours)) for row in report.plan.labour if row.period in periods and row.hours
    ]
    for layout in map(report._layout, periods) if not report.plan.labour else ():
        hours: dict[tuple[str | None, ...], float] = defaultdict(float)
        homes = {row.name: row.cell for row in layout.members if row.kind == "worker"}
        for step in (step for lots in layout.lots.values() for lot in lots for step in lot if step.worker):
            hours[step.worker, homes.get(step.worker or ""), step.machine, step.cell] += layout.hours(step)
        rows += [(layout.period, *key, rounded(own)) for key, own in hours.items()]
    columns = "Period, Worker, Home cell, Machine, In cell, Hours"
    return _grid("Who works where", columns, rows, when_empty="This plan assigns no people.")


def changes(report: "Report", periods: Periods) -> Grid:
    rows = (vars(change).values() for change in report.summary.changes if change.period in periods)
    return _grid(
        "Who changes cell",
        "Period, Kind, Name, Units, Leaves, Joins",
        rows,
        "Machines stay where they stand.",
        "Nobody changes cell.",
    )


def trainings(report: "Report", periods: Periods) -> Grid:
    rows = (row for row in report.plan.training if row.period in periods)
    return _grid("Training in the plan", "Period, Worker, Machine", rows, when_empty="The plan needs no training.")


def shortages(report: "Report", periods: Periods) -> Grid:
    short = sorted(report.summary.shortages, key=lambda shortage: -shortage.quantity)
    rows = ((s.period, s.part, s.route, rounded(s.quantity), "; ".join(s.wants)) for s in short if s.period in periods)
    return _grid("Shortages", "Period, Part, Route, Pieces short, For want of", rows, when_empty="Nothing is short.")


def limits(report: "Report", periods: Periods) -> Grid:
    found = machines.limits(report.shop, report.summary)
    rows = ((m.machine, share(m.peak), m.peak_period, rounded(m.overtime), rounded(m.short), m.advice) for m in found)
    columns = "Machine, Peak, Peak period, Overtime, Pieces short, Finding"
    return _grid(
        "Machines that limit output", columns, rows, when_empty="No machine is full, and none causes a shortage."
    )


def cover(report: "Report", periods: Periods) -> Grid:
    rows = (
        (c.machine, rounded(c.hours), c.worker or "nobody", c.trainee, c.why)
        for c in machines.covers(report.shop, report.plan)
    )
    none = "At least two people can run each machine." if report.shop.skills else "The shop has no skills table."
    return _grid("Machines that hang on one person", "Machine, Hours, Only run by, Train, Who", rows, when_empty=none)


def unlike(report: "Report", periods: Periods) -> Grid:
    other = report.against
    rows = (row for row in differences(other.plan, report.plan) if row[0] in periods) if other else ()
    columns = ("Period", "Kind", "Name", f"Cell in {other.name if other else 'the other'}", f"Cell in {report.name}")
    return Grid(
        "Where the two plans differ",
        columns,
        tuple(rows),
        help="Cells with mostly the same machines count as one. "
        "Where their names differ, the first plan's is in brackets.",
        when_empty="Both have the same cells." * bool(other),
    )


TABLES: dict[str, Callable[["Report", Periods], Grid]] = {
    table.__name__: table
    for table in (
        figures, plans, unlike, members, families, flows, usage, loads, deliveries, staffing, changes, trainings,
        shortages, limits, cover,
    )
}  # fmt: skip
