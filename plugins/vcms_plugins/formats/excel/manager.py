"""The manager's page, as the workbook's first worksheet."""

from typing import Any

from vcms_api import ManagerPage
from vcms_plugins.formats.excel.book import HEADER, Book
from vcms_plugins.formats.excel.worksheets import ALARM, LINE_HEIGHT, write_sentences

_WIDTHS = (40, 16, 16, 30, 18)
_LETTERS_A_LINE = 125
_INKS = {"better": "#1C7C3C", "worse": ALARM}
_GROUNDS = {"better": "#DFF2E4", "worse": "#FBDEDB", "same": "#E6ECF4", "unknown": "#FDF1D3"}


def write_manager_page(book: Book, sheet: Any, page: ManagerPage, plant: str) -> int:
    """Writes all but the charts. It gives the row in which those can begin."""
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    book.write(sheet, 0, 0, plant, book.style(bold=True, font_size=18))
    book.write(sheet, 1, 0, page.scope, book.style(font_color="#5B6470"))
    advice = book.style(bold=True, font_size=14, bg_color=_GROUNDS[page.judgement], valign="vcenter", text_wrap=True)
    sheet.merge_range(3, 0, 3, len(_WIDTHS) - 1, "", advice)
    sheet.set_row(3, 2.5 * LINE_HEIGHT)
    book.write(sheet, 3, 0, page.recommendation, advice)
    top = _sentences(book, sheet, 4, tuple(filter(None, (page.verdict, page.gain, *page.reasons))))
    top = _figures(book, sheet, top, page)
    for heading, lines in page.lists.items():
        book.write(sheet, top, 0, heading, book.style(bold=True, font_size=12))
        top = _sentences(book, sheet, top + 1, lines)
    return top


def _sentences(book: Book, sheet: Any, top: int, sentences: tuple[str, ...]) -> int:
    return write_sentences(book, sheet, top, sentences, columns=len(_WIDTHS), letters=_LETTERS_A_LINE)


def _figures(book: Book, sheet: Any, top: int, page: ManagerPage) -> int:
    """The figures stay numbers, whose format shows their unit."""
    table = page.table
    for column, heading in enumerate(table.columns):
        book.write(sheet, top, column, heading, book.style(**HEADER, align="right" if column else "left"))
    for row, figure in enumerate(page.figures, top + 1):
        digits = f"#,##0.{'0' * figure.decimals}" if figure.decimals else "#,##0"
        unit = figure.unit if figure.unit == "%" else f" {figure.unit}"
        style = book.style(num_format=f'{digits}"{unit}"', align="right")
        book.write(sheet, row, 0, figure.title, book.style(shrink=True))
        for column, value in enumerate((figure.today, figure.proposal), 1):
            book.write(sheet, row, column, figure.why_missing if value is None else value, style)
        book.write(sheet, row, 3, figure.change, book.style(align="right"))
        ink = _INKS.get(figure.judgement, "#5B6470")
        book.write(sheet, row, 4, figure.mark, book.style(bold=True, font_color=ink, align="right"))
    below = top + len(page.figures) + 1
    book.write(sheet, below, 0, table.help, book.style(font_color="#5B6470"))
    return below + 2
