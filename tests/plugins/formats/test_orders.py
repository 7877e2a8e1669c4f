"""Orders in an import: the shop's own table, work orders, the start, and next month's file."""

import pytest

import vcms_api
from vcms_api import Shop

ROUTINGS = [
    {"part": part, "operation": operation, "machine": machine, "time": 0.5}
    for part in ("Shaft", "Plate")
    for operation, machine in ((10, "Saw"), (20, "Lathe"), (30, "Mill"))
]


def demand_of(shop):
    return {(row.part, row.period): row.quantity for row in shop.demand}


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
@pytest.mark.parametrize("more", [{}, {"operation": 20, "weight": 2.5, "release": "2027-01-05 06:30", "value": 9.5}])
def test_saved_orders_read_back_exactly(tmp_path, name, more):
    shop = Shop(
        routings=ROUTINGS,
        orders=[
            {"order": "007", "part": "Shaft", "quantity": 5, "due": "2027-01-20", **more},
            {"order": "Total", "part": "Plate", "quantity": 5, "due": "2027-03-20"},
        ],
        demand=[{"part": "Shaft", "period": "2027-01", "quantity": 30, "ordered": 0}],
    )
    vcms_api.save(shop, tmp_path / name)
    assert vcms_api.load(tmp_path / name) == shop
    assert demand_of(shop) == {("Shaft", "2027-01"): 35, ("Plate", "2027-03"): 5}
