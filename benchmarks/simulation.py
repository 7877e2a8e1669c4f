"""The simulator: its means against known ones, its intervals, and its speed beside SimPy's."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import queues
import vcms_api
from measuring import Row
from simpy_shop import done_by_simpy
from vcms_plugins.analyses.simulation.intervals import interval
from vcms_plugins.floor.dispatching import Policy, simulate

RUNS = 30
HEADINGS: Row = ["shop", "known", "simulated, with its 95% interval", "do the intervals meet?"]


def _beside_known(name: str, known: float, known_margin: float, mean: float, margin: float) -> Row:
    stated = f"{known:.2f} ± {known_margin:.2f}" if known_margin else f"{known:.2f}"
    return [name, stated, f"{mean:.2f} ± {margin:.2f}", "yes" if abs(mean - known) <= margin + known_margin else "no"]


def _lead_times(names: list[str], hours: float) -> Iterator[Row]:
    yield HEADINGS
    for name in names:
        known = queues.KNOWN[name]
        yield _beside_known(name, known.mean, known.margin, *queues.steady_lead_time(known, RUNS, hours))


def stations(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    return _lead_times([name for name in queues.KNOWN if not name.startswith("six")], hours=10_000)


def six_machines(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    return _lead_times([name for name in queues.KNOWN if name.startswith("six")], hours=8_000)


def laws_shop(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield HEADINGS
    yield _beside_known("Law's job shop, total wait", queues.LAWS_WAIT, queues.LAWS_MARGIN, *queues.laws_wait(100))


def coverage(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """Five orders come to one machine at once, and wait for each other. Their mean lead time is (1 + ... + 5) / 5."""
    studies, runs_a_study, bursts, known = 1000, 10, 20, 3.0
    floor = queues.floor_of([1], [queues.job_of(n, 100.0 * (n // 5), [(1, 1.0)]) for n in range(5 * bursts)])
    yield ["time_cv", f"intervals of {runs_a_study} runs that hold the known mean, of {studies:,}"]
    for time_cv in (0.3, 1.0):
        policy = Policy(time_cv=time_cv)
        runs = (simulate(floor, policy, runs=range(runs_a_study), seed=seed) for seed in range(studies))
        intervals = (interval(own.lead_times.mean(axis=1)) for own in runs)
        yield [time_cv, sum(1 for own in intervals if own.low <= known <= own.high)]


def speed(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """Both get the same orders, with their times drawn before. The simulator's time includes reading them."""
    floor = queues.six_machines(np.random.default_rng(0), 20_000, lambda rng: rng.exponential())
    operations = sum(len(job.operations) for job in floor.jobs)
    simulate(queues.six_machines(np.random.default_rng(0), 10))
    began = time.process_time()
    done = done_by_simpy(floor)
    baseline = operations / (time.process_time() - began)
    yield ["on one thread", "operations a second", "times SimPy's", "the same ends as SimPy's?"]
    yield ["SimPy", f"{baseline:,.0f}", 1, ""]
    for name, runs, time_cv in (("1 run", 1, 0), (f"{RUNS} runs", RUNS, 0), (f"{RUNS} runs, drawing times", RUNS, 0.1)):
        unread = replace(floor, jobs=(*floor.jobs[:-1], floor.jobs[-1]._replace(part=name)))  # so no cache serves it
        began = time.process_time()
        result = simulate(unread, Policy(time_cv=time_cv), runs=range(runs))
        rate = runs * operations / (time.process_time() - began)
        is_same = "yes" if np.allclose(result.done, done, rtol=0, atol=1e-6) else "no"
        yield [f"VCMS, {name}", f"{rate:,.0f}", f"{rate / baseline:.1f}", "" if time_cv else is_same]


def both_cases(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    """The whole analysis is timed, with the start of its process. The search gets ten seconds for the plan."""
    yield ["shop", f"seconds for {RUNS} runs of both cases", "with the reasons too", "verdict"]
    vcms_api.analyse(vcms_api.load("example:small"), "simulation")
    for name in ("machine-shop", "plant-2000"):
        shop = vcms_api.load(options.data / "examples" / name)
        result = vcms_api.solve(shop, solver="search", time_limit=10)
        seconds = []
        for explain in (False, True):
            began = time.perf_counter()
            found = vcms_api.analyse(shop, "simulation", result=result, options={"runs": RUNS, "explain": explain})
            seconds.append(f"{time.perf_counter() - began:.1f}")
            assert found.section.figures["runs"] == RUNS
        yield [name, *seconds, found.section.figures["verdict"]]
