"""Starting up, and the `shop` model."""

import argparse
import json
import os
import statistics
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import vcms_api
from known import OPTIMA
from measuring import VCMS, Row, Run, measure, solve, span

KNOWN = {"example:small": (OPTIMA["small"]["cost"], 10), "plant-300": (15_831.9, 10), "plant-2000": (292_998.2, 15, 60)}
"""The optimum or the hidden plan's cost, and the time limits."""
HARD = {
    "blurred cells": {"strays": 1.0},
    "no cells at all": {"loose": 1.0},
    "demand at 120% of the hours": {"load": 1.2},
    "two skills a worker": {"skills": 2},
    "shifting mix": {"drift": 0.6},
}


def first_plan(shop: object) -> Run:
    """The baseline: the first grouping, filled greedily."""
    return solve(shop, "--set", "iterations=1")


def start(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["command", "seconds, median of 9"]
    for name, command in {"python -c pass": [sys.executable, "-c", "pass"], "vcms --help": [*VCMS, "--help"]}.items():
        yield [f"`{name}`", f"{statistics.median(measure(*command).seconds for _ in range(9)):.2f}"]


def compile_(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["first plan of example:small", "seconds"]
    usual = dict(os.environ)
    os.environ["VCMS_CACHE_DIR"] = str(scratch / "cache")
    for name in ("just installed", "afterwards"):
        yield [name, f"{first_plan('example:small').seconds:.1f}"]
    os.environ.clear()
    os.environ.update(usual)


def log(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    source = options.data / "data/job-shop-log/Production_Data.csv"
    imported = measure(*VCMS, "import", source, "--out", scratch / "log", "--json")
    totals, shop = json.loads(imported.output)["totals"], vcms_api.load(scratch / "log")
    runs = [solve(scratch / "log", "--seed", seed) for seed in range(options.seeds)]
    hours, largest, short = [], [], []
    for run in runs:
        by_cell: Counter[str | None] = Counter()
        for load in vcms_api.check(shop, vcms_api.Plan.from_dict(run.plan)).loads:
            if load.kind == "machine":
                by_cell[load.cell] += load.hours
        hours.append(by_cell.total())
        del by_cell[None]
        largest.append(max(by_cell.values()) / by_cell.total())
        short.append(sum(row["short"] for row in run.plan["supply"]))
    yield ["figure", "value"]
    yield ["import", ", ".join(f"{totals[n]:,.0f} {n}" for n in ("parts", "machines", "workers", "pieces"))]
    yield ["import, seconds", f"{imported.seconds:.1f}"]
    yield ["solve, seconds", span([run.seconds for run in runs], ".1f")]
    yield ["pieces short", span(short, ".0f")]
    yield ["hours planned, and booked", f"{span(hours, ',.0f')}, and {totals['hours booked']:,.0f}"]
    yield ["largest cell's share of the cells' hours", span(largest, ".0%")]
    yield [
        "cost, and that of the first plan",
        f"{span([r.cost for r in runs], '.1f')}, and {first_plan(source).cost:.1f}",
    ]


def known(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield [
        "shop",
        "solver",
        "limit",
        "cost / reference",
        "seconds",
        "MB",
        "first plan's cost / reference",
        "its seconds",
    ]
    for name, (reference, *limits) in KNOWN.items():
        shop = name if name.startswith("example:") else options.data / "examples" / name
        baseline = first_plan(shop)
        for limit, solver in [*((limit, "search") for limit in limits[:-1]), *product(limits[-1:], ("auto", "search"))]:
            runs = [solve(shop, "--solver", solver, "--time-limit", limit, "--seed", n) for n in range(options.seeds)]
            yield [
                name,
                f"`{solver}`",
                f"{limit} s",
                span([run.cost / reference for run in runs], ".4f"),
                span([run.seconds for run in runs], ".1f"),
                f"{max(run.megabytes for run in runs):.0f}",
                f"{baseline.cost / reference:.3f}",
                f"{baseline.seconds:.1f}",
            ]


def hard(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["plant of 600 parts", "cost in 10 s / first plan's"]
    for name, knobs in HARD.items():
        shares = []
        for seed in range(options.seeds):
            vcms_api.save(vcms_api.generate("shop", "600x8x4", seed=100 + seed, options=knobs), scratch / "plant")
            shares.append(solve(scratch / "plant", "--time-limit", 10).cost / first_plan(scratch / "plant").cost)
        yield [name, span(shares, ".2f")]


def tradeoffs(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["plant-2000 in 60 s", "the front, with the cost as a share of the hidden plan's", "seconds"]
    for name in ("changes", "imbalance"):
        flags = "--method", "epsilon", "--objective", "cost", "--objective", name
        run = solve(options.data / "examples/plant-2000", *flags)
        front = (plan["objectives"] for plan in json.loads(run.output)["plans"])
        points = ", ".join(f"{own[name]:,.0f} at {own['cost'] / KNOWN['plant-2000'][0]:.3f}" for own in front)
        yield [f"`{name}`", points, f"{run.seconds:.0f}"]
