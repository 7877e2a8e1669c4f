"""A report as a workbook: the manager's page, contents, summary, sections, matrix, cells, and plans to read back."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from vcms_api import PLAN_TABLES, Chart, Grid, Report, Section
from vcms_plugins.formats.excel.book import HEADER, Book, new_book
from vcms_plugins.formats.excel.charts import CHART_ROWS, ChartDrawer
from vcms_plugins.formats.excel.contents import CONTENTS, write_contents
from vcms_plugins.formats.excel.dispatch import write_dispatch_lists
from vcms_plugins.formats.excel.manager import write_manager_page
from vcms_plugins.formats.excel.worksheets import (
    ALARM,
    WIDEST,
    fit_columns,
    new_worksheet,
    write_sentences,
    write_table,
)
from vcms_plugins.formats.saved_plans import SETTINGS_IN_FORCE, settings_rows

_ON_THE_SUMMARY = "figures"
_MATRIX = "Matrix"
_MANAGER = "For the manager"
_CHART_FIGURES = "Figures of the charts"
_DESCRIPTIONS = {
    _MANAGER: "The recommendation, today beside the proposal, what has to change, and what was assumed",
    "Summary": "The plan's figures, how the search ended, and all warnings and assumptions",
    _MATRIX: "Which part visits which machine, both ordered by cell",
    _CHART_FIGURES: "The figures from which the charts are drawn",
    SETTINGS_IN_FORCE: "The settings under which the plan was made",
}
_GREY_TAB = "#8A919C"
_MOST_COLUMNS = 16_000
"""Excel has few more columns than this."""
_WIDEST_ON_A_WALL = 24
_LETTERS_A_LINE = 105
"""A sentence wraps after about so many letters."""
_BELOW_THE_HEADINGS = 3
"""A chart beside a table begins in this row, which does not stay in view as the headings do."""
_USUAL_WIDTH = 9
"""A column that nobody has set is so many letters wide."""


class _PlacedChart(NamedTuple):
    """A chart, with the worksheet and the corner where room was left for it."""

    sheet: Any
    top: int
    left: int
    chart: Chart


def write_report(report: Report, path: Path) -> None:
    """Writes the report as a workbook. It raises InputError if the plan is more than Excel can hold."""
    sections = dict(report.sections())
    with new_book(path) as book:
        charts = _for_the_manager(book, report, report.plant or path.stem)
        contents = new_worksheet(book, CONTENTS, is_wide=False)
        descriptions = dict(_DESCRIPTIONS)
        charts += _summary(book, report, sections.pop(_ON_THE_SUMMARY, None))
        charts += _sections(book, report, sections, descriptions)
        _draw_charts(book, charts)
        if report.timetable:
            write_dispatch_lists(book, report)
        elif report.result.plans:
            _matrix(book, report)
            for cell in report.cells:
                name = _cell_page(book, report, cell)
                descriptions[name] = f"The sheet for the wall of cell {report.title(cell)}"
        if report.result.plans:
            _plans(book, report)
        descriptions |= dict.fromkeys(PLAN_TABLES, "A table of the plan, from which VCMS reads it back")
        write_contents(book, contents, report.plant, descriptions)


def _for_the_manager(book: Book, report: Report, plant: str) -> list[_PlacedChart]:
    page = report.manager_page
    if page is None:
        return []
    sheet = new_worksheet(book, _MANAGER, is_wide=False)
    sheet.fit_to_pages(1, 1)
    return _place_charts(sheet, write_manager_page(book, sheet, page, plant), 0, page.charts)


def _summary(book: Book, report: Report, figures: Section | None) -> list[_PlacedChart]:
    sheet, result = new_worksheet(book, "Summary", is_wide=False), report.result
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, 3, 18)
    book.write(sheet, 0, 0, "Virtual cells", book.style(bold=True, font_size=16))
    top = write_sentences(book, sheet, 1, report.headline + report.caveats, columns=4, letters=_LETTERS_A_LINE)
    for table in figures.tables if figures else ():
        top = write_table(book, sheet, top, table)
    for title, lines in (("Warnings", result.warnings), ("Assumed", result.assumed)):
        if lines:
            book.write(sheet, top, 0, title, book.style(bold=True, font_size=12))
            top = write_sentences(book, sheet, top + 1, lines, columns=4, letters=_LETTERS_A_LINE)
    return _place_charts(sheet, top, 0, figures.charts if figures else ())


def _sections(
    book: Book, report: Report, sections: Mapping[str, Section], descriptions: dict[str, str]
) -> list[_PlacedChart]:
    """Gives a worksheet to each section that has more to say than that its tables are empty, and describes it."""
    later_sheets = (_MATRIX, SETTINGS_IN_FORCE, *PLAN_TABLES, *(_tab(report, cell) for cell in report.cells))
    charts: list[_PlacedChart] = []
    for section in sections.values():
        if not (section.sentences or section.charts or any(table.rows for table in section.tables)):
            continue
        sheet = new_worksheet(book, section.short_title or section.title, reserved=later_sheets)
        descriptions[sheet.name] = section.title + (", with charts" if section.charts else "")
        if not section.sentences and [table.title for table in section.tables] == [section.title]:
            _table_alone(book, sheet, section.tables[0])
            charts += _place_charts(sheet, _BELOW_THE_HEADINGS, len(section.tables[0].columns) + 1, section.charts)
        else:
            charts += _whole_section(book, sheet, section)
    return charts


def _place_charts(sheet: Any, top: int, left: int, charts: Sequence[Chart]) -> list[_PlacedChart]:
    """Places the charts that have anything to draw one below the other."""
    drawn = [chart for chart in charts if chart.categories and chart.series]
    return [_PlacedChart(sheet, top + number * CHART_ROWS, left, chart) for number, chart in enumerate(drawn)]


def _draw_charts(book: Book, charts: Sequence[_PlacedChart]) -> None:
    if charts:
        figures_sheet = new_worksheet(book, _CHART_FIGURES)
        figures_sheet.set_tab_color(_GREY_TAB)
        drawer = ChartDrawer(book, figures_sheet)
        for placed in charts:
            drawer.draw(*placed)


def _table_alone(book: Book, sheet: Any, table: Grid) -> None:
    """A table that has its worksheet to itself can be filtered, and keeps its headings in view."""
    header = 2 if table.help else 1
    write_table(book, sheet, 0, table)
    fit_columns(sheet, [table])
    sheet.freeze_panes(header + 1, 0)
    sheet.repeat_rows(header)
    sheet.autofilter(header, 0, header + len(table.rows), len(table.columns) - 1)


def _whole_section(book: Book, sheet: Any, section: Section) -> list[_PlacedChart]:
    """Writes the title, the sentences and the tables. It gives the charts, for which it has left room."""
    widths = fit_columns(sheet, section.tables)
    book.write(sheet, 0, 0, section.title, book.style(bold=True, font_size=16))
    top = write_sentences(
        book, sheet, 1, section.sentences, columns=_columns_for_a_line(widths), letters=_LETTERS_A_LINE
    )
    charts = _place_charts(sheet, top, 0, section.charts)
    top += len(charts) * CHART_ROWS
    for table in section.tables:
        if table.rows or table.when_empty:
            top = write_table(book, sheet, top, table)
    return charts


def _columns_for_a_line(widths: Sequence[int]) -> int:
    """Counts the columns that a line of a sentence needs, given the widths of the first ones."""
    columns = letters = 0
    while letters < _LETTERS_A_LINE:
        letters += widths[columns] if columns < len(widths) else _USUAL_WIDTH
        columns += 1
    return columns


def _matrix(book: Book, report: Report) -> None:
    period = next((cell.period for cell in report.summary.cells if cell.parts), report.shop.period_names[0])
    matrix = report.matrix(period)
    if not matrix.visits or len(matrix.machines) > _MOST_COLUMNS:
        return
    sheet = new_worksheet(book, _MATRIX)
    title = f"Parts and machines in period {period}. ● is a visit in the part's cell, ✕ to another, ○ to none."
    book.write(sheet, 0, 0, title, book.style(bold=True))
    top, left = 3, 2
    part_labels = {part: _label(report, "part", part.name) for part in matrix.parts}
    labels = {machine: _label(report, "machine", machine.name) for machine in matrix.machines}
    sheet.set_column(0, 0, 6)
    sheet.set_column(1, 1, min(WIDEST, max(map(len, part_labels.values())) + 3))
    sheet.set_column(left, left + len(matrix.machines) - 1, 3.2)
    sheet.set_row(2, min(200, 12 + 6.5 * max(map(len, labels.values()))))
    sheet.freeze_panes(top, left)

    def filled(cell: str | None) -> Any:
        badge = report.badge(cell)
        return book.style(bg_color=badge.colour, font_color=badge.ink, bold=True, align="center", shrink=True)

    for column, machine in enumerate(matrix.machines, left):
        book.write(sheet, 1, column, machine.cell and report.title(machine.cell), filled(machine.cell))
        book.write(sheet, 2, column, labels[machine], book.style(rotation=90, align="center"))
    for row, part in enumerate(matrix.parts, top):
        book.write(sheet, row, 0, part.cell and report.title(part.cell), filled(part.cell))
        book.write(sheet, row, 1, part_labels[part])
    for row, column in matrix.visits:
        cell = matrix.machines[column].cell
        if matrix.is_exception(row, column):
            book.write(sheet, top + row, left + column, "✕", book.style(font_color=ALARM, bold=True, align="center"))
        else:
            book.write(sheet, top + row, left + column, "○" if cell is None else "●", filled(cell))


def _label(report: Report, kind: str, name: str) -> str:
    description = report.description(kind, name)
    return f"{name} ({description})" if description else name


def _tab(report: Report, cell: str) -> str:
    """A tab has little room, so of a title such as "3 Shaft" it takes the number alone."""
    title = report.title(cell)
    return f"Cell {cell}" if title.startswith(f"{cell} ") else f"Cell {title}"


def _cell_page(book: Book, report: Report, cell: str) -> str:
    """Writes a cell's sheet, and gives the name of its worksheet."""
    heading = f"Cell {report.title(cell)}"
    sheet, tables = new_worksheet(book, _tab(report, cell)), report.sheet(cell)
    sheet.set_tab_color(report.colour(cell))
    book.write(sheet, 0, 0, heading, book.style(bold=True, font_size=20, font_color=report.colour(cell)))
    top = 2
    for table in tables:
        top = write_table(book, sheet, top, table, _WIDEST_ON_A_WALL)
    fit_columns(sheet, tables, _WIDEST_ON_A_WALL)
    return str(sheet.name)


def _plans(book: Book, report: Report) -> None:
    """Writes the plans' own tables, as `check` and `--start` read them. Several plans get a column of numbers."""
    plans = report.kept.plans
    for name in plans[0].table_names:
        table = PLAN_TABLES[name]
        if len(plans) > 1:
            rows = [(number, *row) for number, plan in enumerate(plans, 1) for row in getattr(plan, name)]
            _data_sheet(book, name, ("plan", *table.column_names), rows)
        else:
            _data_sheet(book, name, table.column_names, getattr(plans[0], name))
    _data_sheet(book, SETTINGS_IN_FORCE, ("key", "value"), list(settings_rows(report.result)), width=22)


def _data_sheet(book: Book, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]], width: int = 14) -> None:
    sheet = new_worksheet(book, name)
    sheet.set_tab_color(_GREY_TAB)
    sheet.set_column(0, len(header) - 1, width)
    sheet.freeze_panes(1, 0)
    book.write_rows(sheet, 0, [header], book.style(**HEADER))
    book.write_rows(sheet, 1, rows)
