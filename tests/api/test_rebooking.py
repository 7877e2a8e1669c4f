"""The schedule that a shop works to: how it is stored, what the scorer holds, and what has changed."""

from datetime import datetime

import pytest

import vcms_api
from booked_shops import START, booked_plan, down, three_orders, timetable_of
from shops import plan_of, rows, solved
from vcms_api import InputError, Project, check, rebook, schedule_changes, what_if


def broken(shop, *changed):
    return [violation.rule for violation in check(shop, booked_plan(*changed)).violations]


def held(shop, plan=None):
    return {task.order + task.operation for task in timetable_of(shop, plan or booked_plan()).tasks if task.is_held}


@pytest.mark.parametrize("now", [3, f"{START} 03:00", datetime(2027, 3, 1, 3)])
def test_what_has_started_is_held(now):
    assert held(rebook(three_orders(), booked_plan(), now=now)) == {"A10", "B10", "A20"}


def test_what_is_frozen_or_pinned_is_held():
    shop = three_orders()
    assert held(rebook(shop, booked_plan(), now=1, frozen_hours=3)) == {"A10", "B10", "A20"}
    assert held(rebook(shop, booked_plan(), pins=[("C", None), ("B", "020")])) == {"C10", "C20", "B20"}


def test_booking_again_keeps_the_present_moment_and_drops_the_pins():
    pinned = rebook(three_orders(), booked_plan(), now=1, frozen_hours=2, pins=[("C", "20")])
    assert held(rebook(pinned, booked_plan())) == {"A10"}


def test_the_scorer_names_what_planning_again_must_not_do():
    shop = rebook(three_orders(), booked_plan("C 20 Mill 1 8 11"), now=3, pins=[("C", "20")])
    assert broken(shop, "C 20 Mill 1 8 11") == []
    assert broken(shop, "C 20 Mill 1 9 12") == []
    assert broken(shop, "C 20 Mill 2 8 11") == ["held"]
    assert broken(shop, "C 20 Mill 1 6 9") == ["held"]
    assert broken(shop, "C 20 Mill 1 8 11", "A 20 Mill 1 3 6") == ["started"]
    waiting = rebook(three_orders(), booked_plan("C 20 Mill 1 8 11"), now=7)
    assert broken(waiting, "C 20 Mill 1 6 9") == ["now"]
    assert broken(waiting, "C 20 Mill 1 7 10") == []


def test_a_started_operation_may_be_pushed_by_one_that_takes_longer_now():
    shop = rebook(three_orders(), booked_plan(), now=3).update(orders=[{"order": "A", "quantity": 1.25}])
    pushed = ["A 10 Saw 1 0 2.5", "B 10 Saw 1 2.5 4.5", "C 10 Saw 1 4.5 6.5", "A 20 Mill 1 2.5 6.25"]
    assert broken(shop, *pushed, "B 20 Mill 2 4.5 7.5", "C 20 Mill 1 6.5 9.5") == []


def test_a_closure_in_the_past_undoes_no_finished_work_but_holds_up_what_is_running():
    shop = rebook(three_orders(), booked_plan(), now=3)
    assert broken(what_if(shop, closures=[down("Saw", "00:30", "01:30")])) == []
    assert broken(what_if(shop, closures=[down("Saw", "00:30", "02:30")])) == ["machine hours"]


def test_bookings_keep_their_moments_when_the_start_and_the_orders_move_on():
    shop = rebook(three_orders(), booked_plan(), frozen_hours=1, pins=[("C", "20")])
    orders = [shop.orders[1]._replace(operation="20"), shop.orders[2]]
    later = shop.replace(orders=orders).update(settings={"start": f"{START} 04:00"})
    plan = "order operation machine unit start end; C 10 Saw 1 0 2; B 20 Mill 2 0 3; C 20 Mill {} 2 5"
    assert held(later, plan_of(schedule=plan.format(1))) == {"C10", "B20", "C20"}
    assert "held" in [own.rule for own in check(later, plan_of(schedule=plan.format(2))).violations]


def test_a_step_that_the_orders_show_undone_has_not_started():
    shop = rebook(three_orders(), booked_plan()).update(settings={"start": f"{START} 03:00"})
    problem = vcms_api.plugins().models["schedule"].build(shop, None)
    assert set(problem.held()) == {("B", "10")}  # A's milling was to be running too, but A is not sawn
    assert any('operation 10 of "A", operation 20 of "A"' in sentence for sentence in problem.assumed)


def test_a_booking_on_a_machine_that_is_gone_is_no_error():
    shop = rebook(three_orders(), booked_plan(), frozen_hours=99)
    changed = shop.replace(routings=rows("part operation machine; P 10 Laser; P 20 Mill"), machines=None)
    (warning,) = vcms_api.plugins().models["schedule"].build(changed, None).warnings
    assert warning.startswith('These were to stay, but their units can no longer do them: operation 10 of "A"')


def test_bookings_follow_their_units_into_new_cells():
    shop = three_orders(cells="cell kind name; X machine Saw; X machine Mill; Y machine Mill")
    cells = f"period cell kind name; {shop.period_names[0]} Z machine Mill; {shop.period_names[0]} Y machine Mill"
    adopted = vcms_api.adopt(rebook(shop, booked_plan()), plan_of(cells=cells))
    assert [row.unit for row in adopted.booked_operations if row.machine == "Mill"] == [2, 1, 2]


@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx", "folder", "shop.vcms"])
def test_bookings_are_saved_with_the_shop(name, tmp_path):
    duties = "order operation worker head start end; A 10 Ann 1 0 0.3333333333333; A 10 Ann 1 1 2"
    plan = vcms_api.Plan(extra_tables={**booked_plan().extra_tables, **plan_of(duties=duties).extra_tables})
    shop = rebook(three_orders(), plan, now=f"{START} 01:30", frozen_hours=8, pins=[("C", "20")])
    if name.endswith(".vcms"):
        Project.create(tmp_path / name, shop)
    else:
        vcms_api.save(shop, tmp_path / name)
    assert vcms_api.load(tmp_path / name) == shop


def test_the_shop_model_takes_no_notice_of_bookings():
    plain = three_orders(settings={"start": START, "cells": 2})
    results = [solved(shop, 300) for shop in (plain, rebook(plain, booked_plan(), now=3, frozen_hours=2))]
    assert results[0].plans == results[1].plans
    assert results[0].warnings == results[1].warnings
    assert not any(model.columns("booked_operations") for model in vcms_api.plugins().models.values())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"moves": [("C", "20", "Saw", 1, 9)]}, 'cannot be done on "Saw". Move it to Mill'),
        ({"moves": [("C", "20", "Mill", 3, 9)]}, 'cannot go to unit 3 of "Mill", which has 2'),
        ({"moves": [("A", "20", "Mill", 2, 9)], "now": 3}, "has started"),
        ({"moves": [("C", "20", "Mill", 2, 2)], "now": 3}, "into the past"),
        ({"moves": [("C", "20")]}, "Give each move as"),
        ({"pins": [("D", None)]}, 'no order "D"'),
        ({"pins": [("C", "30")]}, 'no operation 30 of "C". It has 10, 20'),
        ({"now": "soon"}, '"soon" is not a date'),
        ({"frozen_hours": -1}, "0 hours or more"),
    ],
)
def test_a_bad_request_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        rebook(three_orders(), booked_plan(), **arguments)


def test_changes_name_the_operations_and_orders_that_moved():
    shop = three_orders()
    swapped = booked_plan("C 10 Saw 1 2 4", "B 10 Saw 1 4 6", "C 20 Mill 2 4 7", "B 20 Mill 2 7 10")
    changes = schedule_changes(timetable_of(shop, booked_plan()), timetable_of(shop, swapped))
    assert changes.sentences == (
        "4 of 6 operations have moved: 2 to a later start, 2 to an earlier start, 1 to another unit.",
        "1 order is done later: B by 3 h.",
        "1 order is done earlier: C by 2 h.",
        "1 order is no longer on time: B.",
        "The lateness goes from 0 to 3 weighted hours.",
    )
    assert changes.tables[1].rows[0] == ("B", "20", "Mill #2", "Mill #2", f"{START} 04:00", f"{START} 07:00", 3, 3)


def test_the_same_moments_after_another_start_are_no_change():
    shop = three_orders()
    later = shop.replace(orders=shop.orders[2:]).update(settings={"start": f"{START} 04:00"})
    plan = plan_of(schedule="order operation machine unit start end; C 10 Saw 1 0 2; C 20 Mill 1 2 5")
    assert schedule_changes(timetable_of(shop, booked_plan()), timetable_of(later, plan)).sentences == (
        "No operation has moved.",
        "No order is done later.",
        "2 orders are no longer in the schedule.",
    )
