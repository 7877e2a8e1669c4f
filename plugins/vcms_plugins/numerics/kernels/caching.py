"""Keeps compiled kernels on disk. Whatever is wrong with the cache, the worst that follows is compiling again."""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from vcms_plugins.numerics.kernels.sources import digest_of_sources

SHIPPED = Path(__file__).with_name("shipped")
"""The build without Python has its kernels here, compiled for any processor that it runs on. It is only read."""
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_root() -> Path:
    """Gives the folder in which all kernels are kept."""
    return Path(os.environ.get("VCMS_CACHE_DIR") or user_cache_path("vcms", appauthor=False)) / "kernels"


def can_keep_kernels() -> bool:
    """Tells whether the cache can be written."""
    try:
        cache_root().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_root()).close()
    except OSError:
        return False
    return True


class KernelCache(NullCache):  # type: ignore[misc]
    """This is the cache of one entry. Unlike Numba's own, it depends on no path and no file's time.

    A folder is named after the sources and the types of the arguments, and holds a file for each kind of processor.
    Each file begins with a checksum, since damaged machine code could crash the process.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        versions = numba.__version__, sys.implementation.cache_tag
        self._identity = (*versions, function.__module__, function.__qualname__, digest_of_sources(function))

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Gives the compiled function from the user's cache or the shipped ones, or None if no sound file has it."""
        own = self._file(signature, context.codegen())
        for path in (own, *(SHIPPED / own.parent.name).glob("*.kernel")):
            content = _read_checked(path)
            if content is not None:
                rtsys.initialize(context)  # Numba's own cache also sets up the whole compiler, which is slow
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Stores the compiled function. A full disk is no reason to fail the solve."""
        if compiled.library.has_dynamic_globals:  # its code holds addresses of this process
            return
        path, content = self._file(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(hashlib.sha256(content).digest() + content)

    def _file(self, signature: Any, codegen: Any) -> Path:
        system, *processor = codegen.magic_tuple()
        return cache_root() / _name_for(self._identity, system, signature) / f"{_name_for(processor)}.kernel"


def _name_for(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _read_checked(path: Path) -> bytes | None:
    """Gives what follows a file's checksum, or None if the file is missing or not as it was written."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else None
