"""Writes a new plugin from the templates beside this file."""

import re
from pathlib import Path
from string import Template

from vcms_api.data.errors import Fault, InputError
from vcms_api.plugin.registry import API_VERSION, plugins
from vcms_api.system.writing import file_errors, replace_files

_TEMPLATES = Path(__file__).parent
_OWN_PACKAGES = ("vcms_api", "vcms_plugins", "vcms_desktop")


def scaffold(place: str, kind: str) -> Path:
    """Writes a plugin with its tests into the folder `place`, and gives that folder.

    `kind` is "solver" or "model". The plugin is named after the folder. Raises InputError if that name is unfit or
    taken, or if the folder holds anything.
    """
    folder = Path(place)
    name = folder.name
    module = f"vcms_{name.replace('-', '_').lower()}"
    _check_name(name, module)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(Fault("exists. Choose another name.", place))
    placeholders = {
        "name": name,
        "module": module,
        "kind": kind,
        "Kind": kind.capitalize(),
        "solve_arguments": f"example:{name}" if kind == "model" else f"example:cubic --solver {name}",
        "api": API_VERSION,
    }
    contents = {}
    for template, target in _targets(kind, module).items():
        text = (_TEMPLATES / template).read_text("utf-8")
        contents[folder / target] = Template(text).substitute(placeholders).encode()
    with file_errors(folder, "written"):
        replace_files(contents)
    return folder


def _check_name(name: str, module: str) -> None:
    if not re.fullmatch(r"[A-Za-z]([\w-]*[A-Za-z0-9])?", name, re.ASCII):
        raise InputError(f'"{name}" cannot name a plugin. Use letters, digits, - and _, and begin with a letter.')
    found = plugins()
    if name in (*found.solvers, *found.models, *found.examples) or module in _OWN_PACKAGES:
        raise InputError(f'The name "{name}" is taken. Choose another.')


def _targets(kind: str, module: str) -> dict[str, str]:
    """Gives, for each template that this kind of plugin needs, the file that it becomes."""
    targets = {
        "package/pyproject.txt": "pyproject.toml",
        "package/readme.txt": "README.md",
        "package/test.txt": f"tests/test_{module}.py",
        f"{kind}/plugin.txt": f"{module}/__init__.py",
    }
    if kind == "model":
        targets["model/routings.txt"] = f"{module}/example/routings.csv"
        targets["model/settings.txt"] = f"{module}/example/settings.csv"
    return targets
