"""CSV files: a folder with one file a table, single tables, and logs of bookings."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import Field

from vcms_api import (
    PLAN_TABLES,
    SETTINGS,
    TABLES,
    Fault,
    Format,
    InputError,
    Notes,
    RawTable,
    Reading,
    Result,
    Shop,
    Table,
    hookimpl,
    plain_name,
    suggest,
)
from vcms_plugins.formats.columns import records_below
from vcms_plugins.formats.log import LogOptions, is_log, read_log, why_no_log
from vcms_plugins.formats.numbers import Mark
from vcms_plugins.formats.sheet import Sheet, guard, read_sheet
from vcms_plugins.formats.writing import replace_files

_ENDINGS = (".csv", ".tsv")


class CsvOptions(LogOptions):
    decimal: Mark | None = Field(None, description="The decimal mark, where the numbers do not show it.")


def read(path: Path, options: CsvOptions) -> Reading:
    if not path.is_dir():
        return _read_file(path, options)
    reading = Reading()
    files = [file for file in _csv_files(path) if not file.name.startswith((".", "~$"))]
    has_tables = any(plain_name(file.stem) in TABLES for file in files)
    for file in files:
        if has_tables and plain_name(file.stem) not in TABLES:
            warning = f"{file.name} is named after no table and was not read. {suggest(file.stem, TABLES)}"
            reading += Reading(notes=Notes(warnings=(warning,)))
            continue
        try:
            reading += _read_file(file, options)
        except InputError as error:
            reading += Reading(faults=error.faults)
    if not files:
        raise InputError(Fault("holds no CSV file. A shop needs at least routings.csv.", str(path)))
    return reading


def _csv_files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.suffix.lower() in _ENDINGS and file.is_file())


def _read_file(path: Path, options: CsvOptions) -> Reading:
    sheet, table = read_sheet(path), TABLES.get(plain_name(path.stem))
    if not sheet.rows:
        if table:
            return Reading((RawTable(table.name, sheet.file, []),))
        raise InputError(Fault("is empty.", sheet.file))
    if table is None and is_log(sheet, options):
        return read_log(sheet, options, options.decimal)
    table = table or _table_of(sheet, path.stem, options)
    records = records_below(sheet, sheet.find_header(lambda cells: _known(table, cells)))
    named = {plain_name(heading): heading for heading in records.headings}
    if table.name == "settings" and {"key", "value"} <= named.keys():
        numeric = [name for name, column in SETTINGS.items() if column.type != "text"]
        records.respell([named["value"]], options.decimal, lambda row: plain_name(row[named["key"]]) in numeric)
    else:
        records.respell([named[c.name] for c in table.columns if c.type != "text" and c.name in named], options.decimal)
    if not records.rows and not any(name in named for name in table.column_names):
        raise InputError(Fault(f"has no header. Its first row must name the columns of {table.name}.", sheet.file))
    raw = RawTable(table.name, sheet.file, records.rows, records.numbers)
    return Reading((raw,), Notes({"rows read": len(records.rows)}), tuple(records.faults))


def _known(table: Table, cells: Sequence[str]) -> int:
    return len({plain_name(cell) for cell in cells}.intersection(table.column_names))


def _table_of(sheet: Sheet, stem: str, options: LogOptions) -> Table:
    """The table of a file that is not named after one: by a word in its name, else by its headings."""
    fits: dict[str, tuple[bool, int]] = {}
    for table in TABLES.values():
        cells = sheet.rows[sheet.find_header(lambda cells, table=table: _known(table, cells))][1]  # type: ignore[misc]
        if {c.name for c in table.columns if c.required} <= {plain_name(cell) for cell in cells}:
            in_name = table.name.rstrip("s") in (word.rstrip("s") for word in re.findall("[a-z]+", stem.lower()))
            if in_name or 2 * _known(table, cells) > sum(map(bool, cells)):
                fits[table.name] = (in_name, _known(table, cells))
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if len(best) == 1:
        return TABLES[best[0]]
    advice = f"Name it after its table ({', '.join(best or TABLES)}). {why_no_log(sheet, options)}"
    raise InputError(Fault(f"it is not clear what this file holds. {advice}", sheet.file))


def write_shop(shop: Shop, folder: Path) -> None:
    files = {}
    for table in TABLES.values():
        if rows := getattr(shop, table.name):
            used = [at for at, c in enumerate(table.columns) if any(row[at] is not None for row in rows)]
            header = [table.column_names[at] for at in used]
            files[folder / f"{table.name}.csv"] = _csv(header, ([row[at] for at in used] for row in rows))
    old = [file for file in _csv_files(folder) if plain_name(file.stem) in TABLES] if folder.is_dir() else []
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
    replace_files(files)


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *([_cell(v) for v in row] for row in rows)])
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return guard(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value


@hookimpl
def vcms_formats() -> list[Format]:
    return [
        Format(
            name="csv",
            help="A folder of CSV files, one a table; a single table; or a log of bookings.",
            options=CsvOptions,
            endings=("", *_ENDINGS),
            write_endings=("",),
            read=read,
            write_shop=write_shop,
            write_result=write_result,
        )
    ]
