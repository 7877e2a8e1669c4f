"""The build that packaging/build.py has made, with no Python on the PATH, beside the installed command."""

import json
import os
import shutil
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from measuring import Row

BUILD = Path(__file__).resolve().parents[1] / "dist/vcms"


def frozen(options: Namespace, scratch: Path) -> Iterator[Row]:
    if not (BUILD.is_dir() and os.environ.get("DISPLAY") and shutil.which("xdotool")):
        yield ["skipped: it needs dist/vcms, a screen and xdotool"]
        return
    kept = {name: os.environ[name] for name in ("DISPLAY", "XAUTHORITY") if name in os.environ}

    def figures(tools: Path, home: Path) -> dict[str, str]:
        environment, found = kept | {"PATH": str(home / "nothing"), "HOME": str(home)}, {}

        def run(name: str, *arguments: str, folder: str = "one") -> subprocess.CompletedProcess[str]:
            (home / folder).mkdir(parents=True, exist_ok=True)
            began, command = time.perf_counter(), [tools / "vcms", *arguments]
            done = subprocess.run(
                command, cwd=home / folder, env=environment, capture_output=True, text=True, check=True
            )
            found[name] = f"{time.perf_counter() - began:.1f} s"
            if "Compiling" in done.stderr:
                found[name] += ", compiles"
            return done

        run("`vcms --help`", "--help")
        for folder in ("one", "another"):
            for solver, limit in (("search", 20_000), ("milp", None), ("cpsat", None), ("ga", 200)):
                name = f"`{solver}` on example:routes, in {folder} folder"
                flags = ["--set", f"iterations={limit}"] if limit else []
                result = json.loads(
                    run(name, "solve", "example:routes", "--solver", solver, *flags, "--json", folder=folder).stdout
                )
                found[name] += f"; {result['status']}, {result['plans'][0]['objectives']['cost']:,.0f}"
        began = time.perf_counter()
        with subprocess.Popen([tools / "vcms-desktop"], env=environment) as app:
            try:
                subprocess.run(
                    ["xdotool", "search", "--sync", "--onlyvisible", "--name", "^VCMS$"],
                    check=True,
                    timeout=60,
                    capture_output=True,
                )
            finally:
                app.terminate()
        return found | {"until the window is open": f"{time.perf_counter() - began:.1f} s"}

    own, installed = figures(BUILD, scratch / "frozen"), figures(Path(sys.executable).parent, scratch / "installed")
    yield ["", "without Python", "installed with pip"]
    yield ["size", f"{sum(file.lstat().st_size for file in BUILD.rglob('*')) / 1e6:.0f} MB", ""]
    yield from ([name, own[name], installed[name]] for name in own)
