import pytest

from shops import OPTIMUM, optimal_plan, plan_of, rows, shop_of
from vcms_api import Plan, check


def broken_rules(score):
    assert score.feasible == (not score.violations)
    return {violation.rule for violation in score.violations}


def test_the_known_optimum_scores_term_by_term(small):
    score = check(small, Plan.from_dict(optimal_plan()))
    assert score.violations == ()
    assert score.objectives["cost"] == pytest.approx(OPTIMUM, abs=1e-6)
    assert score.terms == pytest.approx(
        {
            "running": 8690.97, "production": 3301, "overtime": 363.87, "travel": 345.79, "crossing": 185,
            "training": 140, "holding": 131.8, "change": 120, "loan": 58.896, "shortage": 55, "route": 50,
            "subcontract": 0, "delay": 0,
        }
    )  # fmt: skip


@pytest.mark.parametrize(
    ("table", "change", "rule"),
    [
        ("machines", "machine count; Saw 2", "machine units"),
        ("settings", "key value; max_cell_size 2", "cell size"),
        ("settings", "key value; min_cell_size 4", "cell size"),
        ("settings", "key value; cells 3", "cell size"),
        ("routings", "part route operation machine; Bush 1 30 Plater", "lots"),
        ("demand", "part period quantity; Pin W2 96", "supply balance"),
        ("parts", "part stock; Pin 9", "supply balance"),
        ("machines", "machine overtime_hours; Grinder 0", "machine hours"),
        ("machines", "machine period hours; Drill W1 0", "machine hours"),
        ("machines", "machine mttr; Mill 80", "machine hours"),
        ("settings", "key value; min_cell_workers 3", "home cell"),
        ("workers", "worker count; Finisher 2", "home cell"),
        ("routings", "part route operation machine labour_time; Bush 1 10 Lathe 0.1", "labour need"),
        ("skills", "worker machine level; Miller Drill trainable", "skills"),
        ("skills", "worker machine level; Helper Mill skilled", "training"),
        ("workers", "worker hours; Finisher 30", "worker hours"),
        ("rules", "rule kind name other; pin machine Saw Flat", "pin"),
        ("rules", "rule kind name other period; pin worker Miller Flat W2", "pin"),
        ("rules", "rule kind name other; pin part Bracket Round", "pin"),
        ("rules", "rule kind name other; forbid machine Lathe Flat", "forbid"),
        ("rules", "rule kind name other; forbid part Bracket Round", "forbid"),
        ("rules", "rule kind name other; together machine Saw Lathe", "together"),
        ("rules", "rule kind name other; apart worker Turner Helper", "apart"),
    ],
)
def test_a_stricter_shop_breaks_just_that_rule(small, table, change, rule):
    score = check(small.update(**{table: rows(change)}), Plan.from_dict(optimal_plan()))
    assert broken_rules(score) == {rule}


def edit(plan, table, where, **values):
    chosen = [row for row in plan[table] if where.items() <= row.items()]
    assert chosen
    for row in chosen:
        row.update(values)


SHAFT = {"period": "W1", "part": "Shaft"}


@pytest.mark.parametrize(
    ("table", "where", "values", "rule"),
    [
        ("cells", {"name": "Saw"}, {"cell": None}, "names"),
        ("cells", {"name": "Saw"}, {"cell": "Square"}, "names"),
        ("cells", {"name": "Saw"}, {"name": "Axe"}, "names"),
        ("cells", {"name": "Saw"}, {"name": "Oven"}, "machine units"),
        ("cells", {"name": "Saw"}, {"count": -1}, "figures"),
        ("work", SHAFT, {"route": "9"}, "names"),
        ("work", SHAFT | {"operation": "10"}, {"operation": "15"}, "names"),
        ("work", SHAFT, {"quantity": float("nan")}, "figures"),
        ("work", SHAFT, {"quantity": 0}, "lots"),
        ("work", SHAFT | {"operation": "20"}, {"quantity": 173}, "lots"),
        ("work", SHAFT | {"operation": "20"}, {"lot": 2}, "lots"),
        ("work", SHAFT | {"operation": "10"}, {"machine": "Lathe"}, "work place"),
        ("work", SHAFT | {"operation": "10"}, {"cell": "Flat"}, "work place"),
        ("work", SHAFT | {"operation": "30"}, {"cell": "Flat"}, "work place"),
        ("work", SHAFT, {"quantity": 173.5}, "whole quantities"),
        ("work", SHAFT, {"quantity": 173}, "made in lots"),
        ("supply", SHAFT, {"stock": 115}, "supply balance"),
        ("supply", {"part": "Shaft", "period": "W2"}, {"short": 0, "bought": 1}, "supply limits"),
        ("supply", {"part": "Shaft", "period": "W2"}, {"short": 0, "late": 1}, "supply limits"),
        ("labour", {"worker": "Miller"}, {"hours": float("inf")}, "figures"),
        ("labour", {"worker": "Miller"}, {"home": None}, "home cell"),
        ("training", {}, {"period": "W2"}, "skills"),
    ],
)
def test_an_edited_plan_is_rejected_by_the_rules_name(small, table, where, values, rule):
    plan = optimal_plan()
    edit(plan, table, where, **values)
    assert rule in broken_rules(check(small, Plan.from_dict(plan)))


def one_machine(supply, work, **tables):
    """Two periods in which 10 and 20 of X are wanted. `work` is period, route and quantity of each lot."""
    usual = {
        "routings": "part route operation machine time; X a 1 M 1; X b 1 M 1",
        "demand": "part period quantity; X 1 10; X 2 20",
        "parts": "part holding_cost shortage_cost delay_cost subcontract_cost; X 2 100 3 7",
    }
    lots = ";".join(f"{lot} {number} X 1 M 1" for number, lot in enumerate(filter(None, work.split(";"))))
    plan = plan_of(
        cells="period cell kind name; 1 1 machine M; 2 1 machine M",
        work=f"period route quantity lot part operation machine cell; {lots}",
        supply=f"period part route made bought short stock late; {supply}",
    )
    return check(shop_of(**usual | tables), plan)


def test_lateness_and_buying_are_charged():
    score = one_machine("1 X . 0 4 0 0 6; 2 X . 25 0 1 0 0", "2 a 25")
    assert score.violations == ()
    assert (score.terms["subcontract"], score.terms["delay"], score.terms["shortage"]) == (4 * 7, 6 * 3, 100)


@pytest.mark.parametrize(
    ("supply", "work", "rule"),
    [
        ("1 X . 10 0 0 0 0; 2 X . 15 0 0 0 5", "1 a 10; 2 a 15", "supply limits"),
        ("1 X . 0 0 30 20 0; 2 X . 0 0 0 0 0", "", "supply limits"),
        ("1 X . 10 0 0 0 0; 2 X . 21 0 0 1 0", "1 a 10; 2 a 21", "overproduction"),
    ],
)
def test_supply_rules(supply, work, rule):
    assert broken_rules(one_machine(supply, work)) == {rule}


def test_opening_stock_may_be_left_over():
    score = one_machine("1 X . 0 0 0 40 0; 2 X . 0 0 0 20 0", "", parts="part stock holding_cost; X 50 2")
    assert (score.violations, score.objectives["cost"]) == ((), 2 * (40 + 20))


@pytest.mark.parametrize(
    ("supply", "work", "broken"),
    [
        ("1 X a 4 0 0 0 0; 1 X . 6 0 0 0 0", "1 a 10", set()),
        ("1 X a 4 0 0 0 0; 1 X . 6 0 0 0 0", "1 b 10", {"made in lots"}),
        ("1 X a 0 0 4 0 0; 1 X . 6 0 0 0 0", "1 a 6", {"made in lots"}),
        ("1 X . 10 0 0 0 0", "1 a 10", {"supply balance"}),
    ],
)
def test_demand_that_names_a_route_is_balanced_apart_and_served_first(supply, work, broken):
    demand = "part period route quantity; X 1 a 4; X 1 . 6; X 2 . 0"
    assert broken_rules(one_machine(supply, work, demand=demand)) == broken


def test_crossing_and_travel_pass_over_what_has_no_cell_or_place():
    shop = shop_of(
        routings="part operation machine; X 1 A; X 2 Oven; X 3 A; X 4 Plater; X 5 B; X 6 A",
        demand="part period quantity; X 1 10",
        parts="part batch crossing_cost travel_cost; X 5 3 0.1",
        routes="part batch; X 4",
        machines="machine kind x y; A cell 0 0; B cell 3 4; Oven shared 10 0; Plater outside . .",
        distances="from to distance; A B 20; B A 30; Oven A 8",
        settings={"cells": 2},
    )
    plan = plan_of(
        cells="period cell kind name; 1 1 machine A; 1 2 machine B",
        work="""operation machine cell period part lot quantity
                1 A 1 1 X 1 10; 2 Oven . 1 X 1 10; 3 A 1 1 X 1 10; 4 Plater . 1 X 1 10
                5 B 2 1 X 1 10; 6 A 1 1 X 1 10""",
        supply="period part made; 1 X 10",
    )
    score = check(shop, plan)
    assert score.violations == ()
    assert score.terms["crossing"] == 3 * (10 / 4) * 2
    assert score.terms["travel"] == pytest.approx(0.1 * 10 * (8 + 8 + 20 + 30))


def test_changes_leave_out_new_units_and_unlisted_names_and_empty_cells_count_in_the_mean():
    shop = shop_of(
        routings="part operation machine time; X 1 A 2; X 2 B 1",
        demand="part period quantity; X 1 3; X 2 0",
        machines="machine period count; A . 1; A 2 3; B . 1",
        cells="cell kind name; L machine A",
        rules="rule kind name other period; pin machine B 2 2",
        settings={"cells": 3, "min_cell_size": 0, "max_cell_size": 9},
    ).update(machines=rows("machine period count; B 2 0"))
    plan = plan_of(
        cells="period cell kind name count; 1 1 machine A 1; 1 1 machine B 1; 2 L machine A 2; 2 2 machine A 1",
        work="period part lot operation machine cell quantity; 1 X 1 1 A 1 3; 1 X 1 2 B 1 3",
        supply="period part made; 1 X 3",
    )
    score = check(shop, plan)
    assert score.violations == ()  # the pin rests while B has count 0
    assert score.objectives["changes"] == 1 + (3 - 2)
    assert score.objectives["imbalance"] == (9 - 3) + 3 + 3


def test_people():
    shop = shop_of(
        routings="part operation machine worker time; X 1 M Ann 1; X 1 M Bob 2; X 2 Oven . 1",
        demand="part period quantity; X 1 0; X 2 5",
        machines="machine kind training_cost; M cell 50; Oven shared .",
        workers="worker period count hours; Ann . 1 40; Ann 1 3 .; Bob . 1 40",
        skills="worker machine level; Ann M trainable; Bob Oven skilled",
        settings={"cells": 1, "loan_cost": 9},
    )
    tables = {
        "cells": "period cell kind name count; 1 1 machine M 1; 2 1 machine M 1; 1 1 worker Ann 3; 2 1 worker Ann 1",
        "work": "period part lot operation machine cell quantity; 2 X 1 1 M 1 5; 2 X 1 2 Oven . 5",
        "supply": "period part made; 2 X 5",
        "labour": "period worker home machine cell hours; 2 Ann 1 M 1 10; 2 Bob . Oven . 5",  # the slower row counts
        "training": "period worker machine; 1 Ann M; 2 Ann M",
    }
    score = check(shop, plan_of(**tables))
    assert (score.violations, score.terms["training"], score.terms["loan"]) == ((), 50 * 3, 0)
    away = shop.update(workers=rows("worker period hours; Ann 1 0"))
    assert broken_rules(check(away, plan_of(**tables))) == {"training"}
    housed = tables | {"cells": tables["cells"] + "; 1 1 worker Bob 1"}
    assert broken_rules(check(shop, plan_of(**housed))) == {"home cell"}
