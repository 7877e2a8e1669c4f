"""A skills board: a grid of workers and machines."""

import re
from collections.abc import Iterable

from vcms_api import folded
from vcms_plugins.formats.importer.forms.skills_list import SHEET_NAMES, skills_found
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows import marks
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.levels import is_level
from vcms_plugins.formats.importer.rows.people import is_personal, name_people
from vcms_plugins.formats.importer.rows.placing import note_placing
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.importer.tables.headers import CORNER
from vcms_plugins.formats.sheets.numbers import NOTHING, is_number

_LEGEND = re.compile(r"(?i)(legende?|key)\s*([:=(-].*|to .*)?")


class SkillsBoard(Form):
    """Workers along one edge, machines along the other, and levels or ticks between them."""

    name, table = "skills-grid", "skills"
    help = "A grid of workers and machines"
    roles = {"name": Role("the names down the side")}  # noqa: RUF012
    needs = (("name",),)
    sheet_names = SHEET_NAMES
    options = ("skilled_from",)
    across = "a machine or a worker of the grid"

    def weigh(self, fit: Fit) -> None:
        if "name" not in fit.fixed:
            fit.take("name")
        marks.find_grid(fit, is_level)
        machines = [own for heading, own in fit.profiles.items() if folded(heading) in fit.known["machine"]]
        if not fit.across and len(machines) > 1 and len({mark for own in machines for mark in own.counts}) == 2:
            fit.across = [own.heading for own in machines]  # yes and no, in words that we do not know

    def score(self, fit: Fit) -> float:
        if not fit.across:
            return 0
        corner = marks.corner_kinds(fit.heading("name"))
        values = {value for heading in fit.across for value in fit.profiles[heading].counts}
        is_blank = fit.heading("name") == CORNER or corner == ["machine"]
        has_letters = any(
            is_level(value) and not (marks.is_tick(value) or marks.is_blank(value) or is_number(value))
            for value in values
        )
        has_people = "worker" in corner or any(map(is_personal, fit.free_headings))
        names_parts = fit["name"].share_among(fit.known["part"]) > 0 or not fit.known["part"].isdisjoint(
            map(folded, fit.across)
        )
        down, along = marks.machines_known(fit)
        has_machines = (along > 1 and 2 * along > len(fit.across) and not down) or (
            down > 1 and 2 * down > len(fit["name"].counts) and not along
        )
        if "part" in corner:
            return 0
        if has_machines and not names_parts and fit.known["part"]:
            return super().score(fit) + 4
        is_mostly_grid = len(fit.across) >= len(fit.unexplained) and not (fit.known["machine"] and not down + along)
        if fit.is_named or (is_mostly_grid and (has_people or (is_blank and has_letters))):
            return super().score(fit) + 1 + 2 * sum(map(is_personal, fit.free_headings))
        return 0

    def read(self, records: Records) -> Findings:
        _skip_legend(records)
        is_turned = marks.settle_turn(records, "worker")
        if not is_turned:
            name_people(records, "name", is_roster=True, is_about_people=True)
        found = list(marks.read_marks(records))
        if not is_turned:
            _check_namesakes(records, {mark.row.number: mark.row for mark in found}.values())
        texts = {mark.text.casefold() for mark in found}
        are_unknown_words = len(texts) == 2 and not any(map(is_level, texts))
        rows = []
        for row, heading, text in found:
            worker, machine = (heading, row["name"]) if is_turned else (row["name"], heading)
            if text in NOTHING:
                continue
            if is_level(text) or are_unknown_words:
                rows.append(Row(row.number, row.cells, {"worker": worker, "machine": machine, "level": text}.items()))
            else:
                records.fault(row, heading, f'"{text}" is no level. Use 0 to 4, I, L, U, O, or X.')
        people = [] if is_turned else [row.with_values(worker=row["name"]) for row in records.rows]
        records.rows = rows
        findings = skills_found(records)
        if people:
            note_placing(findings, "worker", people)
        return findings


def _skip_legend(records: Records) -> None:
    """A legend has a title of its own, or rows such as `3, works alone`. A worker who is called Key has levels."""
    side = records.fit["name"].place

    def is_title(row: Row) -> bool:
        has_levels = sum(is_level(records.cell(row, heading)) for heading in records.across) > 1
        return any(map(_LEGEND.fullmatch, row.cells[: side + 1])) and not has_levels

    def explains_a_level(row: Row) -> bool:
        filled = list(filter(None, row.cells))
        return len(filled) == 2 and is_level(filled[0]) and not is_level(filled[1]) and not is_number(filled[1])

    title = next((row.number for row in records.rows if is_title(row)), None)
    records.skip("the legend", lambda row: (title is not None and row.number >= title) or explains_a_level(row))


def _check_namesakes(records: Records, rows: Iterable[Row]) -> None:
    first: dict[str, Row] = {}
    for row in rows:
        other = first.setdefault(folded(row["name"]), row)
        if row["name"] and other is not row:
            advice = "If they are two people, add a column with first names or personnel numbers. Else join the rows."
            records.fault(row, "name", f'"{row["name"]}" stands in row {other.number} too. {advice}')
