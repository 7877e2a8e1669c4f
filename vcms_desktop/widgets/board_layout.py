"""Fits a card for every cell into the window, with a drawer below them for the list that is open."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QFont, QFontMetrics

from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.widgets.badges import BADGE_WIDTH, beside_tag
from vcms_desktop.widgets.picture import Spot

# These are in pixels: between cards, inside a card's edge, and the least and the greatest width of a card.
GAP, PAD, _NARROWEST, _WIDEST = 8, 7, 140, 520
_SMALL_FONT = 11
_BOLD = 1.18
"""Bold letters are up to so much wider."""
_DRAWER = 0.4
"""The cards give up at most this share of the window to the drawer."""
FOLD = "fold of "
"""With a kind after it, this is the kind of the chip that opens and closes a cell's list of those."""
NAMES = {"machine": ("machine", "machines"), "worker": ("person", "people"), "part": ("part", "parts")}
Chip = tuple[Choice, str]


class Detail(Enum):
    """What a machine's chip says after its name."""

    DESCRIBED = auto()
    """The numbers of its units, and its description."""
    NUMBERED = auto()
    COUNTED = auto()


class Opened(NamedTuple):
    """The list that is in the drawer."""

    kind: str
    cell: str


class Board:
    """Gives the cards and chips their places. It takes the usual letters if all fits, and else smaller ones."""

    def __init__(
        self, scene: Scene, pins: Collection[tuple[str, str, str]], opened: Opened | None, font: QFont, room: QSizeF
    ) -> None:
        self._scene, self._pins, self._opened, self._room = scene, pins, opened, room
        self._cells = {cell.name: cell for cell in scene.cells}
        self.font = QFont(font)
        is_described = any(row.description for row in scene.report.shop.machines)
        details = [Detail.DESCRIBED, Detail.NUMBERED, Detail.COUNTED][0 if is_described else 1 :]
        if not any(self._lay_out(detail) for detail in details):
            self.font.setPixelSize(_SMALL_FONT)
            self._lay_out(Detail.COUNTED, is_small=True)

    def _lay_out(self, detail: Detail, *, is_small: bool = False) -> bool:
        """Tells whether every card has room for all its machines. If not, only small letters are laid out."""
        self._metrics = QFontMetrics(self.font)
        self._measure = cache(self._metrics.horizontalAdvance)
        titles = (beside_tag(self._scene.report.badge(cell)) for cell in self._scene.report.cells)
        self._longest_title = max(map(self._measure, titles), default=0)
        self.line = self._metrics.height() + (3 if is_small else 8)
        self._step = self.line + (2 if is_small else 4)
        self.cards: list[Spot] = []
        self.chips: list[Spot] = []
        self.captions: list[tuple[QRectF, str]] = []
        self.drawer: QRectF | None = None
        below = self._below(0)
        self.chips, self.captions = [], []
        height = self._room.height() - min(below, _DRAWER * self._room.height()) - 4
        machines = {cell: self._members("machine", cell, detail) for cell in self._scene.report.cells}
        across, width, lines, missing = self._grid(machines, height)
        if missing and not is_small:
            return False
        top = 4.0
        for first in range(0, len(machines), across):
            cells = list(machines)[first : first + across]
            own_lines = min(lines, max(self._lines(machines[cell], width - 2 * PAD) for cell in cells))
            high = self._frame_height(width) + own_lines * self._step
            for at, cell in enumerate(cells):
                self._card(cell, QRectF(14 + at * (width + GAP), top, width, high), machines[cell], own_lines)
            top += high + GAP
        self.height = self._below(top)
        return not missing

    def _grid(self, machines: Mapping[str, Sequence[Chip]], height: float) -> tuple[int, float, int, int]:
        """Gives the cards in a row, their width, their lines of machines, and by how many lines those fall short."""
        trials = []
        for across in range(1, max(1, min(len(machines), int(self._room.width() // (_NARROWEST + GAP)))) + 1):
            width = min(_WIDEST, (self._room.width() - 16 + GAP) / across - GAP)
            rows = math.ceil(len(machines) / across) or 1
            lines = int((height / rows - GAP - self._frame_height(width)) // self._step)
            missing = sum(max(0, self._lines(own, width - 2 * PAD) - lines) for own in machines.values())
            # Among grids that fit, the best has cards a little wider than high, and rows that fill the window.
            empty_places = (-len(machines) % across) / across
            unused_width = 1 - across * (width + GAP) / max(1, self._room.width())
            oddness = abs(math.log(width * rows / (1.3 * max(1, height)))) + empty_places + 2 * unused_width
            rank = (max(0, 1 - lines), missing * width, oddness)
            trials.append((rank, (across, width, max(1, lines), missing)))
        return min(trials)[1]

    def title_lines(self, width: float) -> int:
        """Gives the lines that the longest title takes on a card of this width."""
        return 1 if _BOLD * self._longest_title < width - 2 * PAD - BADGE_WIDTH else 2

    def head_height(self, width: float) -> float:
        """Gives the height of a card's title and load."""
        return (self.title_lines(width) + 1) * self._metrics.height() + 6

    def _frame_height(self, width: float) -> float:
        return self.head_height(width) + self.line + 2 * PAD

    def _card(self, cell: str, area: QRectF, machines: Sequence[Chip], lines: int) -> None:
        self.cards.append(Spot(area, Choice("cell", cell), cell, self._scene.heading(cell)))
        inner = area.adjusted(PAD, PAD + self.head_height(area.width()), -PAD, -PAD)
        chips = list(machines)
        for count in range(len(machines) - 1, -1, -1):
            if self._lines(chips, inner.width()) <= lines:
                break
            chips = [*machines[:count], (Choice(FOLD + "machine", cell), f"+{len(machines) - count}")]
        self._set(chips, cell, inner)
        inner.setTop(inner.bottom() - self.line)
        left = inner.left()
        for kind in ("worker", "part"):
            count = sum(self._counts(kind, cell).values())
            if count:
                mark = "◆" if any((pin[0], pin[2]) == (kind, cell) for pin in self._pins) else ""
                text = f"{'▾' if self._opened == (kind, cell) else '▸'} {count:,} {NAMES[kind][count != 1]}{mark}"
                wide = self._metrics.horizontalAdvance(text) + 6
                self.chips.append(
                    Spot(QRectF(left, inner.top(), wide, self.line), Choice(FOLD + kind, cell), cell, text)
                )
                left += wide

    def _below(self, top: float) -> float:
        """Lays out the machines that are in no cell, and the drawer. It gives their lower edge."""
        area = QRectF(14, top, self._room.width() - 16, self.line)
        loose = [(Choice("machine", own.name), own.name) for own in self._scene.matrix.machines if own.cell is None]
        if loose:
            caption = "In no cell:"
            self.captions.append((QRectF(area), caption))
            top = self._set(loose, None, area.adjusted(self._metrics.horizontalAdvance(caption) + 8, 0, 0, 0)) + GAP
        if self._opened:
            kind, cell = self._opened
            head = QRectF(area.x() + PAD, top + PAD, area.width() - 2 * PAD, self.line)
            self.captions.append((head, f"The {NAMES[kind][1]} of {self._scene.heading(cell)}"))
            wide = self._width("Close", head.width())
            close = QRectF(head.right() - wide, head.y(), wide, self.line)
            self.chips.append(Spot(close, Choice(FOLD + kind, cell), None, "Close"))
            bottom = self._set(
                self._members(kind, cell, Detail.DESCRIBED if kind == "machine" else Detail.COUNTED),
                cell,
                head.translated(0, self._step),
            )
            self.drawer = QRectF(area.x(), top, area.width(), bottom + PAD - top)
            top = bottom + PAD + 4
        return top

    def _counts(self, kind: str, name: str) -> Mapping[str, int]:
        cell = self._cells.get(name)
        if cell is None:
            return {}
        if kind == "part":
            return dict.fromkeys(cell.parts, 1)
        return cell.machines if kind == "machine" else cell.workers

    def _members(self, kind: str, cell: str, detail: Detail) -> list[Chip]:
        chips = []
        for name, count in self._counts(kind, cell).items():
            which = f"×{count}" if count > 1 else ""
            if kind == "machine" and detail != Detail.COUNTED:
                which = self._scene.report.unit_numbers(name, self._cells[cell].units[name])
            pin = "◆ " if (kind, name, cell) in self._pins else ""
            description = self._scene.report.description(kind, name) if detail == Detail.DESCRIBED else None
            chips.append((Choice(kind, name), pin + " ".join(filter(None, (name, which, description)))))
        return chips

    def _width(self, text: str, widest: float) -> float:
        return min(widest, self._measure(text) + 3 * (self._step - self.line) + 2)

    def _flow(self, chips: Sequence[Chip], width: float) -> Iterable[tuple[float, int, float]]:
        """Gives the left edge, the line and the width of each chip."""
        left, line = 0.0, 0
        for _, text in chips:
            wide = self._width(text, width)
            if left + wide > width:
                left, line = 0.0, line + 1
            yield left, line, wide
            left += wide + self._step - self.line

    def _lines(self, chips: Sequence[Chip], width: float) -> int:
        return max((line + 1 for _, line, _ in self._flow(chips, width)), default=0)

    def _set(self, chips: Sequence[Chip], cell: str | None, area: QRectF) -> float:
        """Sets chips from the top left of an area on, and gives their lower edge."""
        bottom = area.top()
        for (choice, text), (left, line, wide) in zip(chips, self._flow(chips, area.width()), strict=True):
            place = QRectF(area.x() + left, area.y() + line * self._step, wide, self.line)
            self.chips.append(Spot(place, choice, cell, text))
            bottom = place.bottom()
        return bottom
