"""Keeps compiled kernels on disk. Whatever is wrong with the cache, the worst that follows is compiling again."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from vcms_plugins.numerics.kernels.sources import digest_of_sources


def cache_root() -> Path:
    """Gives the folder in which all kernels are kept."""
    return Path(os.environ.get("VCMS_CACHE_DIR") or user_cache_path("vcms", appauthor=False)) / "kernels"


class CheckedCache(FunctionCache):  # type: ignore[misc]
    """This is Numba's cache of one function, with a checksum: damaged machine code could crash the process."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Gives the compiled function, or None if it is missing or its files are not as they were written."""
        with suppress(OSError):
            if self._checksum_file().read_bytes() == self._checksum_of_files():
                return super().load_overload(signature, context)
        for path in self._files():
            with suppress(OSError):
                path.unlink()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Stores the compiled function. A full disk is no reason to fail the solve."""
        with suppress(OSError):
            super().save_overload(signature, compiled)
            self._checksum_file().write_bytes(self._checksum_of_files())

    def _files(self) -> list[Path]:
        return sorted(Path(self.cache_path).glob("*.nb[ic]"))

    def _checksum_file(self) -> Path:
        return Path(self.cache_path) / "checksum"

    def _checksum_of_files(self) -> bytes:
        return hashlib.sha256(b"".join(path.read_bytes() for path in self._files())).digest()


def open_cache(function: Callable[..., Any]) -> CheckedCache | None:
    """Gives the function's cache, in a folder of its own that is named after its sources, or None if that
    folder cannot be written."""
    key = f"{numba.__version__} {function.__module__} {function.__qualname__} {digest_of_sources(function)}"
    folder = cache_root() / hashlib.sha256(key.encode()).hexdigest()[:16]
    usual = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    # With its other locators, Numba would fall back on folders whose names do not follow the sources.
    numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = str(folder), "UserProvidedCacheLocator"
    try:
        return CheckedCache(function)
    except RuntimeError:
        return None
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = usual
