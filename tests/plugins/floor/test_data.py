"""How a shop and a plan become the floor."""

import math
from collections import Counter
from datetime import datetime

import pytest

from vcms_api import InputError, Member, Plan, Shop, Training, Work
from vcms_plugins.floor.data import on_routes_of, read_floor

ROUTINGS = [
    {"part": "Shaft", "operation": 10, "machine": "Saw", "time": 0.1},
    {"part": "Shaft", "operation": 20, "machine": "Lathe", "time": 1},
    {"part": "Pump", "operation": 10, "machine": "Saw", "time": 0.5, "scrap": 0.5},
]
MACHINES = [{"machine": "Saw", "hours": 40}, {"machine": "Lathe", "hours": 40, "count": 4}]


def shop_of(*demand, **tables):
    rows = [dict(zip(("part", "period", "quantity"), row, strict=True)) for row in demand]
    return Shop(**({"routings": ROUTINGS, "machines": MACHINES, "demand": rows} | tables))


def test_demand_is_cut_into_lots_of_whole_batches_that_fill_a_week_at_most():
    shop = shop_of(("Shaft", "W1", 115), ("Pump", "W1", 120), ("Pump", "W2", 5), parts=[{"part": "Shaft", "batch": 10}])
    floor = read_floor(shop)
    assert [job.quantity for job in floor.jobs if job.part == "Shaft"] == [40, 40, 35]
    assert [job.quantity for job in floor.jobs if job.part == "Pump"] == [40, 40, 40, 5]
    assert [job.release for job in floor.jobs] == [0, 28, 56, 84, 112, 140, 168]
    assert [job.due for job in floor.jobs] == [168] * 6 + [336]
    assert floor.jobs[0].part != floor.jobs[1].part
    assert "7 lots" in floor.assumed[0]
    assert sum(job.part == "Shaft" for job in read_floor(shop, lot_hours=1).jobs) == 12
    with pytest.raises(InputError, match="lot_hours"):
        read_floor(shop, lot_hours=0)


def test_components_add_lots_and_stock_takes_some_away():
    components = [{"part": "Pump", "component": "Shaft", "quantity": 3}]
    shop = shop_of(("Pump", "W1", 5), components=components, parts=[{"part": "Shaft", "stock": 4}])
    assert {job.part: job.quantity for job in read_floor(shop).jobs} == {"Pump": 5, "Shaft": 5 * 2 * 3 - 4}


def test_orders_are_released_by_their_date_or_by_release_days_or_at_the_start():
    orders = [
        {"order": "dated", "part": "Shaft", "quantity": 1, "release": "2027-03-02 06:00", "due": "2027-03-10"},
        {"order": "due", "part": "Shaft", "quantity": 1, "due": "2027-03-10"},
        {"order": "overdue", "part": "Shaft", "quantity": 1, "due": "2027-02-27", "operation": 20},
        {"order": "open", "part": "Pump", "quantity": 1},
    ]
    floor = read_floor(shop_of(orders=orders, settings={"start": "2027-03-01", "release_days": 3}))
    assert [(job.release, job.due) for job in floor.jobs] == [(30, 240), (168, 240), (0, -24), (0, math.inf)]
    assert [step.name for step in floor.jobs[2].operations] == ["20"]
    assert floor.jobs[3].operations[0].pieces == 2


def test_without_a_start_no_release_is_cut_off():
    order = {"order": "1", "part": "Shaft", "quantity": 1, "release": "2027-01-05 08:00", "due": "2027-03-10"}
    floor = read_floor(shop_of(orders=[order]))
    assert floor.moment(floor.jobs[0].release) == datetime(2027, 1, 5, 8)


def test_a_unit_is_closed_in_a_period_that_lacks_it():
    machines = [*MACHINES, {"machine": "Lathe", "period": "W1", "count": 3}]
    floor = read_floor(shop_of(("Shaft", "W1", 1), ("Shaft", "W2", 1), machines=machines))
    lathes = [unit for unit in floor.units if unit.name == "Lathe"]
    assert [unit.calendar.open_hours(floor.start, floor.moment(floor.end)) for unit in lathes] == [80, 80, 80, 40]


def test_a_step_without_a_unit_is_refused():
    with pytest.raises(InputError, match=r'Operation 20 of "Shaft" needs .*Lathe'):
        read_floor(shop_of(("Shaft", "W1", 1), machines=[MACHINES[0], {"machine": "Lathe", "count": 0}]))


def test_jobs_follow_the_shares_of_the_plans_lots():
    skills = [{"worker": "Ann", "machine": "Saw"}, {"worker": "Ann", "machine": "Lathe", "level": "trainable"}]
    shop = shop_of(("Shaft", "W1", 160), ("Shaft", "W2", 10), skills=skills)
    plan = Plan(
        cells=(
            Member("W1", "10", "machine", "Lathe", 1),
            Member("W1", "9", "machine", "Lathe", 3),
            Member("W2", "10", "machine", "Lathe", 4),
        ),
        work=tuple(
            Work(period, "Shaft", lot, None, operation, machine, cell=cell, quantity=quantity)
            for period, lot, cell, quantity in (("W1", 1, "9", 120), ("W1", 2, "10", 40), ("W2", 1, "10", 10))
            for operation, machine in (("10", "Saw"), ("20", "Lathe"))
        ),
        training=(Training("W1", "Ann", "Lathe"),),
    )
    today, proposal = read_floor(shop, lot_hours=20), read_floor(shop, plan, lot_hours=20)
    assert [unit.cells for unit in proposal.units if unit.name == "Lathe"] == [("9", "10")] * 3 + [("10", "10")]
    paths = Counter((job.period, job.operations[1].cell) for job in proposal.jobs)
    assert paths == {("W1", "9"): 6, ("W1", "10"): 2, ("W2", "10"): 1}
    assert proposal.skills - today.skills == {("Ann", "Lathe")}
    assert [job._replace(operations=()) for job in today.jobs] == [job._replace(operations=()) for job in proposal.jobs]


@pytest.mark.parametrize(("hours", "days"), [(160, 7), (320, 31), (2000, 365)])
def test_a_period_without_dates_is_long_enough_for_its_hours(hours, days):
    floor = read_floor(shop_of(("Shaft", "1", 1), machines=[{"machine": "Saw", "hours": hours}, MACHINES[1]]))
    assert floor.end == 24 * days
    assert floor.units[0].calendar.weekly_hours == pytest.approx(hours / {7: 1, 31: 52 / 12, 365: 52}[days])


def test_hours_that_the_calendar_does_not_give_are_pointed_out():
    demand = ("Shaft", "W1", 1), ("Shaft", "W2", 1)
    short_week = [*MACHINES, {"machine": "Saw", "period": "W2", "hours": 16}]
    assert not any("calendars" in sentence for sentence in read_floor(shop_of(*demand)).assumed)
    assert "Saw" in read_floor(shop_of(*demand, machines=short_week)).assumed[-1]


def test_today_gets_the_route_that_the_plan_chose_but_not_its_cell():
    routings = [
        {"part": "Shaft", "route": route, "operation": 10, "machine": machine, "time": 1}
        for route, machine in (("first", "Saw"), ("second", "Lathe"))
    ]
    shop = shop_of(("Shaft", "W1", 10), routings=routings)
    plan = Plan(
        cells=(Member("W1", "A", "machine", "Lathe", 4),),
        work=(Work("W1", "Shaft", 1, "second", "10", "Lathe", cell="A", quantity=10),),
    )
    today, proposal = read_floor(shop), read_floor(shop, plan)
    jobs = [floor.jobs[0] for floor in (today, proposal, on_routes_of(today, proposal))]
    assert [(job.route, job.operations[0].options[0].machine, job.operations[0].cell) for job in jobs] == [
        ("first", "Saw", None),
        ("second", "Lathe", "A"),
        ("second", "Lathe", None),
    ]


def test_people_cover_the_whole_day_of_a_machine_with_two_shifts():
    shop = shop_of(
        ("Shaft", "W1", 100),
        machines=[{"machine": "Saw", "hours": 40}, {"machine": "Lathe", "hours": 80, "count": 2}],
        workers=[{"worker": "Turner", "count": 4, "hours": 40}, {"worker": "Sawyer", "count": 2, "hours": 40}],
        skills=[{"worker": "Turner", "machine": "Lathe"}, {"worker": "Sawyer", "machine": "Saw"}],
    )
    floor = read_floor(shop)
    mondays = Counter((head.name, head.calendar.week[0]) for head in floor.heads)
    assert mondays == {("Turner", (6, 14)): 2, ("Turner", (14, 22)): 2, ("Sawyer", (6, 14)): 2}
    assert "late shifts" in floor.assumed[-1]


def test_two_machines_with_half_a_day_take_turns_with_their_one_worker():
    machines = [{"machine": "Saw", "hours": 20}, {"machine": "Lathe", "hours": 20}]
    floor = read_floor(shop_of(("Shaft", "W1", 10), machines=machines, workers=[{"worker": "Ann", "hours": 40}]))
    assert sorted(unit.calendar.week[0] for unit in floor.units) == [(6, 10), (10, 14)]
    assert floor.heads[0].calendar.week[0] == (6, 14)
