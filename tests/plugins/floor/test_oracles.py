"""The simulator against what was written apart from it: the scorer, a SimPy model and queueing theory."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queues
from random_floors import dated_shop, plan_for
from simpy_shop import RANKS, done_by_simpy
from vcms_api import Calendar
from vcms_plugins.floor.data import Operation, Option, Resource, read_floor
from vcms_plugins.floor.dispatching import RULES, Policy, dispatch, simulate
from vcms_plugins.floor.score import score_schedule

SEEDS = st.integers(0, 10**6)


def random_floor(rng):
    shop = dated_shop(rng)
    return read_floor(shop, rng.choice([None, plan_for(rng, shop)]))


def random_policy(rng):
    return Policy(rng.choice(RULES), overflow=rng.random() < 0.5, load_limit=rng.choice([None, None, 2]))


@settings(max_examples=120)
@given(SEEDS)
def test_a_run_without_chance_passes_the_scorer_and_has_its_figures(seed):
    rng = random.Random(seed)
    floor, policy = random_floor(rng), random_policy(rng)
    score = score_schedule(floor, *dispatch(floor, policy))
    assert score.violations == ()
    runs = simulate(floor, policy)
    figures = {
        "lead_time": runs.lead_times.mean(),
        "makespan": runs.makespan[0],
        "setups": runs.setups.sum(),
        "handovers": runs.handovers.sum(),
    }
    if all(len(set(head.cells)) == 1 for head in floor.heads):  # else a duty may span a change of home
        figures["loans"] = runs.loans[0]
    assert figures == pytest.approx({name: score.objectives[name] for name in figures}, abs=1e-4)


@settings(max_examples=30)
@given(SEEDS)
def test_a_shop_with_hours_and_no_shifts_can_be_run_on_its_assumed_days(seed):
    rng = random.Random(seed)
    shop = dated_shop(rng)
    tables = {
        table: [row._asdict() | {"calendar": None, "hours": rng.choice([10, 20, 40, 45, 80, 130])} for row in rows]
        for table, rows in (("machines", shop.machines), ("workers", shop.workers))
    }
    floor = read_floor(shop.replace(shifts=None, **tables))
    assert score_schedule(floor, *dispatch(floor)).violations == ()


@settings(max_examples=60)
@given(SEEDS)
def test_every_run_keeps_littles_law_and_accounts_for_every_hour(seed):
    rng = random.Random(seed)
    floor = replace(random_floor(rng), mtbf={"Saw": 10.0, "Oven": 3.0}, mttr={"Saw": 4.0, "Oven": 1.0})
    policy = replace(random_policy(rng), time_cv=rng.choice([0, 0.3, 1]), overlap=rng.random() < 0.5)
    runs = simulate(floor, policy, runs=range(3), seed=seed)
    assert runs.wip * runs.makespan == pytest.approx(runs.lead_times.sum(axis=1), abs=1e-6)
    shares = np.array([runs.worked, runs.queueing, runs.awaiting_person, runs.in_handover, runs.closed])
    assert shares.sum(axis=0) == pytest.approx(runs.lead_times, abs=1e-6)
    assert shares.min() > -1e-6


def floor_without_ties(rng, shift):
    """Machine 1 has a unit in each of two cells, 2 has three pooled units without setups, and 4 is outside."""
    calendar = Calendar((24 * day + shift[0], 24 * day + shift[1]) for day in range(7)) if shift else queues.ALWAYS
    places = [("1", 1, "A"), ("1", 2, "B"), ("2", 1, None), ("2", 2, None), ("2", 3, None), ("3", 1, "A")]
    units = [Resource(name, number, calendar, (cell,)) for name, number, cell in places]

    def operation(at):
        machine, _, cell = rng.choice([*places, ("4", 1, None)])
        setup = 0.0 if machine == "2" else rng.random()
        option = Option(machine, setup, rng.random(), 0.0, rng.random(), rng.choice("xy"))
        return Operation(str(at), rng.uniform(1, 5), (option,), cell)

    jobs = [
        queues.job_of(number, rng.uniform(0, 60), [], due=rng.uniform(0, 100))._replace(
            operations=tuple(map(operation, range(rng.randint(1, 5)))),
            feeds=str(rng.randrange(number)) if number and rng.random() < 0.1 else None,
        )
        for number in range(60)
    ]
    return replace(
        queues.floor_of([], jobs),
        kinds={"1": "cell", "2": "shared", "3": "cell", "4": "outside"},
        units=(*units, Resource("4", 1, queues.ALWAYS, (None,))),
        move_hours=rng.uniform(0.1, 0.5),
        handover_hours=rng.uniform(1, 4),
    )


@pytest.mark.parametrize("shift", [None, (6, 22)])
@pytest.mark.parametrize("rule", RANKS)
@settings(max_examples=10)
@given(seed=SEEDS)
def test_a_run_without_chance_equals_simpy(rule, shift, seed):
    floor = floor_without_ties(random.Random(seed), shift)
    assert simulate(floor, Policy(rule)).done[0] == pytest.approx(done_by_simpy(floor, rule, shift), abs=1e-6)


@pytest.mark.parametrize("name", queues.KNOWN)
def test_a_known_mean_is_met(name):
    """The bound is one and a half 95% intervals, since among so many a plain one would be missed by chance."""
    known = queues.KNOWN[name]
    mean, margin = queues.steady_lead_time(known, runs=8, hours=1500 if name.startswith("six") else 4000)
    assert abs(mean - known.mean) < 1.5 * margin + known.margin
    assert margin < 0.3 * known.mean
