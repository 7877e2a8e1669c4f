"""What `vcms import` tells of the files that it has read, as text or as JSON."""

import re
from collections.abc import Sequence
from typing import Any

from rich.console import Console

from vcms_api.cli.output import bullets, console, figure, grid, print_json, table
from vcms_api.cli.questions import plain_faults
from vcms_api.data.errors import Fault
from vcms_api.data.grid import Grid
from vcms_api.data.mappings import SheetReport
from vcms_api.data.reading import Notes
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.files.loading import Preview

# These keep the preview of one sheet or table within a screen.
_FIRST_ROWS = 5
_FIRST_VALUES = 3
_MOST_HEADINGS = 25


def print_as_json(found: Preview) -> None:
    """Prints the one object of --json."""
    print_json(
        {
            "totals": found.totals,
            "assumed": found.notes.assumed,
            "warnings": found.notes.warnings,
            "sheets": [_sheet_as_json(sheet) for sheet in found.notes.sheets],
            "faults": [str(fault) for fault in plain_faults(found)],
            "questions": [question.to_dict() for question in found.questions],
        }
    )


def print_failure_as_json(message: str) -> None:
    """Prints the object of --json for an import that failed before it could tell anything of its files."""
    print_as_json(Preview(None, Notes(), faults=(Fault(message),)))


def _sheet_as_json(sheet: SheetReport) -> dict[str, Any]:
    return sheet.mapping.to_dict() | {
        "header_row": sheet.header_row,
        "rows_read": sheet.rows_read,
        "skipped": dict(sheet.skipped),
        "encoding": sheet.encoding,
    }


def _singular(name: str) -> str:
    """Gives `order in progress` for `orders in progress`."""
    return re.sub(r"(?<!s)s\b(?<!this)", "", name, count=1)


def print_as_text(found: Preview, title: str, *, in_detail: bool) -> None:
    """Prints the totals and the notes. The warnings come last, where they are seen."""
    out = console()
    out.print(title, style="bold")
    totals = ([figure(total), _singular(name) if total == 1 else name] for name, total in found.totals.items())
    table(out, ["", ""], totals, text=0)
    if in_detail:
        for sheet in found.notes.sheets:
            _print_sheet(out, sheet)
        if found.shop:
            _print_tables(out, found.shop, found.tables)
    bullets(out, "Assumed", found.notes.assumed)
    bullets(out, "Warnings", found.notes.warnings, alarming=True)


def _print_sheet(out: Console, sheet: SheetReport) -> None:
    mapping = sheet.mapping
    roles = dict(sheet.uses) | {heading: role for role, heading in mapping.columns.items()}
    rows = []
    for at, heading in enumerate(mapping.headings):
        if heading:
            values = [row[at] for row in sheet.top[:_FIRST_VALUES] if at < len(row) and row[at]]
            rows.append((heading, roles.get(heading), ", ".join(values)))
    holds = sheet.tables.get(mapping.table, mapping.table).lower()
    title = f"{mapping.source}: {holds}, headings in row {sheet.header_row}"
    if sheet.encoding:
        title += f", encoding {sheet.encoding}"
    grid(out, Grid(title, ("Heading", "Role", "First values"), tuple(rows)), _MOST_HEADINGS)


def _print_tables(out: Console, shop: Shop, names: Sequence[str]) -> None:
    for name in names:
        rows = getattr(shop, name)
        top = rows[:_FIRST_ROWS]
        used = [at for at in range(len(TABLES[name].columns)) if any(row[at] is not None for row in top)]
        first = [tuple(f"{row[at]:.6g}" if isinstance(row[at], float) else row[at] for at in used) for row in top]
        title = f"{name}, as it will be: {len(top)} of {len(rows):,} rows"
        grid(out, Grid(title, tuple(TABLES[name].column_names[at] for at in used), tuple(first)))
