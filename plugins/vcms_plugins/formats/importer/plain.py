"""Tables with a row for each row of the shop's, under whichever headings."""

from vcms_api import SETTINGS, TABLES, Dates, plain_name
from vcms_plugins.formats.importer.durations import Durations, tidy
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.levels import read_levels
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.words import words

_SPANS = {"week": "week weekly woche", "month": "month monthly monat", "year": "year annual jahr"}
_SPANS["day"] = "day daily d tag shift schicht"
_HOURS = ("hours", "overtime_hours")


def read_plain(name: str, records: Records, harvest: Harvest) -> None:
    table, columns = TABLES[name], records.columns
    keys = [column.name for column in table.columns if column.required and column.key]
    numeric = [column.name for column in table.columns if column.type != "text" and column.name in columns]
    records.skip_last_if_sum(keys[0], [columns[role] for role in numeric])
    records.skip_totals(keys)
    if name in ("skills", "cells"):
        records.fill_down(keys[0])
    records.check_names({"part", "machine", "worker", "name"}.intersection(keys))
    if name == "settings":
        figures = [key for key, column in SETTINGS.items() if column.type != "text"]
        records.respell(["value"], [row for row in records.rows if plain_name(row["key"]) in figures])
    converted = [role for role in _HOURS if role in columns and plain_name(columns[role]) != role]
    durations = Durations(records, converted)
    records.respell(numeric)
    for role in converted:
        for row in records.rows:
            hours = durations.hours(row, role, durations.heading(role).unit or "hours")
            row[role] = "" if hours is None else repr(tidy(hours))
    if "level" in columns:
        read_levels(records)
    spell_periods(records)
    harvest.tables.append(raw := records.table(name, ((row, row) for row in records.rows)))
    for role in converted:
        said = set(words(columns[role]))
        harvest.spans += [(records, raw, role, span) for span, own in _SPANS.items() if said.intersection(own.split())]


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
    rows = (
        (row, {"cell": row["cell"], "kind": kind, "name": row[kind], "count": row["count"]})
        for row in records.rows
        for kind in ("machine", "worker")
        if row[kind]
    )
    harvest.tables.append(records.table("cells", rows))
