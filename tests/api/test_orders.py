"""The demand follows the orders and the start."""

import pickle

import pytest

from shops import rows, shop_of
from vcms_api import InputError, Project, Shop

ROUTINGS = "part operation machine time; X 10 M 1; X 20 N 1; Y 10 M 1"
ORDERS = """order part quantity due
    1 X 5 2026-11-20
    2 X 10 2027-01-31
    3 Y 7 2027-03-01"""


def demand(shop):
    return {(row.part, row.period): row.quantity for row in shop.demand}


@pytest.fixture
def shop():
    return shop_of(routings=ROUTINGS, orders=ORDERS, settings={"start": "2027-01-04"})


def test_what_is_overdue_is_demand_of_the_first_period(shop):
    assert shop.period_names == ("2027-01", "2027-02", "2027-03")
    assert demand(shop) == {("X", "2027-01"): 15, ("Y", "2027-03"): 7}


def test_without_a_start_the_earliest_order_opens_the_plan():
    assert shop_of(routings=ROUTINGS, orders=ORDERS).period_names[:2] == ("2026-11", "2026-12")


def test_orders_within_eight_weeks_are_summed_by_week():
    shop = shop_of(routings=ROUTINGS, orders="order part quantity due; 1 X 1 2027-01-10; 2 X 2 2027-01-11; 3 Y 4 .")
    assert demand(shop) == {("X", "2027-W01"): 1, ("X", "2027-W02"): 2, ("Y", "2027-W02"): 4}


def test_the_start_can_move_both_ways(shop):
    later = shop.update(settings={"start": "2027-03-01"})
    assert demand(later) == {("X", "2027-03"): 15, ("Y", "2027-03"): 7}
    earlier = later.update(settings={"start": "2026-12-28"})
    assert demand(earlier) == {("X", "2026-12"): 5, ("X", "2027-01"): 10, ("Y", "2027-03"): 7}


def test_a_forecast_that_is_over_moves_to_the_first_period_and_rows_for_its_month_rest():
    shop = shop_of(
        routings=ROUTINGS,
        demand="part period quantity; X 2026-12 3; X 2027-01 4",
        machines="machine period hours; M . 100; M 2026-12 50; N . 100",
        settings={"start": "2027-01-01"},
    )
    assert (shop.period_names, demand(shop), len(shop.machines)) == (("2027-01",), {("X", "2027-01"): 7}, 3)


def test_changed_orders_leave_no_stale_or_doubled_demand(shop):
    changed = shop.update(orders=rows("order quantity due; 2 1 2027-02-01"))
    assert demand(changed) == {("X", "2027-01"): 5, ("X", "2027-02"): 1, ("Y", "2027-03"): 7}
    fewer = changed.replace(orders=changed.orders[:1])
    assert (demand(fewer), fewer.period_names) == ({("X", "2027-01"): 5}, ("2027-01",))
    assert not shop.replace(orders=None).demand


def test_either_table_can_be_edited_in_a_saved_file(shop):
    tables = shop.to_dict()
    assert Shop(**tables) == shop
    tables["orders"].pop()
    tables["demand"][0]["quantity"] += 100
    assert demand(Shop(**tables)) == {("X", "2027-01"): 115}


def test_demand_that_is_given_beside_orders_holds_them():
    shop = shop_of(routings=ROUTINGS, orders=ORDERS, demand="part period quantity; X 2027-01 12; Y 2027-03 7")
    assert demand(shop) == {("X", "2026-11"): 5, ("X", "2027-01"): 12, ("Y", "2027-03"): 7}
    assert demand(shop.replace(orders=None)) == {("X", "2027-01"): 2}


def test_whoever_replaces_the_demand_gets_that_demand(shop):
    new = shop.replace(demand=rows("part period quantity; X 2027-01 2"))
    assert demand(new) == demand(Shop(**new.to_dict())) == {("X", "2027-01"): 2}
    assert [order.order for order in new.orders] == ["1", "2"]
    assert "left out" in new.notes.warnings[0]


def test_a_project_and_a_pickle_keep_it_all(shop, tmp_path):
    shop = shop.update(components=rows("part component quantity; X Y 2; X Bolt 4"), closures=rows("start; 2027-01-18"))
    Project.create(tmp_path / "shop.vcms", shop)
    assert Project(tmp_path / "shop.vcms").shop() == shop
    assert pickle.loads(pickle.dumps(shop)).timeline.span("2027-01") == shop.timeline.span("2027-01")


def test_an_order_in_progress_has_only_its_later_steps_left():
    shop = shop_of(routings=ROUTINGS, orders="order part quantity operation; 1 X 1 15; 2 X 1 .")
    assert [[step[0].operation for step in shop.steps_left(order)[1]] for order in shop.orders] == [
        ["20"],
        ["10", "20"],
    ]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"orders": "order part quantity operation; 1 X 1 30"}, 'at operation 30, past the last step of "X"'),
        ({"orders": "order part quantity feeds; 1 X 1 1"}, 'order "1" feeds itself'),
        ({"orders": "order part quantity feeds; 1 X 1 2; 2 Y 1 1"}, r'itself: "\d" feeds "\d", which feeds "\d"'),
        ({"orders": "order part quantity feeds; 1 X 1 2"}, 'order "2" is not in orders'),
        ({"orders": "order part quantity; 1 Z 1"}, 'orders, row 1, column part: part "Z" is not in routings'),
        ({"orders": "order part quantity; 1 X 1; 1 Y 1"}, "duplicate of row 1"),
        ({"components": "part component; X Y; Y X"}, r'a loop: "\w" needs "\w", which needs "\w"'),
        (
            {"orders": "order part quantity due; 1 X 1 2199-01-01", "settings": {"start": "2027-01-01"}},
            "Check the years",
        ),
    ],
)
def test_a_fault_names_its_cause_once(tables, message):
    with pytest.raises(InputError, match=message) as error:
        shop_of(routings=ROUTINGS, **tables)
    assert len(error.value.faults) == 1
