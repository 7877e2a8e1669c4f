"""A Numba compiler that leaves optimising and machine code to the entry that calls a kernel.

Numba links every callee into its caller, and optimises and translates the whole at each level of calls.
With kernels ten levels deep, that is most of the time for compiling, and only the last result is ever run.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _OnlyForLinking(JITCodeLibrary):  # type: ignore[misc]
    codegen = SimpleNamespace(set_env=lambda *_: None)
    """There is no machine code into which to write the address of Python objects, and kernels use none."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class DeferringCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        super().__init__(typing, target, _OnlyForLinking(target.codegen(), "kernel"), *others)
