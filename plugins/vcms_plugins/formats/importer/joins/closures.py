"""Ties exported closures to the shop's machines and people, and works out how many units are down."""

import re
from datetime import datetime, timedelta
from typing import Any

from vcms_api import Calendar, first_moment, folded, last_moment, listing
from vcms_plugins.formats.importer.joins.calendars import DEFAULT, by_calendar, week_of
from vcms_plugins.formats.importer.joins.hours import weekly_hours
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.joins.lists import names_in_use
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.sheets.numbers import rough_figure

_HOURS_A_WEEK = 168
_NEARLY = 0.07
"""Hours that are so near to those of whole units, as a share of one, are theirs: 7.5 hours are a day of 8."""
_AS_THEY_WERE = "closures as they were"
_UNSETTLED = re.compile(r"(?s)(.*?) ?\((\d+\.\d\d) hours lost\)")
"""A closure's reason holds the lost hours until the hours and units are known that they are shared out among."""


def carry_over(joined: Joined) -> None:
    """Makes the shop's closures a part of the import if it may change them, so that their names are joined too."""
    if any("closures" in sheet.tables and sheet.records.is_own_layout for sheet in joined.sheets):
        return
    old = joined.old_rows("closures")
    has_had_people = bool(joined.into and joined.into.worker_names)
    waits_for_people = not has_had_people and any(row["kind"] == "worker" for row in old)
    waits_for_hours = any(_UNSETTLED.fullmatch(row["reason"] or "") for row in old)
    if old and (joined.has("closures") or waits_for_people or waits_for_hours):
        joined.add("closures", _AS_THEY_WERE, old)


def add_closures(joined: Joined) -> None:
    """A list of holidays, of downtime or of absence replaces the shop's closures of its kind, and leaves the others."""
    sheets = [sheet for sheet in joined.sheets if "closures" in sheet.tables and not sheet.records.is_own_layout]
    taken: dict[tuple[object, ...], dict[str, Any]] = {}
    for sheet in sheets:
        _link(joined, sheet)
        sheet.tables["closures"] = _settled(joined, sheet.tables["closures"], taken, sheet.records)
    replaced = {entry.values["kind"] or None for sheet in sheets for entry in sheet.tables["closures"]}
    for _, source, entries in joined.added:
        if source == _AS_THEY_WERE:
            kept = [entry for entry in entries if entry.values["kind"] not in replaced]
            entries[:] = _settled(joined, _still_in_the_shop(joined, kept), taken, joined)


def _settled(
    joined: Joined, entries: list[Entry], taken: dict[tuple[object, ...], dict[str, Any]], told: Records | Joined
) -> list[Entry]:
    """Gives the closures by unit. Of two that begin together, the longer counts. `taken` holds all so far."""
    settled = []
    for number, row in entries:
        for own in _by_unit(joined, told, row, list(taken.values())):
            key = (own["kind"], folded(own["name"] or ""), str(own["unit"] or ""), own["start"])
            first = taken.setdefault(key, own)
            if first is own:
                settled.append(Entry(number, own))
            elif _end(own) > _end(first):
                first["end"] = own["end"]
    return settled


def _still_in_the_shop(joined: Joined, entries: list[Entry]) -> list[Entry]:
    """Leaves out the closures of names that the shop lacks, and reads the hours that earlier imports have noted."""
    known = {kind: names_in_use(joined, kind) for kind in ("machine", "worker")}
    kept, unknown = [], []
    for entry in entries:
        row = entry.values
        if known.get(row["kind"]) and folded(row["name"]) not in known[row["kind"]]:
            unknown.append(row["name"])
            continue
        unsettled = _UNSETTLED.fullmatch(row["reason"] or "")
        if unsettled and row["name"]:
            row["reason"], row["hours lost"] = unsettled[1], float(unsettled[2])
        kept.append(entry)
    if unknown:
        joined.warn(f"the shop does not have these, so their closures are left out: {listing(dict.fromkeys(unknown))}.")
    return kept


def _link(joined: Joined, sheet: Findings) -> None:
    """A column such as `Resource` may name people too. Absence is kept for a shop whose people are still to come."""
    known = {kind: names_in_use(joined, kind) for kind in ("machine", "worker")}
    kept: list[Entry] = []
    unknown: list[Entry] = []
    for entry in sheet.tables["closures"]:
        row = entry.values
        kinds = [kind for kind in (row["kind"], *known) if folded(row["name"]) in known.get(kind, ())]
        row["kind"] = kinds[0] if kinds else row["kind"]
        is_early = row["kind"] == "worker" and not known["worker"]
        (unknown if row["name"] and not (kinds or is_early) else kept).append(entry)
    sheet.tables["closures"] = kept
    if unknown:
        sheet.records.skipped["the shop has no such machine or worker"] += [entry.number for entry in unknown]
        said = listing(dict.fromkeys(entry.values["name"] for entry in unknown))
        sheet.records.warn(f"the shop does not have these, so their rows are left out: {said}.")


def _end(row: dict[str, Any]) -> datetime:
    return last_moment(row["end"] or row["start"][:10])


def _by_unit(
    joined: Joined, told: Records | Joined, row: dict[str, Any], others: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """The hours that are lost close as many units as they fill, and one more for what is left of them."""
    if "hours lost" not in row:
        return [row]
    lost, units_down = row.pop("hours lost"), row.pop("units down", 0)
    kind, start, end = row["kind"], first_moment(row["start"]), _end(row)
    rows = joined.rows(f"{kind}s")
    listed = next((own for own in rows if folded(own[kind]) == folded(row["name"]) and not own.get("period")), {})
    count = 1 if row["unit"] else round(rough_figure(str(listed.get("count") or 1)) or 1)
    may_have_more_units = kind == "machine" and not (row["unit"] or listed.get("count"))
    if lost is None and units_down > 0 and not row["unit"] and (units_down == 1 or not may_have_more_units):
        units = _free_units_first(row, count, others)
        return [{**row, "unit": unit} for unit in units[:units_down]]
    if lost is None:
        if count > 1 or (may_have_more_units and not listed):
            units_said = f"all {count} units" if count > 1 else "all units"
            told.warn(
                f'it is not known which units of "{row["name"]}" are down from {row["start"]}, so {units_said} are.'
            )
        return [row]
    unsettled = {**row, "reason": f"{row['reason'] or ''} ({lost:.2f} hours lost)".strip()}
    calendar = _calendar(joined, listed)
    if calendar is None:
        told.warn(f"{kind}s without hours are closed for the whole time, until an import gives their hours.")
        return [unsettled]
    open_hours = calendar.open_hours(start, end)
    if not row["end"] and lost > open_hours * (1 + _NEARLY):
        whole, rest = 0, lost  # without an end, one unit is down until the hours are over
    elif not open_hours or lost / open_hours > count - _NEARLY:
        return [unsettled if may_have_more_units else row]
    else:
        whole = int(lost / open_hours + _NEARLY)
        rest = lost - whole * open_hours
    units = [row["unit"]] if row["unit"] else _free_units_first(row, count, others)
    closures = [{**row, "unit": unit} for unit in units[:whole]]
    if rest > _NEARLY * open_hours or not whole:
        closures.append({**row, "unit": units[whole], "end": _after(calendar, start, rest).isoformat(" ", "minutes")})
    if count > 1:
        told.assume(
            f'{lost:g} hours from {row["start"]} on close {len(closures)} of the {count} units of "{row["name"]}".'
        )
    return closures


def _free_units_first(row: dict[str, Any], count: int, others: list[dict[str, Any]]) -> list[int]:
    start, end = first_moment(row["start"]), _end(row)
    busy = {
        own["unit"]
        for own in others
        if own["name"] == row["name"] and first_moment(own["start"]) < end and _end(own) > start
    }
    return sorted(range(1, count + 1), key=lambda unit: unit in busy)


def _calendar(joined: Joined, listed: dict[str, Any]) -> Calendar | None:
    shifts = by_calendar(joined.rows("shifts")).get(folded(listed.get("calendar") or DEFAULT))
    if shifts:
        return week_of(shifts)
    hours = rough_figure(str(listed.get("hours") or ""))
    return Calendar.of_weekly_hours(min(_HOURS_A_WEEK, weekly_hours(joined, hours))) if hours else None


def _after(calendar: Calendar, start: datetime, hours: float) -> datetime:
    """Gives the moment by which a calendar has been open for so many hours, or else a year later."""
    left, limit = timedelta(hours=hours), start + timedelta(days=365)
    for span in calendar.open_spans(start, limit):
        if left <= span.end - span.start:
            return span.start + max(left, timedelta(minutes=1))
        left -= span.end - span.start
    return limit
