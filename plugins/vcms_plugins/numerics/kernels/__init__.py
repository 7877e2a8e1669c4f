"""This package holds what compiled searches share: the compiler's settings, bundles of arrays, and random numbers."""

import sys

try:
    import numba  # noqa: F401
except (ImportError, OSError) as error:
    if sys.platform == "win32":
        raise ImportError(
            "Numba could not be loaded. On Windows it needs the Microsoft Visual C++ runtime: install the "
            f"Visual C++ Redistributable from Microsoft, and try again. The error was: {error}"
        ) from error
    raise
