"""The floor's scorer, on a schedule that another program made and on one that is worked out here."""

import copy
import json
from pathlib import Path

import pytest

from vcms_api import Shop, load
from vcms_plugins.floor.data import read_floor
from vcms_plugins.floor.score import score_schedule

DATA = Path(__file__).parents[2] / "data"


def test_a_schedule_of_another_program_gets_its_figures():
    rows = json.loads((DATA / "dated-60-schedule.json").read_text())
    score = score_schedule(read_floor(load(DATA / "dated-60")), rows["schedule"], rows["duties"])
    known = {"lateness": 1737.263, "makespan": 779.141, "lead_time": 158.821, "setups": 81.25}
    assert score.violations == ()
    assert {name: score.objectives[name] for name in known} == pytest.approx(known, abs=5e-4)


SHOP = Shop(
    routings=[
        {"part": "Shaft", "operation": 10, "machine": "Saw", "time": 0.1, "setup": 1, "labour_time": 0.05, "wait": 0.5},
        {"part": "Shaft", "operation": 20, "machine": "Lathe", "time": 0.2, "setup": 2, "scrap": 0.2},
        {"part": "Shaft", "operation": 30, "machine": "Plater", "time": 0.25, "wait": 3},
        {"part": "Pump", "operation": 10, "machine": "Bench", "time": 0.25, "labour_time": 1},
    ],
    machines=[
        {"machine": "Saw"},
        {"machine": "Lathe", "count": 2, "efficiency": 2},
        {"machine": "Plater", "kind": "outside"},
        {"machine": "Bench"},
    ],
    workers=[{"worker": "Ann", "count": 2}, {"worker": "Bob"}],
    skills=[
        {"worker": "Ann", "machine": "Saw"},
        {"worker": "Ann", "machine": "Lathe"},
        {"worker": "Bob", "machine": "Bench"},
        {"worker": "Bob", "machine": "Saw", "level": "trainable"},
    ],
    cells=[
        {"cell": "B", "kind": "machine", "name": "Lathe"},
        {"cell": "A", "kind": "machine", "name": "Lathe"},
        {"cell": "A", "kind": "machine", "name": "Saw"},
        {"cell": "A", "kind": "worker", "name": "Ann", "count": 2},
    ],
    orders=[
        {"order": "1", "part": "Shaft", "quantity": 16, "feeds": "3", "release": "2027-03-01 06:00"},
        {
            "order": "2",
            "part": "Shaft",
            "quantity": 16,
            "release": "2027-03-01 08:00",
            "due": "2027-03-01",
            "weight": 2,
        },
        {"order": "3", "part": "Pump", "quantity": 2, "due": "2027-03-05"},
    ],
    shifts=[{"calendar": "default", "day": day, "start": "06:00", "end": "14:00"} for day in ("Mon", "Tue")],
    settings={"start": "2027-03-01", "move_hours": 0.5, "handover_hours": 2},
)
# With scrap, the saw and the lathe work on 20 pieces. Order 2 follows order 1 on the saw, so its setup is a quarter.
STEPS = [
    ("1", "10", "Saw", 1, 6, 9),  # 1 + 20 × 0.1
    ("1", "20", "Lathe", 1, 10, 13),  # after the wait and a move; (2 + 20 × 0.2) / 2
    ("1", "30", "Plater", 1, 15, 19),  # after a handover; done at 22
    ("2", "10", "Saw", 1, 9, 11.25),
    ("2", "20", "Lathe", 2, 13.75, 32.75),  # in cell B; a quarter of an hour on Monday, and the rest on Tuesday
    ("2", "30", "Plater", 1, 34.75, 38.75),  # done at 41.75, which is 17.75 hours late
    ("3", "10", "Bench", 1, 30, 32),  # its labour takes longer than the machine
]
DUTIES = [
    ("1", "10", "Ann", 1, 6, 8),
    ("1", "20", "Ann", 1, 10, 13),
    ("2", "10", "Ann", 2, 9, 10.25),
    ("2", "20", "Ann", 1, 13.75, 14),
    ("2", "20", "Ann", 2, 30, 32.75),
    ("3", "10", "Bob", 1, 30, 32),
]
ROWS = {
    "schedule": [dict(zip(("order", "operation", "machine", "unit", "start", "end"), r, strict=True)) for r in STEPS],
    "duties": [dict(zip(("order", "operation", "worker", "head", "start", "end"), r, strict=True)) for r in DUTIES],
}


def broken_rules(rows, shop=SHOP):
    return {violation.rule for violation in score_schedule(read_floor(shop), **rows).violations}


def test_every_objective_is_as_worked_out():
    score = score_schedule(read_floor(SHOP), **ROWS)
    assert score.violations == ()
    assert score.objectives == pytest.approx(
        {
            "lateness": 2 * 17.75,
            "lead_time": ((22 - 6) + (41.75 - 8) + 32) / 3,
            "makespan": 41.75,
            "setups": 1 + 0.25 + 1 + 1,
            "handovers": 3,
            "loans": 3,
        }
    )


@pytest.mark.parametrize(
    ("table", "at", "change", "rules"),
    [
        ("schedule", 0, {"machine": "Bench"}, {"steps"}),
        ("schedule", 1, {"unit": 3}, {"steps"}),
        ("schedule", 1, {"cell": "B"}, {"steps"}),
        ("schedule", 2, {"order": "9"}, {"steps"}),
        ("schedule", 2, {"end": 14}, {"steps"}),
        ("schedule", 2, {"end": float("inf")}, {"steps"}),
        ("schedule", 0, {"end": 8.6}, {"pieces"}),
        ("schedule", 0, {"end": 8.25}, {"setup"}),
        ("schedule", 3, {"end": 11}, {"setup"}),
        ("schedule", 0, {"end": 8.9}, {"machine hours"}),
        ("schedule", 4, {"end": 16.75}, {"machine hours", "labour"}),
        ("schedule", 6, {"end": 30.5}, {"machine hours", "labour"}),
        ("schedule", 3, {"start": 8.5}, {"one at a time"}),
        ("schedule", 1, {"start": 9.9}, {"transfer"}),
        ("schedule", 4, {"start": 13.7}, {"transfer"}),
        ("schedule", 2, {"start": 14.9}, {"transfer"}),
        ("schedule", 0, {"start": 5}, {"release"}),
        ("schedule", 6, {"start": 21}, {"release"}),
        ("duties", 0, {"end": 7.9}, {"labour"}),
        ("duties", 0, {"start": 7.5, "end": 9.5}, {"labour"}),
        ("duties", 0, {"worker": "Bob"}, {"labour"}),
        ("duties", 0, {"head": 3}, {"labour"}),
        ("duties", 2, {"head": 1}, {"labour"}),
        ("duties", 3, {"start": 30, "end": 30.25}, {"labour"}),
        ("duties", 3, {"start": 14, "end": 14.25}, {"labour"}),
    ],
)
def test_a_broken_rule_is_named(table, at, change, rules):
    rows = copy.deepcopy(ROWS)
    rows[table][at].update(change)
    assert broken_rules(rows) == rules


def test_a_step_must_be_there_once():
    assert broken_rules(ROWS | {"schedule": [*ROWS["schedule"], ROWS["schedule"][2]]}) == {"steps"}
    score = score_schedule(read_floor(SHOP), ROWS["schedule"][:2], ROWS["duties"][:2])
    assert [violation.rule for violation in score.violations] == ["steps"] * 5
    assert not score.objectives


def test_an_outside_machine_takes_two_at_once():
    rows = copy.deepcopy(ROWS)
    rows["schedule"][2].update(end=36)
    rows["schedule"][6].update(start=174, end=176)
    rows["duties"][5].update(start=174, end=176)
    assert broken_rules(rows) == set()


@pytest.mark.parametrize(
    ("kind", "name", "unit", "rules"),
    [
        ("machine", "Lathe", 1, {"machine hours", "labour"}),
        ("machine", "Lathe", 2, set()),
        ("worker", "Ann", 1, {"labour"}),
        ("worker", "Ann", 2, set()),
    ],
)
def test_a_closure_counts_for_its_own_unit_or_head(kind, name, unit, rules):
    closure = {"kind": kind, "name": name, "unit": unit, "start": "2027-03-01 12:00", "end": "2027-03-01 12:20"}
    assert broken_rules(ROWS, SHOP.replace(closures=[closure])) == rules
