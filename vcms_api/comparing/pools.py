"""The two places where trials run: this machine's cores, and a Dask cluster."""

import itertools
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from typing import Any

from vcms_api.comparing.trials import Run, Trial
from vcms_api.errors import InputError, describe
from vcms_api.host.watch import Flag

_TICK = 0.02
_CONNECTING = 10
_WAITING_FOR_WORKERS = 60


def run_trials(
    trials: Sequence[Trial], workers: int, scheduler: str | None, cancel: Flag | None
) -> Iterator[tuple[Trial, Run | InputError]]:
    """Each as it ends. After a cancel or Ctrl-C, local ones end at once with their best plan, and no more begin."""
    stop, waiting = threading.Event(), deque(trials)
    pending: dict[Any, Trial] = {}
    at_once = len(trials) if scheduler else workers
    with _on_cluster(scheduler) if scheduler and trials else _here(workers, stop) as submit:
        while True:
            try:
                if cancel is not None and cancel.is_set():
                    stop.set()
                # Trials begin only here, so none slips in between a run's end and the cancel that answers it.
                while waiting and len(pending) < at_once and not stop.is_set():
                    trial = waiting.popleft()
                    pending[submit(trial)] = trial
                ended = [future for future in pending if future.done()]
                for future in ended:
                    yield pending.pop(future), _outcome(future)
                if (stop.is_set() and (scheduler or not pending)) or not (pending or waiting):
                    return
                if not ended:
                    time.sleep(_TICK)
            except KeyboardInterrupt:
                if stop.is_set():
                    raise
                stop.set()


def _outcome(future: Any) -> Run | InputError:
    try:
        outcome: Run | InputError = future.result()
    except (Exception, futures.CancelledError) as error:
        return InputError(f"The run was lost. {describe(error)}")
    return outcome


@contextmanager
def _here(workers: int, stop: threading.Event) -> Iterator[Callable[[Trial], Any]]:
    """Threads suffice, since each solve has a process of its own."""
    with futures.ThreadPoolExecutor(workers) as pool:
        try:
            yield lambda trial: pool.submit(trial.run, stop)
        finally:
            stop.set()


@contextmanager
def _on_cluster(scheduler: str) -> Iterator[Callable[[Trial], Any]]:
    """The scheduler hands the trials of a worker that dies to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install VCMS with the extra cluster.") from None
    try:
        client = Client(scheduler, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'There is no Dask scheduler at "{scheduler}" ({describe(error)}). Check the address.'
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _WAITING_FOR_WORKERS)
        except TimeoutError:
            raise InputError(f"The scheduler has no workers. Start some with: dask worker {scheduler}") from None
        turns = itertools.count()
        yield lambda trial: client.submit(trial.run, key=f"vcms-{uuid.uuid4().hex}", priority=-next(turns))
