"""Lists on paper, in type that can be read on a wall. A long list runs over several pages sooner than shrink."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean

from PySide6.QtCore import QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from vcms_api import Grid, InputError, shown
from vcms_desktop.exporting import open_buffer, write_buffer
from vcms_desktop.state.schedule.lists import WallList

_WIDTH = 1050.0
"""A page is laid out as if it were so many units wide. On A4 a unit is a 96th of an inch."""
_TYPE_SIZES = (22, 19, 17, 16, 15, 13, 11)
"""Units, from 16 pt down. The largest is taken at which no word is cut, and the rows are low enough."""
_MOST_LINES = 2.0
"""The mean number of lines in a row."""
_LEAST_FOR_A_WALL = 15
"""Units, which are 11 pt. Only a word that would be cut makes the type smaller than this."""
_TITLE_SIZE = 36
_NOTE_SIZE = 18
_FOOT_SIZE = 12
_HEAD_HEIGHT = 62
_FOOT_HEIGHT = 22
_PADDING = 5
_BAND, _RULE = "#d9dee6", "#7d8590"
_STRESSED = ("Start", "Order")
"""The eye looks for these columns first."""
_WRAPPED = Qt.TextFlag.TextWordWrap
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def set_up_page(device: QPagedPaintDevice) -> None:
    device.setPageOrientation(QPageLayout.Orientation.Landscape)
    device.setPageMargins(QMarginsF(10, 10, 10, 10), QPageLayout.Unit.Millimeter)


def save_lists(lists: Sequence[WallList], source: str, path: Path) -> None:
    """Writes lists as a PDF. `source` tells the reader which schedule this is. It may raise InputError."""
    content = open_buffer()
    writer = QPdfWriter(content)
    writer.setCreator("VCMS")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setTitle(path.stem)
    set_up_page(writer)
    print_lists(lists, source, writer)
    write_buffer(path, content)


def print_lists(lists: Sequence[WallList], source: str, device: QPagedPaintDevice) -> int:
    """Paints lists onto a printer or into a PDF, and gives the number of pages. It may raise InputError."""
    if not lists:
        raise InputError("Nobody has work in these days, so there is no list to print.")
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer does not answer. Check it, or export the lists as a PDF.")
    count = 0
    try:
        scale = device.width() / _WIDTH
        height = device.height() / scale
        painter.scale(scale, scale)
        for own in lists:
            table = _Table(own.table)
            pages = list(table.pages(height - _HEAD_HEIGHT - _FOOT_HEIGHT))
            for number, rows in enumerate(pages, 1):
                if count:
                    device.newPage()
                count += 1
                _draw_frame(painter, own, source, f"Page {number} of {len(pages)}", height)
                table.draw(painter, rows)
    finally:
        painter.end()
    return count


def _font(size: int, *, is_bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(is_bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that it measures alike on every device
    return font


def _write_line(painter: QPainter, area: QRectF, text: str, font: QFont, side: Qt.AlignmentFlag = _LEFT) -> None:
    painter.setFont(font)
    painter.drawText(area, side, QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, area.width()))


def _draw_frame(painter: QPainter, own: WallList, source: str, page: str, height: float) -> None:
    painter.setPen(QColor("black"))
    painter.fillRect(QRectF(0, 0, 24, _HEAD_HEIGHT - 12), QColor(own.colour))
    note = min(_WIDTH / 2, QFontMetricsF(_font(_NOTE_SIZE)).horizontalAdvance(own.table.help) + 10)
    head = QRectF(36, 0, _WIDTH - 36, _HEAD_HEIGHT - 12)
    _write_line(painter, head.adjusted(0, 0, -note, 0), own.table.title, _font(_TITLE_SIZE, is_bold=True))
    _write_line(painter, head.adjusted(head.width() - note, 0, 0, 0), own.table.help, _font(_NOTE_SIZE), _RIGHT)
    foot = QRectF(0, height - _FOOT_HEIGHT, _WIDTH, _FOOT_HEIGHT)
    _write_line(painter, foot.adjusted(0, 0, -100, 0), source, _font(_FOOT_SIZE))
    _write_line(painter, foot, page, _font(_FOOT_SIZE), _RIGHT)


class _Table:
    """A grid that is laid out across a page. Its first line holds the headings.

    If the lines begin with their start, its day goes into a band above them, which leaves more room for the type.
    """

    def __init__(self, grid: Grid) -> None:
        self._lines = [
            list(grid.columns),
            *([shown(value).replace(" #", "\N{NO-BREAK SPACE}#") for value in row] for row in grid.rows),
        ]
        self._days = [""] * len(self._lines)
        if grid.columns[0] == "Start":
            for at, line in enumerate(self._lines[1:], 1):
                self._days[at], _, line[0] = line[0].rpartition(" ")
        self._sides = [_LEFT if grid.is_text(at) else _RIGHT for at in range(len(grid.columns))]
        for size in _TYPE_SIZES:
            self._fonts = [_font(size, is_bold=column in _STRESSED) for column in grid.columns]
            least, whole = self._needs()
            self._widths = _shared(least, whole)
            self._heights = [self._height_of(line) for line in self._lines]
            lines = (mean(self._heights) - 2 * _PADDING) / QFontMetricsF(self._fonts[0]).lineSpacing()
            if sum(least) <= _WIDTH and (lines <= _MOST_LINES or size <= _LEAST_FOR_A_WALL):
                break
        self._band_height = size + 2 * _PADDING

    def _needs(self) -> tuple[list[float], list[float]]:
        """Gives for each column the width of its longest word, and that of its longest value unbroken."""
        least, whole = [], []
        for font, (heading, *values) in zip(self._fonts, zip(*self._lines, strict=True), strict=True):
            width_of = QFontMetricsF(font).horizontalAdvance
            words = {word for text in (heading, *values) for word in text.split(" ")}
            least.append(max(map(width_of, words), default=0) + 2 * _PADDING + 2)
            whole.append(max(least[-1], max(map(width_of, set(values)), default=0) + 2 * _PADDING + 2))
        return least, whole

    def _height_of(self, line: Sequence[str]) -> float:
        fields = zip(line, self._fonts, self._widths, strict=True)
        areas = (
            QFontMetricsF(font).boundingRect(QRectF(0, 0, width - 2 * _PADDING, 0), _WRAPPED, text)
            for text, font, width in fields
        )
        return max(area.height() for area in areas) + 2 * _PADDING

    def _height_of_page(self, lines: Sequence[int]) -> float:
        bands = {self._days[at] for at in lines} - {""}
        return sum(self._heights[at] for at in lines) + len(bands) * self._band_height

    def pages(self, room: float) -> Iterator[list[int]]:
        """Yields the lines of each page, the headings first."""
        page = [0]
        for at in range(1, len(self._lines)):
            if len(page) > 1 and self._height_of_page([*page, at]) > room:
                yield page
                page = [0]
            page.append(at)
        yield page

    def draw(self, painter: QPainter, lines: Sequence[int]) -> None:
        top = float(_HEAD_HEIGHT)
        day = ""
        for at in lines:
            if self._days[at] != day:
                day, band = self._days[at], QRectF(0, top, _WIDTH, self._band_height)
                painter.fillRect(band, QColor(_BAND))
                _write_line(painter, band.adjusted(_PADDING, 0, 0, 0), day, self._fonts[0])
                top += self._band_height
            height, left = self._heights[at], 0.0
            for text, font, width, side in zip(self._lines[at], self._fonts, self._widths, self._sides, strict=True):
                painter.setFont(font)
                painter.drawText(QRectF(left + _PADDING, top, width - 2 * _PADDING, height), side | _WRAPPED, text)
                if left:
                    painter.fillRect(QRectF(left, top, 0.7, height), QColor(_BAND))
                left += width
            top += height
            painter.fillRect(QRectF(0, top - 0.7, _WIDTH, 0.7), QColor(_RULE))


def _shared(least: Sequence[float], whole: Sequence[float]) -> list[float]:
    """Shares the page's width. The columns that lack least are made whole first, so that few values are broken."""
    if sum(whole) <= _WIDTH:
        return [width + (_WIDTH - sum(whole)) / len(whole) for width in whole]
    if sum(least) >= _WIDTH:
        return [width * _WIDTH / sum(least) for width in least]
    widths = list(least)
    lacking = sorted(range(len(least)), key=lambda at: whole[at] - least[at])
    for done, at in enumerate(lacking):
        widths[at] += min(whole[at] - least[at], (_WIDTH - sum(widths)) / (len(lacking) - done))
    return widths
