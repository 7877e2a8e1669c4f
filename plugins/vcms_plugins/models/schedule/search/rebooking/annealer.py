"""One thread's annealing: ever longer cycles, each from the best schedule of all threads.

A sweep is one move for each operation. Temperatures and prices count in steps of the goal, as `pricing` defines them.
"""

import math

from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.occupancy import copy_of
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Lap, Pace
from vcms_plugins.models.schedule.search.rebooking.annealing import anneal, press
from vcms_plugins.models.schedule.search.rebooking.change import Change, new_change
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices
from vcms_plugins.numerics.kernels.compiling import compile_for
from vcms_plugins.numerics.kernels.dice import Dice

_FIRST_SWEEPS, _THOROUGH_SWEEPS, _GROWTH = 3, 1500, 8
_ROOM_TO_GROW = 4
"""A cycle takes all that is left of the budget unless that would suffice for so many like it."""
_ROUNDS_A_CYCLE, _MOST_MOVES_A_ROUND = 50, 1000
"""The temperature falls, and the thread looks at the clock, after each round."""
_TEMPERATURES = (1.2, 0.03)
_TEMPERATURES_AGAIN = (0.1, 0.01)
"""Planning again is cooler, since nearly every operation should stay where it is."""
_FULL_HEAT_SWEEPS = 50
"""A shorter cycle is cooler in proportion, since it has no time to recover from the heat."""
_DETOUR_PRICE, _FLOW_PRICE = 0.002, 0.003
_PRESSURE_RISE, _PRESSURE_FADING, _PRESSURE_UNTIL = 0.4, 0.04, 0.85
"""In each sweep a late job gains this share of its weight and every job loses this share of its gain, up to this share
of a cycle. Without that, the search settles on leaving a few light orders very late."""
_TIES_FROM = 0.93
"""From this share of a cycle on, it is so cold that only what decides between equal schedules still changes."""
_TIE_DETOUR_PRICE, _TIE_FLOW_PRICE = 1e-4, 2e-6
_TIE_TEMPERATURES = (3e-5, 3e-7)
"""These serve the end of a cycle, and whole cycles once the goal can gain no more."""
_TIE_SWEEPS = 200
_WORTHWHILE_GAIN = 1e-3
_SWEEPS_BETWEEN_RECORDS = 0.25
"""Copying a schedule takes as long as many moves, so a new best is kept only after so many."""


class Annealer:
    """An annealer improves schedules by taking operations off and booking them again."""

    def __init__(self, floor: FloorArrays, prices: Prices, incumbent: Incumbent, pace: Pace, dice: Dice) -> None:
        self._floor, self._prices, self._incumbent, self._pace, self._dice = floor, prices, incumbent, pace, dice
        self._count = len(floor.operations)

    def compile(self) -> None:
        """Loads or compiles its kernels."""
        best = self._incumbent.best
        change = new_change(self._floor, best, self._dice)
        compile_for(anneal, change, self._prices, 1, 1.0, best.figures, 1)
        compile_for(press, change, 1.0, 1.0)

    def run(self, *, stop_when_settled: bool) -> None:
        """Anneals until the budget is used up or, if wished, until a thorough cycle has gained nothing."""
        incumbent = self._incumbent
        sweeps, fills_budget = float(_FIRST_SWEEPS), False
        while self._pace.allowed():
            before, breaks_ties = incumbent.value, incumbent.is_unbeatable
            lap = self._pace.begin_lap(math.inf if fills_budget else sweeps * self._count)
            self._cycle(lap, sweeps, breaks_ties=breaks_ties)
            has_gained = incumbent.value < before * (1 - math.copysign(_WORTHWHILE_GAIN, before))
            is_thorough = sweeps >= (_TIE_SWEEPS if breaks_ties else _THOROUGH_SWEEPS)
            if stop_when_settled and is_thorough and not has_gained:
                return
            if incumbent.is_unbeatable and not breaks_ties:
                sweeps, fills_budget = _TIE_SWEEPS, False
                continue
            growth, room = min(_GROWTH, _THOROUGH_SWEEPS / sweeps), lap.repeats_left()
            fills_budget = room < _ROOM_TO_GROW * growth
            sweeps *= max(1.0, room) if fills_budget else growth

    def _cycle(self, lap: Lap, sweeps: float, *, breaks_ties: bool) -> None:
        incumbent, pace = self._incumbent, self._pace
        change = new_change(self._floor, copy_of(incumbent.best), self._dice)
        round_moves = min(_MOST_MOVES_A_ROUND, math.ceil(sweeps * self._count / _ROUNDS_A_CYCLE))
        made = since_record = 0
        while (done := lap.done()) < 1 and (breaks_ties or not incumbent.is_unbeatable):
            if breaks_ties or change.plans_again or done >= _PRESSURE_UNTIL:
                press(change, 0.0, 0.0)
            else:
                press(change, _PRESSURE_RISE * made / self._count, math.exp(-_PRESSURE_FADING * made / self._count))
            temperature = self._steer_for_ties(done) if breaks_ties else self._steer(change, sweeps, done)
            moves = min(round_moves, pace.allowed())
            least_moves = int(_SWEEPS_BETWEEN_RECORDS * self._count) - since_record
            made = anneal(change, self._prices, moves, temperature, incumbent.best.figures, least_moves)
            pace.moves += made
            since_record += made
            if made < moves:
                incumbent.offer(change.occupancy)
                since_record = 0
        incumbent.offer(change.occupancy)

    def _steer(self, change: Change, sweeps: float, done: float) -> float:
        """Sets the prices of what breaks ties for this share of a cycle, and gives the temperature."""
        if done >= _TIES_FROM:
            return self._steer_for_ties((done - _TIES_FROM) / (1 - _TIES_FROM))
        self._prices.detour_price, self._prices.flow_price = _DETOUR_PRICE, _FLOW_PRICE
        hottest, coldest = _TEMPERATURES_AGAIN if change.plans_again else _TEMPERATURES
        return _cooled(max(coldest, hottest * min(1.0, sweeps / _FULL_HEAT_SWEEPS)), coldest, done / _TIES_FROM)

    def _steer_for_ties(self, done: float) -> float:
        self._prices.detour_price, self._prices.flow_price = _TIE_DETOUR_PRICE, _TIE_FLOW_PRICE
        return _cooled(*_TIE_TEMPERATURES, done)


def _cooled(first: float, last: float, done: float) -> float:
    return float(first * (last / first) ** done)
