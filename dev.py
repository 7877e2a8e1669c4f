"""Sets up a private environment in .venv, and does one task in it.

app     opens the desktop app.
demo    takes a shop from its exports to cells, their verdict and a schedule, and leaves the files in build/demo.
quick   runs the linters and the tests that compile nothing, in about a minute.
check   runs the linters and all tests.
"""

import hashlib
import os
import shutil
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
DEMO_FOLDER = "build/demo"
DEMO = [
    f"vcms import docs/exports --out {DEMO_FOLDER}/gears.vcms",
    f"vcms solve {DEMO_FOLDER}/gears.vcms --objective lead_time --simulate --time-limit 10",
    f"vcms schedule {DEMO_FOLDER}/gears.vcms run:1 --time-limit 3 --out {DEMO_FOLDER}/monday.html",
    f"vcms report {DEMO_FOLDER}/gears.vcms run:1 --out {DEMO_FOLDER}/manager.html",
]
TASKS = {
    "app": [["python", "-m", "vcms_desktop"]],
    "demo": [command.split() for command in DEMO],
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
    # Without kept bytecode, each of the many processes that the tests start would compile every library again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("VCMS needs Python 3.11 or newer.")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(f"{__doc__}\nUsage: python3 dev.py {' | '.join(TASKS)}")
    task = sys.argv[1]
    set_up(INSTALL_OF_TASK[task])
    if task == "demo":  # an earlier demo's project would hold another run:1
        shutil.rmtree(ROOT / DEMO_FOLDER, ignore_errors=True)
        (ROOT / DEMO_FOLDER).mkdir(parents=True, exist_ok=True)
    for command in TASKS[task]:
        print(">", *command, flush=True)
        run(*command)


if __name__ == "__main__":
    main()
