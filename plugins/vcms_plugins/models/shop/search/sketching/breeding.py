"""Makes new sketches: from nothing, from a given grouping, from a coarser sketch, from one parent or from two.

Each way decides mainly where the lots go, and most repack them. The units then follow, and hopping mends the rest.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vcms_plugins.models.shop.search.appraising.appraisal import Appraiser
from vcms_plugins.models.shop.search.appraising.calibration import Calibration
from vcms_plugins.models.shop.search.sketching import hopping
from vcms_plugins.models.shop.search.sketching.hopping import GO_ON, MUTATE, REPACK, SETTLE, hop
from vcms_plugins.models.shop.search.sketching.kinship import draw_linked_cells, match_cells
from vcms_plugins.models.shop.search.sketching.outline import Outline
from vcms_plugins.models.shop.search.sketching.sketch import new_sketch, split_paths
from vcms_plugins.models.shop.search.sketching.stations import regroup_stations
from vcms_plugins.models.shop.search.sketching.streams import parents_of, ranks
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.lanes import figures_in


class _Shake(NamedTuple):
    """Lots are repacked in so many `sweeps`, and then get the work of so many `children`.

    Sketches for the lead time cannot be repacked. They get the work of so many `timed_children`, from that `heat`.
    """

    sweeps: int
    children: float
    timed_children: float
    heat: tuple[float, float]


# Temperatures are shares of the stake for a unit, from the first to the last. Efforts are work for each lot and unit.
_CHILD_TEMPERATURES = ((0.14, 0.028), (0.05, 0.01))
"""These are by level."""
_CHILD_EFFORT = 25
_FIRST_TRIAL = 0.33
"""A new child gets this share of a child's work. Only one that then promises well is given more."""
_FRESH = _Shake(sweeps=50, children=1.0, timed_children=12.0, heat=(0.6, 0.08))
_SHUFFLE = _Shake(sweeps=16, children=0.25, timed_children=4.0, heat=(0.2, 0.04))
_CROSSING = _Shake(sweeps=8, children=0.25, timed_children=_FIRST_TRIAL, heat=_CHILD_TEMPERATURES[0])
_REFINING_CHILDREN = 2.4
_SHUFFLED_CELLS = (2, 3)
_IDLEST_CHANCE = 0.6
"""This is the chance that a shuffle also deals lots to the idlest cell, which no link would draw."""
_LEAST_COST = 0.02
"""Temperatures follow a refined draft's cost down to this share of the stake for a unit."""
_ONE_SPLIT_IN = 3
"""One in so many fresh drafts for the lead time begins with its work centres split, since long handovers need that."""
_REGROUP_CHANCE = 0.5
"""In a sketch for the lead time, this share of the mutations moves whole stations."""
_FRESH_SWEEPS, _CHILD_SWEEPS = 20, 4
_FRESH_HEAT, _CHILD_HEAT = 0.15, 0.08


@dataclass(frozen=True)
class Draft:
    """A draft is a finished sketch, put aside."""

    cost: float
    """This is the cost of its cells once they are appraised, and until then the sketch's."""
    sketched_cost: float
    paths: Ints
    grouping: Ints
    """These are the units by machine, stretch and cell."""
    load: Floats
    """These are the hours, likewise."""
    homes: Ints
    """Each lot's home is the cell of its middle step."""
    burden: Floats
    """This is each stream's part of the cost."""


class Breeder:
    """A breeder makes drafts on one level of an outline. It belongs to one thread."""

    def __init__(self, outline: Outline, level: int, random: np.random.Generator) -> None:
        self._outline, self._random, self._lots = outline, random, outline.levels[level]
        self._level, self._temperatures = level, _CHILD_TEMPERATURES[level]
        self._sketch = new_sketch(outline.seats, outline.routes, self._lots, random)
        self._appraiser = Appraiser(self._sketch, outline.whole_lots, outline.crews, outline.unit_stake)
        self._calibration = Calibration(self._sketch, outline.unit_stake)
        self._cells, self._paths, self._focus = outline.seats.cells, self._sketch.best_paths, self._sketch.focus
        self._grouping = figures_in(self._sketch.best_units)[:, :, : self._cells]
        self._load = figures_in(self._sketch.stations.load)[:, :, : self._cells]
        self._today = figures_in(outline.seats.today)[:, : self._cells]
        self._room = np.diff(self._lots.first_visit)
        self._steps = np.diff(outline.routes.first_step)
        self._may_visit = (self._lots.may_visit[:, None] >> np.arange(self._cells) & 1).astype(np.bool_)
        self._bars_cells = not self._may_visit.all()
        self._prefers_today = bool(outline.seats.change_cost[:, 0].any() or outline.seats.has_queues)
        self._fresh_drafts = 0
        self.unit_stake = outline.unit_stake
        self.work_a_child = _CHILD_EFFORT * (len(self._room) + int(outline.seats.first_unit[-1]))
        self._first_work = _FIRST_TRIAL * self.work_a_child
        self.work_a_fresh_draft = _FRESH.sweeps * len(self._room) + self.work_a_child

    @property
    def work(self) -> int:
        """The work that it has done so far."""
        return self._sketch.work + self._appraiser.work

    def load(self) -> None:
        """Loads or compiles all kernels, whether or not this shop needs them, so that any shop serves to warm up."""
        hopping.load(self._sketch)
        self._appraiser.load()

    def appraise(self, draft: Draft, ceiling: float = math.inf) -> Draft:
        """Puts the appraisal's cost and hours into the last draft that it has made, and learns from its prices.

        No linear program knows queues, so a draft for the lead time keeps its own.
        """
        if self._outline.seats.has_queues:
            return draft
        cost = self._appraiser.cost(ceiling)
        self._calibration.learn(self._appraiser.prices)
        return replace(draft, cost=cost, load=self._appraiser.hours.copy())

    def fresh(self) -> Draft:
        """Improves a random sketch. For the lead time, work centres mostly begin whole."""
        seats, self._fresh_drafts = self._outline.seats, self._fresh_drafts + 1
        if seats.has_queues and self._fresh_drafts % _ONE_SPLIT_IN:
            self.from_grouping(self._whole_work_centres())
            regroup_stations(self._sketch, self._random, _FRESH_SWEEPS, _FRESH_HEAT)
            return self._mended(self.work_a_child)
        machines = np.arange(len(self._grouping)).repeat(np.diff(seats.first_unit))
        stations = machines * self._cells + self._random.permutation(len(machines)) % self._cells
        self._grouping[:] = np.bincount(stations, minlength=self._today.size).reshape(-1, 1, self._cells)
        self._scatter_lots()
        return self._shaken(_FRESH)

    def _whole_work_centres(self) -> Ints:
        """Puts each machine into the emptiest cell, roughly the largest first. Units that find no room go on."""
        seats = self._outline.seats
        units, grouping = np.diff(seats.first_unit), np.zeros(self._today.shape, dtype=np.int64)
        for machine in np.argsort(-units - self._random.random(len(units))):
            left = units[machine]
            for cell in np.argsort(grouping.sum(axis=0), kind="stable"):
                grouping[machine, cell] = np.clip(seats.most - grouping[:, cell].sum(), 0, left)
                left -= grouping[machine, cell]
                if not left:
                    break
        return grouping

    def from_grouping(self, grouping: Ints) -> Draft:
        """Finds the lots that suit a grouping, which is by machine and cell, and improves it only a little."""
        self._grouping[:] = grouping[:, None]
        self._scatter_lots()
        self._fit_lots()
        self._hop(0, self._temperatures)
        return self._draft()

    def _fit_lots(self) -> None:
        self._sketch.units_may_move = False
        self._hop(self.work_a_child, self._temperatures)
        self._sketch.units_may_move = True

    def refine(self, coarse: Draft) -> Draft:
        """Takes over a draft of the first level, and lets its stretches go their own ways.

        If the appraisal finds that this has made its cells worse, it keeps those that it had.
        """
        self._take_over(coarse)
        self._hop(_REFINING_CHILDREN * self.work_a_child, self._temperatures)
        draft = self.appraise(self._draft(), coarse.cost)
        if draft.cost <= coarse.cost:
            return draft
        self._take_over(coarse)
        self._fit_lots()
        return replace(self._draft(), cost=coarse.cost, load=coarse.load)

    @cached_property
    def _coarse_places(self) -> tuple[Ints, Ints]:
        """These are the lot and the visit of the first level from which each of its own lots and visits takes over."""
        parents = self._outline.levels[0]
        parent = parents_of(self._lots, parents)
        return parent, parents.first_visit[parent].repeat(self._room) + ranks(self._room)

    def _take_over(self, coarse: Draft) -> None:
        parent, visit = self._coarse_places
        route, _, cell, option = split_paths(coarse.paths, len(coarse.homes))
        self._paths.route[:], self._paths.ahead[:] = route[parent], 0
        self._paths.cell[:], self._paths.option[:], self._grouping[:] = cell[visit], option[visit], coarse.grouping
        self._focus.has_earlier_homes = False
        self._cool_to(coarse.cost)

    def cross(self, mother: Draft, father: Draft) -> Draft:
        """Puts some of the father's cells, with their lots, in place of the mother's cells that are most like them."""
        pairs = np.bincount(mother.homes * self._cells + father.homes, self._lots.stake, self._cells**2)
        overlap = np.asarray(pairs, dtype=np.float64).reshape(self._cells, self._cells)
        partners = match_cells(overlap, self._outline.ruled_cells)
        name_of, disputed = partners.argsort(), overlap[:, partners]
        count = 1 + int(self._random.random() * (self._cells // 2))
        is_taken = draw_linked_cells(disputed + disputed.T, count, self._random)[name_of[father.homes]]
        visits, paths = is_taken.repeat(self._room), self._paths
        route, ahead, cell, option = split_paths(father.paths, len(is_taken))
        self._take_up(mother)
        np.copyto(paths.route, route, where=is_taken)
        np.copyto(paths.ahead, ahead, where=is_taken)
        np.copyto(paths.cell, name_of[cell], where=visits)
        np.copyto(paths.option, option, where=visits)
        return self._shaken(_CROSSING)

    def mutate(self, parent: Draft) -> Draft:
        """Changes a draft by one large kick."""
        self._take_up(parent)
        if self._outline.seats.has_queues and self._random.random() < _REGROUP_CHANCE:
            regroup_stations(self._sketch, self._random, _CHILD_SWEEPS, _CHILD_HEAT)
            return self._mended(self._first_work)
        return self._mended(self._first_work, MUTATE)

    def shuffle(self, parent: Draft) -> Draft:
        """Deals out anew the lots of a few cells that keep the same machines busy."""
        self._take_up(parent)
        hours = parent.load.sum(axis=1)
        a_unit = hours.sum(axis=1, keepdims=True) / parent.grouping[:, 0].sum(axis=1, keepdims=True)
        busy = np.divide(hours, a_unit, out=np.zeros_like(hours), where=a_unit > 0).clip(0.0, 1.0)
        is_drawn = draw_linked_cells(busy.T @ busy, self._random.choice(_SHUFFLED_CELLS), self._random)
        is_drawn[busy.sum(axis=0).argmin()] |= self._random.random() < _IDLEST_CHANCE
        homes = self._random.choice(np.flatnonzero(is_drawn), len(parent.homes))
        np.copyto(self._paths.cell, homes.repeat(self._room), where=is_drawn[parent.homes].repeat(self._room))
        return self._shaken(_SHUFFLE)

    def go_on(self, children: float) -> Draft:
        """Improves the last draft further, with the work of so many children."""
        self._hop(children * self.work_a_child, self._temperatures, GO_ON)
        return self._draft()

    def _take_up(self, parent: Draft) -> None:
        self._paths.memory[:], self._grouping[:] = parent.paths, parent.grouping
        self._focus.earlier_homes[:], self._focus.has_earlier_homes = parent.homes, True
        self._cool_to(parent.cost)

    def _cool_to(self, cost: float) -> None:
        """A refined draft that costs less than a unit's stake is cooler, or its last small costs would be noise."""
        if self._level:
            factor = math.sqrt(min(1.0, max(_LEAST_COST, cost / self.unit_stake)))
            first, last = _CHILD_TEMPERATURES[self._level]
            self._temperatures = (factor * first, factor * last)

    def _scatter_lots(self) -> None:
        """Gives each lot its first route and machines, in any cell that it may visit."""
        paths, routes = self._paths, self._outline.routes
        paths.route[:], paths.ahead[:], self._focus.has_earlier_homes = self._lots.first_route, 0, False
        homes = (self._random.random(self._may_visit.shape) * self._may_visit).argmax(axis=1)
        paths.cell[:] = homes.repeat(self._room)
        route = paths.route.repeat(self._room)
        paths.option[:] = routes.first_option[routes.first_step[route] + ranks(self._room) % self._steps[route]]

    def _shaken(self, shake: _Shake) -> Draft:
        if self._outline.seats.has_queues:
            return self._mended(shake.timed_children * self.work_a_child, heat=shake.heat)
        self._sketch.rentals.sweeps = shake.sweeps
        return self._mended(shake.children * self.work_a_child, REPACK)

    def _mended(self, work: float, beginning: int = SETTLE, heat: tuple[float, float] | None = None) -> Draft:
        if self._bars_cells:
            lot = np.arange(len(self._room)).repeat(self._room)
            is_barred = ~self._may_visit[lot, self._paths.cell]
            self._paths.cell[is_barred] = self._may_visit.argmax(axis=1)[lot[is_barred]]
        self._hop(work, heat or self._temperatures, beginning)
        return self._named_as_today()

    def _hop(self, work: float, temperatures: tuple[float, float], beginning: int = SETTLE) -> None:
        """The first temperature is drawn from around the given one, since no one value suits every shop."""
        stake, (first, last) = self.unit_stake, temperatures
        first *= 2 ** (self._random.random() - 0.5)
        hop(self._sketch, beginning, int(work), stake * first, stake * last, stake)

    def _named_as_today(self) -> Draft:
        """Swaps the cells' names so that as many units as possible stay where they are today.

        A sketch for the lead time puts no price on changes, but its plan should not list needless ones either.
        """
        if self._prefers_today:
            staying = np.minimum(self._grouping[:, 0, :, None], self._today[:, None, :]).sum(axis=0)
            name_of = match_cells(staying.astype(np.float64), self._outline.ruled_cells)
            if staying[np.arange(self._cells), name_of].sum() > staying.trace():
                self._grouping[:] = self._grouping[:, :, name_of.argsort()]
                self._paths.cell[:] = name_of[self._paths.cell]
                self._hop(self._first_work, self._temperatures)
        return self._draft()

    def _draft(self) -> Draft:
        sketch, paths = self._sketch, self._paths.memory.copy()
        grouping, load = self._grouping.astype(np.int64), self._load.astype(np.float64)
        cost = sketch.stations.cost
        return Draft(cost, cost, paths, grouping, load, sketch.homes.copy(), sketch.burden.copy())
