"""What only Qt can write: a PDF with a sheet for each cell, and pictures."""

import html
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QFont, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument
from PySide6.QtSvg import QSvgGenerator

from vcms_api import Fault, Grid, InputError, Report, replace_files, shown
from vcms_desktop.widgets.picture import Paintable

_MOST_ROWS = {"Part family": 24, "Work that leaves": 6, "Work that arrives": 6}
"""A cell's sheet has one page, so its long tables are cut to this many rows."""
_MOST_PIXELS = 16_000
"""The longest side of an image. Many viewers refuse a longer one."""


def write_buffer(path: Path, content: QBuffer) -> None:
    """Puts what Qt has written into a file. It may raise InputError."""
    try:
        replace_files({path: bytes(content.data().data())})
    except OSError as error:
        raise InputError(
            Fault(f"cannot be written: {error.strerror}. Check that it is not in use.", str(path))
        ) from None


def open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def save_picture(picture: Paintable, path: Path) -> None:
    """Writes a whole picture as SVG or PNG, with what is scrolled out of sight. It may raise InputError."""
    content = open_buffer()
    size = picture.extent.toSize()
    if path.suffix.lower() == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(content)
        drawing.setResolution(picture.logicalDpiX())
        drawing.setSize(size)
        drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
        with QPainter(drawing) as painter:
            picture.paint_whole(painter)
    else:
        scale = min(2.0, _MOST_PIXELS / max(size.width(), size.height(), 1))
        image = QImage(size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        with QPainter(image) as painter:
            picture.paint_whole(painter)
        image.save(content, "PNG")  # type: ignore[call-overload]
    write_buffer(path, content)


def save_cell_sheets(report: Report, period: str, source: str, path: Path) -> None:
    """Writes a PDF with a page for each cell, shrunk to fit. `source` tells the reader which plan this is."""
    cells = [cell.name for cell in report.summary.cells if cell.period == period]
    if not cells:
        raise InputError(f"The plan has no cells in period {period}, so there is no sheet to print.")
    content = open_buffer()
    writer = QPdfWriter(content)
    writer.setCreator("VCMS")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(12, 12, 12, 12))  # millimetres
    writer.setResolution(96)
    writer.setTitle(f"Cells in period {period}")
    with QPainter(writer) as painter:
        for number, cell in enumerate(cells):
            if number:
                writer.newPage()
            page = QTextDocument()
            scale = 1.0
            page.documentLayout().setPaintDevice(writer)
            page.setDefaultFont(QFont(page.defaultFont().family(), 9))
            page.setHtml(_sheet(report, cell, period, source))
            page.setTextWidth(writer.width())
            while page.size().height() * scale > writer.height():
                scale *= 0.95
                page.setTextWidth(writer.width() / scale)
            painter.save()
            painter.scale(scale, scale)
            page.drawContents(painter)
            painter.restore()
    write_buffer(path, content)


def _sheet(report: Report, cell: str, period: str, source: str) -> str:
    head = f"""<table width=100% cellpadding=4><tr><td width=26 bgcolor="{report.colour(cell)}"></td>
        <td style="font-size: 24pt"><b>&nbsp;Cell {html.escape(report.title(cell))}</b></td>
        <td align=right valign=bottom style="font-size: 12pt">Period {html.escape(period)}</td></tr></table>"""
    warnings = []
    if report.result.status == "unknown":
        warnings.append(report.headline[0])
    short = sum(row.quantity for row in report.summary.shortages if row.period == period)
    if short:
        warnings.append(f"In this period, the whole shop is {shown(short)} pieces short.")
    head += f"<p>{html.escape(source)} <b>{html.escape(' '.join(warnings))}</b></p>"
    return f"<body style='color: black'>{head}{''.join(map(_table, report.sheet(cell, period)))}</body>"


def _table(grid: Grid) -> str:
    most = _MOST_ROWS.get(grid.title, len(grid.rows))
    text = f"<p style='font-size: 11pt; margin: 10px 0 2px 0'><b>{html.escape(grid.title)}</b></p>"
    note = grid.when_empty
    if grid.rows:
        sides = ["left" if grid.is_text(at) else "right" for at in range(len(grid.columns))]
        lines = [_table_row(grid.columns, sides, "#d9e2ee")]
        for at, row in enumerate(grid.rows[:most]):
            lines.append(_table_row(row, sides, "#f3f5f8" if at % 2 else "#ffffff"))
        text += f"<table width=100% cellspacing=0 cellpadding=2>{''.join(lines)}</table>"
        note = _left_out(grid, most)
    if note:
        text += f"<p style='font-size: 8pt; margin: 2px 0 0 0'>{html.escape(note)}</p>"
    return text


def _table_row(values: Sequence[str | float | None], sides: Sequence[str], colour: str) -> str:
    fields = (
        f"<td align={side}>&nbsp;{html.escape(shown(value))}&nbsp;&nbsp;</td>"
        for side, value in zip(sides, values, strict=True)
    )
    return f"<tr bgcolor='{colour}'>{''.join(fields)}</tr>"


def _left_out(grid: Grid, most: int) -> str:
    """Counts the rows beyond the first `most`, and names them if they are parts."""
    rest = grid.rows[most:]
    if not rest:
        return ""
    if grid.title == "Part family":
        return f"And {len(rest):,} more: {', '.join(shown(row[0]) for row in rest)}"
    return f"And {len(rest):,} more"
