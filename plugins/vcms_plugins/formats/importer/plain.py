"""Tables with a row for each row of the shop's, under whichever headings."""

import math
import re

from vcms_api import SETTINGS, TABLES, Dates, folded, plain_name
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.durations import Durations, tidy
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.headings import heading_among
from vcms_plugins.formats.importer.levels import read_levels
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.unrouted import drop_idle_skills, skip_unrouted
from vcms_plugins.formats.importer.words import words

_SPANS = {"week": r"week|\bwk|woche", "month": r"month|\bmo\b|monat", "year": r"year|\byr|annual|jahr"}
_SPANS["day"] = r"\b(day|daily|d|tag|shift|schicht)\b"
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
    converted = [role for role in _HOURS if role in columns and plain_name(columns[role]) != role]
    durations = Durations(records, converted)
    records.respell(numeric)
    spans = {role: _convert_hours(records, durations, role) for role in converted}
    if "level" in columns:
        read_levels(records)
    spell_periods(records)
    harvest.tables.append(raw := records.table(name, ((row, row) for row in records.rows)))
    harvest.spans += [(records, raw, role, span) for role, span in spans.items() if span]
    if name in ("machines", "workers"):
        _add_cells(records, harvest, keys[0])


def _convert_hours(records: Records, durations: Durations, role: str) -> str | None:
    """Makes them hours, times the shifts a day and the days a week. It returns what span they are for."""
    said = " ".join(words(records.columns[role]))
    span = next((span for span, pattern in _SPANS.items() if re.search(pattern, said)), None)
    shifts = heading_among(records.headings, vocabulary.SHIFTS) if re.search("shift|schicht", said) else None
    days = heading_among(records.headings, vocabulary.DAYS) if span == "day" else None
    factors = [heading for heading in (shifts, days) if heading]
    for row in records.rows:
        row.update((heading, records.cell(row, heading)) for heading in factors)
    records.respell(factors)
    records.used.update(factors)
    for heading in factors:
        records.assume(f'"{records.columns[role]}" is multiplied by "{heading}".')
    for row in records.rows:
        hours = durations.hours(row, role, durations.heading(role).unit or "hours")
        usual = {shifts: 1, days: 5}
        times = math.prod(usual[h] if (own := records.figure(row, h)) is None else own for h in factors)
        row[role] = "" if hours is None else repr(tidy(hours * times))
    if span == "day" and not days:
        advice = "" if shifts else " With more shifts, raise the hours."
        records.warn(f'"{records.columns[role]}" counts on five days a week.{advice}')
    return "week" if days else span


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
        rows = (
            (row, {"cell": cell, "kind": kind, "name": row[kind], "count": row["count"]})
            for row in records.rows
            if (cell := records.cell(row, heading)) not in ("", "-")
            and not row["period"]
            and row["kind"] in ("", "cell")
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
