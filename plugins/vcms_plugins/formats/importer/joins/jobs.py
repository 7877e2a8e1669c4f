"""Jobs with routings of their own. Each gets its part, quantity and date from its own rows or an order sheet."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import correlation, median

from vcms_api import folded, listing
from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language.units import measure_in
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, OrderLine, Step
from vcms_plugins.formats.importer.rows.order_details import read_details
from vcms_plugins.formats.importer.rows.records import name_rows
from vcms_plugins.formats.importer.rows.statuses import CLOSED
from vcms_plugins.formats.sheets.numbers import tidy

_JOB, _PIECE = "for the whole job", "for one piece"
_LONGEST_STEP = 400.0
"""A usual step of a job takes fewer hours than this, and more than the next."""
_SHORTEST_STEP = 0.02
_ENOUGH_JOBS = 8

JobKey = tuple[str, str]
"""A part and a job."""


def tie_jobs(joined: Joined) -> None:
    """Makes each job a route with its own demand, and its times those of a piece."""
    orders: dict[str, list[OrderLine]] = defaultdict(list)
    has_jobs = any(sheet.side_lines or sheet.time_is_for != "piece" for sheet in joined.sheets)
    for sheet in joined.sheets if has_jobs or any(step.job for step in joined.steps) else ():
        for line in sheet.lines:
            if line.job:
                orders[folded(line.job)].append(line)
    for sheet in joined.sheets:
        if any(step.job for step in sheet.steps):
            _drop_closed(joined, sheet, orders)
            _take_parts(joined, sheet, orders)
        if sheet.steps and (sheet.time_is_for != "piece" or any(step.job for step in sheet.steps)):
            _tie(joined, sheet, orders)
    if not any(sheet.lines or "demand" in sheet.tables for sheet in joined.sheets):
        for sheet in joined.sheets:
            if sheet.side_lines and "job" in sheet.records.columns:
                read_details(sheet.records, sheet.side_lines)
    _name_routes(joined)


def _drop_closed(joined: Joined, sheet: Findings, orders: Mapping[str, Sequence[OrderLine]]) -> None:
    """The steps of a job go with it, if an order sheet has it as closed."""
    closed = set()
    for other in joined.sheets:
        numbers = set(other.records.skipped.get(CLOSED, ())) if other.lines else set()
        closed |= {folded(row["job"]) for row in other.records.skipped_rows if row.number in numbers}
    closed -= {"", *orders}
    gone = [step.row.number for step in sheet.steps if folded(step.job) in closed]
    if gone:
        sheet.records.skipped[CLOSED] += gone
        sheet.steps = [step for step in sheet.steps if folded(step.job) not in closed]
        sheet.side_lines = [line for line in sheet.side_lines if folded(line.job) not in closed]


def _take_parts(joined: Joined, sheet: Findings, orders: Mapping[str, Sequence[OrderLine]]) -> None:
    """A job that names no part has that of its order, or else is a part itself."""

    def part_of(job: str) -> str:
        parts = {line.part for line in orders.get(folded(job), ())}
        return (parts.pop() if len(parts) == 1 else "") or job

    is_borrowed = "part" not in sheet.records.columns and any(folded(step.job) in orders for step in sheet.steps)
    of_jobs: list[Step | OrderLine] = [*sheet.steps, *sheet.side_lines]
    for each in of_jobs:
        each.part = each.part or part_of(each.job)
    if is_borrowed:
        sheet.records.assume("each job has the part, the quantity and the date of its order.")
        jobs = {folded(step.job) for step in joined.steps}
        standard = {folded(step.part) for step in joined.steps if not step.job}
        for other in joined.sheets:
            idle = [
                line
                for line in other.lines
                if line.job and folded(line.job) not in jobs and folded(line.part) not in standard
            ]
            if idle and len(idle) < len(other.lines):
                other.records.skipped["the order has no open step"] += [line.row.number for line in idle]
                other.records.warn(
                    f"these orders have no open step, and are left out: {listing(line.job for line in idle)}."
                )
                numbers = {line.row.number for line in idle}
                other.lines = [line for line in other.lines if line.row.number not in numbers]


def _tie(joined: Joined, sheet: Findings, orders: Mapping[str, Sequence[OrderLine]]) -> None:
    records = sheet.records
    lines = {(line.part, line.job): line for line in sheet.side_lines}
    quantities = {key: line.quantity for key, line in lines.items()}
    for part, job in quantities:
        own = [line for line in orders.get(folded(job), ()) if folded(line.part) in ("", folded(part))]
        quantities[part, job] = quantities[part, job] or sum(line.quantity for line in own)
    if "quantity" in records.columns and "job" in records.columns:
        gone = [step.row.number for step in sheet.steps if not quantities.get((step.part, step.job))]
        if gone:
            records.skipped["the job has no quantity"] += gone
            records.warn(f"the job in {name_rows(gone)} has no quantity, so it is left out.")
            sheet.steps = [step for step in sheet.steps if quantities.get((step.part, step.job))]
    is_for_job = sheet.time_is_for == "job" or (sheet.time_is_for is None and _covers_the_job(sheet, quantities))
    has_demand = any(other.lines or "demand" in other.tables for other in joined.sheets) or bool(
        joined.old_rows("demand")
    )
    is_a_list_of_jobs = "job" in records.columns and "part" in records.columns and not has_demand
    if "quantity" not in records.columns and (is_for_job or is_a_list_of_jobs):
        _count_as_one_piece(sheet, lines, quantities, is_demand=has_demand)
    if is_for_job:
        heading = records.columns.get("time") or records.columns.get("total_time")
        records.assume(f'"{heading}" is for the whole job (--set time_for=piece if not).')
    for step in sheet.steps if sheet.time_is_for != "piece" else ():
        pieces = (quantities.get((step.part, step.job)) or 1.0) if is_for_job else 1.0
        step.time = step.time and tidy(step.time / pieces)
        step.labour_time = step.labour_time and tidy(step.labour_time / pieces)
    sheet.side_lines = [line for line in sheet.side_lines if line.quantity]
    _add_routes(sheet, {key: quantity for key, quantity in quantities.items() if quantity}, lines)


def _count_as_one_piece(
    sheet: Findings, lines: Mapping[JobKey, OrderLine], quantities: dict[JobKey, float], *, is_demand: bool
) -> None:
    """A job whose quantity no sheet gives still loads the shop with its hours."""
    bare = [key for key, quantity in quantities.items() if not quantity]
    for key in bare:
        quantities[key] = lines[key].quantity = 1.0
    if is_demand and not any(quantities.keys() - set(bare)):
        sheet.records.warn("no sheet gives the quantities of its jobs, so their hours are those of one piece.")
    elif bare:
        sheet.records.warn(
            f"no quantity is given for these jobs, so each counts as one piece: {listing(job for _, job in bare)}."
        )
        if is_demand:
            read_details(sheet.records, [lines[key] for key in bare])
            sheet.lines += [lines[key] for key in bare]


def _add_routes(sheet: Findings, quantities: Mapping[JobKey, float], lines: Mapping[JobKey, OrderLine]) -> None:
    routed = {(step.part, step.job) for step in sheet.steps}
    routes = [
        Entry(lines[part, job].row.number, {"part": part, "route": job, "batch": quantity})
        for (part, job), quantity in quantities.items()
        if job and (part, job) in routed
    ]
    if routes:
        sheet.tables["routes"] = routes
        # Where only the repeated parts needed a route for each row, the other rows are jobs all the same.
        sheet.records.totals["jobs"] = len(routed.intersection(quantities))
        sheet.records.assume("each job is a route of its own, with its demand tied to it, and its lot is one trip.")


def _covers_the_job(sheet: Findings, quantities: Mapping[JobKey, float]) -> bool:
    """Tells whether run times are for whole jobs: by how they go with the quantities, or else by asking."""
    records = sheet.records
    timed = [(step, quantities.get((step.part, step.job), 0.0)) for step in sheet.steps if step.time]
    timed = [(step, quantity) for step, quantity in timed if quantity > 1]
    if not timed:
        return False
    shown = _shown_by_quantities(timed)
    if shown is not None:
        return shown
    hours = median(step.time or 0.0 for step, _ in timed)
    if measure_in(records.columns["time"]).unit == "hours" and hours >= 0.5 and "quantity" in records.columns:
        records.warn(f'"{records.columns["time"]}" is taken to be for the whole job. If not, use --set time_for=piece.')
        return True
    if records.asker.questions:  # once the column and its unit are known, the figures may well settle it
        return hours >= 0.5
    step, quantity = timed[0]
    heading = records.columns["time"]
    text = (
        f'Is "{heading}" the time for one piece, or for the whole job? It has '
        f'{samples(records.fit["time"].values)}, and the job "{step.job}" is of {quantity:,g} pieces.'
    )
    choices = [_JOB, _PIECE] if hours >= 0.5 else [_PIECE, _JOB]
    rows = (step.row for step, _ in timed)
    return records.ask("time-for", text, choices, ["time"], rows, "time_for=piece or --set time_for=job") == _JOB


def _shown_by_quantities(timed: Sequence[tuple[Step, float]]) -> bool | None:
    """The same step of the same part has one time a piece, however large its job. Else only one reading may be sane."""
    alike: dict[tuple[str, str, str], dict[float, float]] = defaultdict(dict)
    for step, quantity in timed:
        alike[step.part, step.operation, step.machine][quantity] = step.time or 0.0
    compared = [own for own in alike.values() if len(own) > 1]
    steady = sum(len(set(own.values())) == 1 for own in compared)
    growing = sum(own[max(own)] > 1.2 * own[min(own)] for own in compared)
    if compared and max(steady, growing) > 0.7 * len(compared):
        return growing > steady
    if median((step.time or 0.0) * quantity for step, quantity in timed) > _LONGEST_STEP:
        return True
    if median(step.time or 0.0 for step, _ in timed) < _SHORTEST_STEP:
        return False
    sizes, hours = [math.log(quantity) for _, quantity in timed], [math.log(step.time or 1.0) for step, _ in timed]
    if len(set(sizes)) >= _ENOUGH_JOBS and len(set(hours)) > 1 and correlation(sizes, hours) > 0.4:
        return True
    return None


def _name_routes(joined: Joined) -> None:
    """An order line is tied to its job's routing, if there is one."""
    if joined.steps:
        routes = {(folded(step.part), folded(step.route)): (step.part, step.route) for step in joined.steps}
    else:
        routes = {
            (folded(row["part"]), folded(row["route"] or "")): (row["part"], row["route"] or "")
            for row in joined.rows("routings")
        }
    by_job = {job: own for (_, job), own in routes.items() if job}
    for sheet in joined.sheets:
        if "route" in sheet.records.columns and sheet.lines and not by_job and not sheet.records.is_own_layout:
            sheet.records.assume(f'"{sheet.records.columns["route"]}" is not read, as the routings name no routes.')
            for line in sheet.lines:
                line.route = ""
        for line in (*sheet.lines, *sheet.side_lines):
            if line.job and not line.route and (by_job or not line.part):
                own = routes.get((folded(line.part), folded(line.job))) if line.part else by_job.get(folded(line.job))
                line.part, line.route = own or (line.part or line.job, "")
