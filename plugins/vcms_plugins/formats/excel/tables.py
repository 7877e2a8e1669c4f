"""A shop as a workbook, one sheet a table. A template is the same without rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vcms_api import SETTINGS, TABLES, Column, Model, Shop, Table
from vcms_plugins.formats.excel.book import HEADER, Book, new_book
from vcms_plugins.formats.excel.names import GUIDE

_ROWS_TO_CHECK = 100_000
"""So many rows of a column with choices get a drop-down list."""
_ROWS_TO_MEASURE = 500
"""So many rows decide how wide a column is."""
_NARROWEST, _WIDEST = 11, 40
"""The limits of a column's width, in characters."""
_ADVICE = (
    "Each sheet is one table, with its headings in the first row. Leave empty what you do not know.",
    "Times are in hours. Columns for names are formatted as text, so that 007 stays 007.",
    "Then: vcms solve {}",
)


def write_shop(shop: Shop, path: Path) -> None:
    """Writes a sheet for each table that has rows, and one for the demand in any case."""
    with new_book(path) as book:
        filled = [name for name in TABLES if getattr(shop, name)]
        for name in sorted({*filled, "demand"}, key=_place):
            _sheet(book, TABLES[name], TABLES[name].columns, getattr(shop, name))


def write_template(model: Model, path: Path) -> None:
    """Writes a guide, and an empty sheet for each table that the model reads."""
    tables = {name: model.columns(name) for name in sorted(TABLES, key=_place) if model.columns(name)}
    keys = [
        key for key in SETTINGS if key != "model" and (model.reads is None or key in model.reads.get("settings", ()))
    ]
    with new_book(path) as book:
        _guide(book, model, tables, keys, path)
        for name, columns in tables.items():
            rows = [("model", model.name), *((key, None) for key in keys)] if name == "settings" else []
            _sheet(book, TABLES[name], columns, rows)


def _place(name: str) -> tuple[bool, int]:
    return name in ("settings", "periods"), list(TABLES).index(name)


def _about(column: Column) -> str:
    about = column.help[0].upper() + column.help[1:].removesuffix(".")
    if column.choices:
        about += f": {', '.join(column.choices)}"
    return f"{about}. Required." if column.required else f"{about}."


def _sheet(book: Book, table: Table, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
    sheet = book.workbook.add_worksheet(table.name)
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
    for at, column in enumerate(columns):
        is_text = column.type == "text" and column.name != "value"
        longest = max((len(str(row[at])) for row in rows[:_ROWS_TO_MEASURE] if is_text and row[at]), default=0)
        width = min(_WIDEST, max(_NARROWEST, len(column.name) + 3, longest + 2))
        sheet.set_column(at, at, width, book.style(num_format="@") if is_text else None)
        sheet.write_comment(0, at, _about(column))
        if column.choices:
            sheet.data_validation(1, at, _ROWS_TO_CHECK, at, {"validate": "list", "source": list(column.choices)})
    book.write_rows(sheet, 0, [[column.name for column in columns]], book.style(**HEADER))
    book.write_rows(sheet, 1, rows)


def _guide(book: Book, model: Model, tables: Mapping[str, Sequence[Column]], keys: Sequence[str], path: Path) -> None:
    sheet = book.workbook.add_worksheet(GUIDE)
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 22)
    sheet.set_column(1, 1, 95)
    book.write_rows(sheet, 0, [[f"A shop for the {model.name} model"]], book.style(bold=True, font_size=15))
    book.write_rows(sheet, 1, [[line] for line in (model.help, *_ADVICE[:-1], _ADVICE[-1].format(path.name))])
    top = len(_ADVICE) + 3
    for name, columns in tables.items():
        book.write_rows(sheet, top, [[name, TABLES[name].help]], book.style(**HEADER))
        explained = [SETTINGS[key] for key in keys] if name == "settings" else columns
        book.write_rows(sheet, top + 1, [[column.name, _about(column)] for column in explained])
        top += len(explained) + 2
