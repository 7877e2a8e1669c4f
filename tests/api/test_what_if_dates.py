import subprocess
import sys

import pytest

from vcms_api import InputError, Project, Shop, what_if, what_if_note

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
STATED = Shop(
    routings=[{"part": "Shaft", "operation": 10, "machine": "HM10", "time": 1}],
    machines=[{"machine": "HM10", "count": 2, "hours": 40}],
    workers=[{"worker": name, "hours": 40} for name in ("Ann", "Bo", "Cy")],
    skills=[{"worker": name, "machine": "HM10"} for name in ("Ann", "Bo", "Cy")],
    demand=[{"part": "Shaft", "period": "2027-W06", "quantity": 30}],  # 8 to 14 February
)
DATED = STATED.replace(
    machines=[{"machine": "HM10", "count": 2}],
    workers=[{"worker": name} for name in ("Ann", "Bo", "Cy")],
    shifts=[{"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in WEEKDAYS],
    orders=[{"order": "1", "part": "Shaft", "quantity": 20, "due": "2027-02-10", "value": 100}],
    settings={"start": "2027-02-08"},
)
BOTH = pytest.mark.parametrize("shop", [STATED, DATED])


def hours(shop, kind):
    return [shop.timeline.hours(kind, name, "2027-W06").regular for name in getattr(shop, f"{kind}_names")]


@BOTH
def test_a_unit_is_down_for_some_days(shop):
    down = {"kind": "machine", "name": "HM10", "unit": 2, "start": "8 February", "end": "10 Feb"}
    changed = what_if(shop, closures=[down])
    assert hours(changed, "machine") == [(40 + 16) / 2]
    assert what_if_note(shop, closures=[down]) == "HM10 unit 2 down from 8 to 10 February 2027"
    assert what_if(changed, closures=[down | {"end": None}]) == changed


@BOTH
def test_a_saturday_is_manned_by_a_head_for_each_unit(shop):
    changed = what_if(shop, shift="saturday 6-12")
    assert (hours(changed, "machine"), hours(changed, "worker")) == ([46], [46, 46, 40])
    assert "Ann" in what_if_note(shop, shift="saturday 6-12")
    changed = what_if(shop, shift="Sat 6-12", shift_for="Cy")
    assert (hours(changed, "machine"), hours(changed, "worker")) == ([40], [40, 40, 46])


@BOTH
def test_a_night_shift_takes_more_people(shop):
    changed = what_if(shop, shift="Mon-Fri 22:00-06:00", shift_for=["HM10"])
    assert (hours(changed, "machine"), hours(changed, "worker"), len(changed.skills)) == ([80], [40] * 5, 5)
    assert what_if_note(shop, shift="Mon-Fri 22-6").endswith("for all machines (manned by 2 more people)")


@BOTH
def test_a_rush_order_adds_to_the_demand(shop):
    rush = {"part": "Shaft", "quantity": 5, "due": "2027-02-09"}
    changed = what_if(shop, orders=[rush, rush])
    assert [row.quantity for row in changed.demand] == [30 + 5 + 5]
    assert [order.order for order in changed.orders[-2:]] == ["Rush 1", "Rush 2"]
    assert Shop(**changed.to_dict()) == changed


def test_a_demand_factor_scales_orders_and_forecast_alike():
    changed = what_if(DATED, demand=1.5)
    assert [(row.quantity, row.ordered) for row in changed.demand] == [(45, 30)]
    assert [(order.quantity, order.value) for order in changed.orders] == [(30, 150)]


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"closures": [{"start": "2026-02-08"}]}, "changes nothing"),
        ({"closures": [{"start": "soon"}]}, "not a date"),
        ({"closures": [{"kind": "machine", "name": "HM10", "unit": 3, "start": "2027-02-08"}]}, "has no unit 3"),
        ({"shift": "Mon 7-9"}, "open already"),
        ({"orders": {"part": "Shaft", "quantity": 1, "due": "7 Feb"}}, "before the plan begins"),
        ({"shift": "weekend"}, "is no shift"),
        ({"orders": [{"part": "Shafd", "quantity": 1}]}, "Shaft"),
    ],
)
def test_a_change_that_cannot_be_meant_is_refused(changes, advice):
    with pytest.raises(InputError, match=advice):
        what_if(DATED, **changes)


def test_a_rush_order_needs_no_date_where_the_periods_have_none():
    undated = STATED.replace(demand=[{"part": "Shaft", "period": "W1", "quantity": 30}])
    assert [row.quantity for row in what_if(undated, orders={"part": "Shaft", "quantity": 5}).demand] == [35]
    with pytest.raises(InputError, match="no dates"):
        what_if(undated, closures=[{"start": "2027-02-08"}])


def test_the_command_takes_dates(tmp_path):
    path = tmp_path / "shop.vcms"
    Project.create(path, DATED)
    flags = ["--down", "HM10", "--unit", "2", "--from", "8 February", "--to", "2027-02-12", "--name", "Repair"]
    rush = ["--rush", "Shaft", "--quantity", "5"]
    subprocess.run([sys.executable, "-m", "vcms_api", "what-if", path, *flags, *rush], check=True)
    changed = Project(path).shop("Repair")
    assert (hours(changed, "machine"), changed.demand[0].quantity) == ([20], 35)
    assert Project(path).scenarios()["Repair"].startswith("HM10 unit 2 down from 8 to 12 February 2027, rush order")


def test_a_rush_order_brings_orders_for_its_components_where_the_others_have_theirs():
    gearbox = {"part": "Gearbox", "operation": 10, "machine": "HM10", "scrap": 0.2}
    parts = [{"part": "Gearbox", "component": name, "quantity": 2} for name in ("Shaft", "Bought seal")]
    shop = DATED.update(routings=[gearbox], components=parts, settings={"component_orders": "included"})
    orders = what_if(shop, orders={"part": "Gearbox", "quantity": 8}).orders[1:]
    assert [(o.part, o.quantity, o.feeds) for o in orders] == [("Gearbox", 8, None), ("Shaft", 8 / 0.8 * 2, "Rush 1")]
