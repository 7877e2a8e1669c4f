"""Runs and times solves, and whole `vcms` commands."""

import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

import vcms_api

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


def measure(*command: object, status: int = 0) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            time.sleep(0.005 if time.perf_counter() < began + 1 else 0.1)
        seconds = time.perf_counter() - began
        if process.returncode != status:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        output.seek(0)
        return Run(output.read(), seconds, peak / 1e6)


def solve(shop: object, *flags: object) -> Run:
    return measure(*VCMS, "solve", shop, "--json", *flags)


def span(values: list[float], spelling: str) -> str:
    low, high = (format(value, spelling) for value in (min(values), max(values)))
    return low if low == high else f"{low} to {high}"


def in_pairs(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, items))


def until(is_enough: Callable[[vcms_api.Plan], bool], shop: vcms_api.Shop, **arguments: Any) -> float | None:
    """The seconds that one thread needs for such a plan. None if the time limit comes first."""
    reached, times = threading.Event(), []

    def watch(progress: vcms_api.Progress) -> None:
        if progress.plan and is_enough(progress.plan):
            times.append(progress.seconds)
            reached.set()

    vcms_api.solve(shop, threads=1, on_progress=watch, cancel=reached, **arguments)
    return min(times, default=None)
