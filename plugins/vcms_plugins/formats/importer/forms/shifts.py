"""Tables of shifts, with their times and weekdays."""

import re

from vcms_plugins.formats.importer.forms.own_tables import OwnTable
from vcms_plugins.formats.importer.language import vocabulary, weeks
from vcms_plugins.formats.importer.language.headings import Role, likeliest
from vcms_plugins.formats.importer.language.words import is_no
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.breaks import read_breaks
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.people import name_people
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import NOTHING

_DAYS = (
    "days, weekday, weekdays, day of week, days of week, work days, working days, workdays, tag, tage, wochentag, "
    "wochentage, dia, dias, jour, jours, giorno, giorni"
)
_START = (
    "start, from, begin, starting, shift start, work from, von, beginn, schichtbeginn, inicio, debut, inizio, desde"
)
_END = "end, to, until, finish, ending, shift end, work to, bis, ende, schichtende, fin, fim, fine, hasta"
_TIMES = ("start", "end")
_VALIDITY = r"(?i)valid|effective|g.+ltig|creat|modif|updat"


class Shifts(OwnTable):
    """A row for each shift, or for each shift and weekday. It may belong to a calendar, a machine or a worker."""

    has_a_common_name = True

    def __init__(self) -> None:
        known = {
            "calendar": Role("", vocabulary.CALENDAR),
            "day": Role("", _DAYS),
            "start": Role("", _START, "moment"),
            "end": Role("", _END, "moment"),
        }
        super().__init__("shifts", known, "shift, schicht, schichten, schichtplan, schichtmodell, turno, horaire")
        self.needs = (("start",), ("end",))
        self.roles = {
            **self.roles,
            "shift": Role("the shift's number or name", f"{vocabulary.SHIFT}, name, description, bezeichnung"),
            "machine": vocabulary.MACHINE,
            "worker": vocabulary.WORKER,
        }

    def score(self, fit: Fit) -> float:
        if _is_own(fit):
            return super(OwnTable, self).score(fit) + 1
        others = [heading for heading in fit.free_headings if weeks.weekday(heading) is None]
        if self.missing(fit) or any(likeliest(others, own) for own in (vocabulary.PART, vocabulary.JOB)):
            return 0
        are_times = all(fit[role].share(lambda text: weeks.hour_of_day(text) is not None) > 0.5 for role in _TIMES)
        has_dates = any(own.is_dated and not re.search(_VALIDITY, own.heading) for own in fit.profiles.values())
        is_meant = fit.is_named or fit["start"].is_clock or "day" in fit
        if not (are_times and is_meant) or has_dates:
            return 0
        return super(OwnTable, self).score(fit) + 1 + 2 * len(_weekday_columns(fit))

    def read(self, records: Records) -> Findings:
        records.is_own_layout = _is_own(records.fit) and all(row["day"] in weeks.WEEKDAYS for row in records.rows)
        if records.is_own_layout:
            return super().read(records)
        name_people(records, is_about_people=True)
        records.skip("no times", lambda row: all(weeks.hour_of_day(row[role]) is None for role in _TIMES))
        days = _weekday_columns(records.fit)
        records.uses |= dict.fromkeys(days, "whether the shift is worked on that day")
        breaks = read_breaks(records)
        findings = Findings(records)
        shifts: dict[tuple[object, ...], Entry] = {}
        for row in records.rows:
            calendar, times = _calendar(row), _times(records, row, breaks[row.number])
            for kind in ("machine", "worker"):
                findings.note(kind, row[kind], "calendar", calendar)
            for day in _days(records, row, days) if times else ():
                values = {"calendar": calendar, "day": weeks.WEEKDAYS[day], **times}
                shifts.setdefault((calendar, day, times["start"]), Entry(row.number, values))
        findings.tables["shifts"] = list(shifts.values())
        return findings


def _is_own(fit: Fit) -> bool:
    return fit.has_own_headings and fit.columns.keys() == {"calendar", "day", *_TIMES}


def _weekday_columns(fit: Fit) -> dict[str, int]:
    days = {heading: weeks.weekday(heading) for heading in fit.free_headings}
    return {heading: day for heading, day in days.items() if day is not None}


def _calendar(row: Row) -> str:
    owner = row["calendar"] or row["machine"] or row["worker"]
    return owner or (weeks.calendar_of_shift(row["shift"]) if row["shift"] else "default")


def _times(records: Records, row: Row, breaks: float) -> dict[str, str]:
    hours = []
    for role in _TIMES:
        hour = weeks.hour_of_day(row[role])
        if hour is None:
            records.fault(row, role, f'"{row[role]}" is not a time of day. Write it as 06:30.')
            return {}
        hours.append(hour)
    start, end = hours
    if breaks >= ((end - start) % 24 or 24):
        records.fault(row, "end", "the breaks last as long as the shift. Correct them, or its times.")
        return {}
    return {"start": weeks.clock_time(start), "end": weeks.clock_time(end - breaks)}


def _days(records: Records, row: Row, ticks: dict[str, int]) -> list[int]:
    text = row["day"]
    if text.isdecimal() and 1 <= int(text) <= 7 and len(records.fit["day"].counts) >= weeks.WORKING_DAYS:
        first = 0 if "0" in records.fit["day"].counts else 1
        records.warn(f'in "{records.columns["day"]}", {first} is taken for Monday.')
        return [(int(text) - first) % 7]
    if text == "0":
        return [0]
    if text:
        days = weeks.weekdays(text)
        if days is None:
            records.fault(row, "day", f'"{text}" names no days of the week. Write it as Mon, or as Mon-Fri.')
        return days or []
    if len(ticks) >= weeks.WORKING_DAYS:
        cells = {day: records.cell(row, heading) for heading, day in ticks.items()}
        return [day for day, cell in cells.items() if cell and cell not in NOTHING and not is_no(cell)]
    records.assume("shifts without weekdays run from Monday to Friday.")
    return list(range(weeks.WORKING_DAYS))
