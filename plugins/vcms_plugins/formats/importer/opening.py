"""From the paths of an import to its tables, each with its mapping and its options."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pydantic import ValidationError

from vcms_api import TABLES, Fault, InputError, RawTable, Reading, SheetMapping, Sources, folded, plain_name, suggest
from vcms_plugins.formats.excel.names import GUIDE
from vcms_plugins.formats.importer.language.periods import is_period
from vcms_plugins.formats.importer.options import Choices, import_options
from vcms_plugins.formats.importer.roles.catalogue import Catalogue
from vcms_plugins.formats.importer.roles.recognising import Recogniser
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.tables import SheetTable, find_tables
from vcms_plugins.formats.importer.tables.headers import is_made_up
from vcms_plugins.formats.importer.tables.saved_orders import rename_exports
from vcms_plugins.formats.saved_plans import is_plan
from vcms_plugins.formats.sheets import TEXT_ENDINGS, WORKBOOK_ENDINGS, read_sheets, table_files
from vcms_plugins.formats.sheets.sheet import Sheet

_PLAIN_ENDINGS = re.compile(r"(?i)\.(csv|tsv|tab|txt|xlsx|xlsm|xls|ods)\b|, (sheet|tabelle|hoja|feuil|planilha) ?1$")


@dataclass
class OpenTable:
    """A table that is ready to be recognised."""

    recogniser: Recogniser
    beside: frozenset[str]
    """The shop's own tables that stand in the same folder or workbook."""
    prefix: str = ""
    """What the ids of its questions begin with."""


@dataclass
class Opened:
    """The tables of an import, and what is settled before they are read: faults of files, and empty tables."""

    forms: Mapping[str, Form]
    """The forms that can read the tables, by name."""
    tables: list[OpenTable] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)


def open_tables(sources: Sources, forms: Sequence[Form]) -> Opened:
    """Reads the cells of every file, and finds their tables."""
    catalogue = Catalogue(forms)
    opened = Opened({form.name: form for form in forms})
    opened.reading = sources.each(lambda path: _open(path, sources, catalogue, opened.tables))
    _give_prefixes(opened.tables)
    return opened


def _open(path: Path, sources: Sources, catalogue: Catalogue, found: list[OpenTable]) -> Reading:
    sheets: list[Sheet] = []

    def collect(file: Path) -> Reading:
        sheets.extend(read_sheets(file, sources.options.encoding))
        return Reading()

    reading = replace(sources, paths=tuple(_files(path))).each(collect)
    if any(map(is_plan, sheets)):
        raise InputError(Fault("holds a plan, not a shop. vcms adopt makes its cells a shop's own.", str(path)))
    sheets = _chosen([sheet for sheet in sheets if sheet.names[0] != GUIDE], sources.options.sheet, path)
    sheets = rename_exports(sheets)
    own_tables = frozenset(plain_name(sheet.names[0]) for sheet in sheets if sheet.rows) & TABLES.keys()
    present = {own.name for own in sources.paths} | {sheet.file.partition(", ")[0] for sheet in sheets}
    counts = Counter(sheet.names[1] for sheet in sheets if sheet.rows and len(sheet.names) > 1)
    books = {name for name, count in counts.items() if count > 1}
    for sheet in sheets:
        if not sheet.rows and plain_name(sheet.names[0]) in TABLES:
            reading += Reading((RawTable(plain_name(sheet.names[0]), sheet.file, []),))
        for table in _tables(sheet, sources, catalogue) if sheet.rows else ():
            # A mapping whose own sheet is here belongs to that one first.
            mappings = sorted(sources.mappings, key=lambda own: own.source.partition(", ")[0] in present)
            mapping = _mapping_for(table, mappings, catalogue)
            recogniser = Recogniser(
                table, catalogue, _options(sources.options, mapping), mapping, has_siblings=sheet.names[-1] in books
            )
            found.append(OpenTable(recogniser, frozenset(own_tables if len(sheets) > 1 else ())))
    if not any(sheet.rows for sheet in sheets) and not reading.tables and not reading.faults:
        raise InputError(Fault("holds no table.", path.name))
    is_a_book_of_tables = path.suffix.lower() not in TEXT_ENDINGS and len(own_tables) > 1
    return replace(reading, is_whole_shop="routings" in own_tables and (path.is_dir() or is_a_book_of_tables))


def _files(path: Path) -> list[Path]:
    """A folder that holds a shop as VCMS saves it may hold its reports too, so only its tables count there."""
    if not path.is_dir():
        return [path]
    texts, books = table_files(path), table_files(path, WORKBOOK_ENDINGS)
    if any(plain_name(file.stem) == "routings" for file in texts):
        books = [file for file in books if plain_name(file.stem) in TABLES]
    if not texts and not books:
        raise InputError(Fault("holds no CSV file. A shop needs at least routings.csv.", str(path)))
    return [*texts, *books]


def _chosen(sheets: list[Sheet], name: str | None, path: Path) -> list[Sheet]:
    if name is None or all(len(sheet.names) == 1 for sheet in sheets):
        return sheets
    own = [sheet for sheet in sheets if folded(sheet.names[0]) == folded(name)]
    if not own:
        advice = suggest(name, (sheet.names[0] for sheet in sheets))
        raise InputError(Fault(f'has no sheet "{name}". {advice}', path.name))
    return own


def _tables(sheet: Sheet, sources: Sources, catalogue: Catalogue) -> list[SheetTable]:
    saved = [mapping for mapping in sources.mappings if mapping.source == sheet.file]
    header_row = _options(sources.options, saved[0] if saved else None).header_row
    tables = find_tables(sheet, catalogue.is_known, header_row)
    if not tables[0].headers:
        raise InputError(Fault(f"has nothing in row {header_row}. Name the row of the headings.", sheet.file))
    return tables


def _mapping_for(table: SheetTable, mappings: Sequence[SheetMapping], catalogue: Catalogue) -> SheetMapping | None:
    """Gives one for this source whose columns it still has, else one for the same headings, whatever their figures."""

    def shape(headings: Sequence[str]) -> set[str]:
        named = (heading for heading in headings if heading and not is_made_up(heading))
        return {folded(heading) for heading in named if not re.search(r"\d\d|\d$|^\d", heading)}

    present = [{"", *map(folded, header.headings)} for header in table.headers]
    usable = [own for own in mappings if any({*map(folded, own.columns.values())} <= each for each in present)]
    for mapping in usable:
        if mapping.source == table.sheet.file:
            return mapping
    shapes = [shape(header.headings) for header in table.headers]
    own_name = next((name for name in map(plain_name, table.sheet.names) if name in TABLES), None)
    table_of = {form.name: form.table for form in catalogue.forms}
    for mapping in usable:
        are_forecasts = all(sum(map(is_period, own)) > 1 for own in (mapping.headings, table.headers[0].headings))
        is_telling = len(shape(mapping.headings)) > 1 or are_forecasts
        is_alike = is_telling and shape(mapping.headings) in shapes
        # A sheet that was left out in favour of its twin must not take next month's file with it.
        if is_alike and own_name in (None, table_of.get(mapping.table)) and not _has_twin_in_use(mapping, usable):
            return mapping
    return None


def _has_twin_in_use(mapping: SheetMapping, mappings: Sequence[SheetMapping]) -> bool:
    return mapping.table == "none" and any(own.table != "none" and own.headings == mapping.headings for own in mappings)


def _options(given: Choices, mapping: SheetMapping | None) -> Choices:
    if mapping is None:
        return given
    try:
        return import_options()(**{**mapping.options, **given.model_dump(exclude_none=True)})
    except ValidationError as error:
        said = "; ".join(f"{fault['loc'][0]}: {fault['msg']}" for fault in error.errors())
        raise InputError(f"The mapping for {mapping.source} has a bad option. {said}.") from None


def _give_prefixes(tables: Sequence[OpenTable]) -> None:
    """A prefix is the sheet's name in a form that needs no quotes. A number tells two alike apart.

    The sheets of a workbook that has one for each part share its name, so that each question is asked once for all.
    """
    taken: Counter[str] = Counter()
    for table in tables:
        own = table.recogniser.table
        source = _PLAIN_ENDINGS.sub("", f"{own.sheet.names[-1]} parts" if own.is_of_one_part else own.sheet.file)
        prefix = "-".join(dict.fromkeys(re.findall(r"[^\W_]+", source.casefold()))) or "sheet"
        taken[prefix] += 1
        table.prefix = prefix if taken[prefix] == 1 or own.is_of_one_part else f"{prefix}-{taken[prefix]}"
