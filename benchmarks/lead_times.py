"""The objective `lead_time`, against the simulation."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path

import vcms_api
from measuring import Row, span
from vcms_plugins.floor.data import Floor, read_floor
from vcms_plugins.floor.dispatching import Policy, simulate

RUNS = range(10)
TIME_CV = 0.3
LOADS = (0.6, 0.85)
HANDOVERS = (0, 8)
FRESH_SEED = 211
"""From this seed on, the generator's shops were not used in tuning."""
WAYS = (("cost", 0), ("cost", 40_000), ("lead_time", 40_000))
"""Each shop gets a plan for each of these objectives, after so many moves."""
SECONDS = 20


def simulated(floor: Floor, *, people: bool = True, overflow: bool = False) -> float:
    floor = floor if people else replace(floor, heads=(), skills=frozenset())
    return float(simulate(floor, Policy(time_cv=TIME_CV, overflow=overflow), runs=RUNS).lead_times.mean())


def estimates(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["kind", "load", "estimate / simulation", "plans within 20%", "pairs ranked alike"]
    for kind, load in product(("job-shop", "planted"), LOADS):
        shops = []
        for seed, handover in product(range(FRESH_SEED, FRESH_SEED + options.seeds), HANDOVERS):
            shop = vcms_api.generate("shop", options.size or "100x6x3", seed=seed, options={"kind": kind, "load": load})
            shop = shop.update(settings={"handover_hours": handover})
            plans = [_plan(shop, objective, moves) for objective, moves in WAYS]
            shops.append([(plan.objectives["lead_time"], simulated(read_floor(shop, plan))) for plan in plans])
        ratios = [estimate / hours for figures in shops for estimate, hours in figures]
        pairs = [pair for figures in shops for pair in combinations(figures, 2) if pair[0] != pair[1]]
        alike = sum((one[0] < other[0]) == (one[1] < other[1]) for one, other in pairs)
        near = sum(abs(ratio - 1) <= 0.2 for ratio in ratios)
        yield [kind, load, span(ratios, ".2f"), f"{near} of {len(ratios)}", f"{alike} of {len(pairs)}"]


def _plan(shop: vcms_api.Shop, objective: str, moves: int) -> vcms_api.Plan:
    arguments = {"threads": 1, "isolate": False, "time_limit": 600, "options": {"iterations": moves}}
    return vcms_api.solve(shop, objectives=[objective], **arguments).plans[0]


def faster_cells(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["handover_hours", "people", "departments, h", "estimate, h", "cells / departments", "with overflow"]
    for handover in HANDOVERS:
        shop = vcms_api.load(options.data / "examples/machine-shop").update(settings={"handover_hours": handover})
        solves = (
            vcms_api.solve(shop, objectives=["lead_time"], time_limit=SECONDS, seed=n) for n in range(options.seeds)
        )
        plans = [result.plans[0] for result in solves]
        estimate = span([plan.objectives["lead_time"] for plan in plans], ".0f")
        for people in (False, True):
            today = simulated(read_floor(shop), people=people)
            shares = (
                span(
                    [simulated(read_floor(shop, plan), people=people, overflow=overflow) / today for plan in plans],
                    ".3f",
                )
                for overflow in (False, True)
            )
            yield [handover, "yes" if people else "no", f"{today:.0f}", estimate, *shares]
