"""Heuristics on generated shops that they were not tuned on. Runs are counted in iterations, and timed in CPU time."""

import argparse
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import vcms_api
from measuring import Row, span

SEEDS = range(100, 110)
SWARMS = {"lpepso": ("production", "7x6x5x2x2", 300), "mopso": ("reliability", "2x3x3x3x2x8", 1000)}
"""Each swarm's model, the size of that model's example, and the generations of a run."""
MATRICES = (("50x150x10", 0.6, 1), ("50x150x10", 0.3, 3), ("100x300x15", 0.5, 3), ("100x300x10", 0.3, 3))
"""Each matrix's size, the density of its blocks, and its strays. At a density of 0.3 the blocks all but vanish."""
SHORT_MOVES, LONG_MOVES = 30_000_000, 200_000_000


def solved(shop: vcms_api.Shop, solver: str, seed: int = 0, **options: object) -> tuple[vcms_api.Result, float]:
    began = time.process_time()
    result = vcms_api.solve(shop, solver=solver, seed=seed, options=options, threads=1, time_limit=900, isolate=False)
    return result, time.process_time() - began


def _swarm_on(solver: str, seed: int) -> list[tuple[float, float]]:
    """Gives the gap to the proven optimum and the CPU seconds, by default and as published."""
    model, size, generations = SWARMS[solver]
    shop = vcms_api.generate(model, size, seed=seed)
    exact, _ = solved(shop, "milp")
    assert exact.status == "optimal"
    runs = (solved(shop, solver, iterations=generations, published=published) for published in (False, True))
    least = exact.plans[0].objectives["cost"]
    return [(result.plans[0].objectives["cost"] / least - 1, seconds) for result, seconds in runs]


def swarm(solver: str, options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["solver", "within 2%", "mean above the optimum", "worst", "CPU seconds, median"]
    with ProcessPoolExecutor(2) as pool:
        by_shop = list(pool.map(partial(_swarm_on, solver), SEEDS))
    for title, runs in zip((f"`{solver}`", "with `published=true`"), zip(*by_shop, strict=True), strict=True):
        gaps, seconds = zip(*runs, strict=True)
        near = f"{sum(gap <= 0.02 for gap in gaps)} of {len(gaps)}"
        yield [title, near, f"{statistics.fmean(gaps):.2%}", f"{max(gaps):.2%}", f"{statistics.median(seconds):.1f}"]


def _matrix(seeds: int, matrix: tuple[str, float, float]) -> Row:
    size, density, strays = matrix
    shop = vcms_api.generate("grouping", size, seed=SEEDS[0], options={"density": density, "strays": strays})
    long, _ = solved(shop, "search", seeds, iterations=LONG_MOVES)
    runs = [solved(shop, "search", seed, iterations=SHORT_MOVES) for seed in range(seeds)]
    found = [result.plans[0].objectives["efficacy"] for result, _ in runs]
    best = max(long.plans[0].objectives["efficacy"], *found)
    return [
        size.replace("x", "×"),
        f"{density}, {strays}",
        f"{best:.5f}",
        f"{found.count(best)} of {seeds}",
        f"{1 - min(found) / best:.2%}",
        span([seconds for _, seconds in runs], ".1f"),
    ]


def matrices(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["size", "density, strays", "best of all runs", "short runs that reach it", "worst below it", "CPU seconds"]
    with ProcessPoolExecutor(2) as pool:
        yield from pool.map(partial(_matrix, options.seeds), MATRICES)
