"""Lists of machines and of workers, with their hours and perhaps today's cells."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from vcms_api import folded, plain_name
from vcms_plugins.formats.importer.forms.own_tables import BARE_NAME, OwnTable, follow_known_names
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, is_one_of, likeliest
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.capacity import convert_hours, usable_shares
from vcms_plugins.formats.importer.rows.dates import spell_periods
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, entries
from vcms_plugins.formats.importer.rows.people import is_personal, name_people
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
    "number of units, no of units, anzahl kapazitaten, anzahl einzelkapazitaten, num machines",
)


class _Resources(OwnTable):
    """What the two lists have in common."""

    kind: str

    def also_explained(self, fit: Fit) -> int:
        beside_hours = sum(is_one_of(heading, vocabulary.BESIDE_HOURS) for heading in fit.free_headings)
        return beside_hours if "hours" in fit else 0

    def read(self, records: Records) -> Findings:
        self.skip_totals(records)
        self.prepare(records)
        records.check_names([self.kind])
        shares = usable_shares(records)
        hours = [role for role in ("hours", "overtime_hours") if role in records.columns]
        converted = [role for role in hours if shares or plain_name(records.columns[role]) != role]
        durations = Durations(records, converted)
        respell(records, [role for role in self._figures if role in records.columns])
        spans = {role: convert_hours(records, durations, role, shares) for role in converted}
        spell_periods(records)
        return Findings(
            records,
            tables={self.name: entries(records.rows)},
            side_cells=self._cells(records),
            spans={role: span for role, span in spans.items() if span},
        )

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
        self.roles = {name: role for name, role in self.roles.items() if name != "efficiency"}

    def weigh(self, fit: Fit) -> None:
        follow_known_names(fit, "machine")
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
            figures = [own.heading for own in records.fit.unexplained if own.is_numeric and not own.is_serial]
            if figures and "hours" not in records.columns:
                advice = f'If "{figures[0]}" does, use --set hours_column=HEADING.'
                records.warn(f"no column is known to give the hours, so they have no limit. {advice}")
        if not records.fit["machine"].is_unique and "period" not in records.columns and self.may_repeat(records.fit):
            _count_units(records)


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
