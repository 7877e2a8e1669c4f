"""The schedule's search keeps every rule, counts as the scorer does, and finds known optima."""

import random
from contextlib import nullcontext
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcms_api
from random_floors import START, dated_shop, moment
from shops import ROOT
from vcms_api import Goal, InputError, Linear, Shop
from vcms_plugins.models.schedule import MODEL
from vcms_plugins.models.schedule.search.threads import ScheduleSearch

NAMES = [objective.name for objective in MODEL.objectives]
DATED_60 = ROOT / "tests/data/dated-60"
FISHER_AND_THOMPSON = [
    [(2, 1), (0, 3), (1, 6), (3, 7), (5, 3), (4, 6)],
    [(1, 8), (2, 5), (4, 10), (5, 10), (0, 10), (3, 4)],
    [(2, 5), (3, 4), (5, 8), (0, 9), (1, 1), (4, 7)],
    [(1, 5), (0, 5), (2, 5), (3, 3), (4, 8), (5, 9)],
    [(2, 9), (1, 3), (4, 5), (5, 4), (0, 3), (3, 1)],
    [(1, 3), (3, 3), (5, 9), (0, 10), (4, 4), (2, 1)],
]
"""Their job shop of 1963, as pairs of machine and time. Its least makespan is 55."""


class ListeningJob:
    """A job that keeps every report as it came, where the host would mend false figures and drop invalid plans."""

    def __init__(self, goal, seed):
        self.model, self.objectives, self.goal, self.seed = MODEL, MODEL.objectives, goal, seed
        self.threads, self.start, self.reports = 1, None, []

    def report(self, plan, objectives):
        self.reports.append((plan(), objectives))

    def report_bound(self, bound):
        pass

    def should_stop(self):
        return False

    def pause(self, activity):
        return nullcontext()


def searched(shop, iterations=3000, **arguments):
    arguments = {"solver": "search", "threads": 1, "isolate": False} | arguments
    return vcms_api.solve(shop, model="schedule", options={"iterations": iterations}, **arguments)


def shop_of(steps, orders, **tables):
    """Each step is a part, a machine and a time, and perhaps more columns. Each order is for one piece of its name."""
    routings = [
        {"part": part, "operation": number, "machine": machine, "time": time, **dict(*more)}
        for number, (part, machine, time, *more) in enumerate(steps, 1)
    ]
    orders = [{"order": name, "part": name, "quantity": 1, **own} for name, own in orders.items()]
    return Shop(routings=routings, orders=orders, settings={"start": moment(0)}, **tables)


@settings(max_examples=80)
@given(st.integers(0, 10**6))
def test_every_reported_schedule_passes_the_scorer_and_has_its_figures(seed):
    rng = random.Random(seed)
    shop = dated_shop(rng)
    if rng.random() < 0.5:  # without due dates to spare, the search has something to do
        shop = shop.replace(orders=[row._replace(due=moment(310), release=moment(290)) for row in shop.orders])
    if rng.random() < 0.3:
        machines = [row._replace(calendar=None) for row in shop.machines]
        shop = shop.replace(machines=machines, workers=None, skills=None, shifts=None, closures=None, cells=None)
    problem = MODEL.build(shop, MODEL.options())
    limits = rng.choice([(), (), (Linear({"handovers": 1}, -3),)])
    job = ListeningJob(Goal((Linear({rng.choice(NAMES): 1}),), limits), seed)
    ScheduleSearch(problem).run(job, iterations=1500, stop_when_settled=False)
    assert job.reports
    for plan, objectives in job.reports:
        score = problem.score(plan)
        assert score.violations == ()
        assert objectives == pytest.approx(dict(score.objectives), abs=1e-6)


def test_it_finds_the_least_makespan_of_a_classic_job_shop():
    steps = [(f"J{job}", f"M{machine}", time) for job, own in enumerate(FISHER_AND_THOMPSON) for machine, time in own]
    shop = shop_of(steps, {f"J{job}": {} for job in range(6)})
    assert searched(shop, 5000, objectives=["makespan"]).plans[0].objectives["makespan"] == 55


def test_it_leaves_no_order_of_the_dated_shop_late():
    result = searched(vcms_api.load(DATED_60), 20_000)
    assert (result.status, result.plans[0].objectives["lateness"]) == ("optimal", 0)


def test_a_unit_waits_for_a_weighty_order_that_is_about_to_come():
    """Long first would make Rush 9 hours late, at a weight of 5. Waiting makes Long 3 hours late."""
    orders = {"Long": {"due": moment(10)}, "Rush": {"release": moment(1), "due": moment(3), "weight": 5}}
    plan = searched(shop_of([("Long", "Saw", 10), ("Rush", "Saw", 2)], orders)).plans[0]
    assert plan.objectives["lateness"] == 3


def test_the_next_shift_takes_over_and_one_person_tends_two_machines():
    """Each order has 12 hours on its machine and 5 of labour. Ann has 8 hours from the start, and Bob the next 8."""
    day = START.strftime("%a")
    shifts = [
        {"calendar": "early", "day": day, "start": "07:00", "end": "15:00"},
        {"calendar": "late", "day": day, "start": "15:00", "end": "23:00"},
    ]
    workers = [{"worker": "Ann", "calendar": "early"}, {"worker": "Bob", "calendar": "late"}]
    steps = [("P", "Saw", 12, {"labour_time": 5}), ("Q", "Mill", 12, {"labour_time": 5})]
    plan = searched(shop_of(steps, {"P": {}, "Q": {}}, workers=workers, shifts=shifts)).plans[0]
    assert [(row.worker, row.start, row.end) for row in plan.duties] == [("Ann", 0, 5), ("Ann", 5, 8), ("Bob", 8, 10)]
    assert plan.objectives["makespan"] == 5 + 12


def test_of_schedules_that_are_on_time_it_gives_one_that_stays_in_the_cells():
    steps = [(part, machine, 4) for part in "PQRS" for machine in ("Saw", "Mill")]
    shop = shop_of(
        steps,
        {part: {"due": moment(100)} for part in "PQRS"},
        machines=[{"machine": name, "count": 2} for name in ("Saw", "Mill")],
        cells=[{"cell": cell, "kind": "machine", "name": name} for cell in "AB" for name in ("Saw", "Mill")],
    )
    figures = searched(shop).plans[0].objectives
    assert (figures["lateness"], figures["handovers"], figures["lead_time"]) == (0, 0, (8 + 8 + 12 + 12) / 4)


def test_a_later_objective_is_pursued_within_the_earlier_one():
    """Two families alternate in their due dates. With hours to spare, each needs only one whole setup of 1 hour."""
    steps = [(part, "Saw", 1, {"setup": 1, "family": family}) for part, family in zip("PQRS", "xyxy", strict=True)]
    shop = shop_of(steps, {part: {"due": moment(50 + at)} for at, part in enumerate("PQRS")})
    figures = searched(shop, objectives=["lateness", "setups"]).plans[0].objectives
    assert (figures["lateness"], figures["setups"]) == (0, 2 * 1.25)


def test_the_same_seed_and_iterations_give_the_same_schedule():
    shop = vcms_api.generate("schedule", "30", seed=3)
    one, other = (searched(shop, seed=7).plans[0] for _ in range(2))
    assert (one.schedule, one.duties) == (other.schedule, other.duties)


def test_work_far_beyond_the_first_horizon_is_scheduled():
    """The unit is closed for three years from the start."""
    end = START + timedelta(days=1095)
    closures = [{"kind": "machine", "name": "Saw", "start": moment(0), "end": end.isoformat(" ", "minutes")}]
    plan = searched(shop_of([("P", "Saw", 2)], {"P": {}}, closures=closures)).plans[0]
    assert plan.objectives["makespan"] == 1095 * 24 + 2


def test_work_that_is_never_done_is_refused_with_its_name():
    shifts = [{"calendar": "default", "day": "Mon", "start": "07:00", "end": "08:00"}]
    with pytest.raises(InputError, match='Operation 1 of "P" is not done after 100 years'):
        searched(shop_of([("P", "Saw", 10_000)], {"P": {}}, shifts=shifts))
