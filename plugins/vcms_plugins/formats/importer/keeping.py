"""What a shop knows of its machines, workers and parts, and a new sheet of them has no column for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from vcms_api import TABLES, Notes, RawTable, Reading, folded, listing
from vcms_plugins.formats.importer.harvest import Harvest

_KEYS = {"machines": "machine", "workers": "worker", "parts": "part"}


def keep_columns(harvest: Harvest) -> Reading:
    """For the names that remain. An empty cell in a column that the sheet has clears the value."""
    reading = Reading()
    for table in filter(harvest.has, _KEYS):
        if old := [TABLES[table].as_row(row) for row in getattr(harvest.into, table, ())]:
            reading += Reading(notes=_keep(harvest, table, old))
    return reading


def _keep(harvest: Harvest, table: str, old: list[dict[str, Any]]) -> Notes:
    key = _KEYS[table]
    harvest.tables = [replace(r, rows=[*map(dict, r.rows)]) if r.name == table else r for r in harvest.tables]
    new = {(folded(row[key]), row.get("period") or None): row for row in harvest.rows(table)}
    by_name = {name: row for (name, _), row in new.items()}
    periods = {row.get("period") for raw in harvest.tables if raw.name in ("periods", "demand") for row in raw.rows}
    kept: set[str] = set()
    added: list[dict[str, Any]] = []
    gone: list[dict[str, Any]] = []
    for row in old:
        name, period = folded(row[key]), row["period"]
        if name not in by_name:
            continue
        own = new.get((name, period))
        if own is None and period:
            if "period" not in by_name[name]:
                (gone if periods and period not in periods else added).append(row | {key: by_name[name][key]})
        elif values := _lacking(row, own or by_name[name]):
            kept.update(values)
            if own is None:
                added.append({key: by_name[name][key], **values})
            else:
                own.update(values)
    harvest.tables += [RawTable(table, f"{table} as they were", added)] * bool(added)
    what = [name for name in TABLES[table].column_names if name in kept]
    what += ["the rows for single periods"] * any(row.get("period") for row in added)
    assumed = f"Kept from the {table} as they were, since the new sheet has no column for it: {', '.join(what)}."
    left_out = listing([f"{row[key]} in {row['period']}" for row in gone], 12)
    warning = f"Rows of {table} were left out, as the new demand is for other periods: {left_out}."
    return Notes(assumed=(assumed,) * bool(what), warnings=(warning,) * bool(gone))


def _lacking(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in old.items() if value is not None and name not in new}
