"""Machine hours: overtime, and the smooth price that stands in for the limits while they are soft."""

import math

from vcms_plugins.kernels.compiling import kernel
from vcms_plugins.models.shop.search.state import COST, STRAIN, State, add, put

SLACK = 1 + 1e-8
"""So that 400 pieces of 0.1 hours fit into 40."""


@kernel
def hours_of(s: State, t: int, slot: int) -> tuple[float, float]:
    """A slot's regular hours, and its hours with all overtime."""
    m, units = s.data.members, s.units[t, slot]
    if units == 0:
        return 0.0, 0.0
    member = m.member_of[slot]
    regular = units * m.hours[t, member]
    return regular, regular + units * m.overtime_hours[t, member]


@kernel
def is_overloaded(s: State, t: int, station: int) -> bool:
    return bool(s.load[t, station] > hours_of(s, t, station)[1] * SLACK**2 + 1e-9)


@kernel
def _slope(s: State, t: int, station: int, limit: float) -> float:
    """How fast the price of an hour rises with the load."""
    return float(s.steering.stiffness * (s.price[t, station] + s.steering.base_price) / limit)


@kernel
def load_cost(s: State, t: int, station: int, load: float) -> float:
    """Overtime or, while limits are soft, its augmented Lagrangian around the station's price."""
    regular, limit = hours_of(s, t, station)
    if regular == math.inf or limit == 0:
        return 0.0
    overtime = s.data.members.overtime_cost[t, s.data.members.member_of[station]]
    if not s.steering.soft:
        return float(overtime * max(0.0, load - regular))
    price, slope = s.price[t, station], _slope(s, t, station, limit)
    rising = max(0.0, price + slope * (load - regular))
    level = min(rising, overtime)
    beyond = max(0.0, price + slope * (load - limit) - overtime)
    return float((level * (2 * rising - level) + beyond * beyond - price * price) / (2 * slope))


@kernel
def marginal_price(s: State, t: int, station: int) -> float:
    """The slope of the soft `load_cost` at the present load."""
    regular, limit = hours_of(s, t, station)
    if regular == math.inf or limit == 0:
        return 0.0
    overtime = s.data.members.overtime_cost[t, s.data.members.member_of[station]]
    price, slope, load = s.price[t, station], _slope(s, t, station, limit), s.load[t, station]
    level = min(overtime, max(0.0, price + slope * (load - regular)))
    return float(max(level, price + slope * (load - limit)))


@kernel
def book_station(s: State, t: int, station: int) -> None:
    """Brings the totals up to date with a station's load and units."""
    m, load = s.data.members, s.load[t, station]
    paid = m.overtime_cost[t, m.member_of[station]] * max(0.0, load - hours_of(s, t, station)[0])
    if paid != s.overtime_paid[t, station]:
        add(s, s.totals, COST, paid - s.overtime_paid[t, station])
        put(s, s.overtime_paid, (t, station), paid)
    if s.steering.soft:
        strain = load_cost(s, t, station, load) - paid
        add(s, s.totals, STRAIN, strain - s.strain[t, station])
        put(s, s.strain, (t, station), strain)
