"""On tiny random shops, the solvers agree with brute force over the plain scorer."""

import os
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcms_api
from shops import HAS_ORTOOLS, points, solved, solved_exactly
from tiny_shops import TINY, dated_shop, ruled_shop, valid_plans

MOST_PLANS = int(os.environ.get("VCMS_MOST_PLANS", 1000))
SHOPS = int(os.environ.get("VCMS_SHOPS", 30))
"""Raise these two for a long run."""


def agree(model, shop, valid, solver):
    names = [objective.name for objective in vcms_api.plugins().models[model].objectives][: 1 if model == "shop" else 2]
    reached = {tuple(round(figures[name], 6) for name in names) for figures in valid}
    front = sorted(p for p in reached if not any(q != p and all(map(float.__le__, q, p)) for q in reached))
    method = {"method": "epsilon", "options": {"step": 1e-3}} if len(names) > 1 else {}
    result = solved_exactly(shop, solver, objectives=names, **method)
    assert points(result, *names) == front
    is_rounded = any("had to round" in warning for warning in result.warnings)
    assert result.status == ("infeasible" if not valid else "feasible" if is_rounded else "optimal")
    assert solver == "cpsat" or not is_rounded


@pytest.mark.parametrize("model", TINY)
def test_brute_force_milp_and_cpsat_find_the_same_front(model):
    seen = Counter()

    @settings(max_examples=SHOPS)
    @given(st.integers(0, 10**9))
    def check(seed):
        shop, valid = valid_plans(model, seed, MOST_PLANS)
        for solver in ("milp", "cpsat") if HAS_ORTOOLS else ("milp",):
            agree(model, shop, valid, solver)
        kinds = {"no plan": not valid, "a plan": valid, "no demand": any(not row.quantity for row in shop.demand)}
        kinds |= {f"cells {shop.setting('cells')}": valid, f"periods {len(shop.period_names)}": valid}
        seen.update(kind for kind, holds in kinds.items() if holds)

    check()
    assert seen.keys() | {"periods 2"} == {
        "no plan",
        "a plan",
        "no demand",
        "cells 1",
        "cells 2",
        "periods 1",
        "periods 2",
    }
    assert seen["periods 2"] or model == "routes"


def test_the_imbalance_of_reliability_is_exact_from_below_and_from_above():
    uneven = 0
    for seed in range(SHOPS):
        shop, valid = valid_plans("reliability", seed, MOST_PLANS)
        values = [figures["imbalance"] for figures in valid]
        if not any(values):
            continue
        uneven += 1
        for level in (0, max(values) / 2, max(values) + 1):
            method = {"method": "multi-choice-goal", "options": {"levels": [[level]]}}
            result = solved_exactly(shop, objectives=["imbalance"], **method)
            nearest = pytest.approx(min(abs(value - level) for value in values), abs=1e-6)
            assert (result.status, result.method_figures["distance"]) == ("optimal", nearest)
    assert uneven >= SHOPS / 10


@pytest.mark.parametrize("name", ["labour_peak", "imbalance"])
def test_a_shortlist_of_arrangements_leaves_no_plan_out(name, monkeypatch):
    """With only two arrangements listed, the cheapest plan mostly lies outside the list."""
    monkeypatch.setattr("vcms_plugins.models.reliability.arrangements._LISTED", 2)
    monkeypatch.setattr("vcms_plugins.models.reliability.arrangements._FEWEST_ASSIGNMENTS", 2)
    drawn = (valid_plans("reliability", seed, MOST_PLANS) for seed in range(SHOPS))
    varied = [(shop, valid) for shop, valid in drawn if len({figures[name] for figures in valid}) > 2]
    assert varied
    for shop, valid in varied[:4]:
        for order in (["cost", name], [name, "cost"]):
            best = min(tuple(round(figures[each], 6) for each in order) for figures in valid)
            assert points(solved_exactly(shop, objectives=order, options={"payoff": False}), *order) == [best]


def test_they_and_the_search_agree_under_the_rules_for_lots():
    bites, misses = 0, 0
    for seed in range(SHOPS):
        shop, valid = valid_plans("shop", seed, MOST_PLANS // 3, ruled_shop)
        agree("shop", shop, valid, "milp")
        if valid:
            least = min(figures["cost"] for figures in valid)
            misses += solved(shop, 3000, solver="search").plans[0].objectives["cost"] > least + 1e-6
            free = {"min_lot_size": 0, "split_orders": "yes", "split_parts": "yes"}
            bites += solved(shop, 3000, solver="search", options=free).plans[0].objectives["cost"] < least - 1e-6
    assert bites >= SHOPS / 10
    assert misses <= SHOPS / 15


def test_they_agree_with_scrap_calendars_work_in_progress_and_components():
    seen = Counter()
    for seed in range(SHOPS):
        shop, valid = valid_plans("shop", seed, MOST_PLANS, dated_shop)
        for solver in ("milp", "cpsat") if HAS_ORTOOLS else ("milp",):
            agree("shop", shop, valid, solver)
        seen.update(table for table in ("orders", "components", "workers") if valid and getattr(shop, table))
    assert seen.keys() == {"orders", "components", "workers"}


@pytest.mark.parametrize("model", ["cubic", "routes", "reliability"])
@settings(max_examples=SHOPS // 3)
@given(seed=st.integers(0, 10**9))
def test_a_level_above_the_best_value_is_met_as_nearly_as_any_plan_can(model, seed):
    """A formulation that only bounds a maximum or an absolute value from below would claim to hit any such level."""
    shop, valid = valid_plans(model, seed, MOST_PLANS)
    if valid:
        dice, names = random.Random(seed), list(valid[0])[:2]
        levels = {name: [dice.choice(valid)[name] + dice.choice((0, 0.3, 2)) for _ in range(2)] for name in names}
        nearest = min(sum(min(abs(figures[n] - level) for level in levels[n]) for n in names) / 2 for figures in valid)
        result = solved_exactly(shop, objectives=names, method="multi-choice-goal", options={"levels": levels})
        assert (result.status, result.method_figures["distance"]) == ("optimal", pytest.approx(nearest, abs=1e-6))
