"""One import, from its files to raw tables with an account of each sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import ValidationError

from vcms_api import (
    TABLES,
    Fault,
    InputError,
    Notes,
    RawTable,
    Reading,
    SheetMapping,
    Sources,
    folded,
    listing,
    plain_name,
    suggest,
)
from vcms_plugins.formats.excel import GUIDE
from vcms_plugins.formats.importer.accounts import NONE, account, passed_over
from vcms_plugins.formats.importer.bands import with_part_column
from vcms_plugins.formats.importer.boards import overlooked_boards
from vcms_plugins.formats.importer.forms import FORMS, Form
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.keeping import keep_columns
from vcms_plugins.formats.importer.layouts import Layout
from vcms_plugins.formats.importer.namesakes import unite_workers
from vcms_plugins.formats.importer.options import Choices, ImportOptions
from vcms_plugins.formats.importer.people import name_people
from vcms_plugins.formats.importer.periods import add_demand
from vcms_plugins.formats.importer.recognising import Unrecognised, find_mapping, named_table, recognise, unless_another
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.words import words
from vcms_plugins.formats.saved_plans import is_plan
from vcms_plugins.formats.sheets import TEXT_ENDINGS, WORKBOOK_ENDINGS, read_sheets, table_files
from vcms_plugins.formats.sheets.sheet import Sheet


@dataclass(frozen=True)
class _Found:
    layout: Layout
    options: Choices


def gather(sources: Sources) -> Reading:
    reading, harvest = _gather(sources, set())
    if boards := overlooked_boards(reading.notes.sheets, harvest):
        reading, _ = _gather(sources, boards)
    return reading


def _gather(sources: Sources, boards: set[str]) -> tuple[Reading, Harvest]:
    """`boards` are sheets that are known to be skills grids."""
    found: list[_Found] = []
    reading = sources.each(lambda path: _survey(path, sources, found, boards))
    harvest, read = Harvest(None if reading.is_whole_shop else sources.into), []
    for each in sorted(found, key=lambda each: list(FORMS).index(each.layout.form.name)):
        read.append((each, records := _records(each)))
        if each.layout.fits:
            _read(each.layout.form, records, harvest)
    add_demand(harvest)
    if not harvest.has("cells"):
        harvest.tables += harvest.side_cells
    for each, records in read:
        reading += account(each.layout, records)
    if not (reading.is_whole_shop and all(records.is_plain for _, records in read)):
        reading += unite_workers(harvest)
    reading += keep_columns(harvest)
    _add_vendors(harvest)
    return reading + Reading(tuple(harvest.tables), faults=tuple(_unused_choices(sources.options, found))), harvest


def _read(form: Form, records: Records, harvest: Harvest) -> None:
    if "worker" in records.columns:
        is_roster = form.name == "workers" and "period" not in records.columns
        name_people(records, "worker", is_roster=is_roster, is_about_people=form.name in ("workers", "skills"))
    form.read(records, harvest)


def _survey(path: Path, sources: Sources, found: list[_Found], boards: set[str]) -> Reading:
    """Adds the sheets of a file or folder that are to be read, and tells of the others."""
    options: Choices = sources.options
    sheets: list[Sheet] = []

    def collect(file: Path) -> Reading:
        sheets.extend(read_sheets(file, options.encoding))
        return Reading()

    files = (table_files(path) or table_files(path, WORKBOOK_ENDINGS)) if path.is_dir() else [path]
    if not files:
        raise InputError(Fault("holds no CSV file. A shop needs at least routings.csv.", str(path)))
    if path.is_dir():
        files += [
            file
            for file in table_files(path, WORKBOOK_ENDINGS)
            if plain_name(file.stem) in TABLES and file not in files
        ]
    reading = replace(sources, paths=tuple(files)).each(collect)
    if any(map(is_plan, sheets)):
        raise InputError(Fault("holds a plan, not a shop. vcms adopt makes its cells a shop's own.", str(path)))
    sheets = _chosen([sheet for sheet in sheets if sheet.names[0] != GUIDE], options.sheet, path)
    named = {table for sheet in sheets if sheet.rows and (table := _own_name(sheet))}
    before = len(found)
    doubts: list[Fault] = []
    for sheet in sheets:
        try:
            is_alone = len(sheets) == len(sources.paths) == 1
            beside = named if len(sheets) > 1 else set()
            reading += _take(sheet, sources, found, beside, is_alone=is_alone, is_board=sheet.file in boards)
        except Unrecognised as error:
            doubts += error.faults
            reading += passed_over(sheet, None)
        except InputError as error:
            reading += Reading(faults=error.faults)
    if len(found) == before and not reading.tables and not reading.faults:
        return reading + Reading(faults=tuple(doubts) or (Fault("holds no table.", path.name),))
    for doubt in doubts:
        near = suggest(Path(doubt.file or "").stem.rpartition(", ")[2], TABLES)
        advice = near if near.startswith("Did") else "If it belongs to the shop, import it alone to see why."
        reading += Reading(notes=Notes(warnings=(f"{doubt.file} holds no known table and was not read. {advice}",)))
    is_whole = "routings" in named and (path.is_dir() or (path.suffix.lower() not in TEXT_ENDINGS and len(named) > 1))
    return replace(reading, is_whole_shop=is_whole)


def _own_name(sheet: Sheet) -> str | None:
    return name if (name := plain_name(sheet.names[0])) in TABLES else None


def _chosen(sheets: list[Sheet], name: str | None, path: Path) -> list[Sheet]:
    if name is None or all(len(sheet.names) == 1 for sheet in sheets):
        return sheets
    if own := [sheet for sheet in sheets if folded(sheet.names[0]) == folded(name)]:
        return own
    raise InputError(Fault(f'has no sheet "{name}". {suggest(name, (sheet.names[0] for sheet in sheets))}', path.name))


def _take(
    sheet: Sheet, sources: Sources, found: list[_Found], named: set[str], *, is_alone: bool, is_board: bool
) -> Reading:
    if not sheet.rows:
        table = _own_name(sheet)
        return Reading((RawTable(table, sheet.file, []),) if table else ())
    if (mapping := find_mapping(sheet, sources.mappings)) is None:
        sheet = with_part_column(sheet, sources.options)
        mapping = find_mapping(sheet, sources.mappings)
    options = _options(sources.options, mapping)
    if mapping and mapping.table == NONE and not options.table:
        return passed_over(sheet, None)
    if sheet.is_hidden and not (mapping or options.sheet or named_table(sheet)):
        return passed_over(sheet, "is hidden")
    if is_board and not (mapping or options.table or named_table(sheet)):
        options = options.model_copy(update={"table": "skills-grid"})
    layout = recognise(sheet, options, mapping)
    if sources.options.table and not is_alone:
        layout = unless_another(layout, options, mapping)
    if layout.form.table in named and not (mapping or _own_name(sheet)):
        return passed_over(sheet, f"stands beside {layout.form.table} itself")
    found.append(_Found(layout, options))
    return Reading()


def _options(given: Choices, mapping: SheetMapping | None) -> Choices:
    try:
        return ImportOptions(**{**(mapping.options if mapping else {}), **given.model_dump(exclude_none=True)})
    except ValidationError as error:
        said = "; ".join(f"{fault['loc'][0]}: {fault['msg']}" for fault in error.errors())
        raise InputError(f"The mapping for {mapping and mapping.source} has a bad option. {said}.") from None


def _records(found: _Found) -> Records:
    layout, header = found.layout, found.layout.header
    records = Records(header.sheet, found.options, layout.headings, dict(layout.columns), list(layout.across))
    unread = [heading for heading in layout.headings if heading and heading not in layout.columns.values()]
    missing = list(dict.fromkeys(layout.missing))
    if layout.form.name == "routings" and not layout.columns.keys() & {"operation", "sequence"}:
        missing += ["operation"] * suggest("operation", [name for name in unread if len(words(name)) == 1]).startswith(
            "Did"
        )
    for role in missing:
        near = suggest(role, unread)
        advice = f"{near} " * near.startswith("Did") + f"Rename a heading, or use --set {role}_column=HEADING."
        records.fault(
            None, role, f"is missing. {advice} The headings are: {listing(filter(None, layout.headings), 12)}."
        )
    if not layout.fits and not missing:
        records.fault(None, None, f"has no columns that fit: {layout.form.help}.")
    for heading in layout.columns.values():
        if f"{heading} (2)" in layout.headings:
            records.faults.append(
                Fault("stands twice. Remove one of the two.", header.sheet.file, header.number, heading)
            )
    if layout.fits:
        records.fill(header.at, header.first_row)
    return records


def _add_vendors(harvest: Harvest) -> None:
    """They become outside machines, beside whatever is known of the others."""
    if not harvest.outside:
        return
    rows = [dict(row) for row in harvest.rows("machines")]
    rows = rows or [{"machine": name} for name in dict.fromkeys(row["machine"] for row in harvest.rows("routings"))]
    listed = {folded(row["machine"]): row for row in rows if not row.get("period")}
    added = [{"machine": name} for name in dict.fromkeys(harvest.outside) if folded(name) not in listed]
    for row in (*added, *(listed[folded(name)] for name in harvest.outside if folded(name) in listed)):
        row["kind"] = row.get("kind") or "outside"
    own = [raw for raw in harvest.tables if raw.name == "machines"]
    harvest.tables = [raw for raw in harvest.tables if raw.name != "machines"]
    file, numbers = (own[0].file, own[0].row_numbers) if len(own) == 1 else ("machines", ())
    harvest.tables += [RawTable("machines", file, rows, row_numbers=numbers), RawTable("machines", "vendors", added)]


def _unused_choices(options: Choices, found: list[_Found]) -> Iterator[Fault]:
    if found and options.table and all(each.layout.form.table != FORMS[options.table].table for each in found):
        yield Fault(f"Each sheet reads better as something other than {options.table}. Import that sheet alone.")
    headings = [heading for each in found for heading in each.layout.headings if heading]
    for role, name in options.columns().items() if found else ():
        if name and folded(name) not in map(folded, headings):
            yield Fault(f'There is no column "{name}". {suggest(name, headings)}')
        elif name and not any(folded(each.layout.columns.get(role, "")) == folded(name) for each in found):
            yield Fault(f'The sheet with the column "{name}" has no {role}. Say what it holds with --set table=NAME.')
