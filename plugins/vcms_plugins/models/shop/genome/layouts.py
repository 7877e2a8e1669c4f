"""Writes a layout as genes. A layout is the cell of each unit and head in each period, and who is trained when."""

from typing import NamedTuple

import numpy as np

from vcms_api import Block
from vcms_plugins.models.shop.search.bookkeeping.data import Data
from vcms_plugins.numerics.kernels.bundle import Ints

_MOST_SEATS = 64
"""A machine or worker with more units than this has so many seats, each of which stands for several."""


class Layout(NamedTuple):
    """A layout holds all of a plan that the decoder does not choose."""

    groupings: Ints  # [t, member, cell] units
    able_from: Ints  # [trainable skill] the period of training, or the number of periods for never


class LayoutGenes:
    """A *seat* is one unit or head. Its gene in a period says by how many cells it moves on from the period before.

    So one gene moves a seat for good, and genes of 0 keep today's cells. Seats without a cell today are dealt out.
    """

    def __init__(self, data: Data, today: Ints) -> None:
        members, periods = data.members, data.periods
        self._shape = (periods, *today.shape)
        self._cells = members.cells
        units = members.units[:periods, members.grouped]
        seats = np.minimum(units.max(axis=0, initial=0), _MOST_SEATS)
        owner = np.repeat(np.arange(len(seats)), seats)
        later_seats = np.cumsum(seats)[owner] - 1 - np.arange(len(owner))
        self._member = members.grouped[owner]
        self._units = (units[:, owner] + later_seats) // seats[owner]  # [t, seat]
        dealt = np.arange(len(owner)) % self._cells
        self._today = self._seated(today, self._units.max(axis=0), dealt)

        choices = np.full(self._units.shape, 1 if members.keep_today else self._cells)
        if members.same_cells:
            choices[1:] = 1
        self._choices = choices
        trainings = 1 if members.keep_today else periods + 1
        self.blocks = (
            Block("shift", choices.shape, choices.ravel().tolist(), by_period=True),
            Block("training", (len(data.network.trainable),), trainings),
        )
        self._trainings = trainings

    def layout_of(self, genes: Ints) -> Layout:
        """Gives the layout that the genes ask for. It may break the limits on sizes, and the rules."""
        shifts, trainings = np.split(genes, [self._units.size])
        periods = self._shape[0]
        cells = (self._today + shifts.reshape(self._units.shape).cumsum(axis=0)) % self._cells
        groupings = np.zeros(self._shape, dtype=np.int64)
        np.add.at(groupings, (np.arange(periods)[:, None], self._member, cells), self._units)
        return Layout(groupings, np.where(trainings == 0, periods, trainings - 1))

    def genes_of(self, layout: Layout) -> Ints:
        """Gives the genes of a layout, in which as few seats move as can be."""
        cells = [self._today]
        for grouping, units in zip(layout.groupings, self._units, strict=True):
            cells.append(self._seated(grouping, units, cells[-1]))
        if (self._choices[1:] == 1).all():  # a seat that is missing at first must already be in its later cell
            cells[1:] = [cells[-1]] * len(layout.groupings)
        shifts = np.diff(cells, axis=0) % self._cells % self._choices
        trainings = (layout.able_from + 1) % self._trainings
        return np.concatenate([shifts.ravel(), trainings])

    def _seated(self, grouping: Ints, units: Ints, before: Ints) -> Ints:
        """Gives each seat's cell in a grouping. It stays where it was before, unless its units are needed elsewhere."""
        cells, open_units, moving = before.copy(), grouping.copy(), []
        for seat in np.flatnonzero(units):
            if open_units[self._member[seat], cells[seat]] > 0:
                open_units[self._member[seat], cells[seat]] -= units[seat]
            else:
                moving.append(seat)
        for seat in moving:
            own = open_units[self._member[seat]]
            if own.max() > 0:
                cells[seat] = own.argmax()
                own[cells[seat]] -= units[seat]
        return cells
