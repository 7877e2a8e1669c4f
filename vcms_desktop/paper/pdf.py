"""Writes a plan's sheets as a PDF. Their type never shrinks, so a long sheet runs over several pages."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from vcms_api import InputError, Report
from vcms_desktop.exporting import open_buffer, write_buffer
from vcms_desktop.paper.markup import FAINT
from vcms_desktop.paper.sheets import Sheet, cell_sheet, details_sheet, manager_sheet

_AT_THE_FOOT = Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
_TYPE_SIZE, _FOOT_SIZE = 9.5, 8
"""Points."""
_FOOT_HEIGHT = 34
"""Pixels, of which a page has 96 to an inch. They hold two lines."""


def save_report_pdf(report: Report, period: str, source: str, path: Path) -> None:
    """Writes the manager's page, the plan in detail, and the cells' sheets for a period. It may raise InputError."""
    page = report.manager_page
    opening = [manager_sheet(page, path.stem)] if page else []
    sheets = (*opening, details_sheet(report), *_cell_sheets(report, period))
    _save(sheets, f"Virtual cells: {report.plant or path.stem}", source, path)


def save_cell_sheets(report: Report, period: str, source: str, path: Path) -> None:
    """Writes a sheet for each cell. `source` tells the reader which plan this is. It may raise InputError."""
    sheets = _cell_sheets(report, period)
    if not sheets:
        raise InputError(f"The plan has no cells in period {period}, so there is no sheet to print.")
    _save(sheets, f"Cells in period {period}", source, path)


def _cell_sheets(report: Report, period: str) -> list[Sheet]:
    return [cell_sheet(report, cell.name, period) for cell in report.summary.cells if cell.period == period]


def _save(sheets: Iterable[Sheet], title: str, source: str, path: Path) -> None:
    content = open_buffer()
    writer = QPdfWriter(content)
    writer.setCreator("VCMS")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(12, 12, 12, 8), QPageLayout.Unit.Millimeter)
    writer.setResolution(96)
    writer.setTitle(title)
    with QPainter(writer) as painter:
        for number, sheet in enumerate(sheets):
            if number:
                writer.newPage()
            _paint(painter, writer, sheet, source)
    write_buffer(path, content)


def _paint(painter: QPainter, writer: QPdfWriter, sheet: Sheet, source: str) -> None:
    width, height = writer.width(), writer.height() - _FOOT_HEIGHT
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(_font(_TYPE_SIZE))
    document.setDocumentMargin(0)
    document.setHtml(f"<body style='color: black'>{sheet.html}</body>")
    document.setPageSize(QSizeF(width, height))
    pages = document.pageCount()
    for page in range(pages):
        if page:
            writer.newPage()
        painter.save()
        painter.translate(0, -page * height)
        document.drawContents(painter, QRectF(0, page * height, width, height))
        painter.restore()
        painter.setFont(_font(_FOOT_SIZE))
        painter.setPen(QColor(FAINT))
        foot = f"{sheet.name}, page {page + 1} of {pages} · {source}"
        painter.drawText(QRectF(0, height, width, _FOOT_HEIGHT), _AT_THE_FOOT, foot)


def _font(points: float) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that it measures alike on every device
    return font
