"""What a sheet about machines or people says beside its own matter: their shift and their department."""

from collections.abc import Iterable

from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import likeliest
from vcms_plugins.formats.importer.language.weeks import calendar_of_shift
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.records import Row
from vcms_plugins.formats.sheets.numbers import NOTHING


def note_placing(findings: Findings, kind: str, rows: Iterable[Row]) -> None:
    """Notes the calendar and the department of the machine or worker in each row."""
    records = findings.records
    calendar = likeliest(records.unread, vocabulary.CALENDAR)
    shift = likeliest(records.unread, vocabulary.SHIFT) if kind == "worker" and not calendar else None
    department = None if findings.side_cells else likeliest(records.unread, vocabulary.DEPARTMENT)
    uses = {calendar: "the calendar", shift: "the worker's shift", department: "today's cell"}
    records.uses |= {heading: use for heading, use in uses.items() if heading}
    for row in rows:
        for heading, column in ((calendar, "calendar"), (shift, "calendar"), (department, "department")):
            cell = records.cell(row, heading) if heading else ""
            if cell and cell not in NOTHING:
                findings.note(kind, row[kind], column, calendar_of_shift(cell) if heading == shift else cell)
