"""What the app remembers between launches, and where it keeps new projects."""

import hashlib
import itertools
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def settings() -> QSettings:
    home = os.environ.get("VCMS_HOME")
    if home:
        return QSettings(str(Path(home) / "desktop.ini"), QSettings.Format.IniFormat)
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "VCMS", "desktop")


def recent() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).splitlines() if os.path.isfile(line)]  # noqa: PTH113


def remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))


def _options_key(project: Path) -> str:
    return f"options/{hashlib.sha256(os.fsencode(project.resolve())).hexdigest()[:16]}"


def options(project: Path) -> dict[str, Any]:
    """Gives what was last chosen behind the project's Solve button, by model."""
    try:
        return dict(json.loads(str(settings().value(_options_key(project), "{}"))))
    except (ValueError, TypeError):
        return {}


def keep_options(project: Path, by_model: Mapping[str, Any]) -> None:
    key = _options_key(project)
    if by_model:
        settings().setValue(key, json.dumps(by_model))
    else:
        settings().remove(key)


def free_path(name: str) -> Path:
    """Finds an unused path for a new project. Every edit is saved, so it needs a file from the start."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = Path(os.environ.get("VCMS_HOME") or Path(documents) / "VCMS")
    stem = re.sub(r'[<>:"/\\|?*]', "_", name)
    path = folder / f"{stem}.vcms"
    numbers = itertools.count(2)
    while path.exists():
        path = folder / f"{stem} {next(numbers)}.vcms"
    return path
