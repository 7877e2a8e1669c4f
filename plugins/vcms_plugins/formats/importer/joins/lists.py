"""Completes the lists of machines, workers and parts with what other sheets say of them."""

from typing import Any

from vcms_api import folded
from vcms_plugins.formats.importer.joins.joined import Joined

_NOTED_ONLY = {"description", "calendar"}


def names_in_use(joined: Joined, kind: str) -> dict[str, str]:
    """Gives the machines, workers or parts of the routings, the skills and their own list, by their folded names."""
    tables = (f"{kind}s", "routings", "skills")
    names = [row[kind] for table in tables for row in joined.rows(table) if row.get(kind)]
    return {folded(name): name for name in reversed(dict.fromkeys(names))}


def whole_list(joined: Joined, kind: str) -> dict[str, dict[str, Any]]:
    """Gives a row for each machine, worker or part by its folded name. The import saves what is changed in them."""
    rows = {folded(row[kind]): row for row in joined.rows_to_change(f"{kind}s") if not row.get("period")}
    lacking = {key: {kind: name} for key, name in reversed(names_in_use(joined, kind).items()) if key not in rows}
    if lacking:
        joined.add(f"{kind}s", f"{kind}s", list(lacking.values()))
    return rows | lacking


def follow_new_names(joined: Joined) -> None:
    """A list that only holds descriptions or shifts follows the routings and skills, as it was made from them."""
    for kind, table in (("part", "routings"), ("machine", "routings"), ("worker", "skills")):
        rows = joined.old_rows(f"{kind}s")
        are_bare = all(_is_bare(row, kind) for row in rows) and any(row.get(own) for row in rows for own in _NOTED_ONLY)
        if not are_bare or not joined.has(table) or any(f"{kind}s" in sheet.tables for sheet in joined.sheets):
            continue
        before = {folded(row[kind]) for row in joined.old_rows(table)}
        now = {folded(row[kind]) for own in ("routings", "skills") for row in joined.rows(own) if row.get(kind)}
        joined.drop_rows(f"{kind}s", lambda row, kind=kind, gone=before - now: folded(row[kind]) in gone)  # type: ignore[misc]
        if kind != "part":
            whole_list(joined, kind)


def _is_bare(row: dict[str, Any], kind: str) -> bool:
    return {column for column, value in row.items() if value is not None} <= {kind, "kind", *_NOTED_ONLY}


def add_noted(joined: Joined) -> None:
    """Fills in descriptions and calendars. What a new list itself says comes first, and then what other sheets say."""
    for kind in ("part", "machine", "worker"):
        noted = {
            (folded(name), column): value
            for sheet in reversed(joined.sheets)
            for row in sheet.noted.get(kind, {}).values()
            for name in [row[kind]]
            for column, value in row.items()
            if column in _NOTED_ONLY
        }
        # The core fits rows for single periods to new periods only if it keeps their table.
        must_be_kept = not joined.has(f"{kind}s") and any(row["period"] for row in joined.old_rows(f"{kind}s"))
        if must_be_kept and joined.has("demand"):
            noted = {key: value for key, value in noted.items() if key[1] != "description"}
        if not noted:
            continue
        rows = whole_list(joined, kind)
        own_lists = [sheet for sheet in joined.sheets if f"{kind}s" in sheet.tables]
        for (name, column), value in noted.items():
            is_stated = any(column in sheet.records.columns for sheet in own_lists)
            if name in rows and not (is_stated and rows[name].get(column)):
                rows[name][column] = value
