"""Starts each walk between two good schedules, as Peng, Lü and Cheng (2015) do.

The members are kept apart by a distance that shrinks as the time runs out.
"""

import threading
from dataclasses import dataclass

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Floats, Ints

WALKS_A_MEMBER = 15
"""The population is as large as leaves time for so many walks for each member."""
_LEAST_SIZE, _MOST_SIZE = 2, 30
_FIRST_DISTANCE = 0.5
"""At first, members are kept apart by this share of the distance between fresh ones."""
_OTHER_UNIT_PLACES = 3
_SHARES = (0.35, 0.65)
"""A child has between these shares of one parent."""


@dataclass(frozen=True, eq=False)
class Member:
    """This is the best schedule of one walk."""

    value: float
    unit: Ints
    rank: Floats
    """It rises along every job and on every unit."""
    place: Ints
    """The number of operations before each one on its unit."""

    @classmethod
    def of(cls, value: float, unit: Ints, order: Ints, heads: Floats) -> "Member":
        """Makes a member of a graph's arrays."""
        in_time = order[np.argsort(heads[order], kind="stable")]
        rank, place = np.empty(len(unit)), np.empty(len(unit), np.int64)
        rank[in_time] = np.arange(len(unit))
        by_unit = in_time[np.argsort(unit[in_time], kind="stable")]
        place[by_unit] = np.arange(len(unit)) - np.searchsorted(unit[by_unit], unit[by_unit])
        return cls(value, unit.copy(), rank, place)

    def distance(self, other: "Member") -> float:
        """Counts the places by which the operations differ, and some for each that is on another unit."""
        return float(np.where(self.unit == other.unit, abs(self.place - other.place), _OTHER_UNIT_PLACES).sum())


class Population:
    """The population is shared by all threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._members: list[Member] = []
        self._first_distance: float | None = None
        self.size = _LEAST_SIZE

    def suit_to(self, walks: float) -> None:
        """Sets the size for a budget that allows so many walks."""
        self.size = int(np.clip(walks / WALKS_A_MEMBER, _LEAST_SIZE, _MOST_SIZE))

    def parents(self, random: np.random.Generator) -> tuple[Member, Member] | None:
        """Draws two members, or gives None while there are too few."""
        with self._lock:
            if len(self._members) < self.size:
                return None
            one, other = random.choice(len(self._members), 2, replace=False)
            return self._members[one], self._members[other]

    def admit(self, child: Member, done: float) -> None:
        """Adds a member. The worse of two that are too near each other goes, or else the worst of all."""
        with self._lock:
            members = self._members
            if len(members) < self.size:
                members.append(child)
                return
            if self._first_distance is None:
                self._first_distance = float(np.mean([members[0].distance(other) for other in members[1:]]))
            least_distance = max(1.0, _FIRST_DISTANCE * self._first_distance * (1 - done))
            near = [member for member in members if child.distance(member) < least_distance]
            if any(member.value < child.value for member in near):
                return
            leaver = max(near or members, key=lambda member: member.value)
            if child.value <= leaver.value:
                members[members.index(leaver)] = child


def between(one: Member, other: Member, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Gives an order and units that keep all on which two schedules agree."""
    share = random.uniform(*_SHARES)
    order = np.argsort(share * one.rank + (1 - share) * other.rank, kind="stable").astype(np.int64)
    return order, np.where(random.random(len(order)) < share, one.unit, other.unit)
