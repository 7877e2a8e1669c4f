"""The second stage: from the cells of a sheet to its tables, each with the rows that may hold its headings."""

from collections.abc import Callable
from dataclasses import dataclass

from vcms_plugins.formats.importer.tables.bands import with_part_column
from vcms_plugins.formats.importer.tables.headers import Header, likely_headers
from vcms_plugins.formats.importer.tables.nesting import unfolded
from vcms_plugins.formats.importer.tables.splitting import split
from vcms_plugins.formats.sheets.sheet import Sheet


@dataclass(frozen=True)
class SheetTable:
    """One table of a sheet. Most sheets hold just one."""

    sheet: Sheet
    """The table's own cells, under a name of their own."""
    headers: tuple[Header, ...]
    """The ways in which its top can be read. The forms choose among them."""
    is_of_one_part: bool = False
    """Whether it is the routing of the part that its sheet is named after."""


def find_tables(sheet: Sheet, is_known: Callable[[str], bool], header_row: int | None) -> list[SheetTable]:
    """Gives the tables of a sheet. `is_known` tells the headings that some form knows."""
    pieces = [sheet] if header_row else split(sheet, is_known)
    tables = []
    for piece in pieces:
        headers = likely_headers(piece, is_known, header_row)
        is_of_one_part = False
        for reshape in (with_part_column, unfolded):
            reshaped = reshape(headers[0]) if headers else None
            if reshaped:
                is_of_one_part = is_of_one_part or reshaped.rows[-1][1][0] == reshaped.names[0]
                piece, headers = reshaped, likely_headers(reshaped, is_known, header_row)
        tables.append(SheetTable(piece, tuple(headers), is_of_one_part))
    return tables
