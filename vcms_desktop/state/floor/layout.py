"""Gives every unit a place: its own, one beside its machine's, or one in a block of its department."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

Point = tuple[float, float]
Places = Mapping[tuple[str, int | None], Point]
"""By machine and number of the unit. A place without a number is the middle of all its other units."""

_USUAL_PITCH = 3.0
"""This is the distance between units where nothing gives a scale. In metres, it is about that of real machines."""
_COVERED = 0.5
"""The machines with their names take at most this share of a drawing."""
_SHAPE = 1.0
"""Departments are laid out about so much wider than high, which suits half a window."""
_LETTERS_A_LINE = 12
# These are in pitches: the sizes of a name's letters and line, and the room around a machine and a department.
_LETTER, _CAPITAL, _BOLD_LETTER, _LINE = 0.32, 0.42, 0.4, 0.65
_ROOM, _AISLE = 0.35, 0.7
HEADING = 0.85
"""The height of a department's name, in pitches."""


class _Block(NamedTuple):
    """The units of one machine, with its name below them. Its size is in pitches."""

    across: int
    down: int
    size: QSizeF


class Layout:
    """Places are in the units of the machines' `x` and `y`. `ground` is what the planner's drawing covers."""

    def __init__(
        self, departments: Mapping[str, Sequence[str]], counts: Mapping[str, int], places: Places, ground: QRectF | None
    ) -> None:
        self.departments = departments
        self.places = places
        self.names = {
            machine: _lines(machine, department) for department, machines in departments.items() for machine in machines
        }
        """The lines of each machine's name."""
        self._blocks = {machine: _block(counts[machine], self.names[machine]) for machine in counts}
        self.middles = {machine: QPointF(*places[machine, None]) for machine in counts if (machine, None) in places}
        self.pitch = self._pitch(ground)
        """The distance from one unit to the next."""
        taken = QRectF(ground or QRectF())
        for machine in self.middles:
            taken |= self._slot(machine)
        self._lay_out_the_rest(taken)
        self.units = {
            (machine, number): self._unit(machine, number)
            for machine, count in counts.items()
            for number in range(1, count + 1)
        }
        self.frames = self._frames()
        """The outline of each department whose machines stand by themselves."""
        bounds = taken
        for area in (*self.frames.values(), *map(self._slot, counts)):
            bounds |= area
        for point in self.units.values():
            bounds |= QRectF(point.x() - self.pitch, point.y() - self.pitch / 2, 2 * self.pitch, 1.6 * self.pitch)
        self.bounds = bounds

    def _pitch(self, ground: QRectF | None) -> float:
        """The units are as large as they can be, while most machines keep clear of their neighbours."""
        limits = []
        if ground:
            needed = sum(block.size.width() * block.size.height() for block in self._blocks.values())
            limits.append(math.sqrt(_COVERED * ground.width() * ground.height() / needed))
        points = np.array([point.toTuple() for point in self.middles.values()])
        if len(np.unique(points, axis=0)) > max(1, len(self._blocks) / 4):
            sizes = np.array([self._blocks[machine].size.toTuple() for machine in self.middles])
            clear = (2 * abs(points[:, None] - points) / (sizes[:, None] + sizes)).max(axis=2)
            limits.append(float(np.median(np.where(clear > 0, clear, np.inf).min(axis=1))))
        pitch = min(limits, default=_USUAL_PITCH)
        if not ground and _USUAL_PITCH < pitch < 2 * _USUAL_PITCH:  # so that laid-out units keep their size once stored
            return _USUAL_PITCH
        return pitch

    def _slot(self, machine: str) -> QRectF:
        block = self._blocks[machine]
        corner = QPointF(block.size.width(), block.down + _ROOM) * self.pitch / 2
        return QRectF(self.middles[machine] - corner, block.size * self.pitch)

    def _lay_out_the_rest(self, taken: QRectF) -> None:
        """Puts the machines that have no place below all that has one."""
        waiting = {title: [name for name in own if name not in self.middles] for title, own in self.departments.items()}
        groups = [group for group in waiting.values() if group]
        if not groups:
            return
        width = 0.0 if taken.isEmpty() else taken.width() / self.pitch
        whole_area = sum(self._blocks[name].size.width() * self._blocks[name].size.height() for name in self._blocks)
        has_main_group = max(map(len, groups)) > 0.75 * len(self._blocks)
        shape = 1.1 * _SHAPE if has_main_group and not width else 1.6
        packed = [_packed([self._blocks[name].size for name in group], shape) for group in groups]
        titles = [QSizeF(_BOLD_LETTER * len(title), 0) for title, group in waiting.items() if group]
        margin = QSizeF(_AISLE, _AISLE + HEADING)
        sizes = [size.expandedTo(title) + margin for (_, size), title in zip(packed, titles, strict=True)]
        corners, _ = _shelved(sizes, max(width, math.sqrt(whole_area))) if width else _packed(sizes, _SHAPE)
        origin = taken.bottomLeft() + QPointF(0, (HEADING + _AISLE) * self.pitch)
        for group, (inner_corners, _), corner in zip(groups, packed, corners, strict=True):
            for name, inner in zip(group, inner_corners, strict=True):
                block = self._blocks[name]
                middle = corner + inner + QPointF(block.size.width(), block.down + _ROOM) / 2
                self.middles[name] = origin + middle * self.pitch

    def _unit(self, machine: str, number: int) -> QPointF:
        if (machine, number) in self.places:
            return QPointF(*self.places[machine, number])
        block = self._blocks[machine]
        row, column = divmod(number - 1, block.across)
        return self.middles[machine] + QPointF(column - (block.across - 1) / 2, row - (block.down - 1) / 2) * self.pitch

    def _frames(self) -> dict[str, QRectF]:
        frames = {}
        for department, machines in self.departments.items():
            frame = QRectF()
            for machine in machines:
                frame |= self._slot(machine)
            frame.adjust(0, -HEADING * self.pitch, 0, 0)
            frame.setWidth(max(frame.width(), _BOLD_LETTER * len(department) * self.pitch))
            strangers = (self._slot(machine) for machine in self.middles if machine not in machines)
            if department and not any(map(frame.intersects, strangers)):
                frames[department] = frame
        return frames


def _lines(machine: str, department: str) -> list[str]:
    """Breaks a name into lines, without the part that only repeats its department."""
    name = machine.removeprefix(f"{department} - ").removesuffix(f"- {department}")
    return textwrap.wrap(name, _LETTERS_A_LINE, break_long_words=False)


def _width(text: str) -> float:
    return sum(_CAPITAL if letter.isupper() or letter.isdecimal() else _LETTER for letter in text)


def _block(count: int, name: Sequence[str]) -> _Block:
    down = math.ceil(count / math.ceil(math.sqrt(2 * count)))
    across = math.ceil(count / down)
    width = max(across, max(map(_width, name), default=0))
    return _Block(across, down, QSizeF(width + _ROOM, down + _LINE * len(name) + _ROOM))


def _shelved(sizes: Sequence[QSizeF], width: float) -> tuple[list[QPointF], QSizeF]:
    """Sets boxes side by side in rows of this width, and gives their corners and the size of the whole."""
    corners = []
    left = top = right = bottom = 0.0
    for size in sizes:
        if left and left + size.width() > width:
            left, top = 0.0, bottom
        corners.append(QPointF(left, top))
        left += size.width()
        right, bottom = max(right, left), max(bottom, top + size.height())
    return corners, QSizeF(right, bottom)


def _packed(sizes: Sequence[QSizeF], shape: float) -> tuple[list[QPointF], QSizeF]:
    """Tries rows of several widths, and takes those that fit into the smallest rectangle of this shape."""
    side = math.sqrt(shape * sum(size.width() * size.height() for size in sizes))
    trials = (_shelved(sizes, side * tenths / 10) for tenths in range(8, 17))
    return min(trials, key=lambda trial: max(trial[1].width() / shape, trial[1].height()))
