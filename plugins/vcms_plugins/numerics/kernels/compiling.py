"""How kernels are compiled, and where the result is kept."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

from vcms_api import Job
from vcms_plugins.numerics.kernels.deferring import DeferringCompiler

F = TypeVar("F", bound=Callable[..., Any])
_COMPILING = "Compiling the search. This happens once, takes about half a minute and is not counted"


def kernel(function: F) -> F:
    """A function that only other kernels call."""
    register = register_jitable(error_model="numpy", no_cfunc_wrapper=True, pipeline_class=DeferringCompiler)
    return cast(F, register(function))


def entry(function: F) -> F:
    """A kernel that Python calls. It runs without the interpreter's lock and is compiled once."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_cache_folder())
    try:
        return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_folder() -> Path:
    """Numba misses an edit to a callee in another file, so the folder is named after all kernel sources."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        if re.search(rb"^@(kernel|entry|intrinsic)|\(Bundle\):", text := source.read_bytes(), re.MULTILINE):
            digest.update(text)
    root = Path(os.environ.get("VCMS_CACHE_DIR") or user_cache_path("vcms", appauthor=False))
    folder = root / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="vcms-kernels-"))
    return folder


@contextmanager
def pause_while_compiling(job: Job) -> Iterator[None]:
    """Stops the job's clock from the moment that something has to be compiled until the end of the block."""

    class Listener(event.Listener):  # type: ignore[misc]
        paused = False

        def on_start(self, _: object) -> None:
            if not self.paused:
                self.paused = True
                stack.enter_context(job.pause(_COMPILING))

        def on_end(self, _: object) -> None:
            pass

    with ExitStack() as stack, event.install_listener("numba:compile", Listener()):
        yield
