"""Starts the app, or says what the machine lacks. Qt itself would abort, and blame the wrong library."""

import argparse
import builtins
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

_DEBIAN = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0", "libz.so.1": "zlib1g"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="vcms-desktop", description="Opens the VCMS desktop app.")
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="SHOP", help="a .vcms project, or what is to be imported"
    )
    files = parser.parse_args().files
    lack = what_is_missing()
    if lack:
        sys.exit(lack)
    unhook_imports()
    from vcms_desktop.app import run

    sys.exit(run(files))


def unhook_imports() -> None:
    """PySide reads the source of every module that is imported after it, which is slow, and breaks Pyomo's import."""
    import PySide6  # noqa: F401

    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)


def what_is_missing() -> str | None:
    """Says what this machine lacks to open a window, or gives None if it lacks nothing."""
    pyside = find_spec("PySide6")
    if not (pyside and pyside.origin and find_spec("pyqtgraph")):
        return "The desktop app needs Qt. In the folder of VCMS, run: pip install '.[desktop]'"
    if sys.platform != "linux":
        return None
    screen = "xcb" if os.environ.get("DISPLAY") else "wayland" if os.environ.get("WAYLAND_DISPLAY") else ""
    platform = re.split("[:;]", os.environ.get("QT_QPA_PLATFORM") or screen)[0]
    if not platform:
        return "There is no screen: neither DISPLAY nor WAYLAND_DISPLAY is set. Without one, use the vcms command."
    plugin = Path(pyside.origin).parent / f"Qt/plugins/platforms/libq{platform}.so"
    if not (plugin.exists() and shutil.which("ldd")):
        return None
    return advise_on(subprocess.run(["ldd", plugin], capture_output=True, text=True).stdout)


def advise_on(linked: str) -> str | None:
    """Says which libraries are missing and how to install them, from what `ldd` has printed."""
    missing = sorted(set(re.findall(r"(\S+) => not found", linked)))
    if not missing:
        return None
    packages = dict.fromkeys(_DEBIAN.get(name) or _debian_package(name) for name in missing)
    return (
        f"The window needs these system libraries: {', '.join(missing)}.\n"
        f"On Debian or Ubuntu: sudo apt install {' '.join(packages)}\n"
        f"On Fedora: sudo dnf install {' '.join(repr(f'{name}()(64bit)') for name in missing)}"
    )


def _debian_package(library: str) -> str:
    name, _, version = library.lower().partition(".so.")
    return f"{name}-{version}" if name[-1].isdigit() else name + version
