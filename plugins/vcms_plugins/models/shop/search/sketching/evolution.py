"""Evolves a population of sketches, and shares the best of them between threads and cycles."""

import threading
from collections.abc import Callable

import numpy as np

from vcms_plugins.models.shop.search.sketching.breeding import Breeder, Draft

_CHILDREN_A_MEMBER = 18
_FEWEST_MEMBERS, _MOST_MEMBERS = 3, 40
"""A population has a member for so many of the children that there is time for, within these bounds."""
_MUTATION_CHANCE = 0.3
_LEAST_DIFFERENCE = 0.12
"""At first, two members must differ in the homes of this share of the stake. That falls to nothing by the end."""
_ALONE_SHARE = 0.6
"""For this share of its time a population keeps to itself, lest all become copies of the first good draft."""
_OUTSIDER_CHANCE = 0.35
_ARCHIVE_SIZE = 8


class Archive:
    """The archive keeps the best draft of each population, for the others to breed with. Any thread may use it."""

    def __init__(self) -> None:
        self._drafts: dict[object, Draft] = {}
        self._lock = threading.Lock()

    def keep(self, owner: object, draft: Draft) -> None:
        """Keeps a draft in place of its owner's last one."""
        with self._lock:
            self._drafts[owner] = draft

    def others(self, owner: object) -> list[Draft]:
        """Gives the best drafts of the other owners."""
        with self._lock:
            drafts = [draft for other, draft in self._drafts.items() if other is not owner]
        return sorted(drafts, key=lambda draft: draft.cost)[:_ARCHIVE_SIZE]


class Population:
    """A population is a few drafts that differ from each other. It shrinks as its time runs out."""

    def __init__(self, breeder: Breeder, archive: Archive, random: np.random.Generator, children: float) -> None:
        self._breeder, self._archive, self._random = breeder, archive, random
        self._size = int(np.clip(children / _CHILDREN_A_MEMBER, _FEWEST_MEMBERS, _MOST_MEMBERS))
        self._members: list[Draft] = []

    def evolve(self, done: Callable[[], float]) -> Draft:
        """Breeds until `done`, the share of the time that is used, reaches 1. Gives the best draft."""
        self._members = [self._breeder.fresh()]
        while len(self._members) < self._size and done() < 1:
            self._members.append(self._breeder.fresh())
        while True:
            left = 1 - done()
            self._members.sort(key=lambda draft: draft.cost)
            self._archive.keep(self, self._members[0])
            if left <= 0:
                return self._members[0]
            del self._members[max(_FEWEST_MEMBERS, int(1 + 1.5 * left * self._size)) :]
            self._admit(self._child(is_alone=left > 1 - _ALONE_SHARE), _LEAST_DIFFERENCE * left)

    def _child(self, *, is_alone: bool) -> Draft:
        mother, father = (self._members[at] for at in self._random.choice(len(self._members), 2, replace=False))
        if self._random.random() < _MUTATION_CHANCE:
            return self._breeder.mutate(mother)
        outsiders = [] if is_alone else self._archive.others(self)
        if outsiders and self._random.random() < _OUTSIDER_CHANCE:
            father = outsiders[int(len(outsiders) * self._random.random() ** 2)]
            if self._random.random() < 0.5:
                mother, father = father, mother
        return self._breeder.cross(mother, father)

    def _admit(self, child: Draft, least_difference: float) -> None:
        """A child competes with the member that it resembles, or else with the worst."""
        if child.cost >= self._members[-1].cost:
            return
        shared = [self._breeder.overlap(child, member).max(axis=1).sum() for member in self._members]
        rival = int(np.argmax(shared))
        if shared[rival] < (1 - least_difference) * self._breeder.stakes.sum():
            rival = -1
        if child.cost < self._members[rival].cost:
            self._members[rival] = child
