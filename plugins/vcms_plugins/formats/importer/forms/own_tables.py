"""Sheets with a row for each row of one of the shop's tables, under whichever headings."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from vcms_api import SETTINGS, TABLES, plain_name
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.rows.dates import spell_periods
from vcms_plugins.formats.importer.rows.figures import respell
from vcms_plugins.formats.importer.rows.findings import Findings, entries
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.sums import skip_labelled_totals, skip_sums

BARE_NAME = ", name, bezeichnung"


class OwnTable(Form):
    """One of the shop's tables. Its columns are the roles, and `known` gives the other headings that they go by."""

    def __init__(self, table: str, known: Mapping[str, Role] | None = None, sheet_names: str = "") -> None:
        declared, known = TABLES[table], known or {}
        columns = {column.name: column for column in declared.columns}
        self.name = self.table = table
        self.help = declared.help.partition(".")[0]
        self.roles = {name: replace(known.get(name, Role("")), help=columns[name].help) for name in (*known, *columns)}
        self.needs = tuple((name,) for name, column in columns.items() if column.required)
        self.sheet_names = sheet_names or self.sheet_names or table.removesuffix("s")
        self._keys = [name for name, column in columns.items() if column.required and column.key]
        self._figures = [name for name, column in columns.items() if column.type != "text"]

    def score(self, fit: Fit) -> float:
        """One column of names fits many a sheet. Such a list must explain much of it, and name each thing once."""
        if len(self.needs) > 1 or self.missing(fit):
            return super().score(fit)
        key, explained = fit[self._keys[0]], len(fit.columns) + self.also_explained(fit)
        repeats = 5 * len(key.counts) < 4 * len(key.values) and fit.columns.keys().isdisjoint(("period", "route"))
        if repeats and not (fit.has_own_headings and not fit.free) and not self.may_repeat(fit):
            return 0
        is_known = self.is_known_by_its_names(fit)
        is_mostly_explained = explained > 1 and (2 * explained > len(fit.profiles) or "hours" in fit)
        if not (fit.is_named or is_known or is_mostly_explained):
            return 0
        stands_first = key.place == min(own.place for own in fit.profiles.values())
        return super().score(fit) + 2 * self.also_explained(fit) + (0.5 if stands_first else 0)

    def also_explained(self, fit: Fit) -> int:
        """Counts the columns that are read without having a role."""
        return 0

    def may_repeat(self, fit: Fit) -> bool:
        """Tells whether a name may stand on several rows."""
        return False

    def is_known_by_its_names(self, fit: Fit) -> bool:
        """Tells whether the list's names are those of the other sheets."""
        return False

    def skip_totals(self, records: Records) -> None:
        """Skips the rows that add up the others."""
        skip_sums(records, self._keys, [records.columns[role] for role in self._figures if role in records.columns])
        skip_labelled_totals(records, self._keys)

    def prepare(self, records: Records) -> None:
        """Does what this table needs between the choice of its rows and the reading of its figures."""

    def read(self, records: Records) -> Findings:
        self.skip_totals(records)
        self.prepare(records)
        records.check_names({"part", "machine", "worker", "name"}.intersection(self._keys))
        respell(records, [role for role in self._figures if role in records.columns])
        spell_periods(records)
        return Findings(records, tables={self.name: entries(records.rows)})


def follow_known_names(fit: Fit, role: NameKind) -> None:
    """Gives a role to the column with the other sheets' names, if its own has none: `No.` beside `Name`."""
    known = fit.known[role]
    if not known or (role in fit and not known.isdisjoint(fit[role].names)):
        return
    unexplained = fit.unexplained
    for own in sorted(fit.free, key=lambda own: -own.share_among(known))[:1]:
        # Priorities and line numbers are 1, 2, 3, as the parts of a textbook are.
        is_a_small_number = own.is_numeric and own.length < 3
        is_an_identifier = plain_name(own.heading).strip(".") in ("no", "nr", "id", "code", "number", "nummer")
        is_meant = not is_a_small_number or is_an_identifier or (own in unexplained and role not in fit)
        if own.share_among(known) > 0.5 and is_meant:
            fit.give(role, own.heading, Evidence.SIMILAR_HEADING if role in fit else Evidence.VALUES)


class Parts(OwnTable):
    """A list of parts, with their batches, stock and costs."""

    def __init__(self) -> None:
        known = {
            "part": replace(vocabulary.PART, names=vocabulary.PART.names + BARE_NAME),
            "period": vocabulary.PERIOD,
            "batch": Role("", "transfer batch, batch size, lot size, losgrosse"),
            "stock": Role("", "on hand, on hand qty, qty on hand, inventory, opening stock, bestand, lagerbestand"),
        }
        sheet_names = "part, item, article, product, artikel, teile, stock, inventory, bestand, lagerbestand"
        super().__init__("parts", known, sheet_names)

    def weigh(self, fit: Fit) -> None:
        if "part" in fit:
            follow_known_names(fit, "part")


class Settings(OwnTable):
    """The shop's settings. Other programs have sheets of keys and values too, so some key must be one of ours."""

    def __init__(self) -> None:
        known = {"key": Role("", "setting, name, parameter, einstellung"), "value": Role("", "wert")}
        super().__init__("settings", known)

    def score(self, fit: Fit) -> float:
        has_a_setting = "key" in fit and any(plain_name(key) in SETTINGS for key in fit["key"].counts)
        return super().score(fit) if has_a_setting or fit.has_own_headings else 0

    def prepare(self, records: Records) -> None:
        figures = [key for key, column in SETTINGS.items() if column.type != "text"]
        respell(records, ["value"], [row for row in records.rows if plain_name(row["key"]) in figures])


class Cells(OwnTable):
    """Today's cells, with a row for each member."""

    def __init__(self) -> None:
        super().__init__("cells", sheet_names="cell, zellen")

    def prepare(self, records: Records) -> None:
        records.fill_down("cell")


class FloorPlaces(OwnTable):
    """Any list of machines with their departments has these columns, so only the sheet's name tells this table."""

    def __init__(self) -> None:
        super().__init__("floor_places", sheet_names="floor places")

    def score(self, fit: Fit) -> float:
        return Form.score(self, fit) if fit.is_named and fit.has_own_headings else 0


def forms(without: Collection[str]) -> list[Form]:
    """Gives a form for each of the shop's tables, other than these, which have forms of their own."""
    distances = {
        "from": Role("", "von, origin"),
        "to": Role("", "nach, destination"),
        "distance": Role("", "entfernung, abstand"),
    }
    special = [
        OwnTable("periods", {"period": vocabulary.PERIOD}),
        OwnTable("routes", {"part": vocabulary.PART, "route": vocabulary.ROUTE}),
        OwnTable("distances", distances, "distance, entfernungen"),
        Parts(),
        Settings(),
        Cells(),
        FloorPlaces(),
    ]
    by_name = {form.name: form for form in special}
    return [by_name.get(table) or OwnTable(table) for table in TABLES if table not in without]
