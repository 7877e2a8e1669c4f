"""Writes a new plugin from the templates beside this file."""

import re
from pathlib import Path
from string import Template

from vcms_api.data.errors import Fault, InputError
from vcms_api.plugin.registry import API_VERSION, plugins
from vcms_api.system.writing import file_errors, replace_files


def scaffold(place: str, kind: str) -> Path:
    """`kind` is solver or model. The plugin is named after the folder."""
    folder, found = Path(place), plugins()
    name, module = folder.name, f"vcms_{folder.name.replace('-', '_').lower()}"
    if not re.fullmatch(r"[A-Za-z]([\w-]*[A-Za-z0-9])?", name, re.ASCII):
        raise InputError(f'"{name}" cannot name a plugin. Use letters, digits, - and _, and begin with a letter.')
    if name in (*found.solvers, *found.models, *found.examples) or module in (
        "vcms_api",
        "vcms_plugins",
        "vcms_desktop",
    ):
        raise InputError(f'The name "{name}" is taken. Choose another.')
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(Fault("exists. Choose another name.", place))
    use = f"example:{name}" if kind == "model" else f"example:cubic --solver {name}"
    words = {"name": name, "module": module, "kind": kind, "Kind": kind.capitalize(), "use": use, "api": API_VERSION}
    targets = {
        "common/pyproject": "pyproject.toml", "common/readme": "README.md", "common/test": f"tests/test_{module}.py",
        f"{kind}/plugin": f"{module}/__init__.py",
    }  # fmt: skip
    if kind == "model":
        targets |= {f"model/{table}": f"{module}/example/{table}.csv" for table in ("routings", "settings")}
    texts = {
        target: Path(__file__).parent.joinpath(f"{source}.txt").read_text("utf-8") for source, target in targets.items()
    }
    with file_errors(folder, "written"):
        replace_files({folder / target: Template(text).substitute(words).encode() for target, text in texts.items()})
    return folder
