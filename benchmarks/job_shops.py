"""The search on job shops, against the best cost that long runs have found."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import vcms_api
from measuring import Row, solve, span
from plants import first_plan

SEEDS = range(5)
FRESH_SHOPS = range(101, 106)
"""These seeds of the generator were not used in tuning."""
SHORT_SECONDS, LONG_SECONDS = 10, 240
_NO_COST = 0.01
"""A share of a best cost below this would say nothing, so the costs themselves are given."""


def _costs(shop: object, seconds: float, *flags: object) -> list[float]:
    return [solve(shop, "--time-limit", seconds, "--seed", seed, *flags).cost for seed in SEEDS]


def machine_shop(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["shop", "limit", "cost with each of five seeds", "first plan's cost"]
    for shop, seconds in ((options.data / "examples/machine-shop", SHORT_SECONDS), ("example:gearworks", 5)):
        costs = ", ".join(f"{cost:,.0f}" for cost in _costs(shop, seconds))
        yield [Path(shop).name, f"{seconds} s", costs, f"{first_plan(shop).cost:,.0f}"]


def job_shops(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield [
        "generator's seed",
        f"cost in {LONG_SECONDS} s",
        f"cost in {SHORT_SECONDS} s / the best of all runs",
        "median",
    ]
    for seed in FRESH_SHOPS[: options.job_shops]:
        shop = scratch / f"job-shop-{seed}.json"
        vcms_api.save(vcms_api.generate("shop", "150x10x3", seed=seed, options={"kind": "job-shop"}), shop)
        costs = sorted(_costs(shop, SHORT_SECONDS))
        long = solve(shop, "--solver", "search", "--time-limit", LONG_SECONDS).cost
        best = min(long, *costs)
        if best < _NO_COST:
            yield [seed, f"{long:,.0f}", f"costs of {span(costs, ',.0f')}", f"a cost of {costs[len(costs) // 2]:,.0f}"]
            continue
        shares = [cost / best for cost in costs]
        yield [seed, f"{long:,.0f}", span(shares, ".3f"), f"{shares[len(shares) // 2]:.3f}"]
