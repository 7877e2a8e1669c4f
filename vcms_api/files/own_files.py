"""Tells the files that VCMS wrote from the user's own. It goes by their content, so it knows those of any release."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from vcms_api.data.mappings import SheetReport
from vcms_api.data.parsing import plain_name
from vcms_api.data.plan import PLAN_TABLES
from vcms_api.data.shop import Shop
from vcms_api.data.tables import TABLES
from vcms_api.reporting.report import Report

_BEGINNING = 4096
"""So many bytes of a file hold its headings, its title or its objective's name."""
_SETTINGS_FILE = "settings_in_force.csv"


def _plan_headings() -> dict[str, tuple[str, ...]]:
    """Gives the files of a plan, each with its first headings. Columns that were added later may follow these."""
    headings: dict[str, tuple[str, ...]] = {"figures.csv": ("figure", "value"), _SETTINGS_FILE: ("key", "value")}
    for name, table in PLAN_TABLES.items():
        headings[f"{name}.csv"] = PLAN_TABLES.core.get(name, table).column_names
    headings["supply.csv"] = tuple(name for name in headings["supply.csv"] if name != "operation")
    return headings


def _has_plan_headings(file: Path, name: str) -> bool:
    """A column that no plugin declares may be the user's own, so the file then counts as the user's."""
    headings, expected = headings_of(file), _plan_headings()[name]
    table = PLAN_TABLES.get(name.removesuffix(".csv"))
    declared = table.column_names if table else expected
    return headings[: len(expected)] == expected and set(headings) <= set(declared)


def _beginning(file: Path) -> str:
    with file.open("rb") as stream:
        return stream.read(_BEGINNING).decode("utf-8-sig", "replace")


def headings_of(file: Path) -> tuple[str, ...]:
    """Gives the headings of a CSV file that VCMS wrote, even if a spreadsheet has saved it again."""
    first_line = re.split(r"[\r\n]", _beginning(file))[0]
    return tuple(heading.strip('"') for heading in re.split(r"[,;\t]", first_line))


def _is_cells(file: Path) -> bool:
    return _has_plan_headings(file, "cells.csv")


def _is_result(file: Path) -> bool:
    try:
        content = json.loads(file.read_bytes())
    except (ValueError, RecursionError):
        return False
    return isinstance(content, dict) and {"model", "solver", "status", "plans"} <= content.keys()


def _is_report_page(file: Path) -> bool:
    return "<title>Virtual cells: " in _beginning(file)


def _is_report_workbook(file: Path) -> bool:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(file) as workbook:
            top = workbook.get_sheet_by_name("Summary", load_merged_cells=False).to_python(nrows=1)
    except CalamineError:
        return False
    return bool(top) and top[0][:1] == ["Virtual cells"]


def _is_printed(file: Path) -> bool:
    """A PDF names its creator in UTF-16."""
    return re.search(r"/Creator \(\W*VCMS\)", _beginning(file).replace("\0", "")) is not None


def _is_formulation(file: Path) -> bool:
    return "vcms_goal" in _beginning(file)


_IS_OUTPUT_OF: dict[str, Callable[[Path], bool]] = {
    "cells": _is_cells,
    "json": _is_result,
    "html": _is_report_page,
    "xlsx": _is_report_workbook,
    "pdf": _is_printed,
    "lp": _is_formulation,
}


def is_earlier_output(file: Path, format_name: str) -> bool | None:
    """Says whether the file is a result or a formulation in this format. For a plugin's format, that is not known."""
    if format_name not in _IS_OUTPUT_OF:
        return None
    return file.stat().st_size == 0 or _IS_OUTPUT_OF[format_name](file)


def files_of_result(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Gives each file that a result in this folder could replace or remove, and whether an earlier result left it."""
    numbered = sorted(each for each in folder.glob("plan-*") if re.fullmatch(r"plan-\d+", each.name))
    holds_result = False
    for plan_folder in (folder, *numbered):
        is_separate_result = plan_folder != folder and (plan_folder / "report").is_dir()
        holds_plan = (plan_folder / _SETTINGS_FILE).is_file() and not is_separate_result
        holds_result = holds_result or holds_plan
        for file in _existing(plan_folder, list(_plan_headings())):
            yield file, holds_plan and file.is_file() and _has_plan_headings(file, file.name)
    for file in _existing(folder / "report", [f"{name}.csv" for name in Report.FILES]):
        yield file, holds_result


def _existing(folder: Path, names: Sequence[str]) -> list[Path]:
    return [folder / name for name in names if (folder / name).exists()]


def has_other_headings(sheet: SheetReport) -> bool:
    """Tells whether a sheet has a column that was not read as one of its table's. Not each of those has a role."""
    mapping = sheet.mapping
    own_columns = TABLES[mapping.table].column_names if mapping.table in TABLES else ()
    return bool(set(mapping.headings) - {"", *mapping.columns, *set(sheet.uses).intersection(own_columns)})


def users_part(shop: Shop, path: Path) -> str | None:
    """Names a part of the shop's file or folder that is of the user's own making, which saving there would spoil."""
    for sheet in shop.notes.sheets:
        mapping = sheet.mapping
        if mapping.table not in TABLES or has_other_headings(sheet):
            return mapping.source
    if path.suffix.lower() == ".json" and path.is_file():
        for key in json.loads(path.read_bytes()):
            if plain_name(key) not in TABLES:
                return f"{path.name}, {key}"
    return None
