"""The `schedule` model: on the field's job shops beside PyJobShop, and on dated shops beside dispatching."""

import argparse
import csv
import statistics
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import peer
import vcms_api
from measuring import VCMS, Row, measure, solve
from vcms_api import Plan, Shop

FRESH_SEED = 201
"""From this seed on, the generator's shops were not used in tuning."""
EXAMPLES = {"dated-60": (10, 1737.263), "dated-600": (30, 10_631.37)}
"""The time limit, and the lateness that a separate program's dispatching by due date leaves."""
FRESH_SECONDS = {60: 10, 600: 30, 3000: 120}
"""The time limit for each number of orders."""
ORDERS_FOR_FIRST_SCHEDULE = (700, 22_500)
"""These have about 3,000 and 100,000 operations."""
_DUE_FACTOR = 1.3
_NONE = "none"


def _is_chosen(name: str, options: argparse.Namespace) -> bool:
    return not options.only or any(fnmatch(name, pattern) for pattern in options.only.split(","))


def _checked(shop: Shop, plan: Plan | None, objective: str) -> float | None:
    """Gives the scorer's figure. A schedule that breaks a rule ends the benchmark."""
    if plan is None:
        return None
    score = vcms_api.check(shop, plan, model="schedule")
    if score.violations:
        raise RuntimeError(f"A schedule breaks a rule: {score.violations[0]}")
    return score.objectives[objective]


def _solved(shop: Shop, objectives: Sequence[str], seconds: float, options: argparse.Namespace) -> Plan | None:
    result = vcms_api.solve(shop, model="schedule", objectives=objectives, time_limit=seconds, threads=options.threads)
    return result.plans[0] if result.plans else None


def _figure(value: float | None) -> str:
    return _NONE if value is None else f"{value:,.0f}"


def _share(value: float | None) -> str:
    return _NONE if value is None else f"{value:.2%}"


def _mean(values: Sequence[float | None]) -> float | None:
    """There is no mean unless every shop has a schedule."""
    return None if None in values else statistics.mean(values)


def _against_best_known(
    folders: Sequence[str], objective: str, seconds: float, options: argparse.Namespace, scratch: Path
) -> Iterator[Row]:
    has_peer = peer.IS_INSTALLED and not options.no_peer
    seconds *= options.time_scale
    heading: Row = ["shop", "operations", f"best known {objective}", f"VCMS in {seconds:g} s", "above"]
    yield [*heading, "PyJobShop", "above", "VCMS is"] if has_peer else heading
    data = options.data / "data/scheduling"
    with (data / "best_known.csv").open() as file:
        known = [row for row in csv.DictReader(file) if Path(row["file"]).parent.name in folders]
    ours, theirs, verdicts = [], [], []
    for row in known:
        path, best = data / row["file"], float(row["upper"])
        if not _is_chosen(path.stem, options):
            continue
        shop = vcms_api.load(path, options={"due_factor": _DUE_FACTOR} if objective == "lateness" else {})
        own = _checked(shop, _solved(shop, [objective], seconds, options), objective)
        ours.append(None if own is None else own / best - 1)
        line: Row = [path.stem, f"{int(row['operations']):,}", _figure(best), _figure(own), _share(ours[-1])]
        if has_peer:
            other = _checked(shop, peer.solve(shop, objective, seconds, options.threads), objective)
            theirs.append(None if other is None else other / best - 1)
            verdicts.append(_verdict(own, other))
            line += [_figure(other), _share(theirs[-1]), verdicts[-1]]
        yield line
    if ours:
        line = ["mean", "", "", "", _share(_mean(ours))]
        yield [*line, "", _share(_mean(theirs)), f"worse on {verdicts.count('worse')}"] if has_peer else line


def _verdict(own: float | None, other: float | None) -> str:
    own, other = (float("inf") if value is None else round(value, 3) for value in (own, other))
    if own == other:
        return "equal"
    return "better" if own < other else "worse"


flexible = partial(_against_best_known, ("brandimarte", "dauzere", "barnes"), "makespan", 10)
taillard = partial(_against_best_known, ("taillard",), "makespan", 20)
large = partial(_against_best_known, ("large",), "makespan", 60)
weighted = partial(_against_best_known, ("tardiness",), "lateness", 10)


def _dated_shops(options: argparse.Namespace) -> Iterator[tuple[str, Shop, float, float | None]]:
    """Yields each shop with its name, its time limit, and the separate program's lateness if there is one."""
    for name, (seconds, elsewhere) in EXAMPLES.items():
        if _is_chosen(name, options):
            yield name, vcms_api.load(options.data / "examples" / name), seconds, elsewhere
    for orders, seconds in FRESH_SECONDS.items():
        for seed in range(FRESH_SEED, FRESH_SEED + options.seeds):
            name = f"fresh-{orders}-{seed}"
            if _is_chosen(name, options):
                yield name, vcms_api.generate("schedule", orders, seed=seed), seconds, None


def dated(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """The solver gets no objective, as a planner would name none. The least lateness of each shop is 0."""
    from vcms_plugins.floor.data import read_floor
    from vcms_plugins.floor.dispatching import Policy, dispatch

    yield ["shop", "operations", "limit", "lateness", "by due date", "left", "by due date, another program", "left"]
    for name, shop, seconds, elsewhere in _dated_shops(options):
        schedule, duties = dispatch(read_floor(shop), Policy(rule="due"))
        by_due = _checked(shop, Plan(extra_tables={"schedule": schedule, "duties": duties}), "lateness")
        seconds *= options.time_scale
        own = _checked(shop, _solved(shop, (), seconds, options), "lateness")
        line: Row = [name, f"{len(schedule):,}", f"{seconds:g} s", _figure(own)]
        for baseline in (by_due, elsewhere):
            line += [_figure(baseline), _share(None if own is None else own / baseline)] if baseline else ["", ""]
        yield line


def _shops_for_first_schedule(options: argparse.Namespace, scratch: Path) -> Iterator[tuple[Path, str]]:
    """Yields the path of each shop, and its objective."""
    given = {"examples/dated-600": "lateness", "data/scheduling/large/tai_1000_100_1.txt": "makespan"}
    for name, objective in given.items():
        if _is_chosen(Path(name).stem, options):
            yield options.data / name, objective
    for orders in ORDERS_FOR_FIRST_SCHEDULE:
        path = scratch / f"fresh-{orders}-{FRESH_SEED}"
        if _is_chosen(path.name, options):
            vcms_api.save(vcms_api.generate("schedule", orders, seed=FRESH_SEED), path)
            yield path, "lateness"


def first_schedule(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """Times the whole command, until it has printed the scored schedule, beside only reading the shop."""
    flags = ("--model", "schedule", "--set", "iterations=0", "--threads", options.threads)
    vcms_api.save(vcms_api.generate("schedule"), scratch / "small")
    solve(scratch / "small", *flags)  # so that compiling is not counted
    yield ["shop", "operations", "seconds", "MB", "seconds to read it", "MB to read it"]
    for path, objective in _shops_for_first_schedule(options, scratch):
        run = solve(path, "--objective", objective, *flags)
        reading = measure(*VCMS, "import", path, "--preview", "--json")
        plan = Plan.from_dict(run.plan)
        _checked(vcms_api.load(path), plan, objective)
        figures = (figure for own in (run, reading) for figure in (f"{own.seconds:.1f}", f"{own.megabytes:,.0f}"))
        yield [path.stem, f"{len(plan.schedule):,}", *figures]
