"""Makes new sketches: from nothing, from a given grouping, from one parent or from two.

Each way decides only where the lots go. The units then follow the lots, and a short annealing mends the rest.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from vcms_plugins.models.shop.search.sketching.moves import anneal
from vcms_plugins.models.shop.search.sketching.outline import Outline
from vcms_plugins.models.shop.search.sketching.sketch import new_sketch
from vcms_plugins.models.shop.search.sketching.stations import regroup_stations
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints
from vcms_plugins.numerics.kernels.dice import new_dice

# Temperatures are shares of the stake for a unit, and efforts are moves for each lot and unit.
_FRESH_TEMPERATURE = 0.3
_CHILD_TEMPERATURE = 0.04
_FOLLOWING_TEMPERATURE = 0.05
_LAST_TEMPERATURE = 0.01
_FRESH_EFFORT = 250
_CHILD_EFFORT = 100
_FOLLOWING_EFFORT = 60
"""This many moves for each unit let the units follow the lots."""
_UNITS_SHARE = 0.4
_REGROUP_CHANCE = 0.5
"""In a sketch for the lead time, this share of the mutations moves whole stations."""
_FRESH_SWEEPS, _CHILD_SWEEPS = 20, 4
_FRESH_HEAT, _CHILD_HEAT = 0.15, 0.08


@dataclass(frozen=True)
class Draft:
    """A draft is a finished sketch, put aside."""

    cost: float
    memory: Ints
    grouping: Ints
    """These are the units by machine and cell."""
    homes: Ints
    """Each lot's home is the cell of its middle step."""
    load: Floats
    """These are the hours by machine and cell."""


class Breeder:
    """A breeder makes drafts of one outline. It belongs to one thread."""

    def __init__(self, outline: Outline, random: np.random.Generator) -> None:
        self._outline, self._random = outline, random
        self._sketch = new_sketch(outline.seats, outline.routes, outline.lots, new_dice(int(random.integers(2**62))))
        self._cells = outline.seats.cells
        self._room = np.diff(outline.lots.first_visit)
        self._steps = np.diff(outline.routes.first_step)
        self._size = len(outline.lots.pieces) + len(outline.seats.machine_of)
        first_route = outline.lots.first_route[outline.lots.stream_of]
        self.stakes: Floats = outline.lots.pieces * outline.routes.crossing_cost[first_route] * self._steps[first_route]
        self.stakes += self.stakes.mean() / 1000  # so that every lot can be drawn
        self.moves = 0
        """The moves that it has tried so far."""

    @property
    def moves_a_child(self) -> int:
        """About the moves that one child takes."""
        return _CHILD_EFFORT * self._size + _FOLLOWING_EFFORT * len(self._sketch.unit_cell)

    @property
    def moves_a_fresh_draft(self) -> int:
        """About the moves that a draft from nothing takes."""
        return _FRESH_EFFORT * self._size

    def fresh(self) -> Draft:
        """Anneals a random sketch. For the lead time, it begins with every work centre whole."""
        sketch = self._sketch
        if self._outline.seats.has_queues:
            self.from_grouping(self._whole_work_centres())
            return self._regrouped(_FRESH_SWEEPS, _FRESH_HEAT)
        sketch.unit_cell[:] = self._random.permutation(len(sketch.unit_cell)) % self._cells
        self._scatter_lots()
        self._anneal(_FRESH_EFFORT, _FRESH_TEMPERATURE)
        return self._named_as_today()

    def _regrouped(self, sweeps: int, heat: float) -> Draft:
        regroup_stations(self._sketch, self._random, sweeps, heat)
        return self._mended()

    def _whole_work_centres(self) -> Ints:
        """Puts each machine into the emptiest cell, roughly the largest first. Units that find no room go on."""
        seats = self._outline.seats
        units, grouping = np.diff(seats.first_unit), np.zeros_like(seats.today)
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
        sketch, seats = self._sketch, self._outline.seats
        for machine, units in enumerate(grouping):
            cells = np.repeat(np.arange(self._cells), units)
            own = sketch.unit_cell[seats.first_unit[machine] : seats.first_unit[machine + 1]]
            own[:] = np.resize(cells, len(own))
        self._scatter_lots()
        self._anneal(_FRESH_EFFORT, _FRESH_TEMPERATURE, units_share=0.0)
        self._anneal(_CHILD_EFFORT, _LAST_TEMPERATURE)
        return self._draft()

    def cross(self, mother: Draft, father: Draft) -> Draft:
        """Puts some of the father's cells, with their lots, in place of the mother's cells that are most like them."""
        sketch = self._sketch
        overlap = self.overlap(mother, father)
        name_of = np.argsort(match_cells(overlap, self._outline.ruled_cells))
        disputed = overlap[:, np.argsort(name_of)]
        np.fill_diagonal(disputed, 0.0)
        is_taken = self._linked_cells(disputed + disputed.T)[name_of[father.homes]]
        sketch.memory[:] = father.memory
        route, cell, option = sketch.route.copy(), sketch.cell.copy(), sketch.option.copy()
        sketch.memory[:] = mother.memory
        visits = np.repeat(is_taken, self._room)
        sketch.route[is_taken] = route[is_taken]
        sketch.cell[visits], sketch.option[visits] = name_of[cell[visits]], option[visits]
        return self._mended()

    def mutate(self, parent: Draft) -> Draft:
        """Joins a light cell to one with like machines, and fills it with the lots of one station of another cell."""
        sketch, outline = self._sketch, self._outline
        sketch.memory[:] = parent.memory
        if outline.seats.has_queues and self._random.random() < _REGROUP_CHANCE:
            return self._regrouped(_CHILD_SWEEPS, _CHILD_HEAT)
        stakes = np.bincount(parent.homes, self.stakes, self._cells)
        freed = self._draw(1 / np.sqrt(stakes + stakes.mean() / 1000))
        has = (parent.grouping > 0).astype(np.float64)
        likeness = (has.T @ has[:, freed]) ** 2 + 0.1
        likeness[freed] = 0.0
        sketch.cell[sketch.cell == freed] = self._draw(likeness)
        lot = self._draw(self.stakes)
        visit = outline.lots.first_visit[lot] + self._random.integers(self._steps[sketch.route[lot]])
        machines = outline.routes.machine[sketch.option]
        is_there = (machines == machines[visit]) & (sketch.cell == sketch.cell[visit])
        sketch.cell[np.repeat(np.logical_or.reduceat(is_there, outline.lots.first_visit[:-1]), self._room)] = freed
        return self._mended()

    def overlap(self, one: Draft, other: Draft) -> Floats:
        """Gives the stake of the lots that are at home in each cell of one draft and each cell of the other."""
        pairs = one.homes * self._cells + other.homes
        stakes = np.bincount(pairs, self.stakes, self._cells**2)
        return np.asarray(stakes, dtype=np.float64).reshape(self._cells, self._cells)

    def _linked_cells(self, links: Floats) -> Flags:
        """Draws up to half of the cells, each by its links to those drawn before."""
        links = links + self.stakes.min()
        is_drawn = np.zeros(self._cells, dtype=np.bool_)
        is_drawn[self._draw(links.sum(axis=0))] = True
        for _ in range(self._random.integers(max(1, self._cells // 2))):
            is_drawn[self._draw(links[is_drawn].sum(axis=0) * ~is_drawn)] = True
        return is_drawn

    def _draw(self, weights: Floats) -> int:
        running = weights.cumsum()
        return int(running.searchsorted(self._random.random() * running[-1], side="right"))

    def _scatter_lots(self) -> None:
        """Gives each lot its first route and machines, in any cell that it may visit."""
        sketch, outline = self._sketch, self._outline
        sketch.route[:] = outline.lots.first_route[outline.lots.stream_of]
        homes = (self._random.random(outline.lots.may_visit.shape) * outline.lots.may_visit).argmax(axis=1)
        sketch.cell[:] = np.repeat(homes[outline.lots.stream_of], self._room)
        first_step = outline.routes.first_step[sketch.route]
        step = np.repeat(first_step - outline.lots.first_visit[:-1], self._room) + np.arange(len(sketch.cell))
        last_step = np.repeat(first_step + self._steps[sketch.route] - 1, self._room)
        sketch.option[:] = outline.routes.first_option[np.minimum(step, last_step)]

    def _mended(self) -> Draft:
        sketch, outline = self._sketch, self._outline
        stream = np.repeat(outline.lots.stream_of, self._room)
        is_barred = ~outline.lots.may_visit[stream, sketch.cell]
        sketch.cell[is_barred] = outline.lots.may_visit.argmax(axis=1)[stream[is_barred]]
        following = _FOLLOWING_EFFORT * len(sketch.unit_cell) / self._size
        self._anneal(following, _FOLLOWING_TEMPERATURE, units_share=1.0)
        self._anneal(_CHILD_EFFORT, _CHILD_TEMPERATURE)
        return self._named_as_today()

    def _anneal(self, effort: float, temperature: float, units_share: float = _UNITS_SHARE) -> None:
        """The first temperature is drawn from half to twice the given one, since no one value suits every shop."""
        stake, moves = self._outline.unit_stake, int(effort * self._size)
        first = max(_LAST_TEMPERATURE, temperature * 2 ** self._random.uniform(-1, 1))
        anneal(self._sketch, moves, stake * first, stake * _LAST_TEMPERATURE, units_share)
        anneal(self._sketch, moves // 20, stake * _LAST_TEMPERATURE / 3, stake * _LAST_TEMPERATURE / 30, units_share)
        self.moves += moves

    def _named_as_today(self) -> Draft:
        """Swaps the cells' names so that as many units as possible stay where they are today.

        A sketch for the lead time puts no price on changes, but its plan should not list needless ones either.
        """
        sketch, seats = self._sketch, self._outline.seats
        if seats.change_cost.any() or seats.has_queues:
            staying = np.minimum(sketch.units[:, :, None], seats.today[:, None, :]).sum(axis=0)
            name_of = match_cells(staying, self._outline.ruled_cells)
            if staying[np.arange(self._cells), name_of].sum() > staying.trace():
                sketch.unit_cell[:], sketch.cell[:] = name_of[sketch.unit_cell], name_of[sketch.cell]
                self._anneal(_CHILD_EFFORT / 2, _LAST_TEMPERATURE)
        return self._draft()

    def _draft(self) -> Draft:
        sketch = self._sketch
        middle = self._outline.lots.first_visit[:-1] + self._steps[sketch.route] // 2
        return Draft(
            sketch.cost, sketch.memory.copy(), sketch.units.copy(), sketch.cell[middle], sketch.load.sum(axis=2)
        )


def match_cells(overlap: Floats | Ints, fixed: Collection[int] = ()) -> Ints:
    """Pairs each row with a column, the largest overlaps first. A fixed cell is paired with itself."""
    partner = {cell: cell for cell in fixed}
    taken = set(fixed)
    for place in np.argsort(-overlap, axis=None, kind="stable").tolist():
        row, column = divmod(place, len(overlap))
        if row not in partner and column not in taken:
            partner[row] = column
            taken.add(column)
            if len(taken) == len(overlap):
                break
    return np.array([partner[row] for row in range(len(overlap))])
