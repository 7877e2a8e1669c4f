"""The two places where a run can happen: a child process, or a thread of this one."""

import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from vcms_api.data.errors import describe
from vcms_api.host.messages import CANCEL, Ended, Message, Request, receive, send
from vcms_api.host.run import run
from vcms_api.host.worker import GREETING, end_group

# The child gets the host's import path, and so finds the same plugins.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from vcms_api.host.worker import main; main()"
_warm: list[list["ChildRunner"]] = []
"""For each open `keep_warm`, the children that wait for a request."""
_warm_lock = threading.Lock()


def _child_command() -> list[str]:
    """A frozen build has no Python to call. Its command-line program serves."""
    if getattr(sys, "frozen", False):
        return [str(Path(sys.executable).with_stem("vcms")), "--vcms-worker"]
    return [sys.executable, "-c", _BOOT]


def _import_path() -> list[str]:
    return [os.fspath(entry) for entry in sys.path]


def _hold_on(theirs: int, ours: int, child: int) -> int:
    """When our end of the pipe closes, Linux ends the child's group, even if C code keeps it from noticing."""
    import fcntl

    fcntl.fcntl(theirs, fcntl.F_SETOWN, -child)
    fcntl.fcntl(theirs, fcntl.F_SETFL, os.O_ASYNC)
    os.close(theirs)
    return ours


class Runner(Protocol):
    inbox: "queue.Queue[Message]"

    def start(self, request: Request) -> None: ...

    def cancel(self) -> None: ...

    def close(self) -> None: ...


class ChildRunner:
    """Starts the child at once, so that it imports while the host prepares the request."""

    def __init__(self) -> None:
        self.is_idle = True
        """False from a request until the child has answered it in good health."""
        self.inbox: queue.Queue[Message] = queue.Queue()
        self._outbox: queue.Queue[object] = queue.Queue()
        self._output = tempfile.TemporaryFile()  # noqa: SIM115
        self._import_path = _import_path()
        lifeline = os.pipe() if sys.platform == "linux" else ()
        self._child = subprocess.Popen(
            [*_child_command(), *self._import_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
            pass_fds=lifeline[:1],
            # A group of its own keeps Ctrl-C from the child: the host asks it for its best plan instead.
            start_new_session=True,
            creationflags=sum(
                getattr(subprocess, name, 0) for name in ("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW")
            ),
        )
        self._lifeline = [_hold_on(*lifeline, self._child.pid)] if lifeline else []
        for target in (self._write, self._read):
            threading.Thread(target=target, daemon=True).start()

    def can_serve(self) -> bool:
        """Tells whether the child is still alive, and can import from every folder that the caller now can."""
        return self.is_idle and set(_import_path()) <= set(self._import_path)

    def start(self, request: Request) -> None:
        self.is_idle = False
        self._outbox.put(request)

    def cancel(self) -> None:
        self._outbox.put(CANCEL)

    def close(self) -> None:
        self._outbox.put(None)
        end_group(self._child.pid)
        self._child.kill()
        self._child.wait()
        while self._lifeline:
            os.close(self._lifeline.pop())

    def _write(self) -> None:
        assert self._child.stdin
        with suppress(OSError), self._child.stdin as channel:
            while (message := self._outbox.get()) is not None:
                try:
                    send(channel, message)
                except OSError:
                    raise  # the child has died, and the reader says how
                except Exception as error:
                    self.inbox.put(Ended(failure=f"it cannot be sent to its process ({describe(error)})"))

    def _read(self) -> None:
        assert self._child.stdout
        with self._child.stdout as channel, self._output as output:
            while (line := channel.readline()) and not line.endswith(GREETING):
                pass
            try:
                while (message := receive(channel)) is not None:
                    self.is_idle = isinstance(message, Ended) and not message.failure
                    self.inbox.put(message)
            except Exception as error:
                self.inbox.put(Ended(failure=f"its answer cannot be read ({describe(error)})"))
            self.is_idle = False
            code = self._child.wait()
            output.seek(max(0, output.seek(0, os.SEEK_END) - 500))
            last = output.read().decode(errors="replace").strip().splitlines()[-1:]
            self.inbox.put(Ended(failure=": ".join([f"its process ended with status {code}", *last])))


class ThreadRunner:
    """For debugging. A solver that hangs or crashes here takes the caller with it."""

    def __init__(self) -> None:
        self.inbox: queue.Queue[Message] = queue.Queue()
        self._cancelled = threading.Event()

    def start(self, request: Request) -> None:
        threading.Thread(target=run, args=(request, self.inbox.put, self._cancelled), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()

    close = cancel


@contextmanager
def keep_warm() -> Iterator[None]:
    """Within it, the process of a solve that ends well serves the next, which saves a second or two of starting.

    That process keeps its memory, its environment and the modules that it has imported.
    """
    with _warm_lock:
        _warm.append([])
    try:
        yield
    finally:
        with _warm_lock:
            waiting = _warm.pop()
        for child in waiting:
            child.close()


@contextmanager
def starting_early() -> Iterator[None]:
    """Starts a child now, so that it loads on another core while the caller reads the shop for a solve."""
    if _warm:
        yield
        return
    with keep_warm():
        with _warm_lock:
            _warm[-1].append(ChildRunner())
        yield


@contextmanager
def open_runner(*, isolate: bool) -> Iterator[Runner]:
    with _warm_lock:
        spare = _warm[-1].pop() if isolate and _warm and _warm[-1] else None
    if spare and not spare.can_serve():
        spare.close()
        spare = None
    runner = spare or (ChildRunner() if isolate else ThreadRunner())
    try:
        yield runner
    finally:
        with _warm_lock:
            if _warm and isinstance(runner, ChildRunner) and runner.is_idle and runner.inbox.empty():
                _warm[-1].append(runner)
            else:
                runner.close()
