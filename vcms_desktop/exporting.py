"""What only Qt can write: a PDF with a sheet for each cell, and pictures."""

import html
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QFont, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument
from PySide6.QtSvg import QSvgGenerator

from vcms_api import Fault, Grid, InputError, Report, replace_files, shown
from vcms_desktop.widgets.charts import Chart
from vcms_desktop.widgets.picture import Picture

_MOST_ROWS = {"Part family": 24, "Work that leaves": 6, "Work that arrives": 6}
_MOST_PIXELS = 16_000


def _write(path: Path, content: QBuffer) -> None:
    try:
        replace_files({path: bytes(content.data().data())})
    except OSError as error:
        raise InputError(
            Fault(f"cannot be written: {error.strerror}. Check that it is not in use.", str(path))
        ) from None


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def save_picture(picture: Picture | Chart, path: Path) -> None:
    """All of it, also what is scrolled out of sight."""
    content, size = _buffer(), picture.extent.toSize()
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
    _write(path, content)


def save_cell_sheets(report: Report, period: str, source: str, path: Path) -> None:
    """A sheet that is too long is printed smaller. `source` tells the reader which plan this is."""
    cells = [cell.name for cell in report.summary.cells if cell.period == period]
    if not cells:
        raise InputError(f"The plan has no cells in period {period}, so there is no sheet to print.")
    writer = QPdfWriter(content := _buffer())
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(12, 12, 12, 12))  # millimetres
    writer.setResolution(96)
    writer.setTitle(f"Cells in period {period}")
    with QPainter(writer) as painter:
        for number, cell in enumerate(cells):
            if number:
                writer.newPage()
            page, scale = QTextDocument(), 1.0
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
    _write(path, content)


def _sheet(report: Report, cell: str, period: str, source: str) -> str:
    head = f"""<table width=100% cellpadding=4><tr><td width=26 bgcolor="{report.colour(cell)}"></td>
        <td style="font-size: 24pt"><b>&nbsp;Cell {html.escape(cell)}</b></td>
        <td align=right valign=bottom style="font-size: 12pt">Period {html.escape(period)}</td></tr></table>"""
    warnings = [*report.headline[:1]] * (report.result.status == "unknown")
    if short := sum(row.quantity for row in report.summary.shortages if row.period == period):
        warnings.append(f"In this period, the whole shop is {shown(short)} pieces short.")
    head += f"<p>{html.escape(source)} <b>{html.escape(' '.join(warnings))}</b></p>"
    return f"<body style='color: black'>{head}{''.join(map(_table, report.sheet(cell, period)))}</body>"


def _table(grid: Grid) -> str:
    sides = ["left" if grid.is_text(at) else "right" for at in range(len(grid.columns))]
    most = _MOST_ROWS.get(grid.title, len(grid.rows))
    lines = (
        f"<tr bgcolor='{'#d9e2ee' if not at else '#ffffff' if at % 2 else '#f3f5f8'}'>"
        + "".join(
            f"<td align={side}>&nbsp;{html.escape(shown(value))}&nbsp;&nbsp;</td>"
            for side, value in zip(sides, row, strict=True)
        )
        + "</tr>"
        for at, row in enumerate((grid.columns, *grid.rows[:most]))
    )
    rest = f"And {len(grid.rows) - most:,} more" * (len(grid.rows) > most)
    rest += f": {', '.join(shown(row[0]) for row in grid.rows[most:])}" * bool(rest and grid.title == "Part family")
    table = f"<table width=100% cellspacing=0 cellpadding=2>{''.join(lines)}</table>" * bool(grid.rows)
    note = html.escape(rest if grid.rows else grid.when_empty)
    heading = f"<p style='font-size: 11pt; margin: 10px 0 2px 0'><b>{grid.title}</b></p>"
    return heading + table + f"<p style='font-size: 8pt; margin: 2px 0 0 0'>{note}</p>" * bool(note)
