"""Checks the arguments that solves and analyses share."""

import math
import os
from numbers import Integral, Real
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan

_MOST_THREADS = 1024
"""A larger number is a slip, and would exhaust the machine."""


def check_arguments(time_limit: Any, seed: Any, threads: Any, start: Any = None) -> None:
    """Raises an InputError that names each of these arguments that is of the wrong kind or out of range."""
    faults = []
    if not (isinstance(time_limit, Real) and 0 < float(time_limit) < math.inf):
        faults.append(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
    if not (isinstance(seed, Integral) and int(seed) >= 0):
        faults.append(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    if not (threads is None or (isinstance(threads, Integral) and 1 <= int(threads) <= _MOST_THREADS)):
        faults.append(f"Threads must be a whole number from 1 to {_MOST_THREADS}, not {threads!r}.")
    if not isinstance(start, Plan | None):
        faults.append("The start must be a Plan, such as result.plans[0] or load_plans(path).plans[0].")
    if faults:
        raise InputError(*faults)


def check_controls(callback: object, cancel: object) -> None:
    """Raises an InputError unless the callback can be called and the cancel can be asked. Either may be None."""
    if not (callback is None or callable(callback)):
        raise InputError(f"on_progress and on_run take a function, not {type(callback).__name__}.")
    if not (cancel is None or hasattr(cancel, "is_set")):
        raise InputError(f"cancel takes a threading.Event, not {type(cancel).__name__}.")


def cores() -> int:
    """Gives the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
