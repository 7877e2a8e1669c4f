"""Proposes the day on which the plan begins."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

from vcms_api import Dates, dated_spans, first_moment
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows.records import Records

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_YEAR_FIRST = re.compile(r"(?<!\d)(20\d\d)([-_. ]?)(\d\d)\2(\d\d)(?!\d(?!\d{3}(\d\d)?(?!\d)))")
_YEAR_LAST = re.compile(
    r"(?<![\d.])\d\d?([-_./])\d\d?\1(20)?\d\d(?!\d)|\d\d?\W{1,2}[^\W\d]{3,9}\W{1,2}20\d\d|[^\W\d]{3,9} \d\d?, 20\d\d"
)
_STILL_TO_COME = 0.1
"""If a smaller share of the orders is due from a day on, the export is of the time before that day."""
_LONGEST_LEAD = timedelta(days=366)
_STRAYS, _LONG_GAP, _USUAL_GAPS = 0.05, timedelta(days=120), 3
"""So small a share of the orders is stray, if it is due so long before the others, and so many usual gaps."""
_LONGEST_CLOSURE = 31


def today() -> date:
    """Gives the day by the clock, unless `VCMS_TODAY` names another, so that an import can be repeated."""
    with suppress(ValueError):
        return date.fromisoformat(os.environ.get("VCMS_TODAY", ""))
    return date.today()


def stated_start(joined: Joined, records: Records) -> date | None:
    """Gives the start that an option or a sheet of this import states."""
    in_sheets = (entry.values for sheet in joined.sheets for entry in sheet.tables.get("settings", ()))
    said = records.options.start or next((row["value"] for row in in_sheets if row["key"].lower() == "start"), "")
    moment = Dates((), order=records.options.dates).read(said) if said else None
    return moment.date() if moment else None


def stored_start(joined: Joined) -> date | None:
    """Gives the start of the shop that is added to."""
    stored = joined.into.setting("start") if joined.into else None
    return first_moment(stored).date() if stored else None


def day_of_export(joined: Joined, sheets: Sequence[Records], dues: Sequence[date]) -> tuple[date, str] | None:
    """Gives the working day from which these orders are open, and how that is known. `dues` are in their order."""

    def is_plausible(day: date) -> bool:
        return sum(due >= day for due in dues) >= _STILL_TO_COME * len(dues) and dues[0] - day <= _LONGEST_LEAD

    named = [(day, records) for records in sheets for day in _dates_named(records, dues[0], is_plausible)]
    if named:
        day, records = max(named, key=lambda own: own[0])
        return _next_working_day(joined, day), f"the first working day from the date of {records.sheet.file}"
    if dues[0] < today() and is_plausible(today()):
        return today(), "today, as some orders are overdue and others are not"
    return None


def without_strays(dues: Sequence[date]) -> Sequence[date]:
    """Leaves out the few days that lie long before all others. `dues` are in their order."""
    for at in range(max(1, int(_STRAYS * len(dues))), 0, -1):
        if at < len(dues) - 1 and dues[at] - dues[at - 1] > _LONG_GAP:
            gaps = [(later - day).days for day, later in pairwise(dues[at:])]
            if (dues[at] - dues[at - 1]).days > _USUAL_GAPS * median(gaps):
                return dues[at:]
    return dues


def settle_start(joined: Joined, proposed: date, reason: str, last_due: date) -> date:
    """Takes a proposed start, unless the shop has a later one. It gives the one that holds."""
    stored = stored_start(joined)
    if stored is None or proposed > stored:
        joined.start = (proposed, reason)
        return proposed
    if last_due < stored:
        joined.warnings.append(
            f"All orders are due before the shop's start, {stored}, so all count in the first period. "
            f"To plan them in their own time, use --set start={proposed}."
        )
    return stored


def start_with_log(joined: Joined) -> None:
    """A log begins with its first period, or with its first booking if that period has no dates."""
    logs = [sheet for sheet in joined.sheets if sheet.is_derived and sheet.tables.get("orders")]
    if logs and not stated_start(joined, logs[0].records):
        orders = [entry.values for sheet in logs for entry in sheet.tables["orders"]]
        spans = dated_spans(list({order["period"] for order in orders})) or {}
        first = min([span.start for span in spans.values()] or [first_moment(order["release"]) for order in orders])
        last = first_moment(max(order["due"] for order in orders))
        settle_start(joined, first.date(), "the first day of the first period", last.date())


def store_start(joined: Joined) -> None:
    """Writes the proposed start into the settings. New settings without a start leave the shop's own as it is."""
    stored = joined.into.setting("start") if joined.into else None
    if joined.start is None:
        joined.set_setting("start", joined.setting("start") or stored)
        return
    day, reason = joined.start
    joined.set_setting("start", day.isoformat())
    verb = f"moves on from {stored} to" if stored else "is"
    joined.assumed.append(f"The start {verb} {day}: {reason}. For another, use --set start=YYYY-MM-DD.")


def _dates_named(records: Records, first_due: date, is_plausible: Callable[[date], bool]) -> Iterator[date]:
    """Gives the date in the file's name, or else in its titles. Two dates in one text are the range of a report."""
    for text in (records.sheet.file, *records.titles):
        found = [f"{own[1]}-{own[3]}-{own[4]}" for own in _YEAR_FIRST.finditer(text)]
        found = found or [own[0].replace("_", "-") for own in _YEAR_LAST.finditer(text)]
        if len(found) != 1 or re.search(r"(?i)\b(until|through|thru|before|to|bis)\b", text):
            continue
        try:
            readers = [Dates([*found, *{row["date"] for row in records.rows}], order=records.options.dates)]
        except ValueError:
            readers = [Dates((), order="day-first"), Dates((), order="month-first")]
        days = [moment.date() for moment in (reader.read(found[0]) for reader in readers) if moment]
        if any(map(is_plausible, days)):
            yield min(filter(is_plausible, days), key=lambda day: abs(day - first_due))
            return


def _next_working_day(joined: Joined, day: date) -> date:
    """Gives the day itself if the shop works on it. Without shifts, it works from Monday to Friday."""
    said = {str(row.get("day"))[:3].lower() for row in joined.rows("shifts")}
    weekdays = said.intersection(_WEEKDAYS) or _WEEKDAYS[:5]
    of_shop = [row for row in joined.rows("closures") if not row.get("name")]
    holidays = [(str(row.get("start")), str(row.get("end") or row.get("start"))) for row in of_shop]
    for later in (day + timedelta(days) for days in range(_LONGEST_CLOSURE)):
        is_a_holiday = any(first <= later.isoformat() <= last for first, last in holidays)
        if _WEEKDAYS[later.weekday()] in weekdays and not is_a_holiday:
            return later
    return day
