"""One thread's annealing: ever longer cycles, each from the best schedule of all threads."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.occupancy import copy_of
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Lap, Pace
from vcms_plugins.models.schedule.search.rebooking.annealing import anneal
from vcms_plugins.models.schedule.search.rebooking.change import new_change
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices
from vcms_plugins.numerics.kernels.dice import Dice

Q = {"hot": 0.5, "cold": 0.02, "detour": 0.005, "flow": 0.02, "first": 10, "growth": 8, "most": 3000}
_ROUNDS_A_CYCLE, _MOST_MOVES_A_ROUND = 50, 2000
"""The temperature falls, and the thread looks at the clock, after each round."""
_TIES_FROM = 0.93
"""From this share of a cycle on, it is so cold that only what decides between equal schedules still changes."""
_TIE_TEMPERATURES = (0.3, 0.003)
"""These are in handovers. They serve the end of a cycle, and a whole one once the goal can gain no more."""
_FLOW_AMONG_TIES = 0.02
"""Among equal schedules, a step of lead time counts as this share of a handover."""
_TIE_SWEEPS = 200
_KEEPS_BOOKINGS = 0.9
_WORTHWHILE_GAIN = 1e-3


class Annealer:
    """An annealer improves schedules by taking operations off and booking them again."""

    def __init__(self, floor: FloorArrays, prices: Prices, incumbent: Incumbent, pace: Pace, dice: Dice) -> None:
        self._floor, self._prices, self._incumbent, self._pace, self._dice = floor, prices, incumbent, pace, dice
        self._count = len(floor.operations)
        self._plans_again = bool((floor.booked["unit"] != NONE).any())

    def run(self, *, stop_when_settled: bool) -> None:
        """Anneals until the budget is used up or, if wished, until a thorough cycle has gained nothing."""
        sweeps, fills_budget = float(Q["first"]), False
        while self._pace.allowed():
            before, was_unbeatable = self._incumbent.value, self._incumbent.is_unbeatable
            lap = self._pace.begin_lap(math.inf if fills_budget else sweeps * self._count)
            self._cycle(lap, sweeps, breaks_ties=was_unbeatable)
            has_gained = self._incumbent.value < before * (1 - math.copysign(_WORTHWHILE_GAIN, before))
            is_thorough = sweeps >= (_TIE_SWEEPS if was_unbeatable else Q["most"])
            if stop_when_settled and is_thorough and not has_gained:
                return
            growth = min(Q["growth"], Q["most"] / sweeps)
            if self._incumbent.is_unbeatable and stop_when_settled:
                sweeps, fills_budget = _TIE_SWEEPS, False
            else:
                sweeps *= growth
                fills_budget = lap.repeats_left() < 3 * growth

    def _cycle(self, lap: Lap, sweeps: float, *, breaks_ties: bool) -> None:
        incumbent, pace = self._incumbent, self._pace
        change = new_change(self._floor, copy_of(incumbent.best), self._dice)
        change.keeps_bookings = _KEEPS_BOOKINGS if self._plans_again else 0.0
        round_moves = min(_MOST_MOVES_A_ROUND, math.ceil(sweeps * self._count / _ROUNDS_A_CYCLE))
        since_offer = 0
        while (done := lap.done()) < 1 and (breaks_ties or not incumbent.is_unbeatable):
            temperature = self._steer(done, breaks_ties)
            moves, least_moves = min(round_moves, pace.allowed()), self._count // 4 - since_offer
            made = anneal(change, self._prices, moves, temperature, incumbent.best.figures, least_moves)
            pace.moves += made
            since_offer += made
            if made < moves:
                incumbent.offer(change.occupancy)
                since_offer = 0
        incumbent.offer(change.occupancy)

    def _steer(self, done: float, breaks_ties: bool) -> float:
        """Sets the prices of what breaks ties for this share of a cycle, and gives the temperature."""
        prices = self._prices
        if not breaks_ties and done < _TIES_FROM:
            prices.detour_price, prices.flow_price = Q["detour"], Q["flow"]
            return _cooled(Q["hot"], Q["cold"], done / _TIES_FROM)
        prices.detour_price = 1e-4
        prices.flow_price = _FLOW_AMONG_TIES * prices.detour_price
        share = done if breaks_ties else (done - _TIES_FROM) / (1 - _TIES_FROM)
        return prices.detour_price * _cooled(*_TIE_TEMPERATURES, share)


def _cooled(first: float, last: float, done: float) -> float:
    return float(first * (last / first) ** done)
