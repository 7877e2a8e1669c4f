"""Machine hours: overtime, and the smooth price that stands in for the limits while they are soft."""

import math

from vcms_plugins.models.shop.search.state import COST, STRAIN, State, add, put
from vcms_plugins.numerics.kernels.compiling import kernel

SLACK = 1 + 1e-8
"""So that 400 pieces of 0.1 hours fit into 40."""


@kernel
def pool_hours(s: State, t: int, slot: int) -> None:
    """Sets a slot's regular hours, and its hours with all overtime, from its units."""
    m, units = s.data.members, s.units[t, slot]
    member = m.member_of[slot]
    regular = units * m.hours[t, member] if units else 0.0
    put(s, s.regular, (t, slot), regular)
    put(s, s.limit, (t, slot), regular + units * m.overtime_hours[t, member])


@kernel
def is_overloaded(s: State, t: int, station: int) -> bool:
    return bool(s.load[t, station] > s.limit[t, station] * SLACK**2 + 1e-9)


@kernel
def _slope(s: State, t: int, station: int) -> float:
    """How fast the price of an hour rises with the load."""
    stiffness = s.steering.stiffness * (1 + s.firmness[t, station])
    return float(stiffness * (s.price[t, station] + s.steering.base_price) / s.limit[t, station])


@kernel
def _soft_cost(price: float, slope: float, overtime: float, above_regular: float, above_limit: float) -> float:
    """The augmented Lagrangian of overtime and its limit, times twice the slope and without its constant."""
    rising = max(0.0, price + slope * above_regular)
    level = min(rising, overtime)
    beyond = max(0.0, price + slope * above_limit - overtime)
    return level * (2 * rising - level) + beyond * beyond


@kernel
def extra_cost(s: State, t: int, station: int, hours: float) -> float:
    """What more hours on a station cost in overtime or, while limits are soft, in its smooth price."""
    above = s.load[t, station] - s.regular[t, station]
    if above + hours <= 0 and (s.price[t, station] == 0 or not s.steering.soft or above == -math.inf):
        return 0.0
    overtime = s.data.members.overtime_cost[t, s.data.members.member_of[station]]
    if not s.steering.soft or s.limit[t, station] == 0:
        return float(overtime * (max(0.0, above + hours) - max(0.0, above)))
    price, slope, beyond = s.price[t, station], _slope(s, t, station), s.load[t, station] - s.limit[t, station]
    after = _soft_cost(price, slope, overtime, above + hours, beyond + hours)
    return float((after - _soft_cost(price, slope, overtime, above, beyond)) / (2 * slope))


@kernel
def marginal_price(s: State, t: int, station: int) -> float:
    """What the last hour costs at the smooth price."""
    if not 0 < s.limit[t, station] < math.inf:
        return 0.0
    overtime = s.data.members.overtime_cost[t, s.data.members.member_of[station]]
    price, slope, load = s.price[t, station], _slope(s, t, station), s.load[t, station]
    level = min(overtime, max(0.0, price + slope * (load - s.regular[t, station])))
    return float(max(level, price + slope * (load - s.limit[t, station])))


@kernel
def book_station(s: State, t: int, station: int) -> None:
    """Brings the totals up to date with a station's load and hours."""
    overtime = s.data.members.overtime_cost[t, s.data.members.member_of[station]]
    above, price = s.load[t, station] - s.regular[t, station], s.price[t, station]
    paid, strain = overtime * max(0.0, above), 0.0
    if paid != s.overtime_paid[t, station]:
        add(s, s.totals, COST, paid - s.overtime_paid[t, station])
        put(s, s.overtime_paid, (t, station), paid)
    if s.steering.soft and (above > 0 or price > 0) and 0 < s.limit[t, station] < math.inf:
        slope, beyond = _slope(s, t, station), s.load[t, station] - s.limit[t, station]
        strain = (_soft_cost(price, slope, overtime, above, beyond) - price * price) / (2 * slope) - paid
    if strain != s.strain[t, station]:
        add(s, s.totals, STRAIN, strain - s.strain[t, station])
        put(s, s.strain, (t, station), strain)
