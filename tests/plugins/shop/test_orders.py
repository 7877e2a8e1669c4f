"""Calendars, scrap, efficiency, work in progress and components in the `shop` model, against arithmetic by hand."""

from dataclasses import replace

import pytest

import vcms_api
from shops import shop_of, solved, solved_exactly
from vcms_api import Plan, Project, Report, check, move
from vcms_plugins.models.shop.scored import build_problem

SHAFT = """part operation machine time setup scrap
    Shaft 10 Saw 0.1 1 .; Shaft 20 Lathe 0.2 2 0.2; Shaft 30 Mill 0.4 0 0.5"""
WEEKDAYS = "calendar day start end;" + ";".join(f"default {day} 06:00 14:00" for day in ("Mon", "Tue", "Wed", "Thu"))
ONE_CELL = {"cells": 1}
SOLVERS = pytest.mark.parametrize("solve", [lambda shop: solved(shop, 2000, solver="search"), solved_exactly])


def hours_in(plan):
    return {load.name: pytest.approx(load.hours) for load in plan.loads}


def planned(shop):
    return {(row.part, row.period): row.quantity for row in build_problem(shop).planned_demand(shop)}


@SOLVERS
def test_scrap_raises_the_pieces_at_its_step_and_before_and_efficiency_divides_all_times(solve):
    shop = shop_of(
        routings=SHAFT,
        demand="part period quantity; Shaft W1 100",
        machines="machine efficiency; Saw .; Lathe 0.8; Mill .",
        workers="worker hours; Ann 400",
        settings=ONE_CELL,
    )
    (plan,) = solve(shop).plans
    # The mill works on 100 / 0.5 = 200 pieces, and the lathe and the saw on 200 / 0.8 = 250.
    saw, lathe, mill = 1 + 250 * 0.1, (2 + 250 * 0.2) / 0.8, 200 * 0.4
    assert hours_in(plan) == {"Saw": saw, "Lathe": lathe, "Mill": mill, "Ann": saw + lathe + mill}
    assert {row.quantity for row in plan.work} == {100}
    assert build_problem(shop).hours_of_demand(shop, shop.demand[0]) == pytest.approx(saw + lathe + mill)


def test_of_alternatives_the_largest_scrap_counts():
    shop = shop_of(routings="part operation machine time scrap; X 1 Old 1 0.5; X 1 New 1 .")
    assert build_problem(shop).hours_of_operation(shop.routings[1], 10, "1") == 20


@SOLVERS
def test_the_hours_follow_from_the_calendar_the_closures_and_the_start(solve):
    shop = shop_of(
        routings="part operation machine time; X 1 Mill 1",
        demand="part period quantity; X 2027-W09 100; X 2027-W10 100",
        shifts=WEEKDAYS,
        closures="start; 2027-03-09",
        settings={"start": "2027-03-02 10:00"},
    )
    result = solve(shop)
    # The first week has half of Tuesday and two more days. The second has four days, less the holiday.
    assert [row.made for row in result.plans[0].supply] == [4 + 2 * 8, 3 * 8]
    assert not [text for text in (*result.assumed, *result.warnings) if "unlimited" in text or "ignores" in text]


def test_a_worker_who_is_absent_all_period_is_away():
    shop = shop_of(
        routings="part operation machine time; X 1 Mill 1",
        demand="part period quantity; X 2027-W09 5; X 2027-W10 5",
        workers="worker; Ann",
        shifts=WEEKDAYS,
        closures="kind name start end; worker Ann 2027-03-01 2027-03-07",
    )
    facts = build_problem(shop).facts
    assert [facts.is_away("Ann", period) for period in shop.period_names] == [True, False]


def shop_in_progress(**tables):
    orders = "order part quantity due operation; A Shaft 10 2027-03-05 30; B Shaft 20 2027-03-05 10"
    return shop_of(**{"routings": SHAFT, "orders": orders, "settings": ONE_CELL | {"start": "2027-03-01"}} | tables)


@SOLVERS
def test_an_order_in_progress_loads_only_its_remaining_steps(solve):
    shop = shop_in_progress()
    (plan,) = solve(shop).plans
    assert hours_in(plan) == {"Saw": 1 + 50 * 0.1, "Lathe": 2 + 50 * 0.2, "Mill": (40 + 20) * 0.4}
    assert {(row.route, row.operation, row.made) for row in plan.supply} == {(None, None, 20), (None, "30", 10)}
    assert [row.operation for row in plan.work if row.quantity == 10] == ["30"]
    assert build_problem(shop).hours_of_demand(shop, shop.demand[0]) == pytest.approx(6 + 12 + 24)
    assert check(shop, Plan.from_dict(plan.to_dict())).objectives == plan.objectives


@SOLVERS
def test_a_stopped_first_machine_holds_up_only_the_new_order_and_stock_serves_only_that(solve):
    shop = shop_in_progress(machines="machine hours; Saw 0; Lathe 40; Mill 4", parts="part stock; Shaft 15")
    report = Report(shop, solve(shop))
    # The mill's 4 hours take 10 pieces, of which 5 are good.
    shortages = {row.operation: (row.quantity, row.wants) for row in report.summary.shortages}
    assert shortages == {
        None: (5, ("Saw, which is not available", "hours on Mill")),
        "30": (5, ("hours on Mill",)),
    }
    assert {row["In progress at"] for row in report.table("shortages").to_dict()} == {None, "30"}


def test_a_lot_in_progress_serves_nothing_else_and_no_other_lot_may_skip_steps():
    shop = shop_in_progress()
    (plan,) = solved(shop, 500).plans
    all_in_progress = [row._replace(quantity=30) for row in plan.work if row.quantity == 10]
    assert {each.rule for each in check(shop, replace(plan, work=all_in_progress)).violations} == {
        "made in lots",
        "in progress",
    }
    unsawn = [row for row in plan.work if row.operation != "10"]
    assert [each.rule for each in check(shop, replace(plan, work=unsawn)).violations] == ["lots"]


def test_a_lowered_row_keeps_the_pieces_in_progress_first():
    shop = shop_in_progress()
    for quantity, made in ((14, {None: 4, "30": 10}), (6, {None: 0, "30": 6})):
        lowered = shop.replace(demand=[shop.demand[0]._replace(quantity=quantity)._asdict()])
        assert {row.operation: row.made for row in solved_exactly(lowered).plans[0].supply} == made


@SOLVERS
def test_a_pin_does_not_hold_up_an_order_that_has_left_the_cell(solve):
    shop = shop_in_progress(
        orders="order part quantity operation; A Shaft 10 30",
        rules="rule kind name other; pin part Shaft 1; pin machine Mill 2",
        settings={"cells": 2},
    )
    assert sum(row.made for row in solve(shop).plans[0].supply) == 10


def test_every_page_of_a_report_takes_lots_in_progress(tmp_path):
    shop = shop_in_progress(settings={"cells": 2, "start": "2027-03-01"}, workers="worker hours; Ann 30")
    report = Report(shop, solved(shop, 2000))
    for ending in ("html", "xlsx", "json", ""):
        vcms_api.save_report(report, (tmp_path / "plan").with_suffix(f".{ending}" if ending else ""))
    for name in ("plan.xlsx", "plan.json", "plan"):
        assert vcms_api.load_plans(tmp_path / name).plans[0].supply == report.plan.supply
    assert {row["In progress at"] for row in report.table("deliveries").to_dict()} == {None, "30"}
    assert "Shaft is in cell" in report.why("Shaft").sentences[0]
    assert move(shop, report.result, "part", "Shaft", "2").plan.objectives


def test_the_json_of_a_plan_with_nothing_in_progress_has_no_column_for_it():
    (plan,) = solved(shop_of(routings=SHAFT), 100).plans
    assert list(plan.to_dict()["supply"][0]) == ["period", "part", "route", "made", "bought", "short", "stock", "late"]


PUMP = {
    "routings": """part operation machine time scrap
        Pump 10 Bench 1 0.2; Pump 20 Bench 1 .; Rotor 10 Lathe 1 0.1; Blank 10 Saw 1 .""",
    "components": "part component quantity; Pump Kit 2; Kit Rotor .; Kit Bolt 8; Rotor Blank 0.5",
}


def test_components_are_added_level_by_level_with_scrap_and_net_of_stock():
    shop = shop_of(
        **PUMP, demand="part period quantity; Pump W1 6; Pump W2 44; Rotor W2 3", parts="part stock; Pump 10; Rotor 13"
    )
    # Stock leaves 40 pumps in W2, and 50 are started. They take 100 rotors, so that 103 - 13 = 90 are made.
    # For those, 100 are started, from 50 blanks. The kit has no routing, and the bolts are bought.
    wanted = {("Pump", "W1"): 6, ("Pump", "W2"): 44, ("Rotor", "W2"): 103, ("Blank", "W2"): 50}
    assert planned(shop) == wanted
    result = solved(shop, 500)
    made = {(row.part, row.period): row.made for row in result.plans[0].supply if row.made}
    assert made == {("Pump", "W2"): 40, ("Rotor", "W2"): 90, ("Blank", "W2"): 50}
    assert "Assemblies add 150 pieces to the demand for their components Rotor, Blank." in result.assumed
    shown = Report(shop, result).table("deliveries").to_dict()
    assert {(row["Part"], row["Period"]): row["Demand"] for row in shown if row["Demand"]} == wanted


def test_whole_demand_stays_whole():
    # One pump starts as 1.25, which takes 2.5 rotors. Three rotors start as 3.33, which take 1.67 blanks.
    assert list(planned(shop_of(**PUMP, demand="part period quantity; Pump W1 1")).values()) == [1, 3, 2]


@pytest.mark.parametrize(
    ("setting", "orders", "rotors"),
    [
        ("missing", "P Pump 8 . .; R Rotor 9 . .", 9 + 20 + 10),
        ("included", "P Pump 8 . .; R Rotor 9 . .", 9 + 10),
        ("missing", "P Pump 8 . .; R Rotor 9 . P", 9 + 10),
        ("missing", "P Pump 8 20 .; R Rotor 9 . .", 9 + 10),
    ],
)
def test_an_order_needs_no_components_that_it_has_or_that_other_orders_make(setting, orders, rotors):
    """Beside the order for 8 pumps there is a forecast of 4, and a pump takes 2.5 rotors."""
    shop = shop_of(
        **PUMP,
        orders=f"order part quantity operation feeds; {orders}",
        demand="part period quantity; Pump W1 12",
        settings={"component_orders": setting},
    )
    assert planned(shop)["Rotor", "W1"] == rotors


def test_people_without_hours_or_calendar_get_a_warning():
    tables = {"routings": SHAFT, "demand": "part period quantity; Shaft W1 1", "workers": "worker; Ann"}
    with_hours = shop_of(**tables, machines="machine hours; Saw 40; Lathe 40; Mill 40")
    with_shifts = shop_of(**tables, shifts=WEEKDAYS.replace("default", "days"))
    for shop in (with_hours, with_shifts):
        assert any("Ann more hours than a person can work" in text for text in build_problem(shop).warnings)
    assert not any("Ann" in text for text in build_problem(shop_of(**tables, shifts=WEEKDAYS)).warnings)


def test_a_planner_is_told_what_each_model_ignores():
    shop = shop_of(
        routings="part operation machine time scrap family; X 1 Mill 1 0.1 Round; Y 1 Saw 1 . .",
        machines="machine efficiency; Mill 0.9; Saw .",
        orders="order part quantity weight operation; A X 1 2 1",
    )
    assert [text for text in solved(shop, 100).warnings if "ignores" in text] == [
        "The shop model ignores what only a schedule or a simulation uses: family."
    ]
    told = " ".join(solved(shop, 100, model="grouping").warnings)
    assert all(column in told for column in ("scrap", "efficiency", "operation in orders"))


def test_a_start_that_is_set_for_one_run_holds_in_its_report_and_its_project(tmp_path):
    shop = shop_of(
        routings="part operation machine time; X 1 Mill 1",
        demand="part period quantity; X 2026-11 100; X 2027-01 100",
        machines="machine hours; Mill 160",
    )
    result = solved(shop, 500, options={"start": "2027-01-01"})
    project = Project.create(tmp_path / "shop.vcms", shop)
    project.add_run(result, shop)
    for report in (Report(shop, result), Report(*project.run(1))):
        assert [(row.period, row.quantity) for row in report.summary.shortages] == [("2027-01", 40)]
        assert report.shop.period_names == ("2027-01",)
