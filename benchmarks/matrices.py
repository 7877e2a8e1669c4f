"""The `grouping` model on the 35 standard matrices, with their rows and columns shuffled."""

import argparse
import csv
import random
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import vcms_api
from measuring import Row, in_pairs, span, until


def shuffled(options: argparse.Namespace, seed: int) -> Iterator[tuple[str, vcms_api.Shop, Fraction]]:
    dice, folder = random.Random(seed), options.data / "data/grouping"
    with (folder / "best_known.csv").open() as file:
        known = list(csv.DictReader(file))
    for row in known:
        shop = vcms_api.load(folder / row["file"])
        machine, part = (
            dict(zip(names, dice.sample(names, len(names)), strict=True))
            for names in (shop.machine_names, [own.part for own in shop.parts])
        )
        visits = [
            {"part": part[r.part], "operation": r.operation, "machine": machine[r.machine]} for r in shop.routings
        ]
        yield row["file"], shop.replace(routings=dice.sample(visits, len(visits))), Fraction(row["best_fraction"])


def efficacy(plan: vcms_api.Plan) -> Fraction:
    return Fraction(round(plan.terms["inside"]), round(sum(plan.terms.values())))


def grouping(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["`search`, one thread", "best known reached in 3 s", "seconds in all", "the slowest"]
    vcms_api.solve(vcms_api.load("example:grouping"), isolate=False)  # loads the kernels
    for title, isolate, seeds in (("in one process", False, options.seeds), ("with a new process for each", True, 1)):
        rounds = [
            [
                until(
                    lambda p, b=best: efficacy(p) >= b, shop, solver="search", seed=seed, time_limit=3, isolate=isolate
                )
                for _, shop, best in shuffled(options, seed)
            ]
            for seed in range(seeds)
        ]
        times = [[seconds for seconds in own if seconds is not None] for own in rounds]
        yield [title, *(span(list(map(each, times)), how) for each, how in ((len, "d"), (sum, ".1f"), (max, ".2f")))]


def proofs(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["one thread", "limit", "proven", "seconds for those, in all", "the slowest", "not proven"]
    cases = list(shuffled(options, 0))[::-1]
    for title, solver, limit, own in (
        ("`milp`", "milp", 60, cases),
        ("`milp`, the 16 smallest", "milp", 10, cases[-16:]),
        ("`cpsat` on the plain formulation, the same 16", "cpsat", 10, cases[-16:]),
    ):
        results = in_pairs(
            lambda case, s=solver, t=limit: vcms_api.solve(case[1], solver=s, time_limit=t, threads=1), own
        )
        proven = {case[0]: r.seconds for case, r in zip(own, results, strict=True) if r.status == "optimal"}
        assert all(efficacy(r.plans[0]) == case[2] for case, r in zip(own, results, strict=True) if case[0] in proven)
        rest = ", ".join(sorted(case[0][:2] for case in own if case[0] not in proven))
        yield [title, f"{limit} s", len(proven), f"{sum(proven.values()):.0f}", f"{max(proven.values()):.1f}", rest]
