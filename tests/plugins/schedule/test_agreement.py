"""On tiny shops, brute force, the bounds, cpsat and the search agree."""

from functools import cache

import pytest

import vcms_api
from shops import needs_ortools
from tiny_schedules import OBJECTIVES, Tiny
from vcms_plugins.models.schedule.bounds import lower_bounds

PEOPLE = (None, None, "own", "one")
MODEL = vcms_api.plugins().models["schedule"]


@cache
def tiny(seed):
    own = Tiny(seed, people=PEOPLE[seed % len(PEOPLE)])
    return own.shop(), own.all_figures()


def solve(shop, solver, objectives, **more):
    options = {"iterations": 5000} if solver == "search" else {}
    options |= more.pop("options", {})
    settings = {"time_limit": 120, "threads": 1, "isolate": False, "options": options} | more
    return vcms_api.solve(shop, model="schedule", solver=solver, objectives=objectives, **settings)


def close(value):
    return pytest.approx(value, abs=1e-4)


def test_no_bound_exceeds_the_optimum_and_each_kind_meets_some():
    met = dict.fromkeys(OBJECTIVES, 0)
    for shop, schedules in map(tiny, range(48)):
        for name, bound in lower_bounds(MODEL.build(shop, MODEL.options())).items():
            least = min(figures[name] for figures in schedules)
            assert bound <= least + 1e-6
            met[name] += least > 0 and bound == close(least)
    assert all(met.values())


@pytest.mark.parametrize("solver", ["search", pytest.param("cpsat", marks=needs_ortools)])
@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7, 8, 10, 11])
def test_each_objective_reaches_the_least_of_all_schedules(solver, seed):
    shop, schedules = tiny(seed)
    for name in OBJECTIVES:
        result = solve(shop, solver, [name])
        assert result.plans[0].objectives[name] == close(min(figures[name] for figures in schedules)), name
        assert solver == "search" or result.status == "optimal", name


@pytest.mark.parametrize("solver", ["search", "auto", pytest.param("cpsat", marks=needs_ortools)])
@pytest.mark.parametrize("seed", [1, 4, 6])
def test_ties_in_lateness_go_to_handovers_and_loans_and_then_to_the_lead_time(solver, seed):
    def rank(figures):
        return round(figures["lateness"], 3), round(figures["handovers"] + figures["loans"], 3), figures["lead_time"]

    shop, schedules = tiny(seed)
    assert rank(solve(shop, solver, []).plans[0].objectives) == close(min(map(rank, schedules)))


@needs_ortools
@pytest.mark.parametrize("seed", [0, 1, 2, 5, 6])
def test_cpsat_keeps_a_limit_on_one_objective_while_it_minimises_another(seed):
    shop, schedules = tiny(seed)
    result = solve(shop, "cpsat", ["setups", "makespan"])
    least = min((round(figures["setups"], 6), figures["makespan"]) for figures in schedules)
    assert (result.plans[0].objectives["setups"], result.plans[0].objectives["makespan"]) == close(least)
    assert result.status == "optimal"


@needs_ortools
@pytest.mark.parametrize("seed", [0, 1, 2, 5, 6])
def test_cpsat_minimises_the_largest_of_weighted_sums(seed):
    terms = vcms_api.Linear({"makespan": 0.31, "setups": 2.0}, -1.7), vcms_api.Linear({"lead_time": 1 / 3}, 4.0)
    goal = vcms_api.Goal(terms)
    method = vcms_api.Method(name="largest", help="", run=lambda study: [study.minimise(goal)])
    shop, schedules = tiny(seed)
    result = solve(shop, "cpsat", ["makespan", "setups", "lead_time"], method=method)
    assert goal.value(result.plans[0].objectives) == close(min(map(goal.value, schedules)))
    assert result.status == "optimal"
