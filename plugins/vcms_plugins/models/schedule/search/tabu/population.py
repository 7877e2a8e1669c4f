"""Starts each tabu search between two good schedules, as Peng, Lü and Cheng (2015) do.

The members are kept apart by a distance that shrinks as the time runs out, as in Constantino and Segura (2022).
"""

import threading
from dataclasses import dataclass

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Floats, Ints

P = {"apart": 0.5, "walks": 15, "most": 30, "patience": 25, "least": 2, "noise": 0.3}


@dataclass(frozen=True, eq=False)
class Member:
    """This is the best schedule of one tabu search."""

    makespan: float
    unit: Ints
    rank: Floats
    """It rises along every job and on every unit."""
    place: Ints
    """The number of operations before each one on its unit."""

    @classmethod
    def of(cls, makespan: float, unit: Ints, order: Ints, heads: Floats) -> "Member":
        """Makes a member of a graph's arrays."""
        in_time = order[np.argsort(heads[order], kind="stable")]
        rank, place = np.empty(len(unit)), np.empty(len(unit), np.int64)
        rank[in_time] = np.arange(len(unit))
        by_unit = in_time[np.argsort(unit[in_time], kind="stable")]
        place[by_unit] = np.arange(len(unit)) - np.searchsorted(unit[by_unit], unit[by_unit])
        return cls(makespan, unit.copy(), rank, place)

    def distance(self, other: "Member") -> float:
        """Counts the places by which the operations differ, and some for each that is on another unit."""
        return float(np.where(self.unit == other.unit, abs(self.place - other.place), 3).sum())


class Population:
    """The population is shared by all threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._members: list[Member] = []
        self._first_distance: float | None = None
        self.size = P["least"]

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
            least_distance = max(1.0, P["apart"] * self._first_distance * (1 - done))
            near = [member for member in members if child.distance(member) < least_distance]
            if any(member.makespan < child.makespan for member in near):
                return
            leaver = max(near or members, key=lambda member: member.makespan)
            if child.makespan <= leaver.makespan:
                members[members.index(leaver)] = child


def between(one: Member, other: Member, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Gives an order and units that keep all on which two schedules agree."""
    share = random.uniform(0.35, 0.65)
    order = np.argsort(share * one.rank + (1 - share) * other.rank, kind="stable").astype(np.int64)
    return order, np.where(random.random(len(order)) < share, one.unit, other.unit)
