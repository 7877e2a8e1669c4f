"""Where plugins come from: installed packages, and the user's own folder. And which of them are turned off."""

import os
import sys
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from vcms_api.system.writing import file_errors, replace_files

GROUP = "vcms"


def plugin_folder() -> Path:
    """Where a user puts plugins without installing them."""
    from platformdirs import user_data_path

    return Path(os.environ.get("VCMS_HOME") or user_data_path("vcms", appauthor=False)) / "plugins"


def is_built_in(entry: EntryPoint) -> bool:
    return entry.module.startswith("vcms_plugins.")


def find(errors: dict[str, str]) -> list[EntryPoint]:
    """Built-in plugins go first, so that it is the newcomer that loses a clash of names. Nothing is imported yet."""
    folder = plugin_folder()
    own = list(_in_folder(folder, errors)) if os.path.isdir(folder) else []  # noqa: PTH112
    by_module = {entry.value: entry for entry in (*own, *entry_points(group=GROUP))}
    return sorted(by_module.values(), key=lambda entry: not is_built_in(entry))


def is_importing_a_plugin() -> bool:
    """Tells whether the import of some plugin's module has begun, and not yet ended."""
    modules = (sys.modules.get(entry.module) for entry in find({}))
    return any(getattr(module.__spec__, "_initializing", False) for module in modules if module is not None)


def _in_folder(folder: Path, errors: dict[str, str]) -> Iterator[EntryPoint]:
    """Single files with a hook, and folders with a pyproject.toml. What pip has put there is found by its metadata."""
    _search(folder)
    for file in sorted(folder.glob("*.py")):
        with suppress(OSError):
            if b"hookimpl" in file.read_bytes():
                yield EntryPoint(file.stem, file.stem, GROUP)
    for file in sorted(folder.glob("*/pyproject.toml")):
        try:
            declared = tomllib.loads(file.read_text("utf-8"))["project"]["entry-points"][GROUP]
            entries = [EntryPoint(name, value, GROUP) for name, value in declared.items()]
            if all(entry.module for entry in entries):
                _search(file.parent / "src" if (file.parent / "src").is_dir() else file.parent)
            yield from entries
        except (OSError, ValueError, KeyError, TypeError, AttributeError, AssertionError):
            errors[file.parent.name] = f'its pyproject.toml has no valid table [project.entry-points."{GROUP}"]'


def _search(folder: Path) -> None:
    """At the end of the path, so that it hides no library. A solver's process gets the same path."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def turned_off() -> set[str]:
    names = {name.strip() for name in os.environ.get("VCMS_PLUGINS_OFF", "").split(",")}
    return (names | _stored_off()) - {""}


def _stored_off() -> set[str]:
    try:
        return set((plugin_folder() / "off.txt").read_text("utf-8-sig", "replace").splitlines())
    except OSError:
        return set()


def switch(name: str, *, is_on: bool) -> None:
    names, file = _stored_off() - {name} if is_on else _stored_off() | {name}, plugin_folder() / "off.txt"
    with file_errors(file, "written"):
        replace_files({file: "".join(f"{own}\n" for own in sorted(names)).encode()})
