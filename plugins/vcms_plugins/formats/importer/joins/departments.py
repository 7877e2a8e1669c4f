"""Today's cells from the departments of machines and people."""

from typing import Any

from vcms_api import folded
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.joins.lists import names_in_use

_FEW_CELLS = 4


def add_departments(joined: Joined) -> None:
    """Makes the departments today's cells. Cells that the shop or another sheet has for that kind stay as they are."""
    for kind in ("machine", "worker"):
        members = _members(joined, kind)
        departments = {folded(row["cell"]) for row in members}
        if len(departments) < 2:
            continue
        if len(departments) > max(_FEW_CELLS, len(members) / 2):
            joined.assumed.append(f"The departments of the {kind}s are too small to be today's cells.")
            continue
        cells = joined.rows("cells")
        names = {folded(row["cell"]) for row in cells}
        if any(row["kind"] == kind for row in cells) or (names and names.isdisjoint(departments)):
            joined.assumed.append(f"The {kind}s keep the cells that the shop has, whatever their departments.")
            continue
        joined.rows_to_change("cells")
        joined.add("cells", f"departments of the {kind}s", members)
        joined.assumed.append(f"The departments of the {kind}s are today's cells.")
        with_machines = {folded(row["cell"]) for row in joined.rows("cells") if row["kind"] == "machine"}
        if with_machines:
            joined.drop_rows("cells", lambda row, kept=with_machines: folded(row["cell"]) not in kept)  # type: ignore[misc]


def _members(joined: Joined, kind: str) -> list[dict[str, Any]]:
    listed = {folded(row[kind]): row for row in joined.rows(f"{kind}s") if not row.get("period")}
    known = names_in_use(joined, kind)
    members = {}
    for row in (row for sheet in joined.sheets for row in sheet.noted.get(kind, {}).values()):
        name = folded(row[kind])
        own = listed.get(name, {})
        if row.get("department") and name in known and own.get("kind") in (None, "", "cell"):
            members[name] = {"cell": row["department"], "kind": kind, "name": row[kind], "count": own.get("count")}
    return list(members.values())


def follow_lists(joined: Joined) -> None:
    """Keeps the shop's cells and closures in step with new lists, in which names are gone or counts have changed."""
    for kind in ("machine", "worker"):
        if not joined.has(f"{kind}s") or not joined.into:
            continue
        gone = {folded(name) for name in getattr(joined.into, f"{kind}_names")} - names_in_use(joined, kind).keys()

        def is_gone(row: dict[str, Any], kind: str = kind, gone: set[str] = gone) -> bool:
            return row.get("kind") == kind and folded(row.get("name") or "") in gone

        for table in ("cells", "closures"):
            if not any(table in sheet.tables for sheet in joined.sheets) and any(map(is_gone, joined.rows(table))):
                joined.drop_rows(table, is_gone)
                joined.assumed.append(f"The {kind}s that are gone are taken out of the {table}.")
        if not any("cells" in sheet.tables for sheet in joined.sheets):
            _follow_counts(joined, kind)


def _follow_counts(joined: Joined, kind: str) -> None:
    """A cell that had all units of a machine goes on having all of them."""
    old, new = (
        {folded(row[kind]): str(row.get("count") or 1) for row in rows if not row.get("period")}
        for rows in (joined.old_rows(f"{kind}s"), joined.rows(f"{kind}s"))
    )
    changed = {name for name in old.keys() & new.keys() if old[name] != new[name]}
    for row in joined.rows_to_change("cells") if changed and joined.rows("cells") else ():
        name = folded(row["name"])
        if row["kind"] == kind and name in changed and str(row.get("count") or 1) == old[name]:
            row["count"] = new[name]
