"""Which column of a log holds what."""

import re
from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from vcms_api import Fault, InputError, Options, suggest
from vcms_plugins.formats.sheet import Sheet

Bucket = Literal["month", "week", "all"]
DateOrder = Literal["day-first", "month-first"]
Unit = Literal["hours", "minutes", "seconds", "days"]

_HEADINGS = {
    "order": "case id, case, case concept name, work order, production order, shop order, order, job, "
    "manufacturing order, wo, fertigungsauftrag, auftrag, auftragsnummer",
    "machine": "machine, work center, work centre, work ctr, workstation, station, resource, org resource, equipment, "
    "maschine, arbeitsplatz, ressource",
    "part": "part, item, material, product, article, artikel, artikelnummer, teil, teilenummer",
    "quantity": "work order qty, order qty, job qty, wo qty, qty ordered, planned qty, lot size, qty, "
    "auftragsmenge, sollmenge, menge",
    "worker": "worker, employee, emp, operator, person, mitarbeiter, personal, personalnummer, werker",
    "start": "start, begin, started, clock in, from, beginn, startzeit, timestamp",
    "end": "complete, end, finish, stop, completed, finished, clock out, to, ende, endzeit",
    "date": "date, work date, booking date, start date, day, datum",
    "setup": "setup, setup time, set up time, rüstzeit",
    "duration": "span, duration, run, run time, hours, "
    "booked hours, actual hours, minutes, seconds, dauer, stunden, minuten",
    "type": "report type, booking type, labor type, labour type, type, buchungsart, art",
}
"""The likeliest first. Case, punctuation, units in brackets and the endings below do not count."""
_ENDINGS = ("", "id", "no", "nr", "num", "number", "code", "name", "desc", "description")
_TIME_ENDINGS = ("", "timestamp", "datetime", "time", "date", "at")
_UNIT_ENDINGS = ("", "h", "hrs", "hours", "min", "minutes", "s", "sec", "seconds")
_OTHER_ENDINGS = {"start": _TIME_ENDINGS, "end": _TIME_ENDINGS, "setup": _UNIT_ENDINGS, "duration": _UNIT_ENDINGS}


def _column(what: str) -> str | None:
    return Field(None, description=f"Heading of a log's column for {what}.")


class LogOptions(Options):
    period: Bucket | None = Field(None, description="A log's periods. By default months; weeks for a short log.")
    dates: DateOrder | None = Field(None, description="How to read 03/04/2027, where the dates do not show it.")
    duration_unit: Unit | None = Field(None, description="The unit of a log's durations, where nothing shows it.")
    order_column: str | None = _column("the order")
    machine_column: str | None = _column("the machine")
    part_column: str | None = _column("the part")
    quantity_column: str | None = _column("the order's quantity")
    worker_column: str | None = _column("the worker")
    start_column: str | None = _column("the start")
    end_column: str | None = _column("the end")
    date_column: str | None = _column("the date, where start and end are times of day")
    setup_column: str | None = _column("setup hours, where they stand beside the duration")
    duration_column: str | None = _column("the duration")
    type_column: str | None = _column("the kind of booking")


def _bare(heading: str) -> str:
    return re.sub(r"[(\[].*?[)\]]|[\W_]", "", heading.casefold()).replace("quantity", "qty")


def match_headings(cells: Sequence[str], options: LogOptions) -> dict[str, str]:
    """The heading for each role that a column has."""
    chosen = {role: name for role in _HEADINGS if (name := getattr(options, f"{role}_column"))}
    spelled = {" ".join(cell.casefold().split()): cell for cell in cells}
    found = {
        role: spelled[key] for role, name in chosen.items() if (key := " ".join(name.casefold().split())) in spelled
    }
    free = {_bare(cell): cell for cell in reversed(cells) if cell not in found.values()}
    for role, names in _HEADINGS.items():
        endings = _OTHER_ENDINGS.get(role, _ENDINGS)
        spellings = (_bare(name) + ending for name in names.split(", ") for ending in endings)
        if role not in chosen and (spelling := next((each for each in spellings if each in free), None)):
            found[role] = free.pop(spelling)
    return found


def find_headings(sheet: Sheet, options: LogOptions) -> tuple[int, dict[str, str]]:
    header = sheet.find_header(lambda cells: len(match_headings(cells, options)))
    number, cells = sheet.rows[header]
    found = match_headings(cells, options)
    for role in _HEADINGS:
        if (name := getattr(options, f"{role}_column")) and role not in found:
            raise InputError(Fault(f'has no column "{name}". {suggest(name, cells)}', sheet.file, number))
    return header, found


def _missing(found: dict[str, str]) -> list[str]:
    missing = [role for role in ("order", "machine") if role not in found]
    if found.keys().isdisjoint({"date", "start", "end"}):
        missing.append("start")
    if "duration" not in found and not {"start", "end"} <= found.keys():
        missing.append("duration")
    return missing


def is_log(sheet: Sheet, options: LogOptions) -> bool:
    return not _missing(find_headings(sheet, options)[1])


def why_no_log(sheet: Sheet, options: LogOptions) -> str:
    flags = " ".join(f"--set {role}_column=HEADING" for role in _missing(find_headings(sheet, options)[1]))
    return f"If it is a log of bookings, name its columns with: {flags}."
