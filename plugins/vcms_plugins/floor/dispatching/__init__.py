"""Simulates the floor event by event: each free unit takes the waiting operation that a rule puts first."""

from vcms_plugins.floor.dispatching.policy import RULES, Policy
from vcms_plugins.floor.dispatching.results import Dispatch, Duty, Runs, Scheduled, Station
from vcms_plugins.floor.dispatching.running import compile_simulator, dispatch, simulate

__all__ = [
    "RULES",
    "Dispatch",
    "Duty",
    "Policy",
    "Runs",
    "Scheduled",
    "Station",
    "compile_simulator",
    "dispatch",
    "simulate",
]
