"""The linear program of one grouping: how many pieces take which path, and what is held, late, bought or short."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from vcms_plugins.models.shop.search.allotting.cell_rows import CellRows
from vcms_plugins.models.shop.search.allotting.pricing import make_offers, new_offers
from vcms_plugins.models.shop.search.allotting.trades import find_trades
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY, Data
from vcms_plugins.models.shop.search.bookkeeping.state import CHANGES, State
from vcms_plugins.models.shop.search.encoding.products import demand_beyond_stock
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_MOST_ROUNDS = 60
_CLOSE_ENOUGH = 1e-3
"""No more paths are sought once all of them together could gain less than this share of the cost."""
_OPEN_ROUNDS, _CLOSED_ROUNDS = 8, 3
"""Setups are spread anew in so many rounds in which any path may be taken, and then in those that add none."""
_TINY = 1e-6
_MOVES_A_DEMAND, _QUICK_DEMANDS = 7, 500
"""A program takes as long as so many moves for each stream and period, and ever longer for each beyond so many."""
_PRIMAL_SIMPLEX = 4
"""New paths leave the last solution valid, so this method of HiGHS goes on from it."""


class _Lots(NamedTuple):
    """These are the program's columns of paths."""

    stream: Ints
    period: Ints
    route: Ints
    path: Ints
    piece_cost: Floats
    lot_cost: Floats
    size: Floats
    """The pieces that share the setups."""


def suits(data: Data) -> bool:
    """Tells whether the program knows all that bears on the lots, apart from single skills and least lots."""
    products = data.products
    has_lot_rules = products.keeps_orders_whole or products.keeps_parts_together or len(products.rule_kind)
    return not (has_lot_rules or data.added.counts_lots or products.travel_cost.any())


def moves_a_program(data: Data) -> int:
    """Gives about how many moves of the search take as long as one program."""
    demands = data.products.demand.size
    return 1 + int(_MOVES_A_DEMAND * demands * max(1.0, demands / _QUICK_DEMANDS))


def _crews(state: State) -> tuple[Ints, Floats, Floats]:
    """Gives each period's and station's crew or NOBODY, each station's labour for an hour, and the crews' hours."""
    members, periods, trades = state.data.members, state.data.periods, find_trades(state.data)
    trade, cell = trades.of_member[members.member_of], state.cell[:periods]
    crew = np.where((trade == NOBODY) | (cell == NO_CELL), NOBODY, trade * members.cells + cell)
    hours = np.zeros((periods, trades.number * members.cells))
    t, pool = np.nonzero(crew[:, members.stations :] != NOBODY)
    np.add.at(hours, (t, crew[t, members.stations + pool]), state.regular[t, members.stations + pool])
    return crew[:, : members.stations], trades.labour[members.member_of[: members.stations]], hours


class LotProgram:
    """The rows are the balance of each stream and period, and then the hours of each period and station.

    After each period's stations come its crews, whose work beyond their hours is done on loan.
    The cells' rows are last.
    """

    def __init__(self, state: State) -> None:
        """The state holds a grouping and no lots."""
        engine.rebuild(state, False)
        self._data, self._offers = state.data, new_offers(state.data)
        self._changes = float(state.totals[CHANGES]) * state.data.members.change_cost
        members, products = state.data.members, state.data.products
        slowdown = members.slowdown[:, members.member_of[: members.stations]]
        regular, limit = (hours[:, : members.stations] / slowdown for hours in (state.regular, state.limit))
        self._cell = state.cell[: state.data.periods, : members.stations].copy()
        self._demand = demand_beyond_stock(products)
        self._crew, self._labour, crew_hours = _crews(state)
        self._rows_a_period = members.stations + crew_hours.shape[1]
        beyond_cost = members.overtime_cost[:, members.member_of[: members.stations]] * slowdown
        beyond_cost = np.hstack([beyond_cost, np.full(crew_hours.shape, state.data.network.loan_cost)])
        regular, limit = np.hstack([regular, crew_hours]), np.hstack([limit, np.full(crew_hours.shape, math.inf)])
        self._highs = highspy.Highs()
        self._is_whole = True
        """Whether HiGHS has taken all columns. It refuses figures that are too large."""
        self._highs.silent()
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        lower = np.append(self._demand, np.full(regular.size, -math.inf))
        self._highs.addRows(len(lower), lower, np.append(self._demand, regular), 0, [], [], [])
        self._hour_rows = slice(self._demand.size, len(lower))
        self._cell_rows = cell_rows = CellRows(state, self._cell, len(lower))
        self._highs.addRows(len(cell_rows.lower), cell_rows.lower, cell_rows.upper, 0, [], [], [])
        lack_costs = np.full(len(cell_rows.least_rows), cell_rows.lack_cost)
        self._add_columns(lack_costs, math.inf, cell_rows.least_rows[:, None], 1.0)
        self._add_supply()
        rows = np.flatnonzero(limit > regular)
        beyond = limit.ravel()[rows] - regular.ravel()[rows]
        self._add_columns(beyond_cost.ravel()[rows], beyond, (self._demand.size + rows)[:, None], -1.0)
        self._first_lot = self._highs.getNumCol()
        self._batches: list[_Lots] = []
        self._solution = highspy.HighsSolution()
        """This is the last solution that was optimal."""
        self.cost = math.inf

    def _add_columns(self, costs: Floats, most: Floats | float, rows: Ints, values: Floats | float) -> None:
        """Adds a column for each finite cost. `rows` and `values` have a row for each, and NOBODY fills those up."""
        is_kept = np.isfinite(costs)
        column, at = np.nonzero((rows != NOBODY)[is_kept])
        count, height = int(is_kept.sum()), self._highs.getNumRow()
        places, entry = np.unique(column * height + rows[is_kept][column, at], return_inverse=True)
        sums = np.bincount(entry, np.broadcast_to(values, rows.shape)[is_kept][column, at], len(places))
        starts, most = places.searchsorted(np.arange(count) * height), np.broadcast_to(most, costs.shape)[is_kept]
        entries = (len(sums), starts, places % height, sums)
        status = self._highs.addCols(count, costs[is_kept], np.zeros(count), most, *entries)
        self._is_whole &= status != highspy.HighsStatus.kError

    def _add_supply(self) -> None:
        products, rows = self._data.products, np.arange(self._demand.size).reshape(self._demand.shape)
        for costs in (products.shortage_cost, products.subcontract_cost):
            self._add_columns(costs[products.product_of].ravel(), self._demand.ravel(), rows.reshape(-1, 1), 1.0)
        neighbours = np.stack([rows[:, :-1].ravel(), rows[:, 1:].ravel()], axis=1)
        for costs, signs in ((products.holding_cost, [-1.0, 1.0]), (products.delay_cost, [1.0, -1.0])):
            self._add_columns(costs[products.product_of, :-1].ravel(), math.inf, neighbours, np.array(signs))

    def _hours_of(self, period: Ints, path: Ints, size: Floats) -> tuple[Ints, Floats]:
        """Gives the rows of each lot's stations, crews and cells, and the hours that a piece takes there."""
        products, first_row = self._data.products, self._demand.size + period[:, None] * self._rows_a_period
        station, hours = products.slot[path], products.time[path] + products.setup[path] / size[:, None]
        crew = np.where(path == NOBODY, NOBODY, self._crew[period[:, None], station])
        station_rows = np.where(path == NOBODY, NOBODY, first_row + station)
        crew_rows = np.where(crew == NOBODY, NOBODY, first_row + self._data.members.stations + crew)
        cell_rows = self._cell_rows.rows_of(period[:, None], np.where(path == NOBODY, NOBODY, station))
        rows = np.hstack([station_rows, crew_rows, *cell_rows])
        return rows, np.hstack([hours, hours * self._labour[station], hours, hours])

    def _add_lots(self, lots: _Lots) -> None:
        rows, hours = self._hours_of(lots.period, lots.path, lots.size)
        rows = np.column_stack([lots.stream * self._data.periods + lots.period, rows])
        values = np.column_stack([np.ones(len(hours)), hours])
        self._add_columns(lots.piece_cost + lots.lot_cost / lots.size, math.inf, rows, values)
        self._batches.append(lots)

    def _solves(self) -> bool:
        self._highs.run()
        if not self._is_whole or self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        self._solution, self.cost = self._highs.getSolution(), self._highs.getObjectiveValue() + self._changes
        return True

    def solve(self, state: State, ceiling: float, may_go_on: Callable[[], bool]) -> None:
        """Plans the lots, unless `cost` turns out to be at the ceiling or above.

        The state must still hold the program's grouping, and counts the work as moves.
        """
        state.steering.moves += moves_a_program(self._data)
        self._find_paths(state, ceiling, may_go_on)
        if self.cost < ceiling:
            self._fit_setups()

    def _find_paths(self, state: State, ceiling: float, may_go_on: Callable[[], bool]) -> None:
        """Adds paths until none pays, or the cost is sure to stay above the ceiling. Setups count by the piece."""
        offers, most_pieces = self._offers, self._demand.sum(axis=1, keepdims=True)
        worth = np.where(self._demand > 0, math.inf, -math.inf)
        for _ in range(_MOST_ROUNDS):
            make_offers(state, offers)
            new = np.nonzero((offers.cost + _TINY < worth) & (most_pieces > 0))
            if self.cost < math.inf:
                gain = float(((worth[new] - offers.cost[new]) * offers.lot_size[new]).sum())
                if gain <= _CLOSE_ENOUGH * self.cost or self.cost - gain > ceiling or not may_go_on():
                    return
            found: list[Any] = [offers.route, offers.path, offers.piece_cost, offers.lot_cost, offers.lot_size]
            self._add_lots(_Lots(new[0], new[1], *(figures[new] for figures in found)))
            if not self._solves():
                self.cost = math.inf
                return
            duals = np.array(self._solution.row_dual)
            worth = duals[: self._demand.size].reshape(self._demand.shape)
            prices, wages = np.hsplit(-duals[self._hour_rows].reshape(len(self._cell), -1), [len(self._labour)])
            wages = np.column_stack([wages, np.zeros(len(wages))])  # the last is for stations without a crew
            offers.price[:] = prices + self._labour * np.take_along_axis(wages, self._crew, axis=1)
            offers.price[:] += self._cell_rows.prices(duals)

    def _pieces(self) -> Floats:
        return np.array(self._solution.col_value)[self._first_lot :]

    def _fit_setups(self) -> None:
        """Spreads each lot's setups over its own pieces, again and again, until they are about right."""
        lots = _Lots(*map(np.concatenate, zip(*self._batches, strict=True)))
        self._batches = [lots]
        for round_ in range(_OPEN_ROUNDS + _CLOSED_ROUNDS):
            pieces = self._pieces()
            if round_ == _OPEN_ROUNDS:
                unused = self._first_lot + np.flatnonzero(pieces <= _TINY)
                self._highs.changeColsBounds(len(unused), unused, *np.zeros((2, len(unused))))
            resized = np.flatnonzero((pieces > _TINY) & ~np.isclose(pieces, lots.size))
            lots.size[resized] = pieces[resized]
            self._resize(lots, resized)
            if not self._solves():
                break

    def hours(self) -> Floats:
        """Gives the hours that the lots take in the cells, by member, period and cell."""
        members, cells = self._data.members, self._cell
        by_station = np.array(self._solution.row_value)[self._hour_rows].reshape(len(cells), -1)
        hours = np.zeros((len(members.first_slot) - 1, len(cells), members.cells))
        t, station = np.nonzero(cells != NO_CELL)
        np.add.at(hours, (members.member_of[station], t, cells[t, station]), by_station[t, station])
        return hours

    def put_lots_into(self, state: State) -> None:
        """Puts the lots into a state that holds the program's grouping and no lots.

        The search plans what is left, which includes any lot that is below its least size.
        """
        products, lots, pieces = self._data.products, self._batches[0], self._pieces()
        product_of = products.product_of[lots.stream]
        pieces = np.where(products.whole[product_of], np.floor(pieces + _TINY), pieces)
        is_kept = pieces > products.negligible[product_of]
        if products.has_least_lots:
            is_kept &= pieces >= products.least_lot[lots.route, lots.period]
        for lot in np.flatnonzero(is_kept).tolist():
            path = lots.path[lot][lots.path[lot] != NOBODY]
            tied = pieces[lot] * (products.stream_route[lots.stream[lot]] != NOBODY)
            engine.adopt_lot(state, product_of[lot], lots.period[lot], lots.route[lot], path, pieces[lot], tied)

    def _resize(self, lots: _Lots, resized: Ints) -> None:
        rows, hours = self._hours_of(lots.period[resized], lots.path[resized], lots.size[resized])
        for lot, own_rows, own_hours in zip(resized.tolist(), rows.tolist(), hours.tolist(), strict=True):
            by_row: defaultdict[int, float] = defaultdict(float)
            for row, value in zip(own_rows, own_hours, strict=True):
                by_row[row] += value
            by_row.pop(NOBODY, None)
            for row, value in by_row.items():
                self._highs.changeCoeff(row, self._first_lot + lot, value)
            self._highs.changeColCost(self._first_lot + lot, lots.piece_cost[lot] + lots.lot_cost[lot] / lots.size[lot])
