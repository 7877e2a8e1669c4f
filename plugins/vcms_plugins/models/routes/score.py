"""The plain scorer of `routes`. Its rules are in the order of the manual."""

from itertools import pairwise

from vcms_api import Plan, Score
from vcms_plugins.models.published.score import judge, rules
from vcms_plugins.models.published.score.tally import Broken, Tally
from vcms_plugins.models.routes.problem import RoutesProblem

Routes = Tally[RoutesProblem]


def no_idle_machine(tally: Routes) -> Broken:
    """Every placed machine does some operation."""
    used = {row.location for row in tally.work}
    for row in rules.placed(tally):
        if row.location not in used:
            yield f'"{row.name}" at location "{row.location}" does no operation.'


def demand(tally: Routes) -> Broken:
    """Each part has one lot, of all its demand, even if that is 0."""
    return rules.demand_is_one_lot(tally, even_if_none=True)


def travel(tally: Routes) -> float:
    """Each piece costs its `travel_cost` for the distance of each step that goes to another cell."""
    problem, total = tally.problem, 0.0
    for lot in tally.lots:
        legs = (
            (before.location or "", after.location or "")
            for before, after in pairwise(lot.rows)
            if before.cell != after.cell
        )
        distance = sum(problem.floor.distance(*leg) or 0.0 for leg in legs)
        total += problem.part(lot.period, lot.part)["travel_cost"] * lot.quantity * distance
    return total


def route(tally: Routes) -> float:
    """Each route that a lot takes costs its `setup_cost`."""
    return sum(tally.problem.setup_cost(lot.part, lot.route) for lot in tally.lots)


def imbalance(tally: Routes) -> float:
    """The imbalance adds up how far each cell's hours are from the mean."""
    hours = [tally.hours_by("cell")[cell,] for cell in tally.cells]
    return sum(abs(own - sum(hours) / len(hours)) for own in hours)


RULES = {
    "names": rules.names_are_known,
    "cells": rules.cells_hold_whole_units,
    "locations": rules.a_location_holds_one_machine,
    "no idle machine": no_idle_machine,
    "lots": rules.lots_follow_one_route,
    "demand": demand,
    "machine hours": rules.work_is_at_its_machine,
}
TERMS = (travel, rules.overhead, rules.running, route)


def score(problem: RoutesProblem, plan: Plan) -> Score:
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    tally = Tally(problem, plan, empty_lots=True)
    return judge(
        tally, RULES, TERMS, lambda cost: {"cost": cost, "imbalance": imbalance(tally)}, lambda: tally.loads("machine")
    )
