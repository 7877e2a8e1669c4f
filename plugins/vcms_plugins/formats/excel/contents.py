"""The worksheet that lists the others, each with a link."""

from collections.abc import Mapping
from typing import Any

from vcms_plugins.formats.excel.book import HEADER, Book

CONTENTS = "Contents"
_FIRST_ROW = 3


def write_contents(book: Book, sheet: Any, plant: str, descriptions: Mapping[str, str]) -> None:
    """Lists all other worksheets in their order. `descriptions` says what each holds, by its name."""
    sheet.set_column(0, 0, 30)
    sheet.set_column(1, 1, 80)
    book.write(sheet, 0, 0, f"{CONTENTS}: {plant}" if plant else CONTENTS, book.style(bold=True, font_size=16))
    book.write_rows(sheet, _FIRST_ROW - 1, [("Sheet", "What it holds")], book.style(**HEADER))
    link = book.style(font_color="#1F5FA8", underline=1)
    others = (own.name for own in book.workbook.worksheets() if own is not sheet)
    for row, name in enumerate(others, _FIRST_ROW):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", link, name)
        book.write(sheet, row, 1, descriptions.get(name))
