"""Sets the names below the machines. A name is shown whole or not at all."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetricsF

_LETTERS_A_LINE = 12
_SMALLEST_DESCRIBED = 9
"""Pixels. The letters shrink no further for the sake of the descriptions."""


class Label(NamedTuple):
    """The name of a machine, or of a unit that stands apart."""

    machine: str
    unit: int | None
    area: QRectF
    """That of its units, until `fit_labels` gives it its own."""
    lines: Sequence[str]
    description: str | None = None


class Labels:
    """Remembers the names that it has fitted last. Both sides of the floor, and all periods, mostly have the same."""

    def __init__(self) -> None:
        self._asked: object = None
        self._found: tuple[list[Label], QFont] = [], QFont()

    def fit(self, wanted: Sequence[Label], tiles: Sequence[QRectF], font: QFont) -> tuple[list[Label], QFont]:
        if self._asked != (wanted, tiles, font):
            self._asked, self._found = (wanted, tiles, font), _best_fit(wanted, tiles, font)
        return self._found


def _best_fit(wanted: Sequence[Label], tiles: Sequence[QRectF], font: QFont) -> tuple[list[Label], QFont]:
    """Gives the names that have room, and their font. They get their descriptions if that costs none its room."""
    plain = _fitted(wanted, tiles, font)
    for size in range(font.pixelSize(), _SMALLEST_DESCRIBED - 1, -1) if any(own.description for own in wanted) else ():
        smaller = QFont(font)
        smaller.setPixelSize(size)
        described = _fitted([_described(label) for label in wanted], tiles, smaller)
        if len(described) >= len(plain):
            return described, smaller
    return plain, font


def _described(label: Label) -> Label:
    description = textwrap.wrap(label.description or "", _LETTERS_A_LINE, break_long_words=False)
    return label._replace(lines=[*label.lines, *description])


def _fitted(wanted: Sequence[Label], tiles: Sequence[QRectF], font: QFont) -> list[Label]:
    metrics = QFontMetricsF(font)
    taken = np.zeros((len(tiles) + len(wanted), 4))
    taken[: len(tiles)] = np.array([tile.adjusted(1, 1, -1, -1).getCoords() for tile in tiles])
    left, top, right, bottom = taken.T
    labels: list[Label] = []
    for label in wanted:
        width = max(map(metrics.horizontalAdvance, label.lines), default=0) + 2
        height = len(label.lines) * (font.pixelSize() + 1)
        x, y = label.area.center().x() - width / 2, label.area.bottom() + 1
        if not ((left < x + width) & (x < right) & (top < y + height) & (y < bottom)).any():
            taken[len(tiles) + len(labels)] = x, y, x + width, y + height
            labels.append(label._replace(area=QRectF(x, y, width, height)))
    return labels
