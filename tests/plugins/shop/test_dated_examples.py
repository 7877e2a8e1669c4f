"""The two examples that have orders and calendars."""

import pytest

import vcms_api
from shops import solved
from vcms_api import Report


@pytest.mark.parametrize(
    ("name", "parts", "orders", "in_progress", "pieces"),
    [("gear-orders", 36, 98, 8, 7165), ("machine-shop", 150, 634, 97, 55_130)],
)
def test_an_example_is_read_whole(name, parts, orders, in_progress, pieces):
    shop = vcms_api.load(f"example:{name}")
    assert (len(shop.part_names), len(shop.orders), shop.notes.warnings) == (parts, orders, ())
    assert sum(bool(order.operation) for order in shop.orders) == in_progress
    assert sum(row.quantity for row in shop.demand) == pieces
    assert all((shop.shifts, shop.closures, any(row.scrap for row in shop.routings)))


def test_the_gear_grinders_overhaul_makes_orders_late():
    shop = vcms_api.load("example:gear-orders")
    # The week of 4 January is all that the grinder has of that month: four days of 8 hours, and a Friday of 6.
    assert shop.timeline.hours("machine", "GR40", "2027-01").regular == 38
    orders = Report(shop, solved(shop)).orders
    assert {planned.status for planned in orders} == {"late", "overdue", "on time"}
    assert any("hours on GR40 (Gear grinder)" in planned.wants for planned in orders)


def test_the_machine_shops_vendors_take_five_days():
    shop = vcms_api.load("example:machine-shop")
    waits = {(shop.machine(row.machine).kind == "outside", row.wait) for row in shop.routings}
    assert waits == {(True, 120), (False, None)}
