"""A shop as a workbook, one sheet a table. A template is the same without rows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vcms_api import SETTINGS, TABLES, Column, Model, Shop, Table
from vcms_plugins.formats.excel import GUIDE
from vcms_plugins.formats.excel.book import HEADER, Book, new_book

_ROWS_TO_CHECK = 100_000
_ADVICE = (
    "Each sheet is one table, with its headings in the first row. Leave empty what you do not know.",
    "Times are in hours. Columns for names are formatted as text, so that 007 stays 007.",
    "Then: vcms solve {}",
)


def write_shop(shop: Shop, path: Path) -> None:
    with new_book(path) as book:
        filled = {table.name: table.columns for table in TABLES.values() if getattr(shop, table.name)}
        for name in sorted({*filled, "demand"}, key=_place):
            _sheet(book, TABLES[name], TABLES[name].columns, getattr(shop, name))


def write_template(model: Model, path: Path) -> None:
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
    choices = f": {', '.join(column.choices)}" * bool(column.choices)
    return f"{column.help[0].upper()}{column.help[1:]}{choices}.{' Required.' * column.required}"


def _sheet(book: Book, table: Table, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> None:
    sheet = book.workbook.add_worksheet(table.name)
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:Z1048576"})
    for at, column in enumerate(columns):
        is_text = column.type == "text" and column.name != "value"
        longest = max((len(str(row[at])) for row in rows[:500] if is_text and row[at]), default=0)
        sheet.set_column(
            at, at, min(40, max(11, len(column.name) + 3, longest + 2)), book.style(num_format="@") if is_text else None
        )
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
