"""The child process. It serves one request, and exits as soon as the host has gone."""

import gc
import os
import signal
import sys
import threading
from contextlib import suppress
from functools import partial
from typing import IO

from vcms_api.host.messages import receive, send
from vcms_api.host.run import run

GREETING = b"vcms worker\n"
"""Marks the start of the channel, after whatever Python's start-up may have printed."""


def main() -> None:
    # The pipes become private, so that a plugin which prints or reads cannot disturb them.
    inbound, outbound = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    outbound.write(GREETING)
    gc.set_threshold(200_000, 50, 100)  # a large plan is many small rows, and none of them is garbage
    request = receive(inbound)
    if request is not None:
        cancelled = threading.Event()
        threading.Thread(target=_listen, args=(inbound, cancelled), daemon=True).start()
        run(request, partial(send, outbound), cancelled)
    sys.stdout.flush()
    os._exit(0)


def _listen(inbound: IO[bytes], cancelled: threading.Event) -> None:
    while receive(inbound) is not None:
        cancelled.set()
    end_group(os.getpid())
    os._exit(0)


def end_group(leader: int) -> None:
    """Ends the child together with any program that its solver has started, where the system has process groups."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
