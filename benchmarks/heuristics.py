"""The search and the papers' solvers on the published models. Two runs go at once, with one thread each."""

import argparse
import math
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import vcms_api
from exact import spell
from known import OPTIMA
from measuring import Row, in_pairs, span, until

PAPERS = {
    "cubic": ["ga"], "routes": ["ga"], "reliability": ["nsga2", "mopso"], "workforce": ["pso"],
    "production": ["lpepso"],
}  # fmt: skip
BEYOND = {"cubic": (20, 8, 8, 4, 16, 3), "workforce": (15, 8, 8, 3, 3)}
"""Sizes of our own, since every solver finds the optimum at these papers' largest."""
SECOND_TOO = ("cubic", "workforce")
"""Their first objective is easy, so the cost at its best value counts too."""


def examples(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["example", "solver", "target", "runs that meet it in 20 s", "seconds"]
    for name, solvers in PAPERS.items():
        shop, known = vcms_api.load(f"example:{name}"), OPTIMA[name]
        known = known if name in SECOND_TOO else {"cost": known["cost"]}
        for solver, gap in (("search", 0.001), *((solver, 0.02) for solver in solvers)):

            def run(seed: int, shop=shop, known=known, solver=solver, gap=gap) -> float | None:
                def is_near(plan: vcms_api.Plan) -> bool:
                    return all(plan.objectives[key] <= value * (1 + gap) for key, value in known.items())

                objectives = [] if solver in PAPERS["reliability"] else list(known)  # these seek all three at once
                return until(is_near, shop, solver=solver, objectives=objectives, seed=seed, time_limit=20)

            times = [seconds for seconds in in_pairs(run, range(4)) if seconds is not None]
            yield [name, f"`{solver}`", f"{gap:.1%}", f"{len(times)} of 4", span(times, ".1f") if times else "-"]


def largest(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield [
        "model and size",
        "solver",
        "plans",
        "proven",
        "best",
        "mean",
        "mean above the best of all",
        "seconds to that",
    ]
    cases = [(name, vcms_api.plugins().models[name].generator.sizes[-1], ["milp", "cpsat", "auto"]) for name in PAPERS]
    for name, size, others in (*cases, *((name, size, []) for name, size in BEYOND.items())):
        objectives = [*OPTIMA[name]][: 2 if name in SECOND_TOO else 1]
        comparison = vcms_api.compare(
            {name: vcms_api.generate(name, size, seed=200)},
            ["search", *PAPERS[name], *others],
            seeds=options.long_seeds if others else 2,
            time_limit=30,
            objectives=objectives,
            options={"payoff": False} | ({"large": True} if name == "reliability" else {}),
            folder=(options.keep or scratch) / name,
        )
        found = {row.solver: [] for row in comparison.table}
        for result in (run.result for run in comparison.runs if run.result.plans):
            found[result.solver].append(tuple(result.plans[0].objectives[key] for key in objectives))
        best = min(point for own in found.values() for point in own)
        for row in comparison.table:
            means = [statistics.fmean(values) for values in zip(*found[row.solver], strict=True)]
            gaps = ", ".join(
                f"{mean / (own or math.inf) - bool(own):.2%}" for mean, own in zip(means, best, strict=False)
            )
            yield [
                f"`{name}` {'×'.join(map(str, size))}" if row is comparison.table[0] else "",
                f"`{row.solver}`",
                row.with_plan,
                row.proven,
                spell(map(round, min(found[row.solver], default=()))),
                spell(map(round, means)),
                gaps,
                f"{row.seconds_to_reach:.1f} ({row.reached} runs)" if row.reached else "",
            ]


def paretos(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["solver", "hypervolume", "points", "least cost"]
    shops, objectives = {"4": vcms_api.generate("reliability", 4, seed=200)}, ["cost", "labour_peak", "imbalance"]
    arguments = {"method": "epsilon", "objectives": objectives, "seeds": 2, "time_limit": 20}
    comparison = vcms_api.compare(shops, ["search", "nsga2", "mopso"], **arguments)
    for front, row in zip(comparison.fronts, comparison.table, strict=True):
        yield [f"`{row.solver}`", f"{front.hypervolume:.3f}", f"{front.points:.0f}", f"{row.mean:,.0f}"]


def decoders(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """The genes are random, so each needs its repairs."""
    yield ["model", "size", "decoder, plans a second", "plain scorer", "ratio"]
    for name in ("cubic", "routes", "reliability", "workforce"):
        model = vcms_api.plugins().models[name]
        for size in dict.fromkeys((model.generator.sizes[0], model.generator.sizes[-1])):
            problem = model.build(vcms_api.generate(name, size, seed=200), vcms_api.Options())
            genome = model.forms["genome"](problem)
            population = np.random.default_rng(0).integers(genome.choices, size=(20_000, len(genome.choices)))
            plans = [genome.to_plan(genes) for genes in population[:200]]
            began = time.perf_counter()
            genome.evaluate(population)
            decoded = time.perf_counter()
            for plan in plans:
                problem.score(plan)
            quick, plain = len(population) / (decoded - began), len(plans) / (time.perf_counter() - decoded)
            yield [name, "×".join(map(str, size)), f"{quick:,.0f}", f"{plain:,.0f}", f"{quick / plain:.0f}"]
