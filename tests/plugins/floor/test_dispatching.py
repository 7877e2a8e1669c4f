"""How the simulator decides, on floors that are small enough to be worked by hand. Each starts on a Monday at 00:00."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from vcms_api import Calendar, InputError
from vcms_plugins.floor.data import Floor, Job, Operation, Option, Resource
from vcms_plugins.floor.dispatching import Policy, Station, dispatch, running, simulate
from vcms_plugins.floor.dispatching.encoding import encode

MONDAY = datetime(2027, 3, 1)
ALWAYS = Calendar([(0, 168)])


def daily(opens, closes, days=7):
    return Calendar((24 * day + opens, 24 * day + closes) for day in range(days))


def closed(calendar, start, end):
    return Calendar(calendar.week, [(MONDAY + timedelta(hours=start), MONDAY + timedelta(hours=end))])


def step(machines, time, *, setup=0.0, labour=None, wait=0.0, family="x", pieces=1.0, cell=None, machine=None):
    """Each letter of `machines` is an alternative."""
    options = tuple(Option(name, setup, time, time if labour is None else labour, wait, family) for name in machines)
    return Operation("", pieces, options, cell, machine)


def job(order, *steps, release=0.0, due=math.inf, weight=1.0, feeds=None, batch=1.0):
    operations = tuple(own._replace(name=str(number)) for number, own in enumerate(steps, 1))
    return Job(order, "part", None, steps[-1].pieces, batch, release, due, weight, feeds, None, operations, "1")


def one(name, *cells, number=1, calendar=ALWAYS):
    """Gives a unit or head, with its cell in each period."""
    return Resource(name, number, calendar, cells or (None,))


def floor_of(units, *jobs, heads=(), **changes):
    """Unless `skills` is given, every head can run every machine."""
    kinds = {unit.name: "outside" if unit.name == "V" else "cell" for unit in units}
    skills = frozenset((head.name, machine) for head in heads for machine in kinds)
    floor = Floor(MONDAY, ("1",), (0.0,), 168.0, jobs, kinds, tuple(units), tuple(heads), skills, {}, {}, 0, 0, 0.25)
    return replace(floor, **changes)


def done(floor, *rule, **policy):
    return pytest.approx(simulate(floor, Policy(*rule, **policy)).done[0].tolist())


def stages(floor, job=0, **policy):
    runs = simulate(floor, Policy(**policy))
    names = ("worked", "queueing", "awaiting_person", "in_handover", "closed")
    hours = {name: getattr(runs, name)[0, job] for name in names}
    return pytest.approx({name: own for name, own in hours.items() if own > 1e-9})


def places(floor, order, **policy):
    return [(row.machine, row.cell) for row in dispatch(floor, Policy(**policy)).schedule if row.order == order]


def duties(floor):
    return [(row.order, row.worker, row.start, row.end) for row in dispatch(floor).duties]


@pytest.mark.parametrize(
    ("rule", "sequence"), [("fifo", "abcd"), ("due", "dcba"), ("shortest", "bdca"), ("family", "dbca")]
)
def test_each_rule_has_its_sequence(rule, sequence):
    """Of c and d, which are due together, d weighs more. It also has the fewer hours for its weight: 4/2 against 3."""
    floor = floor_of(
        [one("A")],
        job("first", step("A", 10, family="other")),
        job("a", step("A", 5, family="flat"), release=1, due=400),
        job("b", step("A", 1, family="round"), release=2, due=300),
        job("c", step("A", 3, family="flat"), release=3, due=200),
        job("d", step("A", 4, family="round"), release=4, due=200, weight=2),
    )
    assert [row.order for row in dispatch(floor, Policy(rule)).schedule] == ["first", *sequence]


@pytest.mark.parametrize(("due", "expected"), [(15, [5, 15, 9]), (14.9, [5, 11, 18])])
def test_the_same_family_goes_first_unless_that_makes_another_late(due, expected):
    """After its relative, the last job takes 1 + 3 hours, and else 4 + 3. The one between takes 4 + 2."""
    floor = floor_of(
        [one("A")],
        job("1", step("A", 1, setup=4, family="round")),
        job("2", step("A", 2, setup=4, family="flat"), release=1, due=due),
        job("3", step("A", 3, setup=4, family="round"), release=1, due=99),
    )
    assert done(floor, "family") == expected


def test_under_the_family_rule_a_lot_goes_to_the_idle_unit_that_is_set_up_for_it():
    jobs = [job("1", step("A", 1, setup=4, family="flat")), job("2", step("A", 1, setup=4, family="round"))]
    floor = floor_of([one("A"), one("A", number=2)], *jobs, job("3", step("A", 1, setup=4, family="round"), release=9))
    assert done(floor, "family") == [5, 5, 11]
    assert done(floor, "fifo") == [5, 5, 14]


def test_a_step_works_on_its_own_pieces_and_a_relative_saves_setup():
    floor = floor_of([one("A")], *(job(order, step("A", 2, setup=8, pieces=1.25)) for order in "12"))
    assert done(floor) == [8 + 2.5, 10.5 + 2 + 2.5]
    assert simulate(floor).setups.tolist() == [[8, 2]]


def test_work_pauses_while_its_unit_is_closed_and_keeps_the_unit():
    """The long job gets 8 hours on Monday, none on the closed Tuesday, and 2 on Wednesday from 06:00, or hour 54."""
    unit = one("A", calendar=closed(daily(6, 14), 24, 48))
    floor = floor_of([unit], job("long", step("A", 10)), job("urgent", step("A", 1), release=7, due=8))
    assert done(floor, "due") == [56, 57]
    assert stages(floor, 0) == {"worked": 10, "closed": 46}
    assert stages(floor, 1) == {"worked": 1, "queueing": 7 + 2, "closed": 40}


def test_the_next_shift_takes_over():
    heads = [one("Ann", calendar=daily(6, 14)), one("Bob", calendar=daily(15, 22))]
    floor = floor_of([one("A")], job("1", step("A", 10)), heads=heads)
    assert duties(floor) == [("1", "Ann", 6, 14), ("1", "Bob", 15, 17)]
    assert stages(floor) == {"worked": 10, "awaiting_person": 7}


def test_one_person_tends_two_machines():
    jobs = [job(machine, step(machine, 5, setup=1, labour=1)) for machine in "AB"]
    floor = floor_of([one("A"), one("B")], *jobs, heads=[one("Ann")])
    assert duties(floor) == [("A", "Ann", 0, 2), ("B", "Ann", 2, 4)]
    assert done(floor) == [6, 8]


def test_labour_that_outlasts_the_machine_s_time_counts_only_with_workers():
    floor = floor_of([one("A")], job("1", step("A", 2, labour=3)), heads=[one("Ann")])
    assert (done(floor), done(replace(floor, heads=()))) == ([3], [2])


def test_a_head_is_lent_for_more_urgent_work_as_in_departments():
    jobs = [job("away", step("A", 2), due=1), job("home", step("B", 3), due=9)]
    cells = simulate(floor_of([one("A", "X"), one("B", "Y")], *jobs, heads=[one("Ann", "Y")]), Policy("due"))
    departments = simulate(floor_of([one("A"), one("B")], *jobs, heads=[one("Ann")]), Policy("due"))
    assert cells.done.tolist() == departments.done.tolist() == [[2, 5]]
    assert (cells.loans.tolist(), departments.loans.tolist()) == ([2], [0])


def test_nobody_is_lent_while_a_head_of_the_unit_s_own_cell_is_free():
    floor = floor_of([one("A", "X")], job("1", step("A", 2)), heads=[one("Ann", "Y"), one("Bob", "X")])
    assert duties(floor) == [("1", "Bob", 0, 2)]


@pytest.mark.parametrize(("homes", "loans"), [("XY", 0), ("YX", 12)])
def test_a_duty_is_a_loan_by_the_home_that_the_head_has_when_it_begins(homes, loans):
    floor = floor_of([one("A", "X", "X")], job("1", step("A", 12)), heads=[one("Ann", *homes)])
    assert simulate(replace(floor, periods=("1", "2"), period_starts=(0.0, 10.0))).loans.tolist() == [loans]


def test_a_head_goes_to_the_operation_that_the_rule_puts_first():
    jobs = [job("1", step("A", 2), due=9), job("2", step("B", 3), due=1)]
    assert done(floor_of([one("A"), one("B")], *jobs, heads=[one("Ann")]), "due") == [5, 3]


def test_the_head_with_the_fewest_skills_goes_first():
    skills = frozenset([("Ann", "A"), ("Ann", "B"), ("Bob", "A")])
    jobs = [job(machine, step(machine, 2)) for machine in "AB"]
    floor = floor_of([one("A"), one("B")], *jobs, heads=[one("Ann"), one("Bob")], skills=skills)
    assert duties(floor) == [("A", "Bob", 0, 2), ("B", "Ann", 0, 2)]


@pytest.mark.parametrize(
    ("cells", "machines", "way"),
    [(("X", "X"), "AB", 2), (("X", "Y"), "AB", 8), ((None, None), "AB", 8), ((None, None), "AA", 2)],
)
def test_a_lot_waits_and_is_then_moved_or_handed_over(cells, machines, way):
    route = job("1", step(machines[0], 1, wait=3), step(machines[1], 1, wait=0.5))
    floor = floor_of([one("A", cells[0]), one("B", cells[1])], route, move_hours=2, handover_hours=8)
    assert stages(floor) == {"worked": 2, "in_handover": 3 + way + 0.5}


def test_an_outside_machine_takes_any_number_at_any_hour_without_a_worker():
    jobs = [job(order, step("V", 30, setup=1)) for order in "123"]
    assert done(floor_of([one("V")], *jobs, heads=[one("Ann", calendar=daily(6, 14))])) == [31, 31, 31]


def test_an_assembly_waits_for_all_that_feed_it():
    parts = [job("1", step("A", 2, wait=4), feeds="whole"), job("2", step("A", 3), feeds="whole")]
    runs = simulate(floor_of([one("A"), one("B")], job("whole", step("B", 1), release=1), *parts))
    assert (runs.entered[0, 0], runs.lead_times[0, 0], runs.queueing[0, 0]) == (6, 6, 5)


def test_the_first_alternative_to_be_free_takes_a_lot():
    jobs = [job("1", step("A", 5)), job("2", step("B", 3)), job("3", step("AB", 1), release=1)]
    assert done(floor_of([one("A"), one("B")], *jobs)) == [5, 3, 4]


@pytest.mark.parametrize(("planned", "machine"), [(None, "A"), ("B", "B"), ("V", "V")])
def test_of_idle_alternatives_the_plan_s_or_else_the_first_is_used(planned, machine):
    floor = floor_of([one("A"), one("B"), one("V")], job("1", step("ABV", 1, machine=planned)))
    assert places(floor, "1") == [(machine, None)]


TWO_CELLS = [one("A", "Y"), one("B", "X"), one("B", "Y", number=2), one("C", "X")]


def test_a_lot_without_a_planned_cell_stays_in_its_cell_if_it_can():
    floor = floor_of(TWO_CELLS, job("1", step("A", 1), step("B", 1), step("C", 1), step("B", 1)))
    assert places(floor, "1") == [("A", "Y"), ("B", "Y"), ("C", "X"), ("B", "X")]


def test_a_lot_follows_its_plan_out_of_a_cell():
    floor = floor_of(TWO_CELLS, job("1", step("A", 1), step("B", 1, cell="X")))
    assert places(floor, "1") == [("A", "Y"), ("B", "X")]


def test_a_lot_overflows_only_after_the_time_of_a_handover():
    jobs = [job("long", step("B", 20, cell="Y")), job("short", step("A", 1), step("B", 1, cell="Y"))]
    floor = floor_of(TWO_CELLS, *jobs, move_hours=1, handover_hours=8)
    assert done(floor) == [20, 21]
    assert done(floor, overflow=True) == [20, 1 + 8 + 1]


def test_a_unit_takes_its_own_cell_s_work_before_any_overflow():
    jobs = [job(order, step("B", 5, cell="Y")) for order in "12"]
    floor = floor_of(TWO_CELLS, *jobs, job("own", step("B", 2, cell="X")))
    assert done(floor, overflow=True) == [5, 7, 2]


@pytest.mark.parametrize(
    ("times", "second_start", "end"),
    [((1, 2), 2 + 0.5, 2.5 + 20), ((2, 1), 20 - 8 + 0.5, 20 + 0.5 + 2)],
    ids=["after the first batch", "so late that the next unit never runs dry"],
)
def test_a_batch_moves_on_before_its_lot_is_finished(times, second_start, end):
    route = job("1", step("A", times[0], pieces=10), step("B", times[1], pieces=10), batch=2)
    floor = floor_of([one("A", "X"), one("B", "X")], route, move_hours=0.5)
    last = dispatch(floor, Policy(overlap=True)).schedule[-1]
    assert (last.start, last.end) == pytest.approx((second_start, end))
    assert done(floor) == [30.5]


def test_the_last_batch_cannot_overtake_the_step_before():
    """A makes 8 pieces by 08:00, and the last two by hour 26. They then need 2 hours on B."""
    route = job("1", step("A", 1, pieces=10), step("B", 1, pieces=10), batch=2)
    floor = floor_of([one("A", "X", calendar=daily(0, 8)), one("B", "X")], route)
    assert stages(floor, overlap=True) == {"worked": 12, "closed": 16}


def test_a_step_of_only_setup_ends_after_the_one_before():
    second = step("B", 1, pieces=10)
    second = second._replace(options=(Option("C", 0, 1, 1, 0, "x"), Option("B", 1, 0, 0, 0, "x")))
    route = job("1", step("A", 1, pieces=10), second, batch=2)
    assert done(floor_of([one("A", "X"), one("B", "X"), one("C", "Y")], route), overlap=True) == [10]


@pytest.mark.parametrize("cells", [("X", "Y"), (None, None)])
def test_nothing_overlaps_outside_a_cell(cells):
    route = job("1", step("A", 1, pieces=10), step("B", 1, pieces=10), batch=2)
    assert done(floor_of([one("A", cells[0]), one("B", cells[1])], route), overlap=True) == [20]


@pytest.mark.parametrize("rule", ["fifo", "family"])
def test_a_queue_follows_its_machine_when_the_cells_change(rule):
    jobs = [job(order, step("A", 6, cell="X")) for order in "123"]
    floor = floor_of([one("A", "X", "Y")], *jobs, periods=("1", "2"), period_starts=(0.0, 10.0))
    assert [(row.cell, row.end) for row in dispatch(floor, Policy(rule)).schedule] == [("X", 6), ("X", 12), ("Y", 18)]


def test_a_move_becomes_a_handover_if_the_unit_leaves_the_cell_meanwhile():
    floor = floor_of([one("A", "X", "X"), one("B", "X", "Y")], job("1", step("A", 9), step("B", 1)))
    floor = replace(floor, periods=("1", "2"), period_starts=(0.0, 10.0), move_hours=2, handover_hours=8)
    assert done(floor) == [9 + 8 + 1]


def test_a_load_limit_lets_the_most_urgent_in_as_room_appears():
    """Two units may hold 2 × 3 hours. The job of 7 hours gets in only when the floor is empty."""
    sizes = [("1", 7, 40), ("2", 4, 10), ("3", 2, 20), ("4", 2, 30)]
    jobs = [job(order, step("A", hours), due=due) for order, hours, due in sizes]
    runs = simulate(floor_of([one("A"), one("A", number=2)], *jobs), Policy(load_limit=3))
    assert (runs.entered.tolist(), runs.lead_times.tolist()) == ([[4, 0, 0, 2]], [[11, 4, 2, 4]])


def test_a_station_s_figures():
    """Two lots wait for 2 hours and one for 2 more, in a run of 6. The idle cell's unit opens at 04:00."""
    units = [one("A", "X"), one("A", "Y", number=2, calendar=daily(4, 12))]
    runs = simulate(floor_of(units, *(job(order, step("A", 2, cell="X")) for order in "123")))
    assert runs.stations == (Station("A", "X"), Station("A", "Y"))
    figures = [runs.busy, runs.open_hours, runs.mean_queue, runs.longest_queue]
    assert [own[0].tolist() for own in figures] == [[6, 0], [6, 2], [1, 0], [2, 0]]
    assert runs.wip.tolist() == [(2 + 4 + 6) / 6]


def test_breakdowns_stretch_the_work_by_mttr_over_mtbf():
    """About 10,000 repairs make the standard error 1.4% of their sum."""
    floor = floor_of([one("A")], job("1", step("A", 100_000)), mtbf={"A": 10.0}, mttr={"A": 2.0})
    runs = simulate(floor)
    assert (runs.worked[0, 0], runs.closed[0, 0]) == (pytest.approx(100_000), pytest.approx(20_000, rel=0.05))
    assert done(floor, breakdowns=False) == [100_000]


def many_jobs(count, *units):
    return floor_of(units, *(job(str(n), step("A", 2), step("B", 1), release=n) for n in range(count)))


def test_times_have_the_mean_and_the_spread_that_were_asked_for():
    floor = floor_of([one("A")], *(job(str(n), step("A", 2)) for n in range(5000)))
    worked = simulate(floor, Policy(time_cv=0.5), runs=range(4)).worked
    assert (worked.mean(), worked.std()) == pytest.approx((2, 1), rel=0.03)


def test_a_job_draws_the_same_times_in_any_cells_under_any_rule_whatever_route_another_takes():
    floor = many_jobs(20, one("A"), one("B"))
    other = replace(floor, units=tuple(TWO_CELLS[:3]), jobs=(job("0", *[step("A", 1)] * 3), *floor.jobs[1:]))
    worked = simulate(floor, Policy("fifo", 1.0), runs=range(2)).worked
    assert simulate(other, Policy("shortest", 1.0), runs=range(2)).worked[:, 1:] == pytest.approx(worked[:, 1:])


def test_a_run_depends_only_on_its_seed_and_number():
    floor = replace(many_jobs(20, one("A"), one("B")), mtbf={"A": 5.0}, mttr={"A": 1.0})
    policy = Policy(time_cv=0.5)
    together = simulate(floor, policy, runs=range(6), seed=3, threads=2).done
    assert np.array_equal(together[4:5], simulate(floor, policy, runs=[4], seed=3).done)
    assert dispatch(floor, policy, run=4, seed=3).schedule[-1].end == together[4].max()
    assert len({*together[:, -1], simulate(floor, policy, seed=4).done[0, -1]}) == 7


def test_the_calendars_grow_with_a_shop_that_is_far_behind():
    """The person works one hour each Monday, so the 300th hour is in the 300th week."""
    floor = floor_of([one("A")], job("1", step("A", 300)), heads=[one("Ann", calendar=daily(0, 1, days=1))])
    assert done(floor) == [299 * 168 + 1]
    assert len(duties(floor)) == 300


def test_no_duty_is_lost_where_python_looks_in(monkeypatch):
    floor = floor_of([one("A")], job("1", step("A", 20)), heads=[one("Ann", calendar=daily(0, 8))])
    monkeypatch.setattr(running, "EVENTS_AT_ONCE", 1)
    assert duties(floor) == [("1", "Ann", 0, 8), ("1", "Ann", 24, 32), ("1", "Ann", 48, 52)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"units": ()}, '"A" has no unit that is ever open'),
        ({"heads": (one("Ann"),)}, 'Nobody is skilled on "A"'),
        ({"heads": (one("Ann", calendar=daily(14, 22)),), "skills": {("Ann", "A")}}, '"A" is never open while'),
        ({"jobs": (job("1", step("A", 1), feeds="2"), job("2", step("A", 1), feeds="1"))}, "feed each other"),
        ({"units": (one("A", calendar=closed(daily(6, 14, days=1), 0, 10**7)),)}, '1 of "1" is not done after 100'),
    ],
)
def test_work_that_can_never_be_done_is_an_error(changes, message):
    floor = floor_of([one("A", calendar=daily(6, 14))], job("1", step("A", 1)))
    with pytest.raises(InputError, match=message):
        simulate(replace(floor, **changes), runs=range(3), threads=2)


def test_an_alternative_that_nobody_can_run_is_passed_over():
    floor = floor_of([one("A"), one("B")], job("1", step("AB", 1)), heads=[one("Ann")], skills={("Ann", "B")})
    assert places(floor, "1") == [("B", None)]


@pytest.mark.parametrize("values", [{"rule": "lifo"}, {"time_cv": -1}, {"time_cv": math.nan}, {"load_limit": 0}])
def test_a_bad_policy_is_refused(values):
    with pytest.raises(InputError, match=next(iter(values))):
        Policy(**values)


def test_a_cancel_ends_a_run_that_would_take_hours():
    floor = floor_of([one("A")], job("1", step("A", 1e12)), mtbf={"A": 1.0}, mttr={"A": 1.0})
    answers = iter([False, True])
    runs = simulate(floor, runs=range(4), should_stop=lambda: next(answers))
    assert (runs.numbers, runs.done.shape, runs.busy.shape) == ((), (0, 1), (0, 1))


def test_a_floor_without_jobs_has_empty_runs():
    runs = simulate(floor_of([one("A", calendar=daily(6, 14))]), runs=range(2))
    assert (runs.done.shape, runs.wip.tolist()) == ((2, 0), [0, 0])


def test_other_settings_reuse_a_floor_s_arrays_and_other_units_do_not():
    floor = many_jobs(3, one("A"), one("B"))
    assert encode(replace(floor, handover_hours=8)) is encode(floor)
    assert encode(replace(floor, units=tuple(TWO_CELLS[:3]))) is not encode(floor)
