from dataclasses import replace

import pytest

import vcms_api
from shops import plan_of, result_with, shop_of, solved
from vcms_api import InputError, Report, adopt, move, what_if

SHOP = shop_of(
    routings="part operation machine time; A 10 Saw 1; A 20 Lathe 2; B 10 Mill 1; B 20 Drill 1; B 30 Saw 0.5",
    demand="part period quantity; A 1 10; B 1 4",
    settings={"cells": 2, "min_cell_size": 1, "max_cell_size": 3},
    parts="part crossing_cost; A 5; B 3",
)
PLAN = plan_of(
    cells="""period cell kind name count
        1 1 machine Saw 1; 1 1 machine Lathe 1; 1 2 machine Mill 1; 1 2 machine Drill 1""",
    work="""period part lot operation machine cell quantity
        1 A 1 10 Saw 1 10; 1 A 1 20 Lathe 1 10; 1 B 1 10 Mill 2 4; 1 B 1 20 Drill 2 4; 1 B 1 30 Saw 1 4""",
    supply="period part made; 1 A 10; 1 B 4",
)
RESULT = result_with(SHOP, PLAN)


def test_a_move_is_scored_and_tells_the_rule_that_it_breaks():
    assert RESULT.plans[0].terms["crossing"] == 4 * 3  # B goes from Drill to Saw
    moved = move(SHOP, RESULT, "machine", "Saw", "2")
    assert (moved.plan.terms["crossing"], moved.violations) == (10 * 5, ())  # A goes from Saw to Lathe
    crowded = move(SHOP, RESULT, "machine", "Lathe", "2", plan=moved.plan)
    assert crowded.plan.terms["crossing"] == 0
    assert "max_cell_size is 3" in crowded.violations[-1].message
    assert Report(SHOP, RESULT, plan=crowded.plan).headline[0] == "This plan was changed by hand, and breaks a rule."


def test_why_a_part_is_in_its_cell():
    why = Report(SHOP, RESULT).why("B")
    assert why.sentences[:2] == (  # the cell does 8 of its 10 hours
        "In period 1, B is in cell 2 Drill + Mill, which does 80% of its machine hours, on Mill, Drill.",
        "Other cells do the rest, on Saw.",
    )
    assert why.changes == {"1": 0}


def test_moving_a_part_costs_its_extra_trips():
    shop = SHOP.update(machines=[{"machine": m, "count": 1 + (m == "Saw")} for m in SHOP.machine_names])
    cells = (*PLAN.cells, vcms_api.Member("1", "2", "machine", "Saw", 1))
    work = tuple(row._replace(cell="2") if row.part == "B" else row for row in PLAN.work)
    result = result_with(shop, vcms_api.Plan(cells=cells, work=work, supply=PLAN.supply))
    assert Report(shop, result).why("A").changes == {"2": 10 * 5}


def test_the_machine_that_limits_output_is_named_and_one_more_unit_helps():
    shop = SHOP.update(machines=[{"machine": m, "hours": 12 if m == "Lathe" else 99} for m in SHOP.machine_names])
    report = Report(shop, solved(shop))
    (limit,) = report.table("limits").to_dict()
    assert (limit["Machine"], limit["Pieces short"]) == ("Lathe", 10 - 12 / 2)
    more = what_if(shop, add=["Lathe"])
    both = Report(more, solved(more), name="More", against=report)
    assert ("Pieces short", 4, 0) in both.table("figures").rows


def test_a_machine_that_hangs_on_one_person_gets_a_trainee():
    shop = SHOP.replace(
        skills=shop_of(
            routings=SHOP.routings,
            skills="""worker machine level; U Saw skilled; V Saw skilled; U Lathe skilled; W Lathe trainable
                V Mill skilled; W Mill skilled; V Drill skilled; W Drill skilled""",
        ).skills
    )
    (cover,) = Report(shop, solved(shop)).table("cover").to_dict()
    assert (cover["Machine"], cover["Only run by"], cover["Train"]) == ("Lathe", "U", "W")


def test_two_plans_differ_in_who_has_moved_whatever_the_cells_are_called():
    renamed = {"1": "2", "2": "1"}
    moved = move(SHOP, RESULT, "machine", "Saw", "2").plan
    other = vcms_api.Plan(
        cells=tuple(row._replace(cell=renamed[row.cell]) for row in moved.cells),
        work=tuple(row._replace(cell=renamed[row.cell]) for row in moved.work),
        supply=moved.supply,
    )
    rows = Report(SHOP, RESULT, plan=other, against=Report(SHOP, RESULT)).table("unlike").rows
    assert [row[2] for row in rows] == ["Saw"]


def test_what_if(small):
    assert [row.quantity for row in what_if(SHOP, demand=1.2).demand] == [12, 5]
    assert [row.quantity for row in what_if(SHOP, demand=2, parts=["B"]).demand] == [10, 8]
    machine, worker, (first, second) = small.machine_names[0], small.worker_names[0], small.period_names
    changed, units = what_if(small, down=[machine], away=[worker], periods=[second]), small.machine(machine).count or 1
    assert (changed.machine(machine, first).count or 1, changed.machine(machine, second).count) == (units, units - 1)
    assert changed.worker(worker, second).count == (small.worker(worker).count or 1) - 1
    assert (small.setting("max_cell_size"), what_if(small, add=["Saw"]).setting("max_cell_size")) == (3, 4)  # 7 in 2
    with pytest.raises(InputError, match=r'no machine "Lath"\. Did you mean "Lathe"'):
        what_if(SHOP, down=["Lath"])


def test_adopted_cells_are_todays_and_keeping_them_changes_nothing():
    shop = adopt(SHOP, PLAN)
    assert {(row.cell, row.name) for row in shop.cells} == {("1", "Saw"), ("1", "Lathe"), ("2", "Mill"), ("2", "Drill")}
    assert vcms_api.check(shop, PLAN).objectives["changes"] == 0


def test_a_machine_that_is_down_casts_no_doubt_on_todays_cells_but_a_unit_that_they_lack_does():
    def doubts(shop):
        return [warning for warning in solved(shop, 10).warnings if warning.startswith("Today's cells")]

    assert doubts(what_if(adopt(SHOP, PLAN), down=["Saw"])) == []
    assert "fewer of Saw" in doubts(what_if(adopt(SHOP, PLAN), add=["Saw"]))[0]


def test_a_plan_that_was_changed_by_hand_keeps_no_bound():
    claimed = replace(RESULT.plans[0], bounds={"cost": 12})
    assert Report(SHOP, RESULT, plan=claimed).kept.plans[0].bounds == {}


@pytest.mark.parametrize("busy", ["Ann", "Bo", "Cy"])
def test_a_move_leaves_peoples_hours_where_a_change_saves_nothing(busy):
    crew = ["Ann", "Bo", "Cy"]
    shop = vcms_api.Shop(
        routings=[{"part": "A", "operation": n, "machine": m, "time": 1} for n, m in enumerate(("Saw", "Mill"))],
        demand=[{"part": "A", "period": "1", "quantity": 10}],
        workers=[{"worker": name, "hours": 40} for name in crew],
        settings={"cells": 2, "loan_cost": 0},
    )
    result = solved(shop, 100)
    plan = result.plans[0]
    homes = {row.name: row.cell for row in plan.cells}
    labour = [vcms_api.Labour("1", busy, homes[busy], machine, homes[machine], 10) for machine in ("Saw", "Mill")]
    other = ({"1", "2"} - {homes[busy]}).pop()
    moved = move(shop, result, "worker", busy, other, plan=replace(plan, labour=tuple(labour)))
    assert {(row.worker, row.home, row.hours) for row in moved.plan.labour} == {(busy, other, 10)}


def test_two_scenarios_say_so_if_their_assumed_prices_differ():
    base, busy = (Report(own, solved(own, 1)) for own in (SHOP, what_if(SHOP, demand=1000)))
    assert "assumed prices: shortage_cost" in Report(busy.shop, busy.result, against=base).table("figures").help
    assert "assumed prices" not in Report(SHOP, base.result, against=base).table("figures").help
