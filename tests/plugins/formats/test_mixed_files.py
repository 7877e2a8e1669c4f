"""Files of several formats in one import are read as one shop."""

import json

import pytest

from exports import ORDERS, STEPS, some_figures, written
from vcms_api import Shop, load, preview

ROUTINGS = [
    {"part": "000123", "operation": 10, "machine": "Saw", "time": 0.1},
    {"part": "000124", "operation": 10, "machine": "Mill", "time": 0.2},
]
WORK_ORDERS = """Order,Item,Customer,Due Date,Qty,Hours
5001,123,Acme,2027-01-04,10,1
5002,124,Birch,2027-01-12,20,4
5003,999,Acme,2027-01-13,40,2
5004,123,Birch,2027-01-20,30,3
"""
# The part 999 has no routing, so its order is skipped.
OF_WORK_ORDERS = {"pieces": 10 + 20 + 30, "hours": 40 * 0.1 + 20 * 0.2}


def json_file(folder, **tables):
    path = folder / "shop.json"
    path.write_text(json.dumps(tables), "utf-8")
    return path


@pytest.mark.parametrize("as_text", ["steps", "orders"])
def test_a_table_in_a_txt_file_is_joined_with_the_csv_files(tmp_path, as_text):
    paths = written(tmp_path, steps=STEPS, orders=ORDERS + "5004,Unrouted,2027-03-23,7\n")
    expected = load(*paths)
    mixed = [path.rename(path.with_suffix(".txt")) if path.stem == as_text else path for path in paths]
    found = preview(*mixed)
    assert (found.questions, found.faults) == ((), ())
    assert found.shop == expected
    assert found.totals["pieces"] == 100 + 150 + 400


def test_an_answer_about_a_txt_file_counts_as_used_beside_a_csv_file(tmp_path):
    steps, orders = written(
        tmp_path, steps="Item,Op,Work Center,Run\nShaft,10,Saw,6\nPlate,10,Mill,12\n", orders=ORDERS
    )
    shop = load(steps.rename(tmp_path / "steps.txt"), orders, answers={"steps.time-unit": "minutes"})
    assert [row.time for row in shop.routings] == pytest.approx([0.1, 0.2])
    assert not [warning for warning in shop.notes.warnings if "answer was not used" in warning]


@pytest.mark.parametrize("step", [1, -1], ids=["json first", "csv first"])
def test_orders_are_joined_with_the_routings_of_a_json_file(tmp_path, step):
    paths = [json_file(tmp_path, routings=ROUTINGS), *written(tmp_path, orders=WORK_ORDERS)]
    found = preview(*paths[::step])
    assert (found.questions, found.faults) == ((), ())
    assert some_figures(found.shop, OF_WORK_ORDERS) == pytest.approx(OF_WORK_ORDERS)


def test_orders_fall_into_the_periods_of_a_json_file(tmp_path):
    months = ["2026-12", "2027-01", "2027-02"]
    path = json_file(tmp_path, routings=ROUTINGS, periods=[{"period": month} for month in months])
    shop = load(path, *written(tmp_path, orders=WORK_ORDERS))
    assert list(shop.period_names) == months
    assert {(row.part, row.period, row.quantity) for row in shop.demand} == {
        ("000123", "2027-01", 40),
        ("000124", "2027-01", 20),
    }


def test_sheets_beside_a_whole_shop_take_nothing_from_the_shop_that_is_replaced(tmp_path):
    old = Shop(routings=ROUTINGS, machines=[{"machine": "Saw", "count": 3}, {"machine": "Mill"}])
    (machines,) = written(tmp_path, machines="machine,hours\nSaw,100\nMill,100\n")
    shop = load(machines, json_file(tmp_path, routings=ROUTINGS), into=old)
    assert 3 not in [row.count for row in shop.machines]
