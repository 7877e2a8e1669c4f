"""Marks functions as kernels, and tells the user while they are compiled."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from vcms_api import AnalysisJob, Job
from vcms_plugins.numerics.kernels.caching import KernelCache, cache_root, can_keep_kernels
from vcms_plugins.numerics.kernels.callees import CalleeCompiler

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Marks a function that only other kernels call."""
    mark = register_jitable(error_model="numpy", no_cfunc_wrapper=True, pipeline_class=CalleeCompiler)
    return cast(F, mark(function))


def inner_kernel(function: F) -> F:
    """Marks a kernel of an innermost loop. Its code is copied into each caller, however long it is."""
    mark = register_jitable(error_model="numpy", no_cfunc_wrapper=True, pipeline_class=CalleeCompiler, forceinline=True)
    return cast(F, mark(function))


def entry(function: F) -> F:
    """Marks a kernel that Python calls. It runs without the interpreter's lock, and is cached on disk."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = KernelCache(function)  # as `cache=True` does, which offers no choice of the class
    return cast(F, dispatcher)


def compile_for(function: Any, *arguments: Any) -> None:
    """Loads or compiles an entry for arguments of these types, without running it."""
    function.compile(tuple(numba.typeof(argument) for argument in arguments))


@contextmanager
def pause_while_compiling(job: Job | AnalysisJob, what: str = "the search") -> Iterator[None]:
    """Stops the job's clock from the moment that something has to be compiled until the end of the block."""

    class Listener(event.Listener):  # type: ignore[misc]
        paused = False

        def on_start(self, _: object) -> None:
            if not self.paused:
                self.paused = True
                stack.enter_context(job.pause(_notice(what)))

        def on_end(self, _: object) -> None:
            pass

    with ExitStack() as stack, event.install_listener("numba:compile", Listener()):
        yield


def _notice(what: str) -> str:
    if can_keep_kernels():
        return f"Compiling {what}. This happens once, takes about half a minute and is not counted"
    return (
        f"Compiling {what}, which is not counted. It cannot be kept, because {cache_root()} cannot be written. "
        "Set VCMS_CACHE_DIR to a folder that can"
    )
