"""Small shops with extreme but legal values, and what must hold for any solver on them."""

import math
from contextlib import suppress
from random import Random

import vcms_api
from random_shops import random_shop
from tiny_shops import TINY

MODELS = ("shop", "shop", "cubic", "routes", "reliability", "workforce", "production", "grouping")
_NUMBERS = (0, 0, 1e-9, 1e-4, 1, 1e6, 1e9, 1e15)
_WHOLES = (0, 1, 1, 50, 10**6)


def extreme_shop(seed):
    """Gives the seed's shop, or None if its values have made it invalid."""
    dice, model = Random(seed), MODELS[seed % len(MODELS)]
    if model in ("shop", "grouping"):
        shop = random_shop(
            dice,
            dated=seed % len(MODELS) == 0,
            **dice.choice(
                (
                    {"most_parts": 1, "most_machines": 2, "most_periods": 1},
                    {"most_parts": 2, "most_machines": 3, "most_periods": 2},
                )
            ),
        )
    else:
        shop = TINY[model][0](dice)
    tables = shop.update(settings={"model": model}).to_dict()
    figures = [
        (name, column)
        for name in tables
        for column in vcms_api.TABLES[name].columns
        if column.type != "text" and any(column.name in row for row in tables[name])
    ]
    for name, column in dice.sample(figures, min(len(figures), dice.choice((1, 2, 4)))):
        values = [v for v in (_WHOLES if column.type == "whole" else _NUMBERS) if v or not column.positive]
        share, value = dice.choice((0.4, 1)), dice.choice(values)
        for row in tables[name]:
            if column.name in row and dice.random() < share:
                row[column.name] = value
    try:
        shop = vcms_api.Shop(**tables)
        vcms_api.check(shop, vcms_api.Plan())
    except vcms_api.InputError:
        return None
    return shop


def solve_with_each(shop, time_limit):
    """Gives the result of each solver that fits the shop's model, by name. One that refuses the shop is left out."""
    model = vcms_api.plugins().models[shop.setting("model")]
    results = {}
    for name, solver in vcms_api.plugins().solvers.items():
        if not solver.fits(model):
            continue
        has_cheap_iterations = name in ("auto", "search") and model.name != "production"
        options = {"iterations": 200 if has_cheap_iterations else 1, "population": 6, "particles": 6}
        options = {key: value for key, value in options.items() if key in solver.options.model_fields}
        objectives = [model.objectives[0].name]
        with suppress(vcms_api.InputError):
            results[name] = vcms_api.solve(
                shop, solver=name, objectives=objectives, options=options, threads=1, time_limit=time_limit
            )
    return results


def faults_in(shop, results):
    """Gives each fault with its solver's name. The plans of all solvers are held against the claims of each."""
    objective = vcms_api.plugins().models[shop.setting("model")].objectives[0]
    values = [plan.objectives[objective.name] for result in results.values() for plan in result.plans]
    for name, result in results.items():
        for text in result.warnings:
            if text.startswith(("The solver", "The model", "The method")) and "found no plan" not in text:
                yield name, text
        if result.status == "infeasible" and values:
            yield name, "It claims that there is no plan."
        for plan in result.plans:
            assert vcms_api.check(shop, plan).feasible
            assert vcms_api.Report(shop, result, plan=plan).summary
            bound = plan.bounds.get(objective.name)
            if bound is None:
                continue
            for value in values:
                if objective.beats(value, bound) and not math.isclose(value, bound, rel_tol=1e-6, abs_tol=1e-6):
                    yield name, f"A plan with {value} beats its bound of {bound}."
