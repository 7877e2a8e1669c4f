"""Runs trials on this machine's cores, or on a Dask cluster."""

import math
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple

from vcms_api.comparing.trials import Run, Trial
from vcms_api.data.errors import InputError, describe
from vcms_api.host.arguments import cores
from vcms_api.host.watch import Flag
from vcms_api.plugin.registry import carrying, terms_in_force
from vcms_api.plugin.specs import Term
from vcms_api.system.cluster import open_cluster
from vcms_api.system.writing import file_errors

_POLL_SECONDS = 0.02
_HANDING_IN = 15
"""A cluster gets so many seconds after a cancel. Dask would wait without end for workers that have gone."""


class _Pool(NamedTuple):
    submit: Callable[[Trial], Any]
    """This starts a trial and gives its future."""
    stop: Callable[[], object]
    most_at_once: float
    seconds_to_stop: float
    """The running trials are awaited for so long after `stop`."""


def run_trials(
    trials: Sequence[Trial], folder: Path | None, workers: int | None, scheduler: str | None, cancel: Flag | None
) -> Iterator[tuple[Trial, Run | InputError]]:
    """Gives each trial with its run, or with the error that refused it, as soon as it has ended.

    Trials that are saved in the folder come first. A run that was cancelled or has failed is not saved, and so is
    tried again the next time.
    """
    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"Workers must be a whole number, 1 or more, not {workers}.")
    if folder:
        with file_errors(folder, "written"):
            (folder / "runs").mkdir(parents=True, exist_ok=True)
    to_do = []
    for trial in trials:
        saved_run = trial.saved_run(folder) if folder else None
        if saved_run:
            yield trial, saved_run
        else:
            to_do.append(trial)
    workers = workers or max(1, cores() // trials[0].arguments["threads"])
    opening = _on_cluster(scheduler) if scheduler and to_do else _on_this_machine(workers)
    with opening as pool:
        for trial, outcome in _run_in(pool, to_do, cancel):
            if folder and isinstance(outcome, Run) and outcome.result.stopped in ("finished", "time_limit"):
                trial.save(outcome, folder)
            yield trial, outcome


def _run_in(pool: _Pool, trials: Sequence[Trial], cancel: Flag | None) -> Iterator[tuple[Trial, Run | InputError]]:
    """After a cancel or Ctrl-C, the running trials end with their best plan, and no more begin."""
    waiting = deque(trials)
    running: dict[Any, Trial] = {}
    is_interrupted = False
    stopped_at: float | None = None
    while running or waiting:
        try:
            is_cancelled = cancel is not None and cancel.is_set()
            if stopped_at is None and (is_interrupted or is_cancelled):
                stopped_at = time.monotonic()
                waiting.clear()
                pool.stop()
            # Trials begin only here, so none slips in between a run's end and the cancel that answers it.
            while waiting and len(running) < pool.most_at_once:
                trial = waiting.popleft()
                running[pool.submit(trial)] = trial
            ended = [future for future in running if future.done()]
            for future in ended:
                trial = running.pop(future)
                outcome = _outcome(future)
                if outcome is not None:
                    yield trial, outcome
            if stopped_at is not None and time.monotonic() > stopped_at + pool.seconds_to_stop:
                return
            if not ended:
                time.sleep(_POLL_SECONDS)
        except KeyboardInterrupt:
            if is_interrupted or stopped_at is not None:
                raise
            is_interrupted = True


def _outcome(future: "Future[Run | InputError | None]") -> Run | InputError | None:
    try:
        return future.result()
    except Exception as error:
        return InputError(f"The run was lost. {describe(error)}")


@contextmanager
def _on_this_machine(workers: int) -> Iterator[_Pool]:
    """Threads suffice, since each solve has a process of its own."""
    stop = threading.Event()
    with ThreadPoolExecutor(workers) as threads:
        try:
            yield _Pool(lambda trial: threads.submit(trial.run, stop), stop.set, workers, math.inf)
        finally:
            stop.set()


@contextmanager
def _on_cluster(scheduler: str) -> Iterator[_Pool]:
    """The scheduler hands the trials of a worker that dies to another."""
    with open_cluster(scheduler) as client:
        from distributed import Event

        # Dask cannot interrupt a task that has begun, so each watches an event on the scheduler.
        event = f"vcms-{uuid.uuid4().hex}"
        turns, terms = count(), terms_in_force()

        def submit(trial: Trial) -> Any:
            try:
                return client.submit(
                    _on_worker, trial, terms, event, key=f"vcms-{uuid.uuid4().hex}", priority=-next(turns)
                )
            except Exception as error:  # it cannot be pickled, or the scheduler has gone
                failed: Future[None] = Future()
                failed.set_exception(error)
                return failed

        def stop() -> None:
            if client.status == "running":
                with suppress(OSError):
                    Event(event, client).set()

        try:
            yield _Pool(submit, stop, math.inf, _HANDING_IN)
        finally:
            stop()


def _on_worker(trial: Trial, terms: tuple[Term, ...], event: str) -> Run | InputError | None:
    """Runs a trial on a worker of the cluster. Gives None if it was cancelled before its turn."""
    from distributed import Event

    cancel = Event(event)
    with carrying(terms):
        return None if cancel.is_set() else trial.run(cancel)
