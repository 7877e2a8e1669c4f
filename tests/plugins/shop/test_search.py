"""What the search decides, on shops whose best plan is known."""

import itertools
import random
import threading

import pytest

import vcms_api
from shops import OPTIMUM, optimal_plan, outside_data, plan_of, rows, shop_of, solved, solved_exactly
from vcms_api import Plan
from vcms_plugins.models.shop.search.annealing import threads

ONE_CELL = {"cells": 1}


def terms(result):
    return {name: pytest.approx(value) for name, value in result.plans[0].terms.items() if value > 1e-5}


def test_the_small_example_comes_within_half_a_percent_of_its_optimum(small):
    cost = solved(small, 1_500_000).plans[0].objectives["cost"]
    assert OPTIMUM - 1e-6 <= cost <= OPTIMUM * 1.005


@pytest.mark.parametrize("seed", [0, 3, 4])
def test_a_small_shop_does_not_stay_with_a_poor_placing_of_its_workers(seed):
    """`milp` reaches 229.282. A search that moves only one worker at a time ends above 300 for these seeds."""
    shop = vcms_api.generate("shop", "30x2x2", seed=11)
    assert solved(shop, 100_000, seed=seed).plans[0].objectives["cost"] <= 229.283


def test_a_plant_beats_its_hidden_plan():
    shop = vcms_api.load(outside_data("examples/plant-300"))
    assert solved(shop, 400_000).plans[0].objectives["cost"] <= 0.73 * 15_831.9


def test_a_plant_that_is_grouped_well_today_is_left_as_it_is():
    shop = vcms_api.load(outside_data("examples/plant-300"))
    cells = solved(shop, 200_000).plans[0].cells
    today = [row._asdict() for row in cells if row.period == "2027-01" and row.kind != "part"]
    adopted = shop.replace(cells=[{key: row[key] for key in ("cell", "kind", "name", "count")} for row in today])
    # The rule keeps today's own plan from being the answer.
    stricter = adopted.update(
        rules=[{"rule": "forbid", "kind": "worker", "name": today[-1]["name"], "other": today[-1]["cell"]}]
    )
    assert solved(stricter, 1000, seed=5).plans[0].objectives["changes"] <= 3


@pytest.mark.parametrize("seed", range(5))
def test_the_grouping_is_the_best_of_all_groupings(seed):
    dice, machines = random.Random(seed), "ABCDEFG"
    routes = [dice.sample(machines, 3) for _ in range(12)]
    fewest = min(
        sum(
            cells[machines.index(a)] != cells[machines.index(b)]
            for route in routes
            for a, b in itertools.pairwise(route)
        )
        for cells in itertools.product(range(3), repeat=7)
        if all(2 <= cells.count(cell) <= 3 for cell in range(3))
    )
    routings = [{"part": p, "operation": o, "machine": m} for p, r in enumerate(routes) for o, m in enumerate(r)]
    result = solved(shop_of(routings=routings))
    assert (result.settings["cells"], result.settings["min_cell_size"], result.settings["max_cell_size"]) == (3, 2, 3)
    assert result.plans[0].objectives["cost"] == fewest


def test_stock_overtime_lateness_buying_and_shortage_are_used_in_the_order_of_their_cost():
    shop = shop_of(
        routings="part operation machine time; X 1 M 1",
        demand="part period quantity; X 1 4; X 2 40; X 3 7",
        parts="part period holding_cost delay_cost subcontract_cost shortage_cost; X . 1 2 . 50; X 2 . . 9 .",
        machines="machine hours overtime_hours overtime_cost; M 10 2 4",
    )
    # Period 2 lacks 30: 6 + 2 come from period 1, 2 from its own overtime, 3 + 2 late from period 3.
    assert terms(solved(shop)) == {"holding": 8, "overtime": 6 * 4, "delay": 5 * 2, "subcontract": 15 * 9}


def test_scarce_hours_go_to_the_part_that_loses_most_for_each():
    shop = shop_of(
        routings="part operation machine time; X 1 M 2; Y 1 M 0.5",
        demand="part period quantity; X 1 10; Y 1 10",
        parts="part shortage_cost; X 30; Y 10",
        machines="machine hours; M 15",
    )
    assert terms(solved(shop)) == {"shortage": 5 * 30}


def test_a_lot_is_split_over_routes_and_alternatives():
    shop = shop_of(
        routings="part route operation machine time setup; X a 1 A 1 1; X a 1 B 1 1; X b 1 C 1 0",
        routes="part route setup_cost; X b 7",
        demand="part period quantity; X 1 25",
        machines="machine hours hourly_cost; A 11 1; B 11 2; C 99 5",
        settings=ONE_CELL,
    )
    result = solved(shop)
    assert {row.machine: row.quantity for row in result.plans[0].work} == {"A": 10, "B": 10, "C": 5}
    assert terms(result) == {"running": 11 + 22 + 25, "route": 7}


def test_a_dear_setup_is_paid_once_for_several_periods():
    shop = shop_of(
        routings="part operation machine; X 1 M",
        routes="part setup_cost; X 100",
        demand="part period quantity; X 1 10; X 2 10; X 3 10",
        parts="part holding_cost subcontract_cost; X 1 8",
    )
    assert terms(solved(shop)) == {"route": 100, "holding": 20 + 10}  # buying all would cost 240


def test_one_lot_serves_a_job_and_other_demand():
    shop = shop_of(
        routings="part route operation machine; X a 1 M; X b 1 M",
        routes="part route setup_cost; X a 10; X b 4",
        demand="part period route quantity; X 1 a 3; X 1 . 5",
    )
    result = solved(shop)
    assert [(row.route, row.made) for row in result.plans[0].supply] == [("a", 3), (None, 5)]
    assert terms(result) == {"route": 10}


FLOWS = {
    "routings": """part operation machine time
                   X 1 A 1; X 2 B 1; X2 1 C 1; X2 2 D 1; Y 1 A 1; Y 2 C 1; Y2 1 B 1; Y2 2 D 1""",
    "demand": "part period quantity; X 1 10; X2 1 10; Y 2 10; Y2 2 10",
}


@pytest.mark.parametrize(("change_cost", "expected"), [(4, {"change": 8}), (11, {"crossing": 20})])
def test_cells_change_only_where_that_pays(change_cost, expected):
    shop = shop_of(**FLOWS, settings={"change_cost": change_cost})
    assert terms(solved(shop)) == expected


def test_objectives_are_taken_in_their_order_and_a_trade_off_lets_nothing_go_short():
    shop = shop_of(**FLOWS, settings={"change_cost": 4})
    steady = solved(shop, objectives=["changes", "cost"]).plans[0]
    assert (steady.objectives["changes"], steady.objectives["cost"]) == (0, 20)
    lopsided = shop.update(demand=rows("part period quantity; X2 1 0; Y 2 0; Y2 2 0"))
    level = solved(lopsided, objectives=["imbalance"]).plans[0]
    assert (level.objectives["imbalance"], level.terms["crossing"], level.terms["shortage"]) == (0, 10, 0)


@pytest.mark.parametrize(("training_cost", "expected"), [(15, {"training": 15}), (25, {"loan": 20})])
def test_a_worker_is_trained_where_that_is_cheaper_than_a_loan(training_cost, expected):
    shop = shop_of(
        routings="part operation machine time; X 1 A 1; Y 1 B 1",
        demand="part period quantity; X 1 12; Y 1 10",
        machines=f"machine training_cost; A 999; B {training_cost}",
        skills="worker machine level; Ann A .; Ann B .; Bob B trainable",
        settings={"cells": 2, "loan_cost": 2},
    )
    assert terms(solved(shop)) == expected


def test_two_trainings_that_only_pay_together_are_found():
    shop = shop_of(
        routings="part operation machine time; X 1 A 1; X 2 B 1",
        demand="part period quantity; X 1 10",
        machines="machine training_cost; A 500; B 500",
        skills="worker machine level; Ann A trainable; Ann B trainable",
        settings=ONE_CELL,
    )
    assert terms(solved(shop)) == {"training": 1000}


@pytest.mark.parametrize(
    ("rules", "crossing"),
    [
        ("pin machine A 2; pin part X 2", 0),
        ("together machine A D", 20),
        ("apart machine A B", 20),
        ("pin machine A 1; forbid machine B 1", 20),
        ("pin part X 1; pin part X2 1", 20),
        ("forbid part X 1; pin machine D 1", 0),
    ],
)
def test_the_planners_rules_are_kept_at_the_least_cost(rules, crossing):
    demand = "part period quantity; X 1 10; X2 1 10"
    shop = shop_of(routings=FLOWS["routings"], demand=demand, rules=f"rule kind name other; {rules}")
    assert solved(shop).plans[0].objectives["cost"] == crossing


@pytest.mark.parametrize("solve", [solved, solved_exactly])
def test_a_pin_keeps_its_count_or_all_that_there_are(solve):
    shop = shop_of(
        routings="part operation machine; P 1 Brake; P 2 Saw",
        demand="part period quantity; P 1 10; P 2 10",
        machines="machine period count; Brake . 2; Brake 2 1; Saw . 1",
        rules="rule kind name other count; pin machine Brake 1 2; pin machine Saw 2 .",
        settings={"cells": 2, "max_cell_size": 3},
    )
    (plan,) = solve(shop).plans
    assert [(row.period, row.cell, row.count) for row in plan.cells if row.name == "Brake"] == [
        ("1", "1", 2),
        ("2", "1", 1),
    ]
    assert plan.objectives["cost"] == 20
    shared_out = plan_of(cells="period cell kind name; 1 1 machine Brake; 1 2 machine Brake; 1 2 machine Saw")
    assert 'pin: In 1, the rule pin machine "Brake" ×2 to "1" is broken.' in map(
        str, vcms_api.check(shop, shared_out).violations
    )


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"settings": {"min_cell_size": 3, "cells": 2}}, ["In 1", "min_cell_size 3"]),
        (
            {"settings": {"cells": 2, "max_cell_size": 2}, "machines": rows("machine period count; A 2 2")},
            ["In 2", "max_cell_size 2"],
        ),
        ({"settings": {"cells": 2, "min_cell_workers": 1}, "workers": rows("worker; Ann")}, ["min_cell_workers 1"]),
        (
            {"rules": rows("rule kind name other; together machine A B; together machine B C; pin machine D 1")},
            ['together machine "A" and "B"', 'together machine "B" and "C"', "max_cell_size 2"],
        ),
        (
            {"rules": rows("rule kind name other period; pin machine A 1 .; pin machine A 2 2")},
            ["In 2", 'pin machine "A" to "1"', 'pin machine "A" to "2"', '"A" has count 1'],
        ),
    ],
)
def test_a_conflict_names_the_period_and_just_the_limits_in_it(change, says):
    result = solved(shop_of(**FLOWS, **change))
    assert (result.status, result.plans) == ("infeasible", ())
    assert all(phrase in result.warnings[0] for phrase in says), result.warnings[0]
    assert '"D"' not in result.warnings[0]


def test_only_a_plan_that_costs_nothing_is_called_optimal(small):
    assert solved(shop_of(routings="part operation machine; X 1 A; X 2 B; Y 1 C; Y 2 D")).status == "optimal"
    assert solved(small, 1000).status == "feasible"


def test_the_same_seed_and_iterations_give_the_same_plan():
    shop = vcms_api.load("example:gearworks")
    one, same, other = (solved(shop, 20_000, seed=seed).plans[0] for seed in (1, 1, 2))
    assert one == same != other


def test_a_start_is_repaired_around_a_new_pin_and_keeps_what_still_fits(small):
    start = Plan.from_dict(optimal_plan())
    pinned = small.update(rules=rows("rule kind name other period; pin worker Helper Round W2"))
    result = solved(pinned, 0, start=start)
    (plan,) = result.plans
    assert ("W2", "Round", "worker", "Helper") in {row[:4] for row in plan.cells}
    assert sorted((r.period, r.part, r.machine, r.quantity) for r in plan.work) == sorted(
        (r.period, r.part, r.machine, r.quantity) for r in start.work
    )
    assert "served as a hint. pin:" in result.warnings[0]


@pytest.mark.parametrize("other", ["changes", "imbalance"])
def test_a_plant_gets_a_front_on_which_nothing_more_goes_short(other):
    shop = vcms_api.generate("shop", "100x3x3", seed=1, options={"drift": 0.6}).update(settings={"change_cost": 5})
    plans = solved(shop, 20_000, method="epsilon", objectives=["cost", other], options={"points": 5}).plans
    values, short = [plan.objectives[other] for plan in plans], [sum(row.short for row in p.supply) for p in plans]
    assert len(plans) >= 3
    assert values[-1] <= values[0] / 4
    assert max(short) == short[0]


@pytest.mark.parametrize("solver", ["search", "milp"])
def test_workers_without_work_sit_where_their_skills_are(solver):
    shop = shop_of(
        routings="part operation machine time; A 1 Saw 1; A 2 Lathe 1; B 1 Mill 1; B 2 Drill 1",
        demand="part period quantity; A 1 5; B 1 5",
        skills=[{"worker": f"{m}{n}", "machine": m} for m in ("Saw", "Lathe", "Mill", "Drill") for n in range(3)],
        settings={"cells": 2, "max_cell_size": 2},
    )
    cell = {row.name: row.cell for row in (solved(shop) if solver == "search" else solved_exactly(shop)).plans[0].cells}
    assert all(cell[row.worker] == cell[row.machine] for row in shop.skills)


@pytest.mark.parametrize("seed", range(4))
def test_nobody_is_trained_for_nothing_while_shortages_dwarf_all_other_costs(seed):
    """Everyone may learn everything, and Ann alone has the skills and the hours for all work."""
    machines, dice = "ABCDEFGH", random.Random(seed)
    shop = shop_of(
        routings=[
            {"part": part, "operation": at, "machine": machine, "time": dice.uniform(0.5, 2)}
            for part in range(30)
            for at, machine in enumerate(dice.sample(machines, 3))
        ],
        demand=[{"part": part, "period": "1", "quantity": 20} for part in range(30)],
        machines=[{"machine": machine, "hours": 100} for machine in machines],
        skills=[{"worker": "Ann", "machine": machine} for machine in machines]
        + [{"worker": f"W{n}", "machine": machine, "level": "trainable"} for n in range(12) for machine in machines],
        settings={"loan_cost": 0},
    )
    plan = solved(shop, 3000, seed=seed).plans[0]
    assert (plan.terms["shortage"] > 0, plan.training) == (True, ())


def test_a_large_plant_gets_a_rough_plan_before_its_careful_grouping(monkeypatch):
    shop, seen = vcms_api.generate("shop", "60x3x2", seed=1), threading.Event()

    def never_begin(annealer, start):
        seen.wait(10)
        raise RuntimeError("only the rough plan is wanted")

    monkeypatch.setattr(threads, "_PRODUCTS_OF_A_LARGE_PLANT", 1)
    monkeypatch.setattr(threads.Annealer, "begin", never_begin)
    result = vcms_api.solve(
        shop, solver="search", threads=1, isolate=False, on_progress=lambda progress: progress.plan and seen.set()
    )
    assert seen.is_set()
    assert vcms_api.check(shop, result.plans[0]).feasible
