"""Lists of machines and of workers, with their hours and perhaps today's cells."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_api import folded, listing, plain_name
from vcms_plugins.formats.importer.forms.own_tables import BARE_NAME, OwnTable, follow_known_names
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, describes, is_one_of, likeliest
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows import capacity
from vcms_plugins.formats.importer.rows.dates import spell_periods
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, entries
from vcms_plugins.formats.importer.rows.people import is_personal, name_people
from vcms_plugins.formats.importer.rows.placing import note_placing
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import rough_figure

_HOURS = Role(
    "",
    "!, available!, regular!, capacity!, available time, kapazitat!, verfugbare!, arbeitszeit",
    "time",
    r"(?!.*(over|uber|cost|kosten|satz|rate|load|used|pcs|piece|stuck|down))"
    r"(?=.*(hours|hrs|stunden|capacity|kapazitat|horas|heures)).*(week|wk|woche|month|monat|year|jahr|avail|seman|mes|dispon).*",
)
_OVERTIME = Role("", "overtime, max overtime, uberstunden", "time")
_UNITS = Role(
    "",
    "units, number of machines, no of machines, machines, qty, anzahl, anzahl maschinen, machine count, "
    "number of units, no of units, anzahl kapazitaten, anzahl einzelkapazitaten, num machines, "
    "cantidad, unidades, maquinas, numero de maquinas, n de maquinas, cantidad de maquinas, quantidade, quantite, "
    "nombre de machines, quantita, numero macchine",
)


_OUTSIDE = r"(outside|external|extern|osp|sub ?contract\w*|outsourc\w+|fremd\w*|vendors?)( (process|service|op)\w*)?"
_SENT_OUT = re.compile(rf"(?i)\({_OUTSIDE}\)|^{_OUTSIDE}$")


class _Resources(OwnTable):
    """What the two lists have in common."""

    kind: str

    def also_explained(self, fit: Fit) -> int:
        beside_hours = sum(is_one_of(heading, vocabulary.BESIDE_HOURS) for heading in fit.free_headings)
        return beside_hours if "hours" in fit or likeliest(fit.free_headings, vocabulary.SHIFTS) else 0

    def read(self, records: Records) -> Findings:
        self.skip_totals(records)
        self.prepare(records)
        records.check_names([self.kind])
        spans = self._read_hours(records)
        spell_periods(records)
        findings = Findings(records, tables={self.name: entries(records.rows)}, spans=spans)
        self.read_further(findings)
        findings.side_cells = self._cells(records)
        note_placing(findings, self.kind, records.rows)
        return findings

    def read_further(self, findings: Findings) -> None:
        """Reads what only this kind of list has."""

    def _read_hours(self, records: Records) -> dict[str, str]:
        """Gives the span of each column of hours. A share either multiplies the hours or is the efficiency."""
        is_machines = self.kind == "machine"
        shares = capacity.usable_shares(records) if is_machines or "hours" in records.columns else {}
        capacity.read_efficiency(records)
        hours = [role for role in ("hours", "overtime_hours") if role in records.columns]
        converted = [role for role in hours if shares or plain_name(records.columns[role]) != role]
        durations = Durations(records, converted)
        respell(records, [role for role in self._figures if role in records.columns])
        has_own_shift = not is_machines and likeliest(records.unread, vocabulary.SHIFT)
        keeps_hours = not is_machines and (shares or has_own_shift)
        has_calendars = not keeps_hours and capacity.give_calendars(records, durations)
        if has_calendars or "hours" not in records.columns:
            capacity.give_efficiency(records, shares)
            shares, converted = {}, [role for role in converted if role != "hours"]
        for row in records.rows if shares and is_machines else ():
            row.setdefault("efficiency", "")  # else the shop's own would be kept, and count twice
        if is_machines and not (has_calendars or "hours" in records.columns or records.is_own_layout):
            _warn_of_unread_figures(records)
        spans = {role: capacity.convert_hours(records, durations, role, shares) for role in converted}
        return {role: span for role, span in spans.items() if span}

    def _cells(self, records: Records) -> list[Entry]:
        heading = likeliest(records.headings, vocabulary.CELL)
        if heading is None:
            return []
        records.uses[heading] = "today's cell"
        members = [row for row in records.rows if not row["period"] and row["kind"] in ("", "cell")]
        return [
            Entry(row.number, {"cell": cell, "kind": self.kind, "name": row[self.kind], "count": row["count"]})
            for row, cell in ((row, records.cell(row, heading)) for row in members)
            if cell not in ("", "-")
        ]


class Machines(_Resources):
    """A row for each machine, or for each unit of one."""

    kind = "machine"
    sheet_names = (
        "machine, work center, work centre, center, resource, workstation, maschine, maschinen, arbeitsplatze, "
        "capacity, kapazitat, kapazitaten, maquina"
    )

    def __init__(self) -> None:
        known = {
            "machine": replace(vocabulary.MACHINE, names=f"{vocabulary.MACHINE.names}{BARE_NAME}, machines"),
            "period": vocabulary.PERIOD,
            "count": _UNITS,
            "overtime_hours": _OVERTIME,
            "hourly_cost": Role("", "hourly rate, hour rate, cost per hour, costs hour, machine rate, stundensatz"),
            "hours": _HOURS,
        }
        super().__init__("machines", known)

    def weigh(self, fit: Fit) -> None:
        follow_known_names(fit, "machine")
        if not fit.has_own_headings:
            fit.take("efficiency")  # stated hours are multiplied by it
        if "count" in fit and fit["count"].values and not fit["count"].is_numeric and fit.heading("count") != "count":
            fit.take("count")
        if "machine" in fit and not fit.is_known(fit.heading("machine")) and fit["machine"].is_unique:
            _guess_units_and_hours(fit)
        kinds = {value.lower() for value in fit["kind"].counts} if "kind" in fit and fit.free else set()
        if kinds and kinds.isdisjoint(("cell", "shared", "outside")):
            fit.take("kind")

    def score(self, fit: Fit) -> float:
        is_only_names = list(fit.columns) == ["machine"] and not fit.has_own_headings
        if is_only_names and fit.known["machine"] and fit["machine"].names.isdisjoint(fit.known["machine"]):
            return 0
        return super().score(fit)

    def is_known_by_its_names(self, fit: Fit) -> bool:
        return fit["machine"].share_among(fit.known["machine"]) > 0.5 and fit["machine"].length > 1.5

    def may_repeat(self, fit: Fit) -> bool:
        units = likeliest((own.heading for own in fit.free if own.is_unique and own.values), vocabulary.MACHINE)
        return units is not None and self.is_known_by_its_names(fit)

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        return {"machine": fit["machine"].names} if "machine" in fit and not fit.is_guessed("machine") else {}

    def prepare(self, records: Records) -> None:
        if not records.is_own_layout:
            records.skip("no machine", lambda row: not row["machine"])
        if not records.fit["machine"].is_unique and "period" not in records.columns and self.may_repeat(records.fit):
            _count_units(records)

    def read_further(self, findings: Findings) -> None:
        records = findings.records
        if records.is_own_layout and not records.unread:
            return
        heading = likeliest(records.unread, f"{vocabulary.DESCRIPTION}, name") or next(
            (own for own in records.unread if describes(own, vocabulary.MACHINE)), None
        )
        if heading and "description" not in records.columns:
            records.uses[heading] = "the description"
            for row in records.rows:
                row["description"] = "" if row["period"] else records.cell(row, heading)
        department = likeliest(records.unread, vocabulary.DEPARTMENT)
        vendors = [
            row
            for row in records.rows
            if not (row["kind"] or row["period"] or row["calendar"] or rough_figure(row["hours"]))
            if _SENT_OUT.search(row["description"])
            or (department and re.fullmatch(_OUTSIDE, phrase(records.cell(row, department))))
        ]
        for row in vendors:
            row.update(kind="outside", hours="")
        if vendors:
            said = listing(row["machine"] for row in vendors)
            records.assume(f"these are vendors, so they are outside and in no cell: {said}.")


def _warn_of_unread_figures(records: Records) -> None:
    figures = [own.heading for own in records.unexplained if own.is_numeric and not own.is_serial]
    if figures:
        advice = f'If "{figures[0]}" does, use --set hours_column=HEADING.'
        records.warn(f"no column is known to give the hours, so they have no limit. {advice}")


def _guess_units_and_hours(fit: Fit) -> None:
    """A machine has a few units, mostly one, and more hours than that."""
    figures = [own for own in fit.unexplained if own.is_numeric and own.typical and not own.is_serial]
    counts = [own for own in figures if own.is_whole and own.typical <= 5 and "1" in own.counts]
    if fit.is_open("count"):
        fit.guess("count", counts, is_sure=len(counts) == 1)
    if fit.is_open("hours"):
        fit.guess("hours", [own for own in figures if own not in counts and own.typical > 5])


def _count_units(records: Records) -> None:
    """Where the routings name work centres and the list has a row for each of their machines, those are counted."""
    counts: Counter[str] = Counter()
    first: dict[str, Row] = {}
    for row in records.rows:
        counts[folded(row["machine"])] += round(rough_figure(row["count"]) or 1)
        first.setdefault(folded(row["machine"]), row)
    records.rows = [row.with_values(count=str(counts[name])) for name, row in first.items()]
    heading = records.columns["machine"]
    records.warn(f'the rows with one "{heading}" are counted as its units, and all get the figures of the first.')


class Workers(_Resources):
    """A row for each worker."""

    kind = "worker"
    sheet_names = "worker, employee, staff, people, operator, mitarbeiter, personal"

    def __init__(self) -> None:
        known = {
            "worker": replace(vocabulary.PERSON, names=f"{vocabulary.PERSON.names}, bezeichnung"),
            "period": vocabulary.PERIOD,
            "count": Role("", "heads, headcount, anzahl"),
            "overtime_hours": _OVERTIME,
            "hours": _HOURS,
        }
        super().__init__("workers", known)

    def also_explained(self, fit: Fit) -> int:
        return super().also_explained(fit) + sum(map(is_personal, fit.free_headings))

    def may_repeat(self, fit: Fit) -> bool:
        return any(own.is_unique and own.values for own in fit.free if not own.has_fractions)

    def prepare(self, records: Records) -> None:
        name_people(records, is_roster="period" not in records.columns, is_about_people=True)
