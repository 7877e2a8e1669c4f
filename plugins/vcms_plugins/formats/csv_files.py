"""CSV files: a folder with one file a table, single tables, and logs of bookings."""

import re
from collections.abc import Sequence
from pathlib import Path

from pydantic import Field

from vcms_api import (
    SETTINGS,
    TABLES,
    Fault,
    Format,
    InputError,
    Notes,
    RawTable,
    Reading,
    Table,
    hookimpl,
    listing,
    plain_name,
    suggest,
)
from vcms_plugins.formats.columns import records_below
from vcms_plugins.formats.csv_folders import ENDINGS, csv_files, read_plans, write_result, write_shop
from vcms_plugins.formats.log import LogOptions, is_log, read_log, why_no_log
from vcms_plugins.formats.numbers import Mark
from vcms_plugins.formats.sheet import Sheet, read_sheet


class CsvOptions(LogOptions):
    decimal: Mark | None = Field(None, description="The decimal mark, where the numbers do not show it.")


def read(path: Path, options: CsvOptions) -> Reading:
    if not path.is_dir():
        return _read_file(path, options)
    files = [file for file in csv_files(path) if not file.name.startswith((".", "~$"))]
    reading = Reading(is_whole_shop=any(plain_name(file.stem) == "routings" for file in files))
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
    headings = listing(sheet.rows[sheet.find_header(len)][1], 20)
    advice = f"If it is a table, name it so, such as {(best or ['routings'])[0]}.csv. {why_no_log(sheet, options)}"
    raise InputError(Fault(f"the headings {headings} do not show what this file holds. {advice}", sheet.file))


@hookimpl
def vcms_formats() -> list[Format]:
    return [
        Format(
            name="csv",
            help="A folder of CSV files, one a table; a single table; or a log of bookings.",
            options=CsvOptions,
            endings=("", *ENDINGS),
            write_endings=("",),
            read=read,
            read_plans=read_plans,
            write_shop=write_shop,
            write_result=write_result,
        )
    ]
