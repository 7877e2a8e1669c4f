"""Pools of machines: the routings name a pool, and the list of machines has a row for it and one for each member."""

from collections import defaultdict

from vcms_api import folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.language.headings import likeliest
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.sheets.numbers import rough_figure

_POOL_HEADINGS = "owner, parent, pool, group, resource group, machine group, belongs to"


def count_members(joined: Joined) -> None:
    """Makes a pool one machine with its members as units, if the routings name the pool and none of its members."""
    for sheet in joined.sheets:
        if sheet.tables.get("machines") and not sheet.is_derived and "period" not in sheet.records.columns:
            heading = likeliest(sheet.records.unread, _POOL_HEADINGS)
            if heading:
                _merge_pools(sheet, heading, set(joined.routed("machine")))


def _merge_pools(sheet: Findings, heading: str, routed: set[str]) -> None:
    records, machines = sheet.records, sheet.tables["machines"]
    pool_of_row = {row.number: folded(records.cell(row, heading)) for row in records.rows}
    members_of: dict[str, list[Entry]] = defaultdict(list)
    for entry in machines:
        members_of[pool_of_row.get(entry.number, "")].append(entry)
    merged: set[int] = set()
    for pool in machines:
        members = [entry for entry in members_of[_name(pool)] if entry is not pool]
        if not members or _name(pool) not in routed or any(_name(entry) in routed for entry in members):
            continue
        units = sum(round(rough_figure(str(entry.values.get("count") or 1)) or 0) for entry in members)
        own_figures = {column: value for column, value in pool.values.items() if value not in ("", None)}
        pool.values.update(members[0].values | own_figures | {"count": str(units)})
        merged.update(entry.number for entry in members)
        records.uses[heading] = "the pool that a machine belongs to"
        records.warn(
            f'the routings name the pool "{pool.values["machine"]}", so these count as its units, and are taken to be '
            f"alike: {listing(entry.values['machine'] for entry in members)}."
        )
    sheet.tables["machines"] = [entry for entry in machines if entry.number not in merged]


def _name(entry: Entry) -> str:
    return folded(entry.values.get("machine") or "")
