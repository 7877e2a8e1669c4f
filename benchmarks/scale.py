"""The search on generated plants: against their hidden plans and the exact solvers, by size and by threads."""

import json
import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from random import Random

import vcms_api
from measuring import Row, measure, solve, span
from vcms_api import Member, Plan, Shop, Supply, Work
from vcms_plugins.models.shop.generate import Plant, draw

FIRST_SEED = 900
"""No tuning has used these."""
STAGES = """
import time
began = time.perf_counter()
import json, sys, threading, vcms_api as v
def watch(progress):
    if progress.plan and not seen.is_set():
        seconds.append(time.perf_counter() - began)
        seen.set()
def timed(call):
    began = time.perf_counter()
    call()
    seconds.append(time.perf_counter() - began)
shop, seen = v.load(sys.argv[1]), threading.Event()
seconds = [time.perf_counter() - began]
result = v.solve(shop, solver="search", time_limit=float(sys.argv[3]), on_progress=watch, cancel=seen)
timed(lambda: v.check(shop, result.plans[0]))
timed(lambda: v.save_report(v.Report(shop, result), sys.argv[2]))
print(json.dumps(seconds))
"""
NOTING_THE_FIRST_PLAN = """
import json, pathlib, sys, time
from vcms_api.cli import main, progress
noted, state_of = pathlib.Path(sys.argv.pop(1)), progress._state
noted.unlink(missing_ok=True)
def note(now, objectives):
    if now.plan and not noted.exists():
        noted.write_text(json.dumps([time.monotonic(), now.plan.objectives["cost"]]))
    return state_of(now, objectives)
progress._state = note
main()
"""
"""The command `vcms`, which notes in a file when its line of progress first gives the cost of a scored plan."""


def plant(size: str, seed: int, folder: Path, **knobs: float) -> float:
    """Saves it, and gives the cost of its hidden plan."""
    dimensions = dict(zip(("parts", "cells", "periods"), map(int, size.split("x")), strict=True))
    shop, hidden = draw(Plant(**dimensions, **knobs), Random(FIRST_SEED + seed))
    vcms_api.save(shop, folder)
    problem = vcms_api.plugins().models["shop"].build(shop, vcms_api.Options())
    return problem.score(problem.mend(hidden_plan(shop, hidden), shop.period_names)).objectives["cost"]


def hidden_plan(shop: Shop, hidden: list[Member]) -> Plan:
    """Each period makes its own demand, on each step's first machine: in the part's cell, or else in its own."""
    units = [row for row in hidden if row.kind == "machine"]
    seats, family = {(row.name, row.cell) for row in units}, {row.name: row.cell for row in hidden}
    home = {row.name: row.cell for at, row in enumerate(units) if at % 8 < 5}
    work = [
        Work(d.period, d.part, 1, None, step.operation, step.machine, quantity=d.quantity,
             cell=family[d.part] if (step.machine, family[d.part]) in seats else home.get(step.machine))
        for d in shop.demand if d.quantity
        for step, *_ in shop.operations(d.part)[None]
    ]  # fmt: skip
    cells = [row._replace(period=period) for period in shop.period_names for row in hidden if row.kind != "part"]
    return Plan(cells=cells, work=work, supply=[Supply(d.period, d.part, made=d.quantity) for d in shop.demand])


def _against_hidden(scratch: Path, seeds: int, cases: list[tuple[str, int]]) -> Iterator[Row]:
    yield ["parts × cells × periods", "limit", "cost / the hidden plan's", "seconds", "MB"]
    for size, limit in cases:
        shares, runs = [], []
        for seed in range(seeds):
            reference = plant(size, seed, scratch / "plant")
            runs.append(solve(scratch / "plant", "--solver", "search", "--time-limit", limit))
            shares.append(runs[-1].cost / reference)
        seconds, most = span([run.seconds for run in runs], ".0f"), max(run.megabytes for run in runs)
        yield [
            size.replace("x", " × "),
            f"{limit} s",
            ", ".join(f"{share:.3f}" for share in shares),
            seconds,
            f"{most:,.0f}",
        ]


def fresh(options: Namespace, scratch: Path) -> Iterator[Row]:
    return _against_hidden(scratch, options.seeds, [("300x5x4", 10), ("2000x18x6", 15), ("2000x18x6", 60)])


def huge(options: Namespace, scratch: Path) -> Iterator[Row]:
    """The baseline of the first plan is a script that only reads and checks the shop."""
    firsts = ["only reading, s", "first plan after, s", "its cost / the hidden plan's"]
    yield ["20000 × 60 × 6, seed", *firsts, "cost in 150 s / the hidden plan's", "seconds", "MB"]
    folder = scratch / "plant"
    for seed in range(options.seeds):
        reference = plant("20000x60x6", seed, folder)
        reading = measure(sys.executable, "-c", "import sys, vcms_api; vcms_api.load(sys.argv[1])", folder)
        noted, began = scratch / "first.json", time.monotonic()
        flags = "--json", "--solver", "search", "--time-limit", 150
        run = measure(sys.executable, "-c", NOTING_THE_FIRST_PLAN, noted, "solve", folder, *flags)
        shown_at, first_cost = json.loads(noted.read_text())
        yield [
            FIRST_SEED + seed,
            f"{reading.seconds:.1f}",
            f"{shown_at - began:.1f}",
            f"{first_cost / reference:.3f}",
            f"{run.cost / reference:.3f}",
            f"{run.seconds:.0f}",
            f"{run.megabytes:,.0f}",
        ]


def growth(options: Namespace, scratch: Path) -> Iterator[Row]:
    def stages(name: str, folder: Path, limit: int) -> Row:
        runs = [measure(sys.executable, "-c", STAGES, folder, scratch / "plan.json", limit) for _ in range(3)]
        seconds = map(statistics.median, zip(*(json.loads(run.output) for run in runs), strict=True))
        return [name, *(f"{own:.1f}" for own in seconds), f"{max(run.megabytes for run in runs):,.0f}"]

    yield ["parts × cells × periods", "read after, s", "first plan after, s", "scoring, s", "writing JSON, s", "MB"]
    for size, limit in {"200x4x6": 60, "2000x18x6": 60, "6000x32x6": 60, "20000x60x6": 150}.items():
        vcms_api.save(vcms_api.generate("shop", size, seed=FIRST_SEED), scratch / "plant")
        yield stages(size.replace("x", " × "), scratch / "plant", limit)
    known = options.data / "examples/plant-2000"
    if known.is_dir():
        yield stages(known.name, known, 60)


def rivals(options: Namespace, scratch: Path) -> Iterator[Row]:
    limits = {"search": 3, "milp": 60, "cpsat": 60}
    yield ["parts × cells × periods", *(f"`{solver}` in {limit} s" for solver, limit in limits.items())]
    for size in ("30x2x2", "100x3x3", "300x5x4"):
        shop = vcms_api.generate("shop", size, seed=FIRST_SEED)
        results = (vcms_api.solve(shop, solver=solver, time_limit=limit) for solver, limit in limits.items())
        yield [size.replace("x", " × "), *map(_cost_of, results)]


def _cost_of(result: vcms_api.Result) -> str:
    if not result.plans:
        return "no plan"
    cost = f"{result.plans[0].objectives['cost']:,.1f}"
    return f"{cost}, proven" if result.status == "optimal" else cost


def threads(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Each thread tries the same number of moves. The time until the first plan is left out."""

    def seconds(count: int, moves: int) -> float:
        began = time.perf_counter()
        vcms_api.solve(shop, solver="search", threads=count, options={"iterations": moves})
        return time.perf_counter() - began

    shop, moves = vcms_api.generate("shop", "300x5x4", seed=FIRST_SEED), 600_000
    yield ["threads", "moves a second"]
    with vcms_api.keep_warm():
        seconds(1, 1)
        for count in (1, 2):
            yield [count, f"{count * moves / (seconds(count, moves) - seconds(count, 1)):,.0f}"]
