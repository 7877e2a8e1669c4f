"""Lists of holidays, downtime and absence, and plant calendars that list every day."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from statistics import mode

from vcms_plugins.formats.importer.forms.own_tables import OwnTable, follow_known_names
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, likeliest
from vcms_plugins.formats.importer.language.units import CLOCK, HOURS_IN, measure_in
from vcms_plugins.formats.importer.language.weeks import WEEKDAYS, WORKING_DAYS, hour_of_day
from vcms_plugins.formats.importer.language.words import is_no, is_yes, phrase
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.dates import date_reader
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.patterns import USUAL_LENGTH, USUAL_START
from vcms_plugins.formats.importer.rows.people import name_people
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import rough_figure

_HOLIDAY = r"holiday|feiertag|ferie|festiv|shut ?down|closure|closed|betriebs(ruhe|urlaub)|christmas|new year|neujahr"
_DOWNTIME = r"mainten|\bpm\b|down ?time|\bdown\b|repair|wartung|stillstand|ausfall|manten|manuten"
_ABSENCE = r"absen|abwesen|\burlaub|vacation|leave|\bpto\b|time off|sick|krank|fehlzeit|conge|ausencia|vacaciones"
_DAY_OFF = rf"{_HOLIDAY}|weekend|wochenende|non ?work|\boff\b|frei"
_WHOLE_SHOP = r"all|alle|plant|shop|factory|werk|everyone|all \w+|"
_CALLED_OFF = r"cancel\w*|rejected|denied|declined|refused|storniert|abgelehnt"
_WORKING_HOURS = Role("", "working!, work!, available!, capacity!, arbeitsstunden, sollstunden, arbeitszeit", "time")
_IS_WORKED = "working day, work day, workday, is working day, is workday, working, is working, arbeitstag, laborable"
_IS_OFF = "holiday, is holiday, non working, nonworking, non working day, closed, feiertag, arbeitsfrei, festivo"
_KIND_OF_DAY = "day type, type of day, tagesart, tagestyp"
_WHEN = {
    "start": "from, start, begin, first day, von, beginn, ab, date, datum, day, tag, holiday, calendar, down from, "
    "planned start, scheduled, starting, leave start, desde, inicio, debut, du, inizio, dal, fecha, data, jour, ds",
    "end": "to, end, until, through, thru, last day, finish, bis, ende, down to, planned end, ending, leave end, "
    "hasta, fin, fim, au, fine, al",
}
_DAYS_AWAY = (
    r"(?!.*\b(per|pro|por|every|remaining|left|frequency|until|since|rest\w*|\w*intervall?\w*|overdue|notice)\b)"
    r".*(\bdays|tagen?|\bdias|\bjours|\bgiorni)\b.*"
)
_MOST_DAYS_AWAY = 1000
_UNITS_DOWN = (
    "units down, machines down, units affected, machines affected, units, no of units, no of machines, "
    "number of machines, anzahl maschinen, anzahl, unidades"
)
_LONGEST_SHUTDOWN = timedelta(days=62)
_DAYS_IN_A_LISTING = 14
"""So many days on end are a calendar of all days, and no list of holidays."""
_OWN_COLUMNS = {"kind", "name", "unit", "start", "end", "reason"}


class Closures(OwnTable):
    """Days on which the shop is closed, a machine is down or a worker is away."""

    options = ("dates",)
    has_a_common_name = True

    def __init__(self) -> None:
        reason = (
            "description, grund, cause, holiday, holiday name, feiertag, bezeichnung, absence type, leave type, "
            "abwesenheitsart, motivo, motif, descripcion, "
            "festivo, festividad, event, task, type, art, remark, comment, notes, bemerkung"
        )
        known = {role: Role("", names, "moment") for role, names in _WHEN.items()}
        known |= {"reason": Role("", reason), "unit": Role("", "unit no, unit number")}
        sheet_names = (
            "closure, calendar, holiday, shutdown, maintenance, pm, downtime, absence, vacation, leave, pto, kalender, "
            "werkskalender, betriebskalender, fabrikkalender, feiertage, wartung, wartungsplan, urlaub, urlaubsplan, "
            "abwesenheit, abwesenheiten, calendario, calendrier, festivo, feriado, ferie, mantenimiento, "
            "ausencia, conge"
        )
        super().__init__("closures", known, sheet_names)
        hours = (
            "down!, downtime, downtime!, lost!, duration, dauer, ausfallzeit, ausfallstunden, ausfalldauer, ausfall!, "
            "stillstand!, stillstandszeit, stillstandsstunden, fehlstunden, absent!, absence!, off!, parada!, paro!, "
            "duracion, arret!, duree, fermo!, durata, !"
        )
        self.roles = {
            **self.roles,
            "machine": vocabulary.MACHINE,
            "worker": vocabulary.WORKER,
            "duration": Role("the hours that are lost, over all units", hours, "time"),
        }

    def weigh(self, fit: Fit) -> None:
        if _is_own(fit):
            return
        if "kind" in fit and not {value.lower() for value in fit["kind"].counts} <= {"machine", "worker"}:
            fit.take("kind")
        if "unit" in fit and not fit["unit"].is_whole:
            fit.take("unit")
        dated = [own.heading for own in fit.free if own.is_dated]
        if "start" in fit and fit["start"].is_clock and dated:
            fit.give("start", dated[0])
        if "reason" in fit and fit["reason"].is_flag:
            fit.take("reason")
        if "name" in fit and "kind" not in fit:
            heading = fit.heading("name")
            fit.take("name")
            if "worker" not in fit and re.search(_ABSENCE, _all_words(fit)) and not _names_holidays(fit):
                fit.give("worker", heading)
            elif (
                "reason" not in fit
                and _names_holidays(fit)
                and not fit.profiles[heading].share_among(fit.known["machine"])
            ):
                fit.give("reason", heading)
        if "worker" not in fit and "start" in fit:
            follow_known_names(fit, "machine")

    def score(self, fit: Fit) -> float:
        if _is_own(fit):
            return super(OwnTable, self).score(fit) + 1
        of_work = (vocabulary.PART, vocabulary.JOB, vocabulary.QUANTITY)
        is_about_work = any(likeliest(fit.free_headings, role) for role in of_work)
        if "start" not in fit or not fit["start"].is_dated or is_about_work:
            return 0
        says_so = re.search(f"{_HOLIDAY}|{_DOWNTIME}|{_ABSENCE}", _all_words(fit))
        tells_days = likeliest(fit.free_headings, _IS_WORKED) or likeliest(fit.free_headings, _WORKING_HOURS)
        is_someones = "reason" in fit and "end" in fit and ("machine" in fit or "worker" in fit)
        is_meant = fit.is_named or says_so or is_someones or (tells_days and "reason" in fit)
        return super(OwnTable, self).score(fit) if is_meant else 0

    def read(self, records: Records) -> Findings:
        records.is_own_layout = _is_own(records.fit)
        if records.is_own_layout:
            return super().read(records)
        name_people(records, is_about_people=True)
        records.skip("no date", lambda row: not row["start"])
        status = likeliest(records.unread, vocabulary.STATUS)
        if status:
            records.skip("called off", lambda row: re.fullmatch(_CALLED_OFF, phrase(records.cell(row, status))))
        if _lacks_whom(records):
            advice = "Name that column with --set machine_column=HEADING or worker_column=HEADING."
            records.warn(f"no column is known to say who or what is away, so nothing is read. {advice}")
            return Findings(records)
        _spell_moments(records)
        _keep_closed_days(records)
        _end_after_days(records)
        _skip_long_shutdowns(records)
        _read_units_down(records)
        durations = Durations(records, ["duration"])
        closures = {row.number: _closure(records, row, durations) for row in records.rows}
        if records.skip("no hours are lost", lambda row: closures[row.number].get("hours lost") == 0):
            records.warn(f'rows with 0 in "{records.columns["duration"]}" close nothing.')
        found = [Entry(row.number, closures[row.number]) for row in records.rows]
        return Findings(records, tables={"closures": found})


def _is_own(fit: Fit) -> bool:
    """The shop's own table tells what a name is by its kind."""
    headings = set(fit.profiles)
    return "start" in headings and headings <= _OWN_COLUMNS and ("name" not in headings or "kind" in headings)


def _all_words(fit: Fit) -> str:
    reasons = list(fit["reason"].counts)[:50] if "reason" in fit else []
    return " ".join(map(phrase, (*fit.header.sheet.names, *fit.profiles, *reasons)))


def _names_holidays(fit: Fit) -> bool:
    return bool(re.search(f"{_HOLIDAY}|calend|kalender", " ".join(map(phrase, fit.header.sheet.names))))


def _lacks_whom(records: Records) -> bool:
    """A list of downtime or absence must not close the whole shop."""
    if records.columns.keys() & {"machine", "worker", "name"} or _names_holidays(records.fit):
        return False
    said = _all_words(records.fit)
    return bool(re.search(f"{_DOWNTIME}|{_ABSENCE}", said)) and not re.search(_HOLIDAY, said)


def _spell_moments(records: Records) -> None:
    """Writes starts and ends as the shop's tables do. Their times of day may stand in columns of their own."""
    with_clocks = [heading for heading in records.unread if records.fit.profiles[heading].is_clock]
    clocks = {role: likeliest(with_clocks, Role("", names, "moment")) for role, names in _WHEN.items()}
    records.uses |= {clock: f"the time of the {role}" for role, clock in clocks.items() if clock}
    dates = date_reader(records, list(_WHEN))
    readable = []
    for row in records.rows:
        times = {role: records.cell(row, clock) if clock else "" for role, clock in clocks.items()}
        if CLOCK.fullmatch(row["end"]):
            times["end"], row["end"] = row["end"], ""
        start, end = dates.read(row["start"]), dates.read(row["end"] or row["start"])
        if start is None or end is None:
            role = "start" if start is None else "end"
            records.fault(row, role, f'"{row[role]}" is no whole date. Write it with its year, as 2027-01-31.')
            continue
        start, end = _at(start, times["start"]), _at(end, times["end"])
        if times["end"] and not row["end"] and end <= start:
            end += timedelta(days=1)
        is_exact = times["end"] or (":" in row["end"] and start.time() != time())
        row["start"] = _written(start)
        if is_exact:
            row["end"] = end.isoformat(" ", "minutes")
        elif row["end"]:
            row["end"] = _written(end)
        readable.append(row)
    records.rows = readable


def _at(moment: datetime, time_of_day: str) -> datetime:
    hour = hour_of_day(time_of_day)
    if hour is None:
        return moment.replace(tzinfo=None)
    return datetime.combine(moment.date(), time()) + timedelta(hours=hour)


def _written(moment: datetime) -> str:
    return moment.date().isoformat() if moment.time() == time() else moment.isoformat(" ", "minutes")


def _day(row: Row) -> date:
    return date.fromisoformat(row["start"][:10])


def _keep_closed_days(records: Records) -> None:
    """Skips the working days of a calendar, and the weekdays on which nobody ever works. A short day closes early."""
    days = {_day(row) for row in records.rows}
    is_for_the_shop = not records.columns.keys() & {"machine", "worker", "name"}
    lists_all_days = len(days) >= _DAYS_IN_A_LISTING and (max(days) - min(days)).days < 1.5 * len(days)
    hours = _working_hours(records, lists_all_days and is_for_the_shop)
    if not hours:
        return
    worked = [row for row in records.rows if hours[row.number]]
    usual = mode(hours[row.number] for row in worked) if lists_all_days and worked else USUAL_LENGTH
    records.skip("a working day", lambda row: hours[row.number] >= usual)
    if lists_all_days and worked:
        week = {_day(row).weekday() for row in worked}
        records.skip("a weekday that is never worked", lambda row: _day(row).weekday() not in week)
        said = ", ".join(WEEKDAYS[day] for day in sorted(week))
        records.assume(f"it has work on {said}. Only its days off are read, as the shifts give the working week.")
    for row in records.rows:
        if hours[row.number] and not row["end"]:
            closes = datetime.combine(_day(row), time()) + timedelta(hours=USUAL_START + hours[row.number])
            row["start"] = _written(closes)
            records.assume(f"the working hours of a short day count from {USUAL_START:02}:00.")


def _working_hours(records: Records, lists_all_days: bool) -> Mapping[int, float]:
    """Gives them by the row's number. It is empty for a list in which each row is a closure."""
    profiles, unread = records.fit.profiles, records.unread
    heading = likeliest((own for own in unread if profiles[own].is_numeric), _WORKING_HOURS)
    bare = records.columns.get("duration")
    if not heading and bare and "machine" not in records.columns and 0 in profiles[bare].figures:
        heading = records.columns.pop("duration")
    if heading:
        records.uses[heading] = "the working hours of the day"
        unit = HOURS_IN[measure_in(heading).unit or "hours"]
        return {row.number: (rough_figure(records.cell(row, heading)) or 0) * unit for row in records.rows}
    flags = [own for own in unread if profiles[own].is_flag]
    tests = (
        (likeliest(flags, _IS_WORKED), is_yes),
        (likeliest(flags, _IS_OFF), lambda text: not text or is_no(text)),
        (likeliest(unread, _KIND_OF_DAY), lambda text: not re.search(_DAY_OFF, phrase(text))),
    )
    for heading, is_worked in tests:
        if heading:
            records.uses[heading] = "tells the days off"
            return {row.number: USUAL_LENGTH if is_worked(records.cell(row, heading)) else 0 for row in records.rows}
    if not lists_all_days:
        return {}
    if all(row["reason"] for row in records.rows):
        return {row.number: 0 if re.search(_DAY_OFF, phrase(row["reason"])) else USUAL_LENGTH for row in records.rows}
    records.warn("it lists nearly every day, so only those with a description are taken as closed.")
    return {row.number: 0 if row["reason"] else USUAL_LENGTH for row in records.rows}


def _end_after_days(records: Records) -> None:
    """A column of days gives the end of the rows that have none. It never holds the hours that are lost."""
    headings = filter(None, (records.columns.get("duration"), *records.unread))
    counted = (own for own in headings if records.fit.profiles[own].is_numeric)
    heading = next((own for own in counted if re.fullmatch(_DAYS_AWAY, phrase(own))), None)
    if heading is None:
        return
    if heading == records.columns.get("duration"):
        del records.columns["duration"]
    records.uses[heading] = "the number of days"
    counts_weekends = bool(re.search("calendar|kalender|natural", phrase(heading)))
    for row in records.rows:
        days = math.ceil(rough_figure(records.cell(row, heading)) or 0)
        if row["end"] or not days:
            continue
        if not 0 < days <= _MOST_DAYS_AWAY:
            records.fault(row, heading, f"{days} is no likely number of days. Correct it, or give the last day.")
            continue
        later = (_day(row) + timedelta(days=count) for count in range(1, 2 * days + 2))
        following = [day for day in later if counts_weekends or day.weekday() < WORKING_DAYS]
        row["end"] = [_day(row), *following][days - 1].isoformat()
        which = "weekends included" if counts_weekends else "from Monday to Friday"
        records.warn(f'"{heading}" is taken for whole days, {which}. For other times, add a column with the end.')


def _read_units_down(records: Records) -> None:
    heading = likeliest((own for own in records.unread if records.fit.profiles[own].is_whole), _UNITS_DOWN)
    if heading:
        records.uses[heading] = "the number of units that are down"
        for row in records.rows:
            row["units down"] = records.cell(row, heading)


def _skip_long_shutdowns(records: Records) -> None:
    """Such a row says for how long a calendar is valid."""

    def is_too_long(row: Row) -> bool:
        is_for_the_shop = not (row["machine"] or row["worker"] or row["name"])
        return is_for_the_shop and date.fromisoformat((row["end"] or row["start"])[:10]) - _day(row) > _LONGEST_SHUTDOWN

    if records.skip("it would close the shop for months", is_too_long):
        records.warn("rows that would close the whole shop for over two months are left out.")


def _closure(records: Records, row: Row, durations: Durations) -> dict[str, object]:
    """The hours that are lost stay with the row until the calendars are known."""
    kind = "worker" if row["worker"] and not row["machine"] else row["kind"].lower() or "machine"
    name = row["name"] or row[kind]
    if re.fullmatch(_WHOLE_SHOP, phrase(name)):
        kind = name = ""
    values: dict[str, object] = {role: row[role] for role in ("unit", "start", "end", "reason")}
    if name and "duration" in records.columns:
        values["hours lost"] = durations.hours(row, "duration", durations.heading("duration").unit or "hours")
    elif name:
        values["hours lost"] = None
    if name:
        values["units down"] = round(rough_figure(row["units down"]) or 0)
    return {"kind": kind, "name": name, **values}
