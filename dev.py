"""Sets up a private environment in .venv, then opens the `app`, runs a `demo`, or does every `check` and test."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = {"demo": "", "app": "[desktop]", "check": "[dev]"}
"""Each includes those before it."""
TASKS = {
    "app": [["python", "-m", "vcms_desktop"]],
    "demo": [["vcms", "solve", "example:gearworks"]],
    "check": [
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["lint-imports"],
        ["pytest", "-n", "2", "--dist", "worksteal"],
    ],
}


def run(tool: str, *arguments: str) -> None:
    if status := subprocess.call([str(TOOLS / tool), *arguments], cwd=ROOT):
        sys.exit(status)


def set_up(task: str) -> None:
    """Installs only if the project's description or its place has changed since the last time."""
    stamps = [ENVIRONMENT / f"installed-{name}.txt" for name in list(EXTRAS)[list(EXTRAS).index(task) :]]
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print("Installing into .venv. This takes about a minute.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run("python", "-m", "pip", "install", "--quiet", "--no-compile", "--editable", f".{EXTRAS[task]}")
    stamps[0].write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("VCMS needs Python 3.11 or newer.")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"{__doc__}\nUsage: python3 dev.py app | demo | check")
    set_up(sys.argv[1])
    for command in TASKS[sys.argv[1]]:
        print(">", *command, flush=True)
        run(*command)


if __name__ == "__main__":
    main()
