"""Tables with a row for each row of the shop's, under whichever headings."""

import re

from vcms_api import SETTINGS, TABLES, Dates, folded, plain_name
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.capacity import convert_hours, usable_shares
from vcms_plugins.formats.importer.durations import Durations
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.headings import heading_among
from vcms_plugins.formats.importer.levels import read_levels
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.unrouted import drop_idle_skills, skip_unrouted

_HOURS = ("hours", "overtime_hours")


def read_plain(name: str, records: Records, harvest: Harvest) -> None:
    table, columns = TABLES[name], records.columns
    keys = [column.name for column in table.columns if column.required and column.key]
    numeric = [column.name for column in table.columns if column.type != "text" and column.name in columns]
    records.skip_sums(keys, [columns[role] for role in numeric])
    records.skip_totals(keys)
    if name in ("skills", "cells"):
        records.fill_down(keys[0])
    if name in ("machines", "parts"):
        records.follow_names(keys[0], harvest.names(keys[0], "routings"))
    if name == "parts" and not records.is_plain:
        skip_unrouted(records, harvest)
    if name == "skills":
        _split_lists(records, harvest.names("machine", "machines", "routings"))
    if name == "skills" and not records.is_plain:
        drop_idle_skills(records, harvest)
    records.check_names({"part", "machine", "worker", "name"}.intersection(keys))
    if name == "settings":
        figures = [key for key, column in SETTINGS.items() if column.type != "text"]
        records.respell(["value"], [row for row in records.rows if plain_name(row["key"]) in figures])
    shares = usable_shares(records)
    converted = [role for role in _HOURS if role in columns and (shares or plain_name(columns[role]) != role)]
    durations = Durations(records, converted)
    records.respell(numeric)
    spans = {role: convert_hours(records, durations, role, shares) for role in converted}
    if "level" in columns:
        read_levels(records)
    spell_periods(records)
    harvest.tables.append(raw := records.table(name, ((row, row) for row in records.rows)))
    harvest.spans += [(records, raw, role, span) for role, span in spans.items() if span]
    if name in ("machines", "workers"):
        _add_cells(records, harvest, keys[0])


def _split_lists(records: Records, machines: set[str]) -> None:
    """`Saw, Lathe` in one cell, unless that is a machine's name."""
    rows = []
    for row in records.rows:
        names = re.split(r"\s*[,;/\n]\s*", row["machine"])
        is_list = folded(row["machine"]) not in machines and not machines.isdisjoint(map(folded, names))
        rows += [row.with_("machine", name) for name in names] if is_list else [row]
    records.rows = rows


def _add_cells(records: Records, harvest: Harvest, kind: str) -> None:
    if heading := heading_among(records.headings, vocabulary.CELL.names):
        records.used.add(heading)
        old = harvest.into.machines if harvest.into and kind == "machine" and "kind" not in records.columns else ()
        in_no_cell = {folded(row.machine) for row in old if row.kind not in (None, "cell")}
        rows = (
            (row, {"cell": cell, "kind": kind, "name": row[kind], "count": row["count"]})
            for row in records.rows
            if (cell := records.cell(row, heading)) not in ("", "-")
            and not row["period"]
            and row["kind"] in ("", "cell")
            and folded(row[kind]) not in in_no_cell
        )
        harvest.side_cells.append(records.table("cells", rows))


def spell_periods(records: Records) -> None:
    """Where the user has said whether the day comes first. Else the core settles it, from all tables together."""
    if records.options.dates and "period" in records.columns:
        dates = Dates((), order=records.options.dates)
        for row in records.rows:
            if not row["period"].isdecimal() and (day := dates.read(row["period"])):
                row["period"] = day.date().isoformat()


def read_members(records: Records, harvest: Harvest) -> None:
    """Today's cells, with a column for machines and one for workers."""
    records.fill_down("cell")
    records.respell(["count"])
    _split_lists(records, harvest.names("machine", "machines", "routings"))
    rows = (
        (row, {"cell": row["cell"], "kind": kind, "name": row[kind], "count": row["count"]})
        for row in records.rows
        for kind in ("machine", "worker")
        if row[kind]
    )
    harvest.tables.append(records.table("cells", rows))
