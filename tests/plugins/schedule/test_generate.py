"""The made-up shops of the `schedule` model."""

import subprocess
import sys
from collections import Counter
from random import Random

import pytest

import vcms_api
from vcms_plugins.floor.data import read_floor
from vcms_plugins.floor.dispatching import Policy, dispatch
from vcms_plugins.floor.score import score_schedule
from vcms_plugins.models.schedule.generate.hidden import draw
from vcms_plugins.models.schedule.generate.size import Size


@pytest.mark.parametrize(
    "size",
    [Size(orders=1), Size(orders=7), Size(orders=60), Size(orders=600), Size(orders=90, cells=8, weeks=1, load=1.5)],
    ids=lambda size: size.orders,
)
def test_nothing_is_late_in_the_hidden_schedule_and_no_order_has_a_day_to_spare(size):
    shop, hidden = draw(size, Random(1))
    score = vcms_api.check(shop, hidden)
    assert (score.violations, score.objectives["lateness"], len(shop.orders)) == ((), 0, size.orders)
    deliveries = vcms_api.plugins().models["schedule"].build(shop, vcms_api.Options()).timetable(hidden).deliveries
    assert all(order.due - order.done < 24 for order in deliveries)


@pytest.mark.parametrize(("orders", "seed"), [(60, 0), (60, 1), (60, 2), (600, 0)])
def test_dispatching_by_due_date_leaves_hours_of_lateness_for_each_order(orders, seed):
    floor = read_floor(vcms_api.generate("schedule", orders, seed=seed))
    score = score_schedule(floor, *dispatch(floor, Policy(rule="due")))
    assert score.violations == ()
    assert score.objectives["lateness"] > 2 * orders


def test_a_shop_has_every_rule_of_the_floor():
    shop = vcms_api.generate("schedule", 2)
    assert {row.kind for row in shop.machines} == {"cell", "shared", "outside"}
    assert {row.calendar for row in shop.workers} == {"default", "late"}
    assert {row.kind for row in shop.closures} == {None, "machine", "worker"}
    assert {row.weight for row in shop.orders} == {1, 2, 5}
    assert {row.wait for row in shop.routings} == {None, 4, 48}
    assert max(Counter((row.part, row.operation) for row in shop.routings).values()) == 2
    for table, columns in {"routings": ("scrap", "family", "setup"), "orders": ("operation", "feeds")}.items():
        assert all(any(getattr(row, column) for row in getattr(shop, table)) for column in columns)
    assert (shop.notes.warnings, read_floor(shop).assumed) == ((), ())


@pytest.mark.parametrize("load", [0.4, 0.9])
def test_the_machines_have_the_load_that_was_asked_for(load):
    shop = vcms_api.generate("schedule", 300, options={"load": load, "weeks": 5})
    steps = [(order.quantity, rows[0]) for order in shop.orders for rows in shop.steps_left(order)[1]]
    worked = sum((row.setup or 0) + quantity * row.time for quantity, row in steps)
    shifts = sum(row.count * (2 if row.calendar == "two" else 1) for row in shop.machines if row.kind != "outside")
    assert worked / (shifts * 40 * 5) == pytest.approx(load, rel=0.1)


def test_each_step_can_have_an_urgency_of_its_own():
    shop = vcms_api.Shop(
        routings=[{"part": "A", "operation": step, "machine": "M", "time": 1} for step in (1, 2)],
        orders=[{"order": order, "part": "A", "quantity": 1} for order in "XY"],
    )
    schedule, _ = dispatch(read_floor(shop), Policy(rule="due"), urgencies=[2, 3, 1, 4])
    assert [row.order + row.operation for row in schedule] == ["Y1", "X1", "X2", "Y2"]


def test_registering_the_generator_imports_no_compiler():
    code = "import sys, vcms_api; assert vcms_api.plugins().models['schedule'].generator; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
