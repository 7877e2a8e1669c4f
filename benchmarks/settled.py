"""Whether answers stay as they are when nothing much has changed, and whether what-ifs compare fairly."""

import random
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import vcms_api
from measuring import Row
from vcms_api import Plan, Report, Result, Shop

_SIZES = ("300x5x4",)
_STRAYS = 0.4
"""Blurred cells have many nearly equal groupings, which is the hard case here."""
_EXAMPLES = ("example:gearworks", "example:machine-shop")
_LEAST_GAIN = 0.01


def settled(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Adopts a plan's cells and solves again. The baseline is the same solve with `least_gain` set to 0."""
    yield ["shop", "demand", "least_gain", "most moves in the first period", "solves that move for under 1%"]
    with vcms_api.keep_warm():
        for name, shop in _shops(options).items():
            adopted = vcms_api.adopt(shop, vcms_api.solve(shop, time_limit=options.seconds).plans[0])
            for factor in (1.0, 1.02):
                changed = vcms_api.what_if(adopted, demand=factor)
                for least_gain in (_LEAST_GAIN, 0):
                    results = [
                        vcms_api.solve(
                            changed, time_limit=options.seconds, seed=seed, options={"least_gain": least_gain}
                        )
                        for seed in range(1, options.seeds + 1)
                    ]
                    moves = [_first_moves(changed, result.plans[0]) for result in results]
                    gains = [_gain(result) for result in results]
                    needless = sum(bool(moved) and gain < _LEAST_GAIN for moved, gain in zip(moves, gains, strict=True))
                    yield [name, f"{factor - 1:+.0%}", least_gain, max(moves), f"{needless} of {len(results)}"]


def what_ifs(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Takes one machine or person away at a time. The baseline solves each changed shop by itself."""
    yield ["shop", "what-ifs", "cheaper if solved alone", "cheaper as what-ifs", "of those, beyond the spread", "base"]
    shops = _shops(options)
    with vcms_api.keep_warm():
        for at, (name, shop) in enumerate(shops.items()):
            count = len(range(at, options.what_ifs, len(shops)))
            first = base = vcms_api.solve(shop, time_limit=options.seconds)
            alone = cheaper = shown_as_better = 0
            for seed in range(1, count + 1):
                changed = _with_less(shop, random.Random(seed))
                alone += _is_cheaper(vcms_api.solve(changed, time_limit=options.seconds, seed=seed), first)
                result, base = vcms_api.solve_what_if(changed, shop, base, time_limit=options.seconds, seed=seed)
                if _is_cheaper(result, base):
                    note = Report(changed, result, against=Report(shop, base)).table("figures").help
                    cheaper += 1
                    shown_as_better += "within the search's own spread" not in note
            yield [name, count, alone, cheaper, shown_as_better, f"{_cost(first):,.0f} → {_cost(base):,.0f}"]


def _shops(options: Namespace) -> dict[str, Shop]:
    sizes = [options.size] if options.size else _SIZES
    shops = {size: vcms_api.generate("shop", size, seed=1, options={"strays": _STRAYS}) for size in sizes}
    return shops if options.size else shops | {path: vcms_api.load(path) for path in _EXAMPLES}


def _with_less(shop: Shop, dice: random.Random) -> Shop:
    """Takes away a person, or one of a machine's several units, since a loss that hurts little is the hard case."""
    machines = [name for name in shop.machine_names if (shop.machine(name).count or 1) > 1]
    periods = dice.choice([(), (dice.choice(shop.period_names),)])
    if machines and (not shop.worker_names or dice.random() < 0.5):
        return vcms_api.what_if(shop, down=[dice.choice(machines)], periods=periods)
    return vcms_api.what_if(shop, away=[dice.choice(shop.worker_names)], periods=periods)


def _first_moves(shop: Shop, plan: Plan) -> int:
    """Counts the units and heads that are not in today's cell in the first period."""
    seats: Counter[tuple[str, str, str]] = Counter()
    for today in shop.cells:
        seats[today.cell, today.kind, today.name] += round(today.count or 1)
    for row in plan.cells:
        if row.period == shop.period_names[0]:
            seats[row.cell, row.kind, row.name] -= round(row.count)
    return (+seats).total()


def _cost(result: Result) -> float:
    return result.plans[0].objectives["cost"]


def _gain(result: Result) -> float:
    assert result.today
    return 1 - _cost(result) / result.today.objectives["cost"]


def _is_cheaper(result: Result, base: Result) -> bool:
    return _cost(result) < _cost(base) * (1 - 1e-6)
