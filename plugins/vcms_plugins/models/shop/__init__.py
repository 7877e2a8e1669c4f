"""The planner's model: machines stay where they stand, and are grouped anew each period."""

from pathlib import Path
from typing import TYPE_CHECKING

from vcms_api import Algebra, Example, Genome, Model, Objective, hookimpl
from vcms_plugins.models.shop.generate import GENERATOR
from vcms_plugins.models.shop.problem import ShopProblem, hold_to
from vcms_plugins.models.shop.problem.lot_rules import NO_LOT_RULES
from vcms_plugins.models.shop.scored import build_problem

if TYPE_CHECKING:
    from vcms_plugins.models.shop.search.annealing.threads import ShopSearch

_EXAMPLES = Path(__file__).parent / "examples"


def _algebra(problem: ShopProblem) -> Algebra:
    from vcms_plugins.models.shop.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: ShopProblem) -> Genome:
    from vcms_plugins.models.shop.genome import ShopGenome

    return ShopGenome(problem).genome()


def _search(problem: ShopProblem) -> "ShopSearch":
    from vcms_plugins.models.shop.search.annealing.threads import ShopSearch

    return ShopSearch(problem)


MODEL = Model(
    name="shop",
    help="Cells, lots, stock and staffing for a job shop whose machines cannot move.",
    objectives=(
        Objective("cost", "in the money of your data; without any, a move to another cell (a crossing) counts 1"),
        Objective("changes", "machine units and heads that change cell"),
        Objective("imbalance", "hours by which the cells' loads differ from their mean", unit="hours"),
        Objective("lead_time", "estimated mean hours from an order's release until it is done", unit="estimated hours"),
    ),
    build=lambda shop, options: build_problem(shop),
    forms={"search": _search, "algebra": _algebra, "genome": _genome},
    generator=GENERATOR,
    trade_off=hold_to,
    unstated_settings={**NO_LOT_RULES, "min_cell_hours": 0},
    reads={
        "settings": (
            "cells", "min_cell_size", "max_cell_size", "min_cell_workers", "loan_cost", "change_cost",
            "same_cells", "max_load", "min_cell_hours", "max_cell_hours", "min_head_hours", "underload_cost",
            "component_orders", "min_lot_size", "min_lot_share", "split_orders", "split_parts", "trip",
            "move_hours", "handover_hours",
        ),
        "periods": (),
        "routings": ("route", "time", "setup", "labour_time", "scrap", "wait"),
        "routes": ("route", "setup_cost", "batch"),
        "demand": ("route",),
        "parts": (
            "period", "batch", "stock", "crossing_cost", "travel_cost", "production_cost", "holding_cost",
            "subcontract_cost", "shortage_cost", "delay_cost",
        ),
        "machines": (
            "period", "kind", "count", "hours", "overtime_hours", "overtime_cost", "hourly_cost",
            "training_cost", "mtbf", "mttr", "x", "y", "calendar", "efficiency",
        ),
        "workers": ("period", "count", "hours", "overtime_hours", "overtime_cost", "calendar"),
        "skills": ("level",),
        "distances": (),
        "cells": ("count",),
        "rules": ("period", "count"),
        "orders": ("route", "due", "operation", "feeds"),
        "shifts": (),
        "closures": ("kind", "name", "unit", "end"),
        "components": ("quantity",),
    },
    examples=(
        Example("gearworks", "A gear and shaft shop, grouped by process today.", _EXAMPLES / "gearworks"),
        Example("gear-orders", "The gear shop with its orders, shifts and floor plan.", _EXAMPLES / "gear-orders"),
        Example("machine-shop", "120 machines in nine departments, and 634 work orders.", _EXAMPLES / "machine-shop"),
        Example("small", "Six parts over two weeks, with a known optimum.", _EXAMPLES / "small"),
    ),
)  # fmt: skip


@hookimpl
def vcms_models() -> list[Model]:
    return [MODEL]
