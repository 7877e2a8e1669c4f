"""The connection to a Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from vcms_api.data.errors import InputError, describe

_SECONDS_TO_CONNECT = 10
_SECONDS_FOR_FIRST_WORKER = 60


@contextmanager
def open_cluster(scheduler: str) -> Iterator[Any]:
    """Gives a Dask client of the scheduler at this address, once that has a worker.

    It raises InputError if Dask is not installed, if no scheduler answers, or if no worker comes.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install VCMS with the extra cluster.") from None
    try:
        client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f'There is no Dask scheduler at "{scheduler}" ({describe(error)}). Check the address.'
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _SECONDS_FOR_FIRST_WORKER)
        except TimeoutError:
            raise InputError(f"The scheduler has no workers. Start some with: dask worker {scheduler}") from None
        yield client
