import pytest

from shops import plan_of, shop_of, solved
from vcms_api import InputError, Report, Result, Share, shown

SETTINGS = {"cells": 2, "min_cell_size": 1, "max_cell_size": 3}


def summarise(shop, result, plan=None):
    return Report(shop, result, plan=plan).summary


def test_the_figures_of_a_plan_worked_out_by_hand():
    shop = shop_of(
        routings="part operation machine time; X 1 A 1; X 2 Oven 0; X 3 B 0.5; X 4 C 0.1; Y 1 C 1; Y 2 D 1",
        demand="part period quantity; X 1 40; Y 1 6",
        parts="part batch; X 10; Y 1",
        machines="machine kind hours overtime_hours; A . 38 5; B . 40 .; C . 20 .; D . . .; Oven shared . .",
        cells="cell kind name; 1 machine A; 1 machine C; 2 machine B; 2 machine D",
    )
    plan = plan_of(
        cells="period cell kind name; 1 1 machine A; 1 1 machine B; 1 2 machine C; 1 2 machine D",
        work="""period part lot operation machine cell quantity
                1 X 1 1 A 1 40; 1 X 1 2 Oven . 40; 1 X 1 3 B 1 40; 1 X 1 4 C 2 40; 1 Y 1 1 C 2 6; 1 Y 1 2 D 2 6""",
        supply="period part made; 1 X 40; 1 Y 6",
    )
    summary = summarise(shop, Result("shop", "", "", 0, 0, "feasible", "finished", settings=SETTINGS), plan=plan)
    flow = summary.figures.flow
    # X: 4 trips from A to B, inside, and 4 from B to C, across. Y: 6 trips inside.
    assert (flow.moves, flow.share_inside) == (14, pytest.approx(10 / 14))
    # In two cells of two, a machine shares its cell with one of the three others.
    assert flow.random_share_inside == pytest.approx(1 / 3)
    assert (flow.parts_in_one_cell, flow.parts_made) == (1, 2)
    assert [(c.name, dict(c.machines), c.parts, c.hours) for c in summary.cells] == [
        ("1", {"A": 1, "B": 1}, ("X",), 60),
        ("2", {"C": 1, "D": 1}, ("Y",), 16),
    ]
    # D has unlimited hours, so it counts in the hours but not in the utilisation.
    assert summary.figures.machine_utilisation == pytest.approx((40 + 20 + 10) / (38 + 40 + 20))
    assert [(u.name, u.overtime) for u in summary.usage if u.bottleneck] == [("A", 2)]
    assert {(c.name, c.leaves, c.joins) for c in summary.changes} == {("B", "2", "1"), ("C", "1", "2")}


@pytest.mark.parametrize(
    ("tables", "short", "want"),
    [
        ({"machines": "machine hours; Mill 4"}, 6, "hours on Mill"),
        ({"machines": "machine count; Mill 0"}, 10, "Mill, which is not available"),
        ({"skills": "worker machine; Ann Saw"}, 10, "someone skilled on Mill"),
        ({"workers": "worker hours; Ann 7"}, 3, "hours of the people who run Mill"),
        ({"rules": "rule kind name other; forbid part X 1"}, 10, "a way to make it while it is forbidden in cell 1"),
        (
            {"machines": "machine hours overtime_hours overtime_cost; Mill 4 9 8", "parts": "part shortage_cost; X 5"},
            6,
            "regular hours on Mill",
        ),
        (
            {"parts": "part production_cost shortage_cost; X 9 5"},
            10,
            "a way to make it for less than its shortage_cost",
        ),
    ],
)
def test_a_shortage_says_for_want_of_what(tables, short, want):
    routings = "part operation machine time; X 1 Saw 0; X 2 Mill 1"
    shop = shop_of(routings=routings, demand="part period quantity; X 1 10", settings={"cells": 1}, **tables)
    (shortage,) = summarise(shop, solved(shop, 2000)).shortages
    assert (shortage.part, shortage.quantity, shortage.wants) == ("X", short, (want,))


def test_a_worker_is_a_bottleneck_only_if_nobody_could_step_in():
    shop = shop_of(
        routings="part operation machine time; X 1 Saw 1; Y 1 Mill 1",
        demand="part period quantity; X 1 10; Y 1 11",
        workers="worker hours; Ann 10; Bob 10; Cay 10",
        skills="worker machine; Ann Saw; Bob Mill; Cay Mill",
    )
    assert [usage.name for usage in summarise(shop, solved(shop, 2000)).usage if usage.bottleneck] == ["Ann"]


def test_a_result_is_not_summarised_against_another_shop(small):
    with pytest.raises(InputError, match="does not belong to this shop"):
        summarise(shop_of(routings="part operation machine; X 1 M"), solved(small, 10))


def test_todays_cells_are_scored_beside_the_proposal():
    shop = shop_of(
        routings="part operation machine; X 1 A; X 2 B; Y 1 C; Y 2 D",
        demand="part period quantity; X 1 10; Y 1 10",
        cells="cell kind name; Left machine A; Left machine C; Right machine B; Right machine D",
        settings={"change_cost": 3},
    )
    summary = summarise(shop, solved(shop))
    assert (summary.today.flow.share_inside, summary.today.objectives["cost"]) == (0, 20)
    assert (summary.figures.flow.share_inside, summary.figures.objectives["cost"]) == (1, 2 * 3)
    assert summary.remarks == ()


def test_a_shop_with_little_cell_structure_is_told_so():
    pairs = [(a, b) for a in "ABCDEF" for b in "ABCDEF" if a < b]
    shop = shop_of(routings="part operation machine;" + ";".join(f"{a}{b} 1 {a}; {a}{b} 2 {b}" for a, b in pairs))
    assert "little cell structure" in summarise(shop, solved(shop, 2000)).remarks[0]


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.997, "99.7%"),
        (0.99999, "99.9%"),
        (1 - 1e-12, "100%"),
        (1.003, "100.3%"),
        (0.003, "0.3%"),
        (0, "0%"),
        (0.994, "99%"),
    ],
)
def test_nearly_all_does_not_read_as_all(share, text):
    assert shown(Share(share)) == text
