"""Evolves a population of sketches, level by level, and shares the best of them between threads and cycles."""

import threading
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vcms_plugins.models.shop.search.sketching.breeding import Breeder, Draft

_FOUNDING = 0.8
_FEWEST_MEMBERS, _MOST_MEMBERS = 3, 60
"""Founders are made, within these bounds, until their number times the share of the time that they took reaches this.

So a population grows with the square root of the children that there is time for, on a computer of any speed.
"""
_REFINED_SHARE = 0.55
"""This share of the members is left when they are refined."""
_SHUFFLE_CHANCE = 0.28
_MUTATION_CHANCE = 0.4
"""This is the chance of a child that is no shuffle. The others are crossings."""
_FIRST_DIFFERENCE, _MIDDLE_DIFFERENCE = 0.4, 0.2
"""Two members must differ in this share of their cost, at first and when they are refined. That falls to nothing."""
_COARSE_SHARE = 0.75
"""The first of two levels has this share of the time."""
_ALONE_SHARE = 0.7
"""For this share of each level a population keeps to itself, lest all become copies of the first good draft."""
_RUNNERS_UP_MARK = 0.88
"""The members at this share of the time are kept, since a sketch can be wrong about which is best."""
_OUTSIDER_CHANCE = 0.2
_ARCHIVE_SIZE = 8
_COPY_DIFFERENCE = 0.03
"""A child that differs from a member by less has only found its way back to it."""
_IDLE_SHARE = 0.001
"""A station with less than this share of its machine's load is idle."""
_ROUNDING = 1e-4
"""A cost below this share of the stake for a unit is only rounding."""


class _Trial(NamedTuple):
    """A child within this share of the stake for a unit of its rival gets the work of so many `children`."""

    margin: float
    children: float


_TRIALS = (_Trial(margin=0.2, children=1.0), _Trial(margin=0.05, children=2.6))
_APPRAISAL_MARGIN = 0.3
"""A child's cells are appraised if its sketch is within this share of the stake for a unit of its rival's costs."""


class Archive:
    """The archive keeps the best draft of each population, for the others to breed with. Any thread may use it."""

    def __init__(self) -> None:
        self._drafts: dict[tuple[object, int], Draft] = {}
        self._lock = threading.Lock()

    def keep(self, owner: object, level: int, draft: Draft) -> None:
        """Keeps a draft in place of its owner's last one on that level."""
        with self._lock:
            self._drafts[owner, level] = draft

    def others(self, owner: object, level: int) -> list[Draft]:
        """Gives the best drafts of the other owners on a level."""
        with self._lock:
            drafts = [draft for (other, on), draft in self._drafts.items() if other is not owner and on == level]
        return sorted(drafts, key=_cost)[:_ARCHIVE_SIZE]


def _cost(draft: Draft) -> float:
    return draft.cost


def _working_cells(draft: Draft) -> frozenset[bytes]:
    """Describes a draft's cells without their names, and without the stations that are as good as idle."""
    hours = draft.load.sum(axis=1, keepdims=True)
    is_busy = hours > _IDLE_SHARE * hours.sum(axis=2, keepdims=True)
    return frozenset(cell.tobytes() for cell in (draft.grouping * is_busy).T)


class Population:
    """A population is a few drafts that differ from each other. It shrinks as its time runs out."""

    def __init__(self, breeders: Sequence[Breeder], archive: Archive, random: np.random.Generator) -> None:
        """There is a breeder for each level."""
        self._breeders, self._archive, self._random = breeders, archive, random
        self._size = 0
        self._members: list[Draft] = []
        self._name = object()
        self._runners_up: list[Draft] = []

    def evolve(self, done: Callable[[], float]) -> Iterator[Draft]:
        """Breeds until `done`, the share of the time that is used, reaches 1. Yields the best drafts on the way."""
        coarse, fine = self._breeders[0], self._breeders[-1]
        self._members = [coarse.appraise(coarse.fresh())]
        while self._needs_a_founder(done()):
            self._members.append(coarse.appraise(coarse.fresh()))
        self._size = len(self._members)
        yield min(self._members, key=_cost)
        if fine is coarse:
            self._breed(0, done, 0.0, 1.0)
            return
        self._breed(0, done, 0.0, _COARSE_SHARE)
        yield self._members[0]
        refined = [fine.refine(draft) for draft in self._members if done() < 1]
        if refined:
            self._members = refined
            self._breed(1, done, _COARSE_SHARE, 1.0)

    def _needs_a_founder(self, now: float) -> bool:
        count = len(self._members)
        if count < _FEWEST_MEMBERS:
            return now < _COARSE_SHARE
        return count < _MOST_MEMBERS and count * now < _FOUNDING and not self.has_flawless_draft()

    def has_flawless_draft(self) -> bool:
        """Tells whether a member costs nothing, so that no other can beat it."""
        return min(map(_cost, self._members)) < _ROUNDING * self._breeders[0].unit_stake

    def finalists(self) -> list[Draft]:
        """Gives the last members and those from before they became alike, one for each grouping and the best first."""
        by_grouping: dict[frozenset[bytes], Draft] = {}
        for draft in sorted((*self._runners_up, *self._members), key=_cost):
            by_grouping.setdefault(_working_cells(draft), draft)
        return list(by_grouping.values())

    def _breed(self, level: int, done: Callable[[], float], begin: float, end: float) -> None:
        """Breeds from one share of the time to another, and leaves the members in the order of their cost."""
        marks = (0.0, _COARSE_SHARE, 1.0)
        while (now := done()) < end and len(self._members) > 1 and not self.has_flawless_draft():
            self._members.sort(key=_cost)
            self._archive.keep(self._name, level, self._members[0])
            if now < _RUNNERS_UP_MARK:
                self._runners_up = self._members.copy() if level == len(self._breeders) - 1 else []
            del self._members[max(_FEWEST_MEMBERS, round(self._size * np.interp(now, marks, (1, _REFINED_SHARE, 0)))) :]
            child = self._child(level, is_alone=now < begin + _ALONE_SHARE * (end - begin))
            least_difference = float(np.interp(now, marks, (_FIRST_DIFFERENCE, _MIDDLE_DIFFERENCE, 0.0)))
            self._try_out(child, self._breeders[level], least_difference)
        self._members.sort(key=_cost)

    def _child(self, level: int, *, is_alone: bool) -> Draft:
        count, breeder = len(self._members), self._breeders[level]
        first = int(self._random.random() * count)
        mother, father = self._members[first], self._members[first - 1 - int(self._random.random() * (count - 1))]
        if self._random.random() < _SHUFFLE_CHANCE:
            return breeder.shuffle(self._members[int(count * self._random.random() ** 2)])
        if self._random.random() < _MUTATION_CHANCE:
            return breeder.mutate(mother)
        if not is_alone and self._random.random() < _OUTSIDER_CHANCE:
            outsiders = self._archive.others(self._name, level) or [father]
            father = outsiders[int(len(outsiders) * self._random.random() ** 2)]
            if self._random.random() < 0.5:
                mother, father = father, mother
        return breeder.cross(mother, father)

    def _try_out(self, child: Draft, breeder: Breeder, least_difference: float) -> None:
        """Gives a child more work for as long as it promises to beat its rival, and admits it if it does.

        Its rival is the best member that it resembles, or else the worst of all. It replaces the most similar member.
        Drafts resemble each other if the same streams bear their cost. Lots can change between twin cells for
        nothing, so their cells would make copies look different.
        """
        burdens = np.array([member.burden for member in self._members])
        sums = burdens.sum(axis=1) + _ROUNDING * breeder.unit_stake
        for trial in (*_TRIALS, None):
            differences = np.abs(burdens - child.burden).sum(axis=1) / (sums + child.burden.sum())
            nearest, alike = int(differences.argmin()), differences <= least_difference
            rival = self._members[alike.argmax() if alike[nearest] else -1]
            lead = max(rival.sketched_cost, rival.cost) - child.sketched_cost
            if not trial or lead < -trial.margin * breeder.unit_stake or differences[nearest] < _COPY_DIFFERENCE:
                break
            child = breeder.go_on(trial.children)
        if lead < -_APPRAISAL_MARGIN * breeder.unit_stake:
            return
        child = breeder.appraise(child, rival.cost)
        if child.cost < rival.cost:
            self._members[nearest if alike[nearest] else -1] = child
