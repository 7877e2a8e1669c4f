"""Routings that stand in two sheets: one lists the steps, and the other their machines or times."""

from collections import defaultdict
from dataclasses import replace

from vcms_api import folded, listing, natural_key
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows import step_extras
from vcms_plugins.formats.importer.rows.added_columns import added_names
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, Step


def add_details(joined: Joined) -> None:
    """Gives steps the machines and times that other sheets have for them."""
    machines: dict[str, list[Step]] = defaultdict(list)
    for sheet in joined.sheets:
        for detail in sheet.step_details:
            if detail.name:
                machines[folded(detail.name)].append(detail)
        if sheet.step_details and not sheet.step_details[0].name:
            _add_times(joined, sheet)
    _name_parts_of_routes(joined)
    is_linked = False
    for sheet in joined.sheets:
        if "step_name" in sheet.records.columns and sheet.steps:
            _add_machines(sheet, machines)
            is_linked = True
    for sheet in joined.sheets:
        if sheet.step_details and sheet.step_details[0].name and not is_linked:
            sheet.records.warn("no sheet lists these steps without their machines, so nothing is taken from this one.")


def _name_parts_of_routes(joined: Joined) -> None:
    """Steps may name only their routing, and a list of routings the part of each."""
    keys = {folded(step.part) for step in joined.steps if not step.route}
    for sheet in joined.sheets:
        routes = [entry.values for entry in sheet.tables.get("routes", ()) if entry.values.get("route")]
        if keys.isdisjoint(folded(row["route"]) for row in routes) or any(
            folded(row["part"]) in keys for row in routes
        ):
            continue
        parts = defaultdict(list)
        for row in routes:
            parts[folded(row["route"])].append(row)
        for other in joined.sheets:
            other.steps = [
                replace(step, part=row["part"], route=row["route"]) if row else step
                for step in other.steps
                for row in parts.get(folded(step.part), [{}])
            ]
        sheet.tables["routes"] = [entry for entry in sheet.tables["routes"] if folded(entry.values["route"]) in keys]
        sheet.records.assume("it gives the part of each routing whose steps another sheet lists.")


def _add_machines(sheet: Findings, machines: dict[str, list[Step]]) -> None:
    records = sheet.records
    steps, idle = [], []
    for step in sheet.steps:
        details = {folded(detail.machine): detail for detail in machines.get(folded(step.name), ())}
        if not details:
            idle.append(step)
        for detail in details.values():
            setup = step.setup if detail.setup is None else detail.setup
            time = step.time if detail.time is None else detail.time
            steps.append(replace(step, machine=detail.machine, setup=setup, time=time))
    sheet.steps = steps
    records.assume(f'its steps get their machines from another sheet, by "{records.columns["step_name"]}".')
    if idle:
        records.skipped["no sheet gives a machine for the step"] += [step.row.number for step in idle]
    timed = [step.name for step in idle if step.time or step.setup]
    if timed:
        records.warn(f"these steps have a time but no machine, and are left out: {listing(timed)}.")
    if len(steps) > len(sheet.steps) - len(idle) and any(len(own) > 1 for own in machines.values()):
        records.warn("where a step has several machines, any one of them can do it.")


def _add_times(joined: Joined, sheet: Findings) -> None:
    """A time belongs to the step of its part that stands in the same place."""
    steps: dict[tuple[str, object], list[Step]] = defaultdict(list)
    for step in joined.steps:
        steps[folded(step.part or step.job), natural_key(step.operation)].append(step)
    if not steps:
        advice = "Import it together with the sheet that names the machines of these steps."
        sheet.records.fault(None, None, f"holds numbers where machines should stand, which look like times. {advice}")
        return
    for detail in sheet.step_details:
        own = steps.get((folded(detail.part), natural_key(detail.operation)), [])
        if not own and (detail.time or detail.setup):
            sheet.records.fault(detail.row, None, f'"{detail.part}" has more times than the routings have steps.')
        for step in own:
            step.time = step.time if detail.time is None else detail.time
            step.setup = step.setup if detail.setup is None else detail.setup


def add_turnarounds(joined: Joined) -> None:
    """Reads the turnaround of vendors, which any sheet or the shop may name."""
    machines = (*joined.old_rows("machines"), *joined.rows("machines"))
    vendors = {folded(row["machine"]) for row in machines if row.get("kind") == "outside" and row.get("machine")}
    vendors |= {folded(name) for sheet in joined.sheets for name in sheet.outside}
    for sheet in joined.sheets:
        if sheet.holds_routings and not sheet.records.is_own_layout:
            step_extras.read_turnarounds(sheet, vendors)


def add_routings(joined: Joined) -> None:
    """Turns each sheet's steps into rows of the routings."""
    further_columns = [*step_extras.ROLES, *added_names("routings")]
    for sheet in joined.sheets:
        if sheet.holds_routings:
            rows = [Entry(step.row.number, _as_row(step, further_columns)) for step in sheet.steps]
            sheet.tables = {"routings": rows, **sheet.tables}


def _as_row(step: Step, further_columns: list[str]) -> dict[str, object]:
    values: dict[str, object] = {
        "part": step.part,
        "route": step.route,
        "operation": step.operation,
        "machine": step.machine,
        "worker": step.worker,
        "time": step.time,
        "setup": step.setup,
        "labour_time": step.labour_time,
    }
    for column in filter(step.row.get, further_columns):
        values[column] = step.row[column]
    return values
