"""Open hours follow from shifts and closures."""

import math
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shops import rows, shop_of
from vcms_api import InputError

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONDAY = datetime(2027, 3, 1)
ROUTINGS = "part operation machine time; X 1 M 1"
MINUTE = timedelta(minutes=1)


def weekdays(calendar="default", start="06:00", end="14:00"):
    return [{"calendar": calendar, "day": day, "start": start, "end": end} for day in DAYS[:5]]


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def at(minutes):
    return f"{MONDAY + minutes * MINUTE:%Y-%m-%d %H:%M}"


minutes_of_day = st.one_of(st.integers(0, 1439), st.sampled_from([0, 360, 840, 1320]))
minutes_of_ten_days = st.integers(-1440, 14400)


@given(
    shifts=st.dictionaries(st.tuples(st.integers(0, 6), minutes_of_day), minutes_of_day, min_size=1, max_size=8),
    closures=st.dictionaries(minutes_of_ten_days, st.integers(1, 4000), max_size=5),
    window=st.tuples(minutes_of_ten_days, minutes_of_ten_days).map(sorted),
)
def test_open_hours_are_those_counted_minute_by_minute(shifts, closures, window):
    shop = shop_of(
        routings=ROUTINGS,
        shifts=[
            {"calendar": "default", "day": DAYS[day], "start": clock(start), "end": clock(end)}
            for (day, start), end in shifts.items()
        ],
        closures=[{"start": at(start), "end": at(start + length)} for start, length in closures.items()],
    )
    of_the_week = set()
    for (day, start), end in shifts.items():
        length = (end - start) % 1440 or 1440
        of_the_week |= {(day * 1440 + start + minute) % 10080 for minute in range(length)}
    closed = {start + minute for start, length in closures.items() for minute in range(length)}
    counted = sum(minute % 10080 in of_the_week and minute not in closed for minute in range(*window))
    calendar = shop.timeline.calendar("machine", "M")
    assert calendar.open_hours(*(MONDAY + minute * MINUTE for minute in window)) == pytest.approx(counted / 60)


def march(**tables):
    """March 2027 has 23 weekdays."""
    return shop_of(routings=ROUTINGS, **{"demand": "part period quantity; X 2027-03 1", **tables})


def hours(shop, kind="machine", name="M", period="2027-03"):
    return shop.timeline.hours(kind, name, period)


def test_a_periods_hours_follow_from_the_calendar():
    assert hours(march(shifts=weekdays())) == (23 * 8, 0)


def test_a_holiday_is_one_row_and_closes_machines_and_people():
    shop = march(shifts=weekdays(), workers="worker; Ann", closures="start; 2027-03-26")
    assert hours(shop).regular == hours(shop, "worker", "Ann").regular == 22 * 8


def test_a_night_shift_ends_on_the_next_day():
    """The last one of March 31 has two hours in March."""
    assert hours(march(shifts=weekdays(start="22:00", end="6"))).regular == 22 * 8 + 2


def test_the_first_period_counts_from_the_start():
    assert hours(march(shifts=weekdays(), settings={"start": "2027-03-29 10:00"})).regular == 4 + 8 + 8


def test_one_unit_that_is_down_lowers_the_mean_of_all():
    shop = march(
        shifts=weekdays(),
        machines="machine count; M 4",
        closures="kind name unit start end; machine M 2 2027-03-08 2027-03-12",
    )
    assert hours(shop).regular * 4 == 4 * 23 * 8 - 40
    week = (datetime(2027, 3, 8), datetime(2027, 3, 15))
    assert [shop.timeline.calendar("machine", "M", unit).open_hours(*week) for unit in (1, 2)] == [40, 0]


def test_stated_hours_and_overtime_shrink_with_the_start_and_with_closures():
    machines = "machine hours overtime_hours; M 230 23"
    assert hours(march(machines=machines)) == (230, 23)
    assert hours(march(machines=machines, settings={"start": "2027-03-01"})) == pytest.approx((230, 23))
    assert hours(march(machines=machines, settings={"start": "2027-03-29"})) == pytest.approx((30, 3))
    assert hours(march(machines=machines, closures="start; 2027-03-26")) == pytest.approx((220, 22))


def test_without_its_calendar_a_machine_runs_round_the_clock_and_without_any_it_has_no_limit():
    assert hours(march(shifts=weekdays("early"))).regular == 31 * 24
    assert hours(march(settings={"start": "2027-03-15"})).regular == math.inf


def test_an_outside_machine_is_always_open():
    assert hours(march(shifts=weekdays(), machines="machine kind; M outside")).regular == math.inf


def test_periods_without_dates_get_a_usual_week():
    shop = march(shifts=weekdays(), demand="part period quantity; X W1 1", closures="start; 2001-01-02")
    assert hours(shop, period="W1").regular == 40


@pytest.mark.parametrize(
    ("name", "first", "after"),
    [
        ("2027-02", "2027-02-01", "2027-03-01"),
        ("Feb-27", "2027-02-01", "2027-03-01"),
        ("2027-W01", "2027-01-04", "2027-01-11"),
        ("KW 53/2026", "2026-12-28", "2027-01-04"),
        ("Q2 2027", "2027-04-01", "2027-07-01"),
        ("2027-03-08", "2027-03-08", "2027-03-15"),
    ],
)
def test_a_periods_name_gives_its_dates(name, first, after):
    shop = march(demand=[{"part": "X", "period": name, "quantity": 1}])
    assert shop.timeline.span(name) == (datetime.fromisoformat(first), datetime.fromisoformat(after))


def test_days_times_and_dates_are_read_as_people_write_them():
    shop = march(
        shifts=[{"calendar": "default", "day": "monday", "start": "6:30 am", "end": "2:30 PM"}],
        closures=rows("start end; 03/04/2027 03/15/2027"),
    )
    assert shop.shifts[0][1:] == ("Mon", "06:30", "14:30")
    assert (shop.closures[0].start, shop.closures[0].end) == ("2027-03-04", "2027-03-15")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"closures": "start end; 2027-03-05 2027-03-04"},
            r"row 1, column end: the closure ends \(2027-03-04\) before",
        ),
        ({"closures": "kind name unit start; machine M 2 2027-03-05"}, '"M" has no unit 2'),
        ({"closures": "kind name start; machine N 2027-03-05"}, 'machine "N" is not in'),
        ({"closures": "name start; M 2027-03-05"}, 'whether "M" is a machine or a worker'),
        ({"closures": "start; 03/04/2027"}, "day and the month cannot be told apart"),
        ({"closures": "start; soon"}, '"soon" is not a date'),
        ({"shifts": "calendar day start end; default Mon 25:00 14:00"}, '"25:00" is not a time of day'),
        ({"shifts": "calendar day start end; default S 6 14"}, '"S" is not a day of the week'),
        ({"shifts": weekdays("early"), "machines": "machine calendar; M erly"}, 'Did you mean "early"'),
        ({"machines": "machine efficiency; M 85"}, "For 85%, write 0.85"),
    ],
)
def test_a_fault_names_its_cause(tables, message):
    with pytest.raises(InputError, match=message):
        march(**tables)
