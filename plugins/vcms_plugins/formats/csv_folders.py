"""Writes a shop or a plan as a folder of CSV files, and reads such a plan back."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from vcms_api import (
    PLAN_TABLES,
    TABLES,
    Fault,
    InputError,
    Plan,
    Result,
    SavedPlans,
    Shop,
    plain_name,
    replace_files,
)
from vcms_plugins.formats.columns import records_below
from vcms_plugins.formats.sheet import guard, read_sheet

ENDINGS = (".csv", ".tsv")
_SETTINGS = "settings_in_force.csv"


def csv_files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.suffix.lower() in ENDINGS and file.is_file())


def write_shop(shop: Shop, folder: Path) -> None:
    files = {}
    for table in TABLES.values():
        if rows := getattr(shop, table.name):
            used = [at for at, c in enumerate(table.columns) if any(row[at] is not None for row in rows)]
            header = [table.column_names[at] for at in used]
            files[folder / f"{table.name}.csv"] = _csv(header, ([row[at] for at in used] for row in rows))
    old = [file for file in csv_files(folder) if plain_name(file.stem) in TABLES] if folder.is_dir() else []
    replace_files(files)
    for file in old:
        if not any(file.samefile(new) for new in files):
            file.unlink()


def write_result(result: Result, shop: Shop, folder: Path) -> None:
    """The plan's tables. With several plans, each gets a folder of its own."""
    files = {}
    for number, plan in enumerate(result.plans, 1):
        own = folder / f"plan-{number}" if len(result.plans) > 1 else folder
        for table in PLAN_TABLES.values():
            files[own / f"{table.name}.csv"] = _csv(table.column_names, getattr(plan, table.name))
        files[own / "figures.csv"] = _csv(("figure", "value"), [*plan.objectives.items(), *plan.terms.items()])
        files[own / _SETTINGS] = _csv(("key", "value"), {**result.settings, "model": result.model}.items())
    replace_files(files)


def read_plans(folder: Path) -> SavedPlans:
    """One plan's folder, as written or as saved again from a spreadsheet."""
    if not folder.is_dir():
        raise InputError(Fault("is a single table. Give the folder that holds the plan.", str(folder)))
    tables = {}
    for name, table in PLAN_TABLES.items():
        if (folder / f"{name}.csv").exists():
            tables[name] = _rows(folder / f"{name}.csv", [c.name for c in table.columns if c.type != "text"])
    if "work" not in tables:
        raise InputError(Fault("holds no plan: it has no work.csv.", str(folder)))
    rows = _rows(folder / _SETTINGS, ["value"]) if (folder / _SETTINGS).exists() else []
    settings = {row["key"]: row.get("value") for row in rows if "key" in row}
    return SavedPlans((Plan.from_dict(tables, folder.name),), settings.get("model"), settings)


def _rows(file: Path, numeric: Sequence[str]) -> list[dict[str, str]]:
    sheet = read_sheet(file)
    if not sheet.rows:
        return []
    records = records_below(sheet, 0)
    records.respell([heading for heading in records.headings if heading in numeric], None)
    if records.faults:
        raise InputError(*records.faults)
    return records.rows


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([_cell(v) for v in row] for row in rows)])
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return guard(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
