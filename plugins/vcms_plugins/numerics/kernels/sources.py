"""Finds the source files on which a kernel's machine code depends.

Numba looks at the kernel's own file only, and so misses an edit to a callee or a constant in another one.
"""

import ast
import hashlib
import inspect
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any


def digest_of_sources(function: Callable[..., Any]) -> str:
    """Gives a hash of the function's module and of all that it imports from its own package or from the plugins.

    A function that was built around other functions also depends on their modules.
    """
    enclosed = inspect.getclosurevars(function).nonlocals.values()
    waiting = [each.__module__ for each in (function, *enclosed) if inspect.isfunction(each)]
    packages = {name.partition(".")[0] for name in (*waiting, __name__)}
    sources: dict[str, bytes] = {}
    while waiting:
        name = waiting.pop()
        path = getattr(sys.modules.get(name), "__file__", None)
        if path is not None and name not in sources and name.partition(".")[0] in packages:
            sources[name], imported = _read_module(Path(path))
            waiting += imported
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


@cache
def _read_module(path: Path) -> tuple[bytes, list[str]]:
    """Gives a module's source and the full names that it imports at its top. Not all of them are modules."""
    source = path.read_bytes()
    names: list[str] = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            names += [alias.name for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            names += [statement.module, *(f"{statement.module}.{alias.name}" for alias in statement.names)]
    return source, names
