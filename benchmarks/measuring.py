"""Runs and times whole `vcms` commands."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

VCMS = [str(Path(sys.executable).with_name("vcms"))]
Row = list[object]


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    megabytes: float
    """The peak resident memory of the command and its child together."""

    @property
    def plan(self) -> Any:
        return json.loads(self.output)["plans"][0]

    @property
    def cost(self) -> float:
        return self.plan["objectives"]["cost"]


def measure(*command: object) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.005 if time.perf_counter() < began + 1 else 0.1)
        seconds = time.perf_counter() - began
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        output.seek(0)
        return Run(output.read(), seconds, peak / 1e6)


def solve(shop: object, *flags: object) -> Run:
    return measure(*VCMS, "solve", shop, "--json", *flags)


def span(values: list[float], spelling: str) -> str:
    low, high = (format(value, spelling) for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"
