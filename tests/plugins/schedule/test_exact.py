"""Bounds, cpsat and auto on shops whose answers can be worked out by hand."""

import math
import sys

import pytest

import vcms_api
from shops import needs_ortools
from tiny_schedules import DAYS, moment
from vcms_api import Goal, InputError, Linear, Shop
from vcms_plugins.models.schedule.bounds import goal_bound, lower_bounds

MODEL = vcms_api.plugins().models["schedule"]


def shop_of(routes, *, orders=None, settings=None, **tables):
    """Each route is a list of machines with their hours, and has one order of its name."""
    return Shop(
        routings=[
            {"part": name, "operation": at, "machine": machine, "time": hours}
            for name, route in routes.items()
            for at, (machine, hours) in enumerate(route, 1)
        ],
        orders=[{"order": name, "part": name, "quantity": 1} | (orders or {}).get(name, {}) for name in routes],
        settings={"start": moment(0)} | (settings or {}),
        **tables,
    )


def shifts(calendar, start, end):
    return [{"calendar": calendar, "day": day, "start": start, "end": end} for day in DAYS]


def bounds_of(shop):
    return lower_bounds(MODEL.build(shop, MODEL.options()))


def solve(shop, objective, solver="cpsat", **more):
    settings = {"time_limit": 120, "threads": 1, "isolate": False} | more
    return vcms_api.solve(shop, model="schedule", solver=solver, objectives=[objective], **settings)


CROSSING = shop_of({"A": [("Saw", 3), ("Mill", 3), ("Saw", 1)], "B": [("Saw", 2), ("Mill", 3), ("Saw", 3)]})
"""B first ends at 9: the mill works from 2 to 8, and A's last hour follows. No order ends sooner."""


def test_an_overloaded_machine_is_late_although_each_order_alone_is_not():
    shop = shop_of({name: [("Saw", 4)] for name in "ABC"}, orders={name: {"due": moment(5)} for name in "ABC"})
    bounds = bounds_of(shop)
    assert bounds["lateness"] == pytest.approx((8 - 5) + (12 - 5))
    assert bounds["lead_time"] == pytest.approx((4 + 8 + 12) / 3)


def test_a_bound_is_rounded_up_only_where_all_times_are_whole():
    two_saws = [{"machine": "Saw", "count": 2}]
    assert bounds_of(shop_of({name: [("Saw", 3)] for name in "ABC"}, machines=two_saws))["makespan"] == 5
    assert bounds_of(shop_of({name: [("Saw", 2.5)] for name in "ABC"}, machines=two_saws))["makespan"] == 3.75


def test_a_bound_counts_closed_times_and_feeds():
    routes = {"A": [("Saw", 8)], "B": [("Mill", 8)]}
    shop = shop_of(routes, orders={"A": {"feeds": "B"}}, shifts=shifts("default", "06:00", "14:00"))
    assert bounds_of(shop)["makespan"] == pytest.approx(24 + 14)


def test_a_goal_has_a_bound_only_from_terms_that_reward_no_worse_figure():
    bounds = {"makespan": 10.0, "setups": 2.0}
    rewarding = Linear({"makespan": 1.0, "setups": -1.0})
    assert goal_bound(Goal((rewarding,)), bounds) == -math.inf
    assert goal_bound(Goal((rewarding, Linear({"makespan": 0.5, "setups": 2.0}, -1.0))), bounds) == 8


@needs_ortools
def test_the_next_shift_takes_over():
    workers = [{"worker": "Ann", "calendar": "early"}, {"worker": "Bob", "calendar": "late"}]
    both = shifts("early", "06:00", "14:00") + shifts("late", "14:00", "22:00")
    result = solve(shop_of({"A": [("Saw", 12)]}, workers=workers, shifts=both), "makespan")
    assert [(row.worker, row.start, row.end) for row in result.plans[0].duties] == [("Ann", 6, 14), ("Bob", 14, 18)]
    assert result.status == "optimal"


@needs_ortools
def test_cpsat_claims_no_proof_where_its_duties_are_fewer_than_the_rule_allows():
    """The long order could fill the gaps between three urgent ones and end at 13, but that takes four duties."""
    routes = {"Long": [("Saw", 10)]} | {f"U{at}": [("Mill", 1)] for at in (2, 5, 8)}
    orders = {"Long": {"due": moment(13)}} | {
        f"U{at}": {"release": moment(at), "due": moment(at + 1)} for at in (2, 5, 8)
    }
    result = solve(shop_of(routes, orders=orders, workers=[{"worker": "Ann"}]), "lateness")
    assert result.plans[0].objectives["lateness"] > 0
    assert (result.status, result.plans[0].bounds["lateness"]) == ("feasible", 0)
    assert any("rule of labour" in warning for warning in result.warnings)


@needs_ortools
def test_the_horizon_grows_until_the_best_schedule_fits():
    """The lathe has the shorter setups, but it is closed for six weeks."""
    routings = [
        {"part": part, "operation": 1, "machine": machine, "time": 1, "setup": setup}
        for part in "AB"
        for machine, setup in (("Mill", 4), ("Lathe", 1))
    ]
    closures = [{"kind": "machine", "name": "Lathe", "start": moment(0), "end": moment(6 * 168)}]
    orders = [{"order": part, "part": part, "quantity": 1} for part in "AB"]
    result = solve(Shop(routings=routings, orders=orders, closures=closures, settings={"start": moment(0)}), "setups")
    assert (result.plans[0].objectives["setups"], result.status) == (2, "optimal")


@needs_ortools
def test_a_pinned_operation_is_not_put_off_for_an_urgent_order_and_nothing_starts_before_now():
    pinned = {"order": "A", "operation": 1, "machine": "Saw", "unit": 1, "start": 3, "end": 7, "pinned": "yes"}
    shop = shop_of(
        {"A": [("Saw", 4)], "B": [("Saw", 2)]},
        orders={"B": {"due": moment(4)}},
        settings={"now": moment(2)},
        booked_operations=[pinned | {"counted_from": moment(0)}],
    )
    result = solve(shop, "lateness")
    assert [(row.order, row.start) for row in result.plans[0].schedule] == [("A", 3), ("B", 7)]
    assert result.status == "optimal"


@needs_ortools
def test_a_limit_that_no_schedule_keeps_is_proven_so():
    goal = Goal((Linear({"setups": 1.0}),), (Linear({"makespan": 1.0}, -8.5),))
    method = vcms_api.Method(name="limited", help="", run=lambda study: [study.minimise(goal)])
    assert solve(CROSSING, "setups", method=method).status == "infeasible"


@needs_ortools
def test_cpsat_refuses_a_large_shop():
    with pytest.raises(InputError, match=r"too large for cpsat: it has 2,001 operations"):
        solve(shop_of({"A": [("Saw", 1)] * 2001}), "makespan")


@pytest.mark.parametrize("has_ortools", [pytest.param(True, marks=needs_ortools), False])
def test_auto_proves_what_the_cheap_bound_cannot_if_it_has_or_tools(monkeypatch, has_ortools):
    """Of three orders of three hours, one of two saws gets two."""
    monkeypatch.setattr("vcms_plugins.solvers.auto._LEAST_EARLY_SECONDS", 200.0)
    if not has_ortools:
        monkeypatch.setitem(sys.modules, "ortools", None)
    shop = shop_of({name: [("Saw", 3)] for name in "ABC"}, machines=[{"machine": "Saw", "count": 2}])
    result = solve(shop, "makespan", "auto")
    assert result.plans[0].objectives["makespan"] == 6
    assert result.status == ("optimal" if has_ortools else "feasible")
