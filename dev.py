"""Sets up a private environment in .venv, and does one task in it.

app     opens the desktop app.
demo    solves an example in the terminal.
quick   runs the linters and the tests that compile nothing, in about a minute.
check   runs the linters and all tests.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
INSTALLS = (".", ".[desktop]", ".[dev]")
"""Each of these includes those before it."""
INSTALL_OF_TASK = {"demo": ".", "app": ".[desktop]", "quick": ".[dev]", "check": ".[dev]"}
LINTERS = [["ruff", "check"], ["ruff", "format", "--check"], ["lint-imports"], ["mypy"]]
PYTEST = ["pytest", "-n", "2", "--dist", "worksteal"]
TASKS = {
    "app": [["python", "-m", "vcms_desktop"]],
    "demo": [["vcms", "solve", "example:gearworks"]],
    "quick": [*LINTERS, [*PYTEST, "--quick"]],
    "check": [*LINTERS, PYTEST],
}


def run(tool: str, *arguments: str) -> None:
    status = subprocess.call([str(TOOLS / tool), *arguments], cwd=ROOT)
    if status != 0:
        sys.exit(status)


def set_up(install: str) -> None:
    """Installs only if the project's description or its place has changed since the last time."""
    stamps = [ENVIRONMENT / f"installed-{level}.txt" for level in range(INSTALLS.index(install), len(INSTALLS))]
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if any(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print("Installing into .venv. This takes about a minute.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run("python", "-m", "pip", "install", "--quiet", "--no-compile", "--editable", install)
    stamps[0].write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("VCMS needs Python 3.11 or newer.")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"{__doc__}\nUsage: python3 dev.py {' | '.join(TASKS)}")
    task = sys.argv[1]
    set_up(INSTALL_OF_TASK[task])
    for command in TASKS[task]:
        print(">", *command, flush=True)
        run(*command)


if __name__ == "__main__":
    main()
