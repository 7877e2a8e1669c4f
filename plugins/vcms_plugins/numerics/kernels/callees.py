"""Compiles a kernel only as far as its callers need it.

Numba optimises every function together with all that it calls, and makes machine code of the whole. So a function at
the foot of a chain of ten calls goes through that ten times, though only the entry's copy is ever run.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class CalleeCompiler(Compiler):  # type: ignore[misc]
    """This is Numba's compiler, with a library that leaves the optimising and the machine code to the entry."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _CalleeLibrary(self.state.targetctx.codegen(), "callee")


class _CalleeLibrary(JITCodeLibrary):  # type: ignore[misc]
    """This library holds a kernel's code for its callers to link in. It cannot be run."""

    def _optimize_final_module(self) -> None:
        """Does nothing, since each entry optimises all that it has linked in."""

    def _finalize_final_module(self) -> None:
        """Keeps the code for linking, and loads only the variables that Numba goes on to write to."""
        self._finalized = True
        code = self._get_module_for_linking()
        environments = [str(variable) for variable in code.global_variables if "NumbaEnv" in variable.name]
        self._final_module = binding.parse_assembly("\n".join(environments))
        super()._finalize_final_module()
