"""What is added to the lists of machines, workers and parts: what the shop knew of them, their cells, and vendors."""

from typing import Any

from vcms_api import TABLES, folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined

_KEYS = {"machines": "machine", "workers": "worker", "parts": "part"}


def add_side_cells(joined: Joined) -> None:
    """Takes today's cells from a column of the machines or workers, unless a sheet holds them."""
    if joined.has("cells"):
        return
    in_no_cell = {folded(row["machine"]) for row in joined.old_rows("machines") if row["kind"] not in (None, "cell")}
    for sheet in joined.sheets:
        stay_out = set() if "kind" in sheet.records.columns else in_no_cell
        members = [
            entry
            for entry in sheet.side_cells
            if entry.values["kind"] != "machine" or folded(entry.values["name"]) not in stay_out
        ]
        if sheet.side_cells:
            sheet.tables["cells"] = members


def add_side_shifts(joined: Joined) -> None:
    """Takes the working week from a log, unless a sheet or the shop has shifts."""
    for sheet in joined.sheets:
        if sheet.side_shifts and not joined.rows("shifts"):
            joined.add("shifts", f"{sheet.records.sheet.file} (shifts)", sheet.side_shifts)
            said = listing((f"{row['day']} {row['start']} to {row['end']}" for row in sheet.side_shifts), 14)
            sheet.records.assume(f"the shifts are the hours in which work is usually booked: {said}.")


def keep_columns(joined: Joined) -> None:
    """Keeps, for the names that remain, what a new sheet has no column for. An empty cell clears a value."""
    for table, key in _KEYS.items():
        if any(table in sheet.tables for sheet in joined.sheets) and joined.old_rows(table):
            _keep(joined, table, key)


def _keep(joined: Joined, table: str, key: str) -> None:
    new = {(folded(row[key]), row.get("period") or None): row for row in joined.rows(table)}
    by_name = {name: row for (name, _), row in new.items()}
    periods = {row.get("period") for own in ("periods", "demand") if joined.has(own) for row in joined.rows(own)}
    kept_columns: set[str] = set()
    added: list[dict[str, Any]] = []
    gone: list[str] = []
    for old in joined.old_rows(table):
        name, period = folded(old[key]), old["period"]
        if name not in by_name:
            continue
        own = new.get((name, period))
        if own is None and period:
            if "period" in by_name[name]:
                continue
            if periods and period not in periods:
                gone.append(f"{old[key]} in {period}")
            else:
                added.append(old | {key: by_name[name][key]})
            continue
        lacking = {
            column: value for column, value in old.items() if value is not None and column not in (own or by_name[name])
        }
        kept_columns.update(lacking)
        if own is not None:
            own.update(lacking)
        elif lacking:
            added.append({key: by_name[name][key], **lacking})
    what = [name for name in TABLES[table].column_names if name in kept_columns]
    if added:
        joined.add(table, f"{table} as they were", added)
    if any(row.get("period") for row in added):
        what.append("the rows for single periods")
    if what:
        joined.assumed.append(
            f"Kept from the {table} as they were, since the new sheet has no column for it: {', '.join(what)}."
        )
    if gone:
        joined.warnings.append(
            f"Rows of {table} were left out, as the new demand is for other periods: {listing(gone, 12)}."
        )


def add_vendors(joined: Joined) -> None:
    """Makes the vendors outside machines, beside whatever is known of the others."""
    outside = {folded(name): name for sheet in joined.sheets for name in sheet.outside}
    if not outside:
        return
    if not joined.has("machines"):
        used = dict.fromkeys(row["machine"] for row in joined.rows("routings"))
        joined.add("machines", "machines", joined.old_rows("machines") or [{"machine": name} for name in used])
    listed = {folded(row["machine"]): row for row in joined.rows("machines") if not row.get("period")}
    for name, row in listed.items():
        if name in outside:
            row["kind"] = row.get("kind") or "outside"
    joined.add(
        "machines",
        "vendors",
        [{"machine": own, "kind": "outside"} for name, own in outside.items() if name not in listed],
    )
