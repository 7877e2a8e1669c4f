"""Ties exported closures to the shop's machines and people, and works out how many units are down."""

from datetime import datetime, timedelta
from typing import Any

from vcms_api import Calendar, first_moment, folded, last_moment, listing
from vcms_plugins.formats.importer.joins.calendars import DEFAULT, by_calendar, week_of
from vcms_plugins.formats.importer.joins.hours import weekly_hours
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.joins.lists import names_in_use
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.sheets.numbers import rough_figure

_HOURS_A_WEEK = 168
_NEARLY = 0.07
"""Hours that are so near to those of whole units, as a share of one, are theirs: 7.5 hours are a day of 8."""


def add_closures(joined: Joined) -> None:
    """A list of holidays, of downtime or of absence replaces the shop's closures of its kind, and leaves the others."""
    sheets = [sheet for sheet in joined.sheets if "closures" in sheet.tables and not sheet.records.is_own_layout]
    if not sheets:
        return
    taken: dict[tuple[object, ...], dict[str, Any]] = {}
    for sheet in sheets:
        _link(joined, sheet)
        entries, sheet.tables["closures"] = sheet.tables["closures"], []
        for number, row in entries:
            for own in _by_unit(joined, sheet, row, list(taken.values())):
                first = taken.setdefault((own["kind"], folded(own["name"]), str(own["unit"]), own["start"]), own)
                if first is own:
                    sheet.tables["closures"].append(Entry(number, own))
                elif _end(own) > _end(first):
                    first["end"] = own["end"]
    kinds = {row.get("kind") or None for row in joined.rows("closures")}
    kept = [row for row in joined.old_rows("closures") if row["kind"] not in kinds]
    if kept:
        joined.add("closures", "closures as they were", kept)


def _link(joined: Joined, sheet: Findings) -> None:
    """A column such as `Resource` may name people too."""
    known = {kind: names_in_use(joined, kind) for kind in ("machine", "worker")}
    kept: list[Entry] = []
    unknown: list[Entry] = []
    for entry in sheet.tables["closures"]:
        row = entry.values
        kinds = [kind for kind in (row["kind"], *known) if folded(row["name"]) in known.get(kind, ())]
        row["kind"] = kinds[0] if kinds else row["kind"]
        (unknown if row["name"] and not kinds else kept).append(entry)
    sheet.tables["closures"] = kept
    if unknown:
        sheet.records.skipped["the shop has no such machine or worker"] += [entry.number for entry in unknown]
        said = listing(dict.fromkeys(entry.values["name"] for entry in unknown))
        sheet.records.warn(f"the shop does not have these, so their rows are left out: {said}.")


def _end(row: dict[str, Any]) -> datetime:
    return last_moment(row["end"] or row["start"][:10])


def _by_unit(
    joined: Joined, sheet: Findings, row: dict[str, Any], others: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """The hours that are lost close as many units as they fill, and one more for what is left of them."""
    lost = row.pop("hours lost", None)
    if not lost:
        return [row]
    kind, start, end = row["kind"], first_moment(row["start"]), _end(row)
    rows = joined.rows(f"{kind}s")
    listed = next((own for own in rows if folded(own[kind]) == folded(row["name"]) and not own.get("period")), {})
    calendar = _calendar(joined, listed)
    if calendar is None:
        advice = "Import this sheet again once their hours are known."
        sheet.records.warn(f"{kind}s without hours are closed for the whole time, with all their units. {advice}")
        return [row]
    count = 1 if row["unit"] else round(rough_figure(str(listed.get("count") or 1)) or 1)
    open_hours = calendar.open_hours(start, end)
    if not row["end"] and lost > open_hours * (1 + _NEARLY):
        whole, rest = 0, lost  # without an end, one unit is down until the hours are over
    elif not open_hours or lost / open_hours > count - _NEARLY:
        return [row]
    else:
        whole = int(lost / open_hours + _NEARLY)
        rest = lost - whole * open_hours
    busy = {
        own["unit"]
        for own in others
        if own["name"] == row["name"] and first_moment(own["start"]) < end and _end(own) > start
    }
    units = [row["unit"]] if row["unit"] else sorted(range(1, count + 1), key=lambda unit: unit in busy)
    closures = [{**row, "unit": unit} for unit in units[:whole]]
    if rest > _NEARLY * open_hours or not whole:
        closures.append({**row, "unit": units[whole], "end": _after(calendar, start, rest).isoformat(" ", "minutes")})
    if count > 1:
        sheet.records.assume(
            f'{lost:g} hours from {row["start"]} on close {len(closures)} of the {count} units of "{row["name"]}".'
        )
    return closures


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
