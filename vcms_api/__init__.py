"""VCMS finds virtual cells in a job shop, with a production and staffing plan.

Only the names in `__all__` are public. They load on first use, which keeps `vcms --help` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from vcms_api.public import *  # noqa: F403

    __version__: str
else:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version("vcms")
        if name == "__all__" or not name.startswith("_"):
            public = import_module("vcms_api.public")
            globals().update({each: getattr(public, each) for each in (*public.__all__, "__all__")})
            if name in globals():
                return globals()[name]
        raise AttributeError(f"module 'vcms_api' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
