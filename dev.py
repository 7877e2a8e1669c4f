"""Sets up a private environment in .venv, then runs the example (`demo`) or all checks and tests (`check`)."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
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


def set_up(extras: str) -> None:
    """Installs only if the project's description or its place has changed since the last time."""
    stamp = ENVIRONMENT / f"installed{extras}.txt"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. This takes about a minute.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run("python", "-m", "pip", "install", "--quiet", "--editable", f".{extras}")
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("VCMS needs Python 3.11 or newer.")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"{__doc__}\nUsage: python3 dev.py demo | check")
    set_up("[dev]" if sys.argv[1] == "check" else "")
    for command in TASKS[sys.argv[1]]:
        print(">", *command, flush=True)
        run(*command)


if __name__ == "__main__":
    main()
