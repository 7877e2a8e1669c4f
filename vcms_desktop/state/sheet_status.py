"""Tells how each file and sheet of an import stands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from vcms_api import Fault, Preview, SheetReport
from vcms_desktop.state.import_wording import counted
from vcms_desktop.state.names import title

SET_ASIDE = "none"
"""The table of a sheet that is not read."""


class Standing(Enum):
    READ = auto()
    QUESTION = auto()
    ERRORS = auto()
    UNREAD = auto()


@dataclass(frozen=True)
class SheetStatus:
    """One sheet, or one file that has no sheets."""

    source: str
    path: Path | None
    """The file or folder that it came from, where its name shows that."""
    standing: Standing
    text: str


def is_from(source: str, path: Path) -> bool:
    """Tells whether a sheet's name, or a fault's place, names this file or a file in this folder."""
    names = [path.name, *(entry.name for entry in path.glob("*"))]
    return any(re.search(rf"(^|[/\\]){re.escape(name)}($|[,/\\ ])", source) for name in names)


def statuses(paths: Sequence[Path], found: Preview, errors: Sequence[Fault]) -> list[SheetStatus]:
    """Gives the sheets in the order of their files, so that none changes its place while the planner works."""
    unlisted = sorted(found.notes.sheets, key=lambda sheet: sheet.mapping.source)
    sources = {sheet.mapping.source for sheet in unlisted}
    listed = []
    for path in paths:
        sheets = [sheet for sheet in unlisted if is_from(sheet.mapping.source, path)]
        unlisted = [sheet for sheet in unlisted if sheet not in sheets]
        listed += [_of_sheet(sheet, path, found, errors) for sheet in sheets]
        places = {fault.file for fault in errors if fault.file and fault.file not in sources}
        own_places = {place for place in places if is_from(place, path)}
        if own_places or not sheets:
            listed.append(_of_file(path, found, sum(fault.file in own_places for fault in errors)))
    return listed + [_of_sheet(sheet, None, found, errors) for sheet in unlisted]


def _of_sheet(sheet: SheetReport, path: Path | None, found: Preview, errors: Sequence[Fault]) -> SheetStatus:
    source = sheet.mapping.source
    table = sheet.mapping.table
    question_count = sum(question.source == source for question in found.questions)
    error_count = sum(fault.file == source for fault in errors)
    if question_count:
        return SheetStatus(source, path, Standing.QUESTION, f"Has {counted(question_count, 'question')}")
    if error_count:
        return SheetStatus(source, path, Standing.ERRORS, f"Has {counted(error_count, 'error')}")
    if table == SET_ASIDE:
        return SheetStatus(source, path, Standing.UNREAD, "Set aside")
    text = f"{title(table.replace('-', ' '))}, {counted(sheet.rows_read, 'row')}"
    skipped = sum(map(len, sheet.skipped.values()))
    if skipped:
        text += f", {skipped:,} skipped"
    return SheetStatus(source, path, Standing.READ, text)


def _of_file(path: Path, found: Preview, error_count: int) -> SheetStatus:
    if error_count:
        return SheetStatus(path.name, path, Standing.ERRORS, f"Has {counted(error_count, 'error')}")
    if any(is_from(question.source, path) for question in found.questions):
        return SheetStatus(path.name, path, Standing.QUESTION, "Has a question")
    if found.tables:
        return SheetStatus(path.name, path, Standing.READ, "Read as it is")
    return SheetStatus(path.name, path, Standing.UNREAD, "Not read yet")
