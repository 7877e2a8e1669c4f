"""Turns a goal into the one number by which the annealing is steered."""

import numpy as np

from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.booking.occupancy import (
    FIGURES,
    HANDOVERS,
    LATENESS,
    LEAD_TIME,
    LOANS,
    MAKESPAN,
    MOVED,
    PRESSED,
    SETUPS,
)
from vcms_plugins.numerics.heuristics.judging import Judge
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats
from vcms_plugins.numerics.kernels.compiling import entry, kernel

_BREACH_PRICE = 20.0
"""Exceeding a limit by one step costs as much as so many steps of the goal."""
_MOVE_PRICE = 0.05
"""In planning again, an operation leaves its booking only to gain so many steps of the goal."""
_SAME = 1e-7


class Prices(Bundle):
    """Each row has a weight for each figure, and then a constant. All count in steps: what one usual move changes."""

    terms: Floats
    limits: Floats
    detours: Floats
    """The weights of handovers and loans, which decide between schedules that are equally good for the goal."""
    flow: Floats
    """The weight of the lead time, which decides after those."""
    detour_price: float
    flow_price: float
    pressure_price: float
    """It is that of the lateness where the goal is no more than that, and else 0."""
    counts_makespan: bool
    counts_setups: bool


def prices_of(judge: Judge, floor: FloorArrays) -> Prices:
    """Gives the prices for a judge's goal."""
    steps = _steps(floor)
    terms, limits = (np.insert(rows, [MOVED, MOVED], 0.0, axis=1) for rows in (judge.terms, judge.limits))
    terms /= float((abs(terms[:, :-1]) @ steps).max()) or 1.0
    terms[:, MOVED] = _MOVE_PRICE
    limit_steps = abs(limits[:, :-1]) @ steps
    limits /= np.where(limit_steps > 0, limit_steps, 1.0)[:, None]
    is_for_lateness = len(limits) == 0 and np.flatnonzero(judge.terms[:, :-1]).tolist() == [LATENESS]
    detours, flow = np.zeros((2, FIGURES + 1))
    detours[[HANDOVERS, LOANS]] = 1.0
    flow[LEAD_TIME] = 1 / steps[LEAD_TIME]
    return Prices(
        terms=terms,
        limits=limits,
        detours=detours,
        flow=flow,
        detour_price=0.0,
        flow_price=0.0,
        pressure_price=max(0.0, terms[0, LATENESS]) if is_for_lateness else 0.0,
        counts_makespan=bool(terms[:, MAKESPAN].any() or limits[:, MAKESPAN].any()),
        counts_setups=bool(terms[:, SETUPS].any() or limits[:, SETUPS].any()),
    )


def _steps(floor: FloorArrays) -> Floats:
    """Gives what each figure changes by if one usual operation is put off by its own length, or done elsewhere."""
    steps = np.ones(FIGURES)
    steps[LATENESS] = floor.usual_hours * floor.jobs["weight"].mean()
    steps[LEAD_TIME] = floor.usual_hours / len(floor.jobs)
    steps[MAKESPAN] = floor.usual_hours / 4
    steps[SETUPS] = floor.options["setup"].mean()
    steps[LOANS] = floor.options["labour"].mean()
    return np.where(steps > 0, steps, 1.0)


@kernel
def _weighed(weights: Floats, figures: Floats) -> float:
    total = float(weights[FIGURES])
    for figure in range(FIGURES):
        total += weights[figure] * figures[figure]
    return total


@kernel
def _breach_and_value(prices: Prices, figures: Floats) -> tuple[float, float]:
    breach, value = 0.0, -np.inf
    for row in range(len(prices.limits)):
        breach += max(0.0, _weighed(prices.limits[row], figures))
    for row in range(len(prices.terms)):
        value = max(value, _weighed(prices.terms[row], figures))
    return breach, value


@kernel
def cost_of(prices: Prices, figures: Floats) -> float:
    """Gives the number that the annealing makes small."""
    breach, value = _breach_and_value(prices, figures)
    ties = prices.detour_price * _weighed(prices.detours, figures) + prices.flow_price * _weighed(prices.flow, figures)
    return value + _BREACH_PRICE * breach + prices.pressure_price * float(figures[PRESSED]) + ties


@entry
def is_better(prices: Prices, figures: Floats, others: Floats) -> bool:
    """Tells whether figures beat others: in the limits, then the goal, then handovers and loans, then lead time."""
    breach, value = _breach_and_value(prices, figures)
    other_breach, other_value = _breach_and_value(prices, others)
    detours = _weighed(prices.detours, figures) - _weighed(prices.detours, others)
    flow = _weighed(prices.flow, figures) - _weighed(prices.flow, others)
    for difference in (breach - other_breach, value - other_value, detours, flow):
        if abs(difference) > _SAME:
            return bool(difference < 0)
    return False
