"""Machine hours: overtime, and the smooth price that stands in for the limits while they are soft."""

import math

from vcms_plugins.models.shop.search.bookkeeping.lead_time import count_in_queue
from vcms_plugins.models.shop.search.bookkeeping.state import COST, STRAIN, State, add, put
from vcms_plugins.models.shop.search.bookkeeping.workload import count_in_cell
from vcms_plugins.numerics.kernels.compiling import kernel

SLACK = 1 + 1e-8
"""Limits are stretched by this factor, so that 400 pieces of 0.1 hours fit into 40."""
_ROUNDING_HOURS = 1e-9


@kernel
def round_hours(state: State, hours: float) -> float:
    """Rounds hours so that all their sums are exact."""
    return (hours + state.data.network.rounding_offset) - state.data.network.rounding_offset


@kernel
def set_hours(state: State, t: int, slot: int) -> None:
    """Sets a slot's regular hours, and its hours with all overtime, from its units."""
    members, units = state.data.members, state.units[t, slot]
    member = members.member_of[slot]
    regular = units * members.hours[t, member] if units else 0.0
    put(state, state.regular, (t, slot), regular)
    put(state, state.limit, (t, slot), regular + units * members.overtime_hours[t, member])


@kernel
def is_overloaded(state: State, t: int, station: int) -> bool:
    """Tells whether a station has more work than its hours with all overtime."""
    return bool(state.load[t, station] > state.limit[t, station] * SLACK**2 + _ROUNDING_HOURS)


@kernel
def _slope(state: State, t: int, station: int) -> float:
    """Gives how fast the price of an hour rises with the load."""
    stiffness = state.steering.stiffness * (1 + state.firmness[t, station])
    return float(stiffness * (state.price[t, station] + state.steering.base_price) / state.limit[t, station])


@kernel
def _soft_cost(price: float, slope: float, overtime: float, above_regular: float, above_limit: float) -> float:
    """Gives the augmented Lagrangian of overtime and its limit, times twice the slope and without its constant."""
    rising = max(0.0, price + slope * above_regular)
    level = min(rising, overtime)
    beyond = max(0.0, price + slope * above_limit - overtime)
    return level * (2 * rising - level) + beyond * beyond


@kernel
def extra_cost(state: State, t: int, station: int, hours: float) -> float:
    """Gives what more hours on a station cost in overtime or, while limits are soft, in its smooth price."""
    above = state.load[t, station] - state.regular[t, station]
    if above + hours <= 0 and (state.price[t, station] == 0 or not state.steering.soft or above == -math.inf):
        return 0.0
    overtime = state.data.members.overtime_cost[t, state.data.members.member_of[station]]
    if not state.steering.soft or state.limit[t, station] == 0:
        return float(overtime * (max(0.0, above + hours) - max(0.0, above)))
    price = state.price[t, station]
    slope = _slope(state, t, station)
    beyond = state.load[t, station] - state.limit[t, station]
    after = _soft_cost(price, slope, overtime, above + hours, beyond + hours)
    return float((after - _soft_cost(price, slope, overtime, above, beyond)) / (2 * slope))


@kernel
def marginal_price(state: State, t: int, station: int) -> float:
    """Gives what the last hour costs at the smooth price."""
    if not 0 < state.limit[t, station] < math.inf:
        return 0.0
    overtime = state.data.members.overtime_cost[t, state.data.members.member_of[station]]
    price, slope, load = state.price[t, station], _slope(state, t, station), state.load[t, station]
    level = min(overtime, max(0.0, price + slope * (load - state.regular[t, station])))
    return float(max(level, price + slope * (load - state.limit[t, station])))


@kernel
def book_station(state: State, t: int, station: int) -> None:
    """Brings the totals up to date with a station's load and hours."""
    if state.data.members.limits_cell_hours:
        count_in_cell(state, t, station)
    if state.delays.are_booked:
        count_in_queue(state, t, station)
    overtime = state.data.members.overtime_cost[t, state.data.members.member_of[station]]
    above, price = state.load[t, station] - state.regular[t, station], state.price[t, station]
    paid, strain = overtime * max(0.0, above), 0.0
    if paid != state.overtime_paid[t, station]:
        add(state, state.totals, COST, paid - state.overtime_paid[t, station])
        put(state, state.overtime_paid, (t, station), paid)
    if state.steering.soft and (above > 0 or price > 0) and 0 < state.limit[t, station] < math.inf:
        slope, beyond = _slope(state, t, station), state.load[t, station] - state.limit[t, station]
        strain = (_soft_cost(price, slope, overtime, above, beyond) - price * price) / (2 * slope) - paid
    if strain != state.strain[t, station]:
        add(state, state.totals, STRAIN, strain - state.strain[t, station])
        put(state, state.strain, (t, station), strain)
