import pytest

from shops import shop_of, solved
from vcms_api import InputError


def chain(machines):
    return [{"part": "X", "operation": n, "machine": f"M{n}"} for n in range(machines)]


def sizes(result):
    return tuple(result.settings[key] for key in ("cells", "min_cell_size", "max_cell_size"))


@pytest.mark.parametrize(
    ("machines", "settings", "expected"),
    [
        (1, {}, (1, 1, 1)),
        (9, {}, (3, 2, 4)),
        (36, {}, (6, 4, 8)),
        (36, {"max_cell_size": 4}, (9, 3, 4)),
        (36, {"min_cell_size": 10}, (3, 10, 16)),
        (3, {"cells": 5}, (5, 0, 1)),
    ],
)
def test_cells_default_to_the_root_of_the_units_and_sizes_to_within_a_third(machines, settings, expected):
    assert sizes(solved(shop_of(routings=chain(machines), settings=settings), 10)) == expected


def test_todays_cells_set_the_default_number_and_stay_allowed():
    today = [{"cell": "Big" if n else "Small", "kind": "machine", "name": f"M{n}"} for n in range(9)]
    result = solved(shop_of(routings=chain(9), cells=today), 2000)
    assert sizes(result) == (2, 1, 8)
    assert result.plans[0].objectives["changes"] == 0


def test_further_cells_are_numbered():
    result = solved(shop_of(routings=chain(6), cells="cell kind name; Red machine M0", settings={"cells": 3}), 10)
    assert {row.cell for row in result.plans[0].cells} == {"Red", "1", "2"}


def test_a_pin_to_one_of_the_default_cells_brings_no_further_cells():
    today, pin = "cell kind name; 1 machine M0; 2 machine M1", "rule kind name other; pin machine M2 3"
    result = solved(shop_of(routings=chain(9), cells=today, rules=pin), 2000)
    assert {row.cell for row in result.plans[0].cells} == {"1", "2", "3"}


def test_a_rule_that_names_no_cell_is_bad_input():
    shop = shop_of(
        routings=chain(4), cells="cell kind name; Red machine M0", rules="rule kind name other; pin machine M1 Rad"
    )
    with pytest.raises(InputError, match=r'rules, row 1, column other: there is no cell "Rad"\. Did you mean "Red"'):
        solved(shop)


def test_routings_alone_give_the_families():
    shop = shop_of(routings="part operation machine; X 1 A; X 2 B; Y 1 C; Y 2 D; Z 1 D; Z 2 C")
    (plan,) = solved(shop).plans
    cells = {cell: {row.name for row in plan.cells if row.cell == cell} for cell in "12"}
    assert sorted(cells.values(), key=len) == [{"A", "B", "X"}, {"C", "D", "Y", "Z"}]
    assert [row.made for row in plan.supply] == [1, 1, 1]


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_nothing_goes_short_while_it_can_be_made_at_any_cost(scale):
    shop = shop_of(
        routings="part operation machine time setup; X 1 A 1 30; X 2 B 1 0",
        routes=[{"part": "X", "setup_cost": 900 * scale}],
        demand="part period quantity; X 1 1",
        parts=[{"part": "X", "production_cost": 50 * scale}],
        machines=[{"machine": "A", "hours": 1, "overtime_hours": 40, "hourly_cost": 80 * scale}, {"machine": "B"}],
        skills="worker machine level; Ann A trainable; Ann B .",
    )
    assert solved(shop).plans[0].supply[0].short == 0


def test_nobody_is_moved_trained_or_kept_late_for_a_trifle():
    # One piece of Z crosses. Avoiding that takes a change of cell, or a training and overtime on B.
    shop = shop_of(
        routings="""part operation machine time
                    X 1 A 0.01; X 2 B 0.01; Y 1 C 0.01; Y 2 D 0.01; Z 1 A 0.01; Z 2 E 0.01; Z 2 B 1""",
        demand="part period quantity; X 1 1000; Y 1 1000; Z 1 1",
        machines="machine hours overtime_hours; A 99 .; B 10 5; C 99 .; D 99 .; E 99 .",
        skills="worker machine level; Ann A .; Ann B .; Ann E trainable; Bob C .; Bob D .; Bob E .",
        cells="""cell kind name; L machine A; L machine B; R machine C; R machine D; R machine E
                 L worker Ann; R worker Bob""",
    )
    assert {name: value for name, value in solved(shop).plans[0].terms.items() if value} == {"crossing": 1}


def test_each_assumed_value_and_ignored_column_is_reported_once():
    shop = shop_of(
        routings="part operation machine worker; X 1 A Ann; X 2 B Ann",
        machines="machine overhead purchase_cost; A 5 .; B 5 9",
        settings={"cell_balance": 0.9},
    )
    result = solved(shop, 10)
    for phrase in ("cells = 1", "crossing_cost = 1", "shortage_cost = ", "no demand", "time = 0", "no workers"):
        assert sum(phrase in line for line in result.assumed) == 1
    assert set(result.warnings) == {
        "The shop model ignores cell_balance in settings.",
        "The shop model ignores worker in routings.",
        "The shop model ignores overhead, purchase_cost in machines.",
    }


def test_a_complete_shop_needs_no_assumption(small):
    result = solved(small, 10)
    assert (result.assumed, result.warnings) == ((), ())


def test_machines_that_blur_or_pad_the_cells_are_named():
    routings = [
        {"part": n, "operation": step, "machine": machine, "time": 1}
        for n in range(60)
        for step, machine in enumerate([f"A{n % 5}", f"B{n % 5}", "Wash", *["Press"] * (n == 0)])
    ]
    blurs, pads = solved(shop_of(routings=routings), 10).warnings
    assert "Most parts visit Wash," in blurs
    assert "Little work goes to Press," in pads
    assert solved(shop_of(routings=routings, machines="machine kind; Wash shared; Press shared"), 10).warnings == ()


def test_only_work_that_needs_people_is_called_unstaffed_and_endless_hours_are_named():
    shop = shop_of(
        routings="part operation machine time; A 1 Saw 1; A 2 Oven 0; A 3 Mill 1",
        demand="part period quantity; A 1 5",
        workers="worker hours; Ann 40",
        skills="worker machine; Ann Saw; Bo Saw",
    )
    said = " ".join(solved(shop, 1).warnings)
    assert "Nobody is skilled or trainable on Mill, so" in said
    assert "may give Bo more hours than a person can work" in said
