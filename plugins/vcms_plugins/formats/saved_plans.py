"""Reads a plan back from a folder of CSV files or a workbook, as written or as saved again from a spreadsheet."""

import json
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from vcms_api import PLAN_TABLES, Fault, InputError, Plan, Result, SavedPlans, natural_key, plain_name
from vcms_plugins.formats.sheets import read_sheets, table_files
from vcms_plugins.formats.sheets.numbers import plain_number, shown_mark
from vcms_plugins.formats.sheets.sheet import Sheet

SETTINGS_IN_FORCE = "settings_in_force"
_TELLING_TABLES = ("work", "schedule")
"""Every saved plan has one of these tables."""


def settings_rows(result: Result) -> list[tuple[str, Any]]:
    """Gives the settings in force as keys and values. A list or a mapping becomes JSON, to fit in one cell."""
    settings = {**result.settings, "model": result.model}
    return [(key, json.dumps(own) if isinstance(own, list | dict) else own) for key, own in settings.items()]


def is_plan(sheet: Sheet) -> bool:
    """Tells whether a sheet holds the cells of a plan, whichever columns plugins have added to them."""
    columns = {column.name for column in PLAN_TABLES["cells"].columns if not column.is_added}
    return any(columns.issubset(headings) for _, headings in sheet.rows[:1])


def read_plans(path: Path) -> SavedPlans:
    """Reads the plans of a folder or a workbook. A workbook with several numbers them in a column `plan`."""
    numbered = {file.parent for name in _TELLING_TABLES for file in path.glob(f"plan-*/{name}.csv")}
    folders = sorted(numbered, key=lambda own: natural_key(own.name))
    if folders:
        each = [read_plans(folder) for folder in folders]
        return SavedPlans(
            tuple(plan for own in each for plan in own.plans), model=each[0].model, settings=each[0].settings
        )
    files = table_files(path) if path.is_dir() else [path]
    sheets = {plain_name(sheet.names[0]): sheet for file in files for sheet in read_sheets(file, any_width=True)}
    if not any(name in sheets for name in _TELLING_TABLES):
        raise InputError(
            Fault(
                "holds no plan: it has no table work or schedule. Give a result's folder, or its workbook.", str(path)
            )
        )
    plans: dict[str, dict[str, list[dict[str, str]]]] = {}
    for name, table in PLAN_TABLES.items():
        for row in _rows(sheets.get(name), [column.name for column in table.columns if column.type != "text"]):
            plans.setdefault(row.get("plan", ""), {}).setdefault(name, []).append(row)
    settings = {row["key"]: row["value"] for row in _rows(sheets.get(SETTINGS_IN_FORCE), ["value"]) if row["key"]}
    return SavedPlans(
        tuple(Plan.from_dict(own, file=path.name) for own in plans.values()),
        model=settings.get("model"),
        settings=settings,
    )


def _rows(sheet: Sheet | None, numeric: Sequence[str]) -> Sequence[dict[str, str]]:
    """Gives a sheet's rows by column, with numbers as VCMS writes them, whatever has saved it since."""
    if sheet is None or not sheet.rows:
        return []
    names = [plain_name(heading) for heading in sheet.rows[0][1]]
    rows = [
        {name: cell for name, cell in zip_longest(names, cells, fillvalue="") if name} for _, cells in sheet.rows[1:]
    ]
    written = [
        (number, row, name)
        for (number, _), row in zip(sheet.rows[1:], rows, strict=True)
        for name in numeric
        if type(row.get(name)) is str
    ]
    mark = shown_mark({row[name] for _, row, name in written}) or ("comma" if sheet.separator == ";" else "point")
    for number, row, name in written:
        try:
            row[name] = plain_number(row[name], mark)
        except ValueError as error:
            raise InputError(Fault(str(error), sheet.file, number, name)) from None
    return rows
