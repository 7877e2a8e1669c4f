"""A report as a workbook: the summary, its tables, the matrix, a sheet a cell, and the plans for reading back."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vcms_api import PLAN_TABLES, Grid, Report, Share, shown
from vcms_plugins.formats.excel.book import HEADER, Book, new_book
from vcms_plugins.formats.saved_plans import SETTINGS_IN_FORCE, settings_rows

_SHEETS = {
    "unlike": "Differences", "plans": "Trade-off", "members": "Cells by period", "families": "Part families",
    "flows": "Flows", "usage": "Loads", "loads": "Loads by period", "deliveries": "Demand met", "staffing": "Staffing",
    "changes": "Changes", "trainings": "Whom to train", "shortages": "Shortages", "limits": "Bottlenecks",
    "cover": "Cover",
}  # fmt: skip
_MOST_COLUMNS = 16_000
_WIDEST, _WIDEST_ON_A_WALL = 50, 24


def write_report(report: Report, path: Path) -> None:
    with new_book(path) as book:
        _summary(book, report)
        if report.result.plans:
            for name, title in _SHEETS.items():
                if (grid := report.table(name)).rows:
                    _table(book, title, grid)
            _matrix(book, report)
            for cell in report.cells:
                _cell_sheet(book, report, cell)
            _plans(book, report)


def _new_sheet(book: Book, name: str, *, is_wide: bool = True) -> Any:
    """Excel allows 31 characters, without some signs, and tells no upper from lower case."""
    stem, taken = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name), {own.name.lower() for own in book.workbook.worksheets()}
    free = next(own for n in range(1, 10**6) if (own := stem[:25] + f" ({n})" * (n > 1)).lower() not in taken)
    sheet = book.workbook.add_worksheet(free)
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    (sheet.set_landscape if is_wide else sheet.set_portrait)()
    sheet.fit_to_pages(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def _style(book: Book, value: Any) -> Any:
    ruled = {"bottom": 1, "bottom_color": "#D9DEE5", "valign": "top"}
    if isinstance(value, Share):
        return book.style(
            num_format="0%", **ruled, **({"bold": True, "font_color": "#B3261E"} if value > 1.005 else {})
        )
    if isinstance(value, int | float):
        decimals = len(shown(value).partition(".")[2])
        return book.style(num_format="#,##0" + f".{'0' * decimals}" * bool(decimals), **ruled)
    return book.style(text_wrap=True, **ruled)


def _grid(book: Book, sheet: Any, top: int, grid: Grid, widest: int = _WIDEST) -> int:
    """With its title. It returns the first free row."""
    book.write_rows(sheet, top, [[grid.title]], book.style(bold=True, font_size=12))
    if note := grid.help if grid.rows else grid.when_empty:
        top += 1
        book.write_rows(sheet, top, [[note]], book.style(font_color="#5B6470"))
    if not grid.rows:
        return top + 2
    for at, column in enumerate(grid.columns):
        align = "left" if grid.is_text(at) else "right"
        book.write(sheet, top + 1, at, column, book.style(**HEADER, align=align, text_wrap=True))
    for number, row in enumerate(grid.rows, top + 2):
        if (longest := max((len(value) for value in row if isinstance(value, str)), default=0)) > widest - 3:
            sheet.set_row(number, min(400, 15 * (longest // (widest - 3) + 1)))  # not every program fits it by itself
        for at, value in enumerate(row):
            is_endless = isinstance(value, float) and not math.isfinite(value)
            book.write(sheet, number, at, shown(value) if is_endless else value, _style(book, value))
    return top + len(grid.rows) + 3


def _fit_columns(sheet: Any, grids: Sequence[Grid], widest: int = _WIDEST) -> None:
    for at in range(max(len(grid.columns) for grid in grids)):
        own = [grid for grid in grids if at < len(grid.columns)]
        texts = [shown(row[at]) for grid in own for row in grid.rows[:500]] + [grid.columns[at] + "  " for grid in own]
        sheet.set_column(at, at, min(widest, max(map(len, texts)) + 3))


def _summary(book: Book, report: Report) -> None:
    sheet, result = _new_sheet(book, "Summary", is_wide=False), report.result
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 3, 18)
    book.write_rows(sheet, 0, [["Virtual cells"]], book.style(bold=True, font_size=16))
    top = _sentences(book, sheet, 1, report.headline)
    if result.plans:
        top = _grid(book, sheet, top, report.table("figures"))
    for title, lines in (("Warnings", result.warnings), ("Assumed", result.assumed)):
        if lines:
            book.write_rows(sheet, top, [[title]], book.style(bold=True, font_size=12))
            top = _sentences(book, sheet, top + 1, lines)


def _sentences(book: Book, sheet: Any, top: int, lines: Sequence[str]) -> int:
    wrapped = book.style(text_wrap=True, valign="top")
    for number, line in enumerate(lines, top):
        sheet.merge_range(number, 0, number, 3, "", wrapped)
        sheet.set_row(number, 15 * (len(line) // 105 + 1))  # Excel does not fit a merged row by itself
        book.write(sheet, number, 0, line, wrapped)
    return top + len(lines) + 1


def _table(book: Book, name: str, grid: Grid) -> None:
    sheet, header = _new_sheet(book, name), 1 + bool(grid.help)
    _grid(book, sheet, 0, grid)
    _fit_columns(sheet, [grid])
    sheet.freeze_panes(header + 1, 0)
    sheet.repeat_rows(header)
    sheet.autofilter(header, 0, header + len(grid.rows), len(grid.columns) - 1)


def _matrix(book: Book, report: Report) -> None:
    period = next((cell.period for cell in report.summary.cells if cell.parts), report.shop.period_names[0])
    matrix = report.matrix(period)
    if not matrix.visits or len(matrix.machines) > _MOST_COLUMNS:
        return
    sheet = _new_sheet(book, "Matrix")
    title = f"Parts and machines in period {period}. ● is a visit in the part's cell, ✕ to another, ○ to none."
    book.write_rows(sheet, 0, [[title]], book.style(bold=True))
    sheet.set_column(0, 0, 6)
    sheet.set_column(1, 1, min(_WIDEST, max(len(part.name) for part in matrix.parts) + 3))
    sheet.set_column(2, len(matrix.machines) + 1, 3.2)
    sheet.set_row(2, min(200, 12 + 6.5 * max(len(machine.name) for machine in matrix.machines)))
    sheet.freeze_panes(3, 2)

    def filled(cell: str | None) -> Any:
        return book.style(bg_color=report.colour(cell), font_color="white", bold=True, align="center", shrink=True)

    for at, machine in enumerate(matrix.machines, 2):
        book.write(sheet, 1, at, machine.cell, filled(machine.cell))
        book.write(sheet, 2, at, machine.name, book.style(rotation=90, align="center"))
    for number, part in enumerate(matrix.parts, 3):
        book.write(sheet, number, 0, part.cell, filled(part.cell))
        book.write(sheet, number, 1, part.name)
    for row, column in matrix.visits:
        cell = matrix.machines[column].cell
        if matrix.is_exception(row, column):
            book.write(sheet, row + 3, column + 2, "✕", book.style(font_color="#B3261E", bold=True, align="center"))
        else:
            book.write(sheet, row + 3, column + 2, "○" if cell is None else "●", filled(cell))


def _cell_sheet(book: Book, report: Report, cell: str) -> None:
    sheet, grids, top = _new_sheet(book, f"Cell {cell}", is_wide=False), report.sheet(cell), 2
    sheet.set_tab_color(report.colour(cell))
    book.write_rows(sheet, 0, [[f"Cell {cell}"]], book.style(bold=True, font_size=20, font_color=report.colour(cell)))
    for grid in grids:
        top = _grid(book, sheet, top, grid, _WIDEST_ON_A_WALL)
    _fit_columns(sheet, grids, _WIDEST_ON_A_WALL)


def _plans(book: Book, report: Report) -> None:
    """As `check` and `--start` read them."""
    plans, result = report.kept.plans, report.result
    numbered = ["plan"] * (len(plans) > 1)
    tables: dict[str, list[Sequence[Any]]] = {
        name: [
            [*numbered, *table.column_names],
            *([*[n] * len(numbered), *row] for n, plan in enumerate(plans, 1) for row in getattr(plan, name)),
        ]
        for name, table in PLAN_TABLES.items()
    }
    tables[SETTINGS_IN_FORCE] = [("key", "value"), *settings_rows(result)]
    for name, (header, *rows) in tables.items():
        sheet = _new_sheet(book, name)
        sheet.set_tab_color("#8A919C")
        sheet.set_column(0, len(header) - 1, 22 if name == SETTINGS_IN_FORCE else 14)
        sheet.freeze_panes(1, 0)
        book.write_rows(sheet, 0, [header], book.style(**HEADER))
        book.write_rows(sheet, 1, rows)
