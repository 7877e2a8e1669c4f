"""The two places where trials run: this machine's cores, and a Dask cluster."""

import threading
import uuid
from collections.abc import Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager
from typing import Any

from vcms_api.comparing.trials import Run, Trial
from vcms_api.errors import InputError, describe
from vcms_api.host.watch import Flag

_TICK = 0.1
_CONNECTING = 10
_WAITING_FOR_WORKERS = 60


def run_trials(
    trials: Sequence[Trial], workers: int, scheduler: str | None, cancel: Flag | None
) -> Iterator[tuple[Trial, Run | InputError]]:
    """Each as it ends. After a cancel or Ctrl-C, local ones end at once with their best plan, and no more begin."""
    stop = threading.Event()
    with _on_cluster(trials, scheduler) if scheduler and trials else _here(trials, workers, stop) as pending:
        while pending:
            try:
                if cancel is not None and cancel.is_set():
                    stop.set()
                for future in [future for future in pending if future.done()]:
                    trial = pending.pop(future)
                    if (outcome := _outcome(future)) is not None:
                        yield trial, outcome
                if stop.is_set() and scheduler:
                    return
                threading.Event().wait(_TICK * bool(pending))
            except KeyboardInterrupt:
                if stop.is_set():
                    raise
                stop.set()


def _outcome(future: Any) -> Run | InputError | None:
    try:
        outcome: Run | InputError | None = future.result()
    except (Exception, futures.CancelledError) as error:
        return InputError(f"The run was lost. {describe(error)}")
    return outcome


@contextmanager
def _here(trials: Sequence[Trial], workers: int, stop: threading.Event) -> Iterator[dict[Any, Trial]]:
    """Threads suffice, since each solve has a process of its own."""
    with futures.ThreadPoolExecutor(workers) as pool:
        try:
            yield {pool.submit(lambda own: None if stop.is_set() else own.run(stop), trial): trial for trial in trials}
        finally:
            stop.set()


@contextmanager
def _on_cluster(trials: Sequence[Trial], scheduler: str) -> Iterator[dict[Any, Trial]]:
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
        yield {
            client.submit(trial.run, key=f"vcms-{uuid.uuid4().hex}", priority=-at): trial
            for at, trial in enumerate(trials)
        }
