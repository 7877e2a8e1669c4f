"""Draws the parts and the orders of a made-up shop. The orders have no due dates yet."""

import math
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from random import Random

from vcms_plugins.models.schedule.generate.plant import OVEN, PLATER, Plant, Rows, day
from vcms_plugins.models.schedule.generate.size import Size

_ORDERS_A_PART = 3
_FEWEST_STEPS, _MOST_STEPS = 3, 5
"""A part has so many steps in its own cell."""
_STRAY_SHARE, _OVEN_SHARE, _PLATER_SHARE = 0.2, 0.2, 0.13
"""These shares of the parts also visit any other machine, the oven and the plater."""
_ALTERNATIVE_SHARE, _ALTERNATIVE_SLOWER = 0.27, 1.2
_SCRAP_SHARE, _SCRAP = 0.25, 0.02
_SETUPS = (0.0, 0.25, 0.5, 1.0)
_FAMILIES_A_CELL = 3
_LABOUR_SHARES, _LABOUR_SHARE_OF_OVEN = (0.5, 1.0), 0.1
_WAITS = {OVEN: 4.0, PLATER: 48.0}
_LONGEST_TO_SHORTEST = 5.5
"""The ratio of the times a piece on one machine."""
_LOAD_SPREAD = 0.16
"""A machine's load differs from the mean by up to this share of it."""
_LEAST_RUN_SHARE = 0.25
"""Running keeps this share of a machine's load, even if the setups would take it all."""
_MEDIAN_QUANTITY, _QUANTITY_SIGMA = 20, 0.7
_WEIGHTS = (1, 1, 1, 2, 5)
_DAYS_IN_PROGRESS = 3
"""Releases begin so long before the start, and those orders are under way."""
_FEEDER_SHARE = 0.1


@dataclass(frozen=True)
class _Step:
    machine: str
    alternative: str | None
    effort: float
    """Its time a piece, in a unit that is the machine's own."""
    setup: float
    labour_share: float
    family: str
    scrap: float


def tables_of_work(plant: Plant, size: Size, dice: Random) -> dict[str, Rows]:
    """Gives the routings and the orders. The times are scaled, so that each machine has about the size's load."""
    part_count = math.ceil(size.orders / _ORDERS_A_PART)
    routes = {f"P{number}": _route(plant, dice) for number in dice.sample(range(100_000, 1_000_000), part_count)}
    orders = _orders(routes, size, dice)
    scales = _hours_an_effort(plant, routes, orders, size, dice)
    routings = [
        row
        for part, route in routes.items()
        for position, step in enumerate(route)
        for row in _rows_of_step(part, _operation(position), step, scales[step.machine])
    ]
    return {"routings": routings, "orders": orders}


def _operation(position: int) -> int:
    return 10 * (position + 1)


def _route(plant: Plant, dice: Random) -> list[_Step]:
    number, own = dice.choice(list(enumerate(plant.cells.values(), 1)))
    machines = dice.sample(own, dice.randint(_FEWEST_STEPS, _MOST_STEPS))
    elsewhere = [machine for machine in plant.units if machine not in own and machine != OVEN]
    for choices, share in ((elsewhere, _STRAY_SHARE), ([OVEN], _OVEN_SHARE), ([PLATER], _PLATER_SHARE)):
        if choices and dice.random() < share:
            machines.insert(dice.randint(1, len(machines)), dice.choice(choices))
    steps = []
    for machine in machines:
        has_alternative = machine not in (OVEN, PLATER) and dice.random() < _ALTERNATIVE_SHARE
        step = _Step(
            machine=machine,
            alternative=dice.choice([other for other in own if other != machine]) if has_alternative else None,
            effort=dice.uniform(1, _LONGEST_TO_SHORTEST),
            setup=dice.choice(_SETUPS),
            labour_share=_LABOUR_SHARE_OF_OVEN if machine == OVEN else dice.choice(_LABOUR_SHARES),
            family=f"F{number}-{dice.randint(1, _FAMILIES_A_CELL)}",
            scrap=_SCRAP if dice.random() < _SCRAP_SHARE else 0.0,
        )
        steps.append(step)
    return steps


def _orders(routes: dict[str, list[_Step]], size: Size, dice: Random) -> Rows:
    parts = list(routes)
    orders: Rows = []
    for number in dice.sample(range(10_000, 100_000), size.orders):
        part, release = dice.choice(parts), dice.randrange(-_DAYS_IN_PROGRESS, 7 * size.week_count)
        order = {
            "order": f"WO{number}",
            "part": part,
            "quantity": max(1, round(dice.lognormvariate(math.log(_MEDIAN_QUANTITY), _QUANTITY_SIGMA))),
            "release": day(release),
            "weight": dice.choice(_WEIGHTS),
            "operation": _operation(dice.randrange(1, len(routes[part]))) if release < 0 else None,
        }
        orders.append(order)
    _add_assemblies(orders, dice)
    return orders


def _add_assemblies(orders: Rows, dice: Random) -> None:
    """An order feeds one that is released later and has not begun, so there is no loop."""
    not_begun = sorted((order for order in orders if order["operation"] is None), key=lambda order: order["release"])
    for order in orders:
        first_later = bisect_right(not_begun, order["release"], key=lambda other: other["release"])
        if first_later < len(not_begun) and dice.random() < _FEEDER_SHARE:
            order["feeds"] = not_begun[dice.randrange(first_later, len(not_begun))]["order"]


def _hours_an_effort(
    plant: Plant, routes: dict[str, list[_Step]], orders: Rows, size: Size, dice: Random
) -> dict[str, float]:
    """A machine that no order needs gets the mean of the others."""
    setups: dict[str, float] = dict.fromkeys([*plant.units, PLATER], 0.0)
    efforts: Counter[str] = Counter()
    for order in orders:
        for position, step in enumerate(routes[order["part"]]):
            if _operation(position) >= (order["operation"] or 0):
                setups[step.machine] += step.setup
                efforts[step.machine] += order["quantity"] * step.effort
    scales = {}
    for machine in plant.units:
        load = size.load * dice.uniform(1 - _LOAD_SPREAD, 1 + _LOAD_SPREAD)
        hours = load * plant.weekly_hours(machine) * size.week_count
        if efforts[machine]:
            scales[machine] = max(hours - setups[machine], _LEAST_RUN_SHARE * hours) / efforts[machine]
    mean = sum(scales.values()) / max(1, len(scales))
    return dict.fromkeys(setups, mean) | scales


def _rows_of_step(part: str, operation: int, step: _Step, scale: float) -> Rows:
    row = {"part": part, "operation": operation, "machine": step.machine, "wait": _WAITS.get(step.machine)}
    if step.machine == PLATER:
        return [row | {"time": 0}]
    time = _rounded(step.effort * scale)
    row |= {
        "time": time,
        "setup": step.setup,
        "labour_time": _rounded(time * step.labour_share),
        "family": step.family,
        "scrap": step.scrap,
    }
    if step.alternative is None:
        return [row]
    return [row, row | {"machine": step.alternative, "time": _rounded(time * _ALTERNATIVE_SLOWER)}]


def _rounded(hours: float) -> float:
    return float(f"{hours:.4g}")
