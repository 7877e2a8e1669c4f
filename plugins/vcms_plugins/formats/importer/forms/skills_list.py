"""A list of who can run what: a row for each worker and machine, or for each worker with a list of machines."""

import re

from vcms_api import folded
from vcms_plugins.formats.importer.forms.own_tables import OwnTable
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, describes, likeliest
from vcms_plugins.formats.importer.language.lists import is_bracketed, items_in_brackets
from vcms_plugins.formats.importer.language.units import measure_in
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.rows.findings import Findings, entries
from vcms_plugins.formats.importer.rows.levels import is_level, read_levels
from vcms_plugins.formats.importer.rows.people import is_personal, name_people
from vcms_plugins.formats.importer.rows.placing import note_placing
from vcms_plugins.formats.importer.rows.records import Records

SHEET_NAMES = (
    "skill, qualification, training, competence, competency, qualifikation, qualifikationen, qualifikationsmatrix, "
    "qualimatrix, polyvalence, polivalencia, habilidade"
)
_LEVEL = Role(
    "", "skill level, skill, proficiency, qualification, qualifikation, stufe, niveau, certified, qualified, trained"
)
_KIND_OF_WORK = Role("", f"skill, skills, qualification, competence, {vocabulary.OPERATION.names}")


class SkillsList(OwnTable):
    """The shop's table of skills, under whichever headings."""

    sheet_names = SHEET_NAMES
    options = ("skilled_from",)

    def __init__(self) -> None:
        super().__init__("skills", {"worker": vocabulary.PERSON, "machine": vocabulary.MACHINES, "level": _LEVEL})

    def weigh(self, fit: Fit) -> None:
        if "level" in fit and fit.heading("level") != "level" and fit["level"].share(is_level) < 0.5:
            fit.take("level")
        if fit.is_open("worker"):
            _find_people(fit)
        if "worker" not in fit or not fit.is_open("machine"):
            return
        known = [own for own in fit.free if own.length > 1.5 and own.share_among(fit.known["machine"]) > 0.5]
        is_about_people = fit.heading("worker").casefold() != "name" or fit.is_named
        named = likeliest((own.heading for own in fit.free if own.values and not own.is_numeric), _KIND_OF_WORK)
        described = [own.heading for own in fit.free if describes(own.heading, vocabulary.MACHINE)]
        if known and is_about_people:
            fit.give("machine", known[0].heading, Evidence.SIMILAR_HEADING)
        elif is_about_people and (described or named):
            fit.give("machine", described[0] if described else named or "", Evidence.SIMILAR_HEADING)

    def score(self, fit: Fit) -> float:
        if self.missing(fit):
            return min(1.0, super().score(fit))
        # `Name` beside a machine is that machine's description, unless the sheet is about people.
        is_one_each = fit["machine"].is_unique and fit["worker"].is_unique and "level" not in fit
        if fit.heading("worker").casefold() == "name" and is_one_each and not fit.is_named:
            return min(2.0, super().score(fit))
        has_work = any(likeliest(fit.free_headings, role) for role in (vocabulary.JOB, vocabulary.PART))
        if has_work and not fit.is_named:
            return 0
        is_a_roster = any(measure_in(heading).unit for heading in fit.free_headings)
        return (
            super().score(fit) + 2 * sum(map(is_personal, fit.free_headings)) + (0 if is_a_roster or is_one_each else 2)
        )

    def read(self, records: Records) -> Findings:
        name_people(records, is_about_people=True)
        self.skip_totals(records)
        records.fill_down("worker")
        split_machine_lists(records)
        if not records.is_own_layout:
            records.skip("no machine", lambda row: not row["machine"])
        records.check_names(["worker", "machine"])
        findings = skills_found(records)
        note_placing(findings, "worker", records.rows)
        return findings


def _find_people(fit: Fit) -> None:
    """Beside the known machines, a column of names that are no parts, each with a space in it, holds people."""
    machines = [
        own for own in fit.profiles.values() if own.length > 1.5 and own.share_among(fit.known["machine"]) > 0.7
    ]
    people = [
        own
        for own in fit.unexplained
        if own.is_wording and own not in machines and not own.share_among(fit.known["part"])
        if own.share(re.compile(r"[^\W\d]+[.,]? [^\W\d]+\.?").fullmatch) > 0.7
    ]
    if machines and people and not machines[0].is_unique and len(fit.profiles) <= 4:
        fit.guess("worker", people, is_sure=True)


def split_machine_lists(records: Records) -> None:
    """Gives each machine of `Saw, Lathe` a row of its own, unless that is one machine's name."""
    known = records.fit.known["machine"]
    rows = []
    for row in records.rows:
        names = re.split(r"\s*[,;/|\n]\s*", row["machine"])
        if is_bracketed(row["machine"]):
            rows += [row.with_values(machine=name) for name in items_in_brackets(row["machine"]) or [""]]
        elif folded(row["machine"]) not in known and not known.isdisjoint(map(folded, names)):
            rows += [row.with_values(machine=name) for name in names]
        else:
            rows.append(row)
    records.rows = rows


def skills_found(records: Records) -> Findings:
    """Gives the findings of rows that each hold a worker, a machine and perhaps a level."""
    read_levels(records)
    if not records.is_own_layout:
        records.totals["skilled pairs"] = sum(row["level"] != "trainable" for row in records.rows)
    return Findings(records, tables={"skills": entries(records.rows)})
