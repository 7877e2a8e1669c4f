"""Simulates today and the proposal in one future."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vcms_api import AnalysisJob
from vcms_plugins.analyses.futures.drawing import Future
from vcms_plugins.analyses.simulation.measures import Case
from vcms_plugins.analyses.simulation.overload import Load
from vcms_plugins.analyses.simulation.running import StoppedError
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching import Policy, simulate

Verdict = Literal["faster", "slower", "no different", "overloaded"]
_SAME_HOURS = 1e-6


@dataclass(frozen=True)
class Outcome:
    """How both cases fare in one future."""

    demand: float
    """Its hours of work, as a share of today's."""
    today: float
    proposal: float
    """These two are mean lead times in hours."""
    is_overloaded: bool
    """Whether work comes faster than the shop can do it, with or without cells."""
    weakest: Load | None
    """The proposal's machine with the highest load."""

    @property
    def verdict(self) -> Verdict:
        """What the proposal is, beside today."""
        if self.is_overloaded:
            return "overloaded"
        if abs(self.proposal - self.today) <= _SAME_HOURS:
            return "no different"
        return "faster" if self.proposal < self.today else "slower"


def try_future(job: AnalysisJob, today: Floor, proposal: Floor, policy: Policy, future: Future, number: int) -> Outcome:
    """Gives both cases the same orders and the same random numbers. It raises StoppedError if the job should stop."""
    floors = [future.applied_to(floor) for floor in (today, proposal)]
    runs = [simulate(floor, policy, runs=[number], seed=job.seed, should_stop=job.should_stop) for floor in floors]
    if not all(own.numbers for own in runs):
        raise StoppedError
    old, new = (Case.of(floor, own, today=runs[0]) for floor, own in zip(floors, runs, strict=True))
    usual_hours = _run_hours(today)
    return Outcome(
        demand=_run_hours(floors[0]) / usual_hours if usual_hours else 1.0,
        today=float(old.runs.lead_times.mean()),
        proposal=float(new.runs.lead_times.mean()),
        is_overloaded=bool(old.overload and new.overload),
        weakest=_weakest(new),
    )


def _run_hours(floor: Floor) -> float:
    return sum(operation.pieces * operation.options[0].time for job in floor.jobs for operation in job.operations)


def _weakest(case: Case) -> Load | None:
    """Where most orders are there at the start, the load is the share of the whole run for which a machine is busy."""
    of_machines = [load for load in case.loads if not load.is_of_people]
    waiting_at_start = sum(job.release == 0 for job in case.floor.jobs)
    if not of_machines or 2 * waiting_at_start > len(case.floor.jobs):
        shares = case.runs.busy[0] / np.maximum(case.runs.open_hours[0], _SAME_HOURS)
        of_machines = [
            Load(float(share), (station.machine,), station.cell)
            for station, share in zip(case.runs.stations, shares, strict=True)
            if case.floor.kinds[station.machine] != "outside"
        ]
    return max(of_machines, key=lambda load: load.share, default=None)
