"""Planning again, with the search and on the command line. Each expected schedule was worked out by hand."""

import json
from datetime import timedelta
from random import Random

import pytest

import vcms_api
from booked_shops import START, booked_plan, down, followed, places, three_orders
from shops import plan_of, result_with, rows, vcms
from vcms_api import Plan, Project, rebook, what_if

AS_BOOKED = places(booked_plan())


def moved(result):
    return {step: place for step, place in places(result.plans[0]).items() if place != AS_BOOKED.get(step)}


def test_without_news_nothing_moves():
    assert moved(followed(rebook(three_orders(), booked_plan(), now=3), 500)) == {}


def test_a_breakdown_holds_up_what_is_running_and_what_follows_it():
    shop = what_if(rebook(three_orders(), booked_plan(), now=3), closures=[down("Saw", "03:00", "04:00")])
    new = moved(followed(shop, 500))
    assert {step: place[1:] for step, place in new.items()} == {
        ("B", "10"): (2, 5), ("B", "20"): (5, 8), ("C", "10"): (5, 7), ("C", "20"): (7, 10),
    }  # fmt: skip


def test_work_leaves_a_broken_unit_unless_it_is_frozen():
    broken = [down("Mill", "05:00", "12:00", unit=1)]
    free = followed(what_if(rebook(three_orders(), booked_plan(), now=5), closures=broken), 500)
    assert moved(free) == {("C", "20"): (2, 7, 10)}
    frozen = followed(what_if(rebook(three_orders(), booked_plan(), now=5, frozen_hours=2), closures=broken), 500)
    assert moved(frozen) == {("C", "20"): (1, 12, 15)}
    assert 'Frozen or pinned operations had to be delayed: operation 20 of "C" by 6 h.' in frozen.warnings


def test_a_moved_operation_lands_where_it_was_put_and_its_earlier_steps_hurry():
    new = places(followed(rebook(three_orders(), booked_plan(), moves=[("C", "20", "Mill", 2, 2)])).plans[0])
    assert (new["C", "10"], new["C", "20"]) == ((1, 0, 2), (2, 2, 5))


def test_a_pin_that_cannot_be_reached_is_delayed_with_a_warning():
    result = followed(rebook(three_orders(), booked_plan(), moves=[("C", "20", "Mill", 2, 0.5)]))
    assert places(result.plans[0])["C", "20"] == (2, 2, 5)
    assert 'Frozen or pinned operations had to be delayed: operation 20 of "C" by 1.5 h.' in result.warnings


def test_a_step_hurries_if_only_its_handover_would_delay_a_pin():
    shop = three_orders(settings={"start": START, "handover_hours": 1}, orders="order part quantity; A P 1")
    plan = plan_of(schedule="order operation machine unit start end; A 10 Saw 1 4 6; A 20 Mill 1 7 10")
    assert places(followed(rebook(shop, plan, moves=[("A", "20", "Mill", 1, 6.5)])).plans[0])["A", "20"][1] == 6.5


def test_an_absence_that_is_entered_late_leaves_finished_duties_alone():
    shop = three_orders(orders="order part quantity; A P 1", skills="worker machine; Ann Saw; Ann Mill")
    schedule = plan_of(schedule="order operation machine unit start end; A 10 Saw 1 0 2; A 20 Mill 1 4 7")
    duties = plan_of(duties="order operation worker head start end; A 10 Ann 1 0 2; A 20 Ann 1 4 7")
    plan = Plan(extra_tables={**schedule.extra_tables, **duties.extra_tables})
    away = what_if(rebook(shop, plan, now=3), closures=[down("Ann", "00:00", "06:00", kind="worker")])
    assert places(followed(away).plans[0]) == {("A", "10"): (1, 0, 2), ("A", "20"): (1, 6, 9)}


def with_random_news(shop, plan, random):
    """Gives the shop some way into the schedule, with pins, closures around that moment, and changed orders."""
    now = random.uniform(0, 0.7 * plan.objectives["makespan"])
    pins = [row[:2] for row in random.sample(plan.schedule, 3)]
    ahead = [row for row in plan.schedule if row.start > now + 1]
    moves = [(*row[:4], now + random.uniform(1, 60)) for row in random.sample(ahead, min(len(ahead), 1))]
    shop = rebook(shop, plan, now=now, frozen_hours=random.choice([0, 8, 48]), pins=pins, moves=moves)

    def moment(hours):
        return (shop.timeline.start + timedelta(hours=hours)).isoformat(" ", "minutes")

    inside = [name for name in shop.machine_names if shop.machine(name).kind != "outside"]
    for kind, names in (("machine", inside), ("worker", shop.worker_names)):
        start = max(1, now + random.uniform(-30, 10))
        closure = {"kind": kind, "name": random.choice(names), "start": moment(start), "end": moment(start + 50)}
        shop = what_if(shop, closures=[closure])
    changed = random.choice(shop.orders)
    shop = shop.update(orders=[{"order": changed.order, "quantity": changed.quantity * random.choice([0.5, 1, 2])}])
    return shop.update(settings={"start": moment(now * random.choice([0, 0, 0.5, 1]))})


def test_the_search_keeps_the_rules_whatever_the_news():
    shop = vcms_api.generate("schedule", options={"orders": 15}, seed=3)
    plan = followed(shop, 500).plans[0]
    for seed in range(12):
        again = with_random_news(shop, plan, Random(seed))
        assert vcms_api.check(again, followed(again, 300).plans[0]).violations == ()


@pytest.fixture
def folder(tmp_path):
    shop = three_orders()
    result = result_with(shop, booked_plan(), model="schedule")
    vcms_api.save(shop, tmp_path / "shop.json")
    vcms_api.save_report(vcms_api.Report(shop, result), tmp_path / "old.json")
    Project.create(tmp_path / "shop.vcms", shop).add_run(result, shop)
    return tmp_path


def again(folder, shop, *flags):
    quickly = ("--solver", "search", "--set", "iterations=300", "--threads", 1)
    return vcms("schedule", shop, *quickly, *flags, cwd=folder)


def test_the_command_answers_a_breakdown_with_what_changed(folder):
    news = ("--now", "1 Mar 05:00", "--down", "Mill", "--to", f"{START} 12:00")
    done = again(folder, "shop.json", "--again", "old.json", *news, "--out", "new.json")
    assert "1 of 6 operations has moved" in done.stdout
    assert "1 order is done later: C by 1 h." in done.stdout
    assert "The shop's files do not hold this: Mill unit 1 down" in done.stderr
    assert vcms("check", "shop.json", "new.json", cwd=folder).returncode == 0


def test_a_project_builds_each_change_on_the_one_before(folder):
    again(folder, "shop.vcms", "--again", "run:last", "--now", f"{START} 05:00", "--down", "Mill", "--pin", "C:10")
    done = again(folder, "shop.vcms", "--again", "run:last", "--rush", "P", "--quantity", 1, "--json")
    # The first mill is down all day, and the second has B until 7 and C until 10. The saw is free from 6.
    assert json.loads(done.stdout)["changes"]["figures"]["new_orders"] == {"Rush 1": f"{START} 13:00"}
    shop = Project(folder / "shop.vcms").shop()
    assert [row[:2] for row in shop.booked_operations if row.pinned] == [("C", "10")]
    assert (shop.setting("now"), len(shop.closures), len(shop.orders)) == (f"{START} 05:00", 1, 4)


def test_a_project_takes_a_later_start_and_can_be_scheduled_afresh(folder):
    again(folder, "shop.vcms", "--again", "run:1", "--frozen", 2, "--set", f"start={START} 01:00")
    shop = Project(folder / "shop.vcms").shop()
    assert (shop.setting("start"), len(shop.booked_operations)) == (f"{START} 01:00", 6)
    again(folder, "shop.vcms", "--afresh")
    shop = Project(folder / "shop.vcms").shop()
    assert (shop.setting("frozen_hours"), shop.booked_operations) == (None, ())


def test_the_command_takes_a_new_export_with_a_later_start(folder):
    orders = rows("order part quantity operation; B P 1 20; C P 1 .")
    vcms_api.save(three_orders(orders=orders, settings={"start": f"{START} 04:00"}), folder / "later.json")
    done = again(folder, "later.json", "--again", "old.json")
    assert "No operation has moved." in done.stdout
    assert "1 order is no longer in the schedule." in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--frozen", "0"], "Name the schedule so far"),
        (["--again", "old.json", "--pin", "C:30"], 'no operation 30 of "C"'),
        (["--again", "old.json", "--unpin", "C"], "that is not pinned"),
        (["--again", "old.json", "--down", "Mil"], 'Did you mean "Mill"'),
        (["--again", "old.json", "--rush", "P"], "--quantity"),
    ],
)
def test_the_command_explains_bad_flags(folder, flags, message):
    done = again(folder, "shop.json", *flags)
    assert done.returncode == 2
    assert message in done.stderr
