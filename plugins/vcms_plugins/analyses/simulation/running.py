"""Makes runs on this machine's cores, or on a Dask cluster."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from vcms_api import AnalysisJob, open_cluster
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching import Policy, Runs, compile_simulator, simulate

_POLL_SECONDS = 0.02
_ROUNDS = 10
_FEWEST_RUNS_A_ROUND = 30


class StoppedError(Exception):
    """Time was up, or the user cancelled, before all runs were made."""


class Runner(Protocol):
    def __call__(self, floor: Floor, policy: Policy, numbers: range) -> Runs:
        """Gives all the runs of these numbers, or raises StoppedError."""


@contextmanager
def open_runner(job: AnalysisJob) -> Iterator[Runner]:
    """A run depends only on its number and the seed, so a cluster gives the same figures as this machine."""
    if job.options.scheduler:
        with open_cluster(job.options.scheduler) as client:
            yield partial(_on_cluster, job, client)
    else:
        compile_simulator(job)
        yield partial(_on_this_machine, job)


def run_cases(job: AnalysisJob, runner: Runner, floors: Sequence[Floor], policy: Policy) -> list[Runs]:
    """Gives the runs of each floor. The floors take turns, so a stop leaves as many of each, or an empty list."""
    wanted = range(job.options.runs)
    size = max(_FEWEST_RUNS_A_ROUND, len(wanted) // _ROUNDS)
    rounds = []
    with suppress(StoppedError):
        for first in wanted[::size]:
            job.progress("Simulating", first / len(wanted))
            rounds.append([runner(floor, policy, wanted[first : first + size]) for floor in floors])
    return [_joined(parts) for parts in zip(*rounds, strict=True)]


def _on_this_machine(job: AnalysisJob, floor: Floor, policy: Policy, numbers: range) -> Runs:
    runs = simulate(floor, policy, runs=numbers, seed=job.seed, threads=job.threads, should_stop=job.should_stop)
    if len(runs.numbers) < len(numbers):
        raise StoppedError
    return runs


def _on_cluster(job: AnalysisJob, client: Any, floor: Floor, policy: Policy, numbers: range) -> Runs:
    """Each of the cluster's threads gets a share. The scheduler hands the share of a worker that dies to another."""
    threads = max(1, sum(client.nthreads().values()))
    shares = np.array_split(numbers, min(threads, len(numbers)))
    futures = [
        client.submit(partial(simulate, floor, policy, runs=share.tolist(), seed=job.seed), pure=False)
        for share in shares
    ]
    while not all(future.done() for future in futures):
        if job.should_stop():
            client.cancel(futures)
            raise StoppedError
        time.sleep(_POLL_SECONDS)
    return _joined([future.result() for future in futures])


def _joined(parts: Sequence[Runs]) -> Runs:
    names = [field.name for field in fields(Runs) if isinstance(getattr(parts[0], field.name), np.ndarray)]
    arrays: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    return replace(parts[0], numbers=tuple(number for part in parts for number in part.numbers), **arrays)
