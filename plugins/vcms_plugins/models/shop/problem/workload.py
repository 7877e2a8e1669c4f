"""How many machine hours a cell should have, at the least and at the most."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from vcms_api import Infeasible, InputError
from vcms_plugins.models.shop.problem.facts import Facts
from vcms_plugins.models.shop.problem.prices import Prices, rounded
from vcms_plugins.models.tolerance import exceeds

_ORDERS_A_CELL = 10
"""With fewer orders for each cell, single orders decide a cell's hours, so no least is assumed."""
_SHARE_OF_MEAN_CELL = 0.5
_SHARE_OF_MEAN_HEAD = 0.6
_STAKES_AN_HOUR = 2
"""An hour that a cell lacks costs more than all the crossings that bringing an average hour there can cause."""


@dataclass(frozen=True)
class Workload:
    """The most holds in each period. The two leasts hold for a cell's mean over the periods."""

    least: float = 0.0
    least_a_head: float = 0.0
    most: float = math.inf
    underload_cost: float | None = None
    """This is the price of an hour that a cell lacks. Without one, it may lack none."""
    assumed: tuple[str, ...] = ()

    @property
    def has_least(self) -> bool:
        return self.least > 0 or self.least_a_head > 0

    @property
    def is_strict(self) -> bool:
        """Whether a cell that lacks hours breaks a rule."""
        return self.has_least and self.underload_cost is None

    @property
    def is_priced(self) -> bool:
        return self.has_least and self.underload_cost is not None

    @property
    def settings(self) -> dict[str, Any]:
        """Gives the settings that were assumed."""
        if not self.assumed:
            return {}
        return {
            "min_cell_hours": self.least,
            "min_head_hours": self.least_a_head,
            "underload_cost": self.underload_cost,
        }

    @property
    def leasts(self) -> str:
        """Names the leasts that are set, for a message."""
        values = {"min_cell_hours": self.least, "min_head_hours": self.least_a_head}
        return " and ".join(f"{name} {value:g}" for name, value in values.items() if value)

    def due(self, periods: int, heads: float) -> float:
        """Gives the hours that a cell should have in all periods together. `heads` is added up over them too."""
        return max(self.least * periods, self.least_a_head * heads)


def has_many_orders(facts: Facts, cells: int) -> bool:
    """Whether there are enough orders to share out evenly among several cells."""
    return cells > 1 and len(facts.shop.orders) >= _ORDERS_A_CELL * cells


def choose_workload(facts: Facts, prices: Prices, cells: int) -> Workload:
    """Reads the settings. A shop with many orders and without any least gets both, at a price."""
    names = ("min_cell_hours", "min_head_hours", "max_cell_hours", "underload_cost")
    least, least_a_head, most, price = map(facts.shop.setting, names)
    most = math.inf if most is None else most
    if least is not None and least > most:
        raise InputError(f"Setting min_cell_hours: {least:g} is above max_cell_hours {most:g}. Change one of them.")
    if least is not None or least_a_head is not None or not has_many_orders(facts, cells) or not prices.hours_of_demand:
        return Workload(least or 0.0, least_a_head or 0.0, most, price)

    hours = min(prices.hours_of_demand, most * cells * len(facts.periods))
    heads = _heads(facts)
    least = rounded(_SHARE_OF_MEAN_CELL * hours / cells / len(facts.periods))
    least_a_head = rounded(_SHARE_OF_MEAN_HEAD * hours / heads) if heads else 0.0
    assumed = [f"min_cell_hours = {least:g} a period on average, so that no cell is without work."]
    if heads:
        assumed.append(f"min_head_hours = {least_a_head:g} a period on average, so that people follow the work.")
    if price is None:
        price = rounded(_STAKES_AN_HOUR * prices.stake_an_hour)
        assumed.append(f"underload_cost = {price:g} for each hour that a cell lacks.")
    return Workload(least, least_a_head, most, price, tuple(assumed))


def _heads(facts: Facts) -> int:
    return sum(facts.units(period, "worker") for period in facts.periods)


def _hours_needed(facts: Facts, workload: Workload, cells: int) -> float:
    return workload.due(cells * len(facts.periods), _heads(facts))


def refuse_too_little_work(facts: Facts, workload: Workload, cells: int) -> None:
    """Raises Infeasible if the leasts need more hours than any plan can have, even with a setup for each piece."""
    if not workload.is_strict:
        return
    of_demand = 0.0
    for stream, demand in facts.demand.items():
        pieces = sum(demand.values())
        lots = math.inf if pieces and stream.part in facts.divisible_parts else pieces
        of_demand += max(
            sum(
                max(
                    pieces * times.time + (lots * times.setup if times.setup else 0.0)
                    if facts.kinds[name] == "cell"
                    else 0
                    for name, times in step.machines.items()
                )
                for step in facts.steps(course)
            )
            for course in facts.courses(stream)
        )
    machines = [name for name in facts.grouped if name[0] == "machine"]
    capacities = (facts.usable(period, name) for period in facts.periods for name in machines)
    bounds = {
        "all demand gives": of_demand,
        "the machines have": sum(own.units * (own.hours + own.overtime_hours) for own in capacities if own.units),
        "max_cell_hours allows": workload.most * cells * len(facts.periods),
    }
    needed = _hours_needed(facts, workload, cells)
    for source, hours in bounds.items():
        if exceeds(needed, hours):
            raise Infeasible(
                f"With {workload.leasts}, the {cells} cells need {needed:,.6g} hours in all, but {source} at most "
                f"{hours:,.6g}. Lower the least, or set underload_cost to make it a price."
            )


def warnings(facts: Facts, prices: Prices, workload: Workload, cells: int) -> Iterator[str]:
    """Yields a sentence if the limits do not fit the hours that the demand usually takes."""
    if workload.assumed or not (workload.has_least or workload.most < math.inf):
        return
    usual = f"but the demand takes about {prices.hours_of_demand:,.0f}"
    needed, room = _hours_needed(facts, workload, cells), workload.most * cells * len(facts.periods)
    if exceeds(needed, prices.hours_of_demand):
        risk = "Lots may be split just to add setups."
        yield f"With {workload.leasts}, the cells need {needed:,.0f} hours in all, {usual}. {risk}"
    if exceeds(prices.hours_of_demand, room):
        yield f"max_cell_hours allows {room:,.0f} hours in all, {usual}. The rest may go short."
