"""The child process. It serves one request at a time, and exits as soon as the host has gone."""

import gc
import os
import queue
import signal
import threading
import traceback
from contextlib import suppress
from typing import IO

from vcms_api.data import catalogue
from vcms_api.host.messages import Ended, Message, Request, receive, send
from vcms_api.host.run import run
from vcms_api.system.garbage import collecting_rarely

GREETING = b"vcms worker\n"
"""Marks the start of the channel, after whatever Python's start-up may have printed."""


@collecting_rarely()
def main() -> None:
    # The pipes become private, so that a plugin which prints or reads cannot disturb them.
    inbound, outbound = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    outbound.write(GREETING)
    catalogue.before_reading(None)  # a shop brings the plugins' tables along, so no plugin is loaded for them
    requests: queue.Queue[tuple[Request, threading.Event]] = queue.Queue()
    threading.Thread(target=_listen, args=(inbound, requests), daemon=True).start()
    while True:
        _serve(*requests.get(), outbound)
        gc.collect(2 if gc.get_count()[1] else 0)  # a small run is not worth a walk through all libraries


def _serve(request: Request, cancelled: threading.Event, outbound: IO[bytes]) -> None:
    has_ended = False

    def say(message: Message) -> None:
        nonlocal has_ended
        if not has_ended:  # a thread that the solver has left behind must not speak into the next run
            send(outbound, message)
            has_ended = isinstance(message, Ended)

    run(request, say, cancelled)
    cancelled.set()


def _listen(inbound: IO[bytes], requests: "queue.Queue[tuple[Request, threading.Event]]") -> None:
    cancelled = threading.Event()
    try:
        while (message := receive(inbound)) is not None:
            if isinstance(message, Request):
                cancelled = threading.Event()
                requests.put((message, cancelled))
            else:
                cancelled.set()
    except Exception:  # a plugin's object that cannot be rebuilt here; the host shows the last line
        traceback.print_exc()
        os._exit(1)
    end_group(os.getpid())
    os._exit(0)


def end_group(leader: int) -> None:
    """Ends the child together with any program that its solver has started, where the system has process groups."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
