"""Why an order is late, when a new one could be done, and which overtime helps, in shops worked out by hand."""

import pytest

import vcms_api
from booked_shops import START, booked_plan, down, three_orders, timetable_of
from shops import optimal_result, plan_of, result_with, shop_of
from vcms_api import InputError, Report, Waits, rebook

WEEKDAYS = [
    {"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in ("Mon", "Tue", "Wed", "Thu", "Fri")
]


def analysed(shop, plan, name, **options):
    result = result_with(shop, plan, model="schedule")
    outcome = vcms_api.analyse(shop, name, result=result, options=options, isolate=False, time_limit=200)
    assert outcome.warnings == ()
    return outcome.section


@pytest.fixture
def every_wait():
    """X is released at 05:00 on Monday, and is done at 17:00 on Tuesday, which is 5 hours late."""
    shop = shop_of(
        routings="part operation machine time wait; F 10 Drill 1 .; O 10 Saw 2 .; Q 10 Drill 1 .;"
        "P 10 Saw 1 0.5; P 20 Mill 3 .; P 30 Plater 0 9",
        machines="machine kind; Drill .; Saw .; Mill .; Plater outside",
        skills="worker machine; Ann Saw; Ann Mill; Ann Drill",
        orders=[
            {"order": "X", "part": "P", "quantity": 1, "release": f"{START} 05:00", "due": "2027-03-02 12:00"},
            {"order": "Feeder", "part": "F", "quantity": 1, "feeds": "X"},
            {"order": "Other", "part": "O", "quantity": 1},
            {"order": "Third", "part": "Q", "quantity": 1},
        ],
        shifts=WEEKDAYS,
        closures=[down("Mill", "12:00", "12:30")],
        settings={"start": START, "handover_hours": 0.5},
    )
    steps = "Feeder 10 Drill 6 7; Other 10 Saw 7 9; Third 10 Drill 9 10; X 10 Saw 10 11; X 20 Mill 12.5 31.5"
    duties = "; ".join(step.replace(step.split()[2], "Ann") for step in steps.split("; "))
    schedule = f"order operation machine start end; {steps}; X 30 Plater 32 32"
    return shop, plan_of(schedule=schedule, duties=f"order operation worker start end; {duties}")


def test_the_chain_names_every_wait_and_adds_up(every_wait):
    chain = Waits(timetable_of(*every_wait)).of("X")
    assert [(wait.cause, wait.hours, wait.other or wait.machine) for wait in chain] == [
        ("release", 5, None),
        ("feeding order", 2, "Feeder"),
        ("busy", 2, "Other"),
        ("no person", 1, "Saw"),
        ("work", 1, "Saw"),
        ("wait", 0.5, "Saw"),
        ("handover", 0.5, "Mill"),
        ("closure", 0.5, "Mill"),
        ("work", 3, "Mill"),
        ("off shift", 16, "Mill"),
        ("handover", 0.5, "Plater"),
        ("vendor", 9, "Plater"),
    ]
    assert sum(wait.hours for wait in chain) == 41


def test_a_night_in_a_queue_counts_for_the_order_ahead():
    """The shift is from 06:00 to 14:00. Long has the saw until 08:00 on Tuesday, which is hour 32."""
    orders = [{"order": name, "part": name, "quantity": 1, "release": f"{START} 06:00"} for name in ("Long", "X")]
    routings = "part operation machine time; Long 10 Saw 10; X 10 Saw 1"
    shop = shop_of(routings=routings, orders=orders, shifts=WEEKDAYS, settings={"start": START})
    plan = plan_of(schedule="order operation machine start end; Long 10 Saw 6 32; X 10 Saw 32 33")
    chain = Waits(timetable_of(shop, plan)).of("X")
    assert [(wait.cause, wait.hours) for wait in chain] == [("release", 6), ("busy", 32 - 6), ("work", 1)]


def test_idle_time_is_told_apart_by_its_reason():
    plan = booked_plan("C 20 Mill 1 10 13")
    for pins, cause in (([], "sequence"), ([("C", "20")], "held")):
        chain = Waits(timetable_of(rebook(three_orders(), plan, now=7, pins=pins), plan)).of("C")
        assert [(wait.cause, wait.hours) for wait in chain if wait.operation == "20"] == [
            ("past", 1), (cause, 3), ("work", 3),
        ]  # fmt: skip


def test_the_analysis_tells_the_story_of_a_late_order(every_wait):
    assert analysed(*every_wait, "lateness").sentences == (
        "X is done on Tue 2 Mar 2027, 17:00, which is 5 h late. "
        "From its release it takes 36 h, where its due date allows 31 h. It "
        "spends 16 h outside working hours, 9 h at the vendor Plater, 4 h in setups and work, 2 h waiting for a "
        "feeding order, 5 h otherwise.",
    )
    with pytest.raises(InputError, match='Did you mean "Other"'):
        analysed(*every_wait, "lateness", order="Othr")


def test_each_kind_of_plan_gets_its_own_analyses(small):
    shop, periods = three_orders(), optimal_result(small)
    schedule = result_with(shop, booked_plan(), model="schedule")
    assert Report(shop, schedule).sections()["lateness"].sentences == ("No order is late.",)
    assert "lateness" not in Report(small, periods).sections()
    with pytest.raises(InputError, match="looks at a schedule"):
        vcms_api.analyse(small, "overtime", result=periods)
    with pytest.raises(InputError, match="this is a schedule"):
        vcms_api.analyse(shop, "futures", result=schedule)


def test_a_new_order_is_promised_behind_the_others_or_rushed_ahead_of_them():
    figures = analysed(three_orders(), booked_plan(), "promise", part="P", quantity=1, iterations=300).figures
    assert (figures["promised"], figures["rushed"]) == (f"{START} 11:00", f"{START} 05:00")
    assert sum(figures["delayed"].values()) == 6  # the saw's three orders lose two hours each, or one loses all


def test_a_rush_order_does_not_push_aside_what_has_started():
    options = {"quantity": 1, "earliest": f"{START} 03:00", "iterations": 300}
    figures = analysed(three_orders(), booked_plan(), "promise", **options).figures
    assert (figures["promised"], figures["rushed"]) == (f"{START} 11:00", f"{START} 09:00")
    assert figures["delayed"] == {"C": 2}


@pytest.mark.parametrize("now", [None, 7])
def test_overtime_saves_what_can_be_worked_out(now):
    """Ten hours of sawing are due on Monday night, and end at 08:00 on Tuesday. Two more on Monday save all 8."""
    shop = shop_of(
        routings="part operation machine time; P 10 Saw 5",
        skills="worker machine; Ann Saw",
        orders=f"order part quantity due; A P 1 {START}; B P 1 {START}",
        shifts=WEEKDAYS,
        settings={"start": START},
    )
    plan = plan_of(
        schedule="order operation machine start end; A 10 Saw 6 11; B 10 Saw 11 32",
        duties="order operation worker start end; A 10 Ann 6 11; B 10 Ann 11 32",
    )
    section = analysed(rebook(shop, plan, now=now), plan, "overtime", iterations=100, runs=2)
    assert [(own["shift"], own["saving"], own["is_clear"], own["days"]) for own in section.figures["cases"]] == [
        ("Mon-Fri 14:00-16:00", 8, True, [START]),
        ("Mon-Fri 14:00-22:00", 8, True, [START]),
        ("Sat 06:00-14:00", 0, False, []),
    ]
    assert section.figures["cases"][0]["workers"] == ["Ann"]


def test_what_the_search_gains_by_itself_is_no_saving():
    shop = three_orders(shifts=WEEKDAYS, orders=f"order part quantity due; A P 1 {START}")
    dawdling = plan_of(schedule="order operation machine start end; A 10 Saw 30 32; A 20 Mill 32 35")
    section = analysed(shop, dawdling, "overtime", iterations=100, runs=2, machines=1)
    assert section.sentences[0].startswith("None of the extra hours")
    assert section.sentences[-1].startswith("Searching on saves 11 weighted hours by itself.")
