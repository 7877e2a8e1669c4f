"""Reads the figures and the rows off finished runs."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from vcms_plugins.floor.dispatching.calendars import open_until
from vcms_plugins.floor.dispatching.kernels import state
from vcms_plugins.floor.dispatching.kernels.arrays import NONE, Calendars
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.floor.dispatching.results import Duty, Runs, Scheduled, Station
from vcms_plugins.floor.dispatching.starting import Trial
from vcms_plugins.numerics.kernels.bundle import Floats


class Outcome(NamedTuple):
    """The part of a finished run that its figures are read from."""

    jobs: Table
    stage_hours: Floats
    tallies: state.Tallies
    calendars: Calendars


def read_runs(trial: Trial, outcomes: Mapping[int, Outcome]) -> Runs:
    """Gathers the outcomes of runs, which are given by their numbers."""
    resources, runs = trial.encoding.resources, len(outcomes)
    jobs = [outcome.jobs for outcome in outcomes.values()]
    tallies = [outcome.tallies for outcome in outcomes.values()]
    has_units = resources.kind_arrays.units_in.any(axis=0)
    stations = [Station(resources.machines[kind], resources.cells[cell]) for kind, cell in np.argwhere(has_units)]
    by_job, by_station = (runs, len(trial.floor.jobs)), (runs, len(stations))
    hours = np.reshape([own.stage_hours for own in outcomes.values()], (*by_job, state.STAGES))
    done = np.reshape([own["done"] for own in jobs], by_job)
    makespan = done.max(axis=1, initial=0.0)
    span = np.where(makespan > 0, makespan, 1.0)
    laid_out = (trial.encoding.calendars, *(outcome.calendars for outcome in outcomes.values()))
    calendars = max(laid_out, key=lambda own: own.horizon)
    return Runs(
        numbers=tuple(outcomes),
        stations=tuple(stations),
        released=np.tile(trial.encoding.work.jobs["release"], (runs, 1)),
        entered=np.reshape([own["entered"] for own in jobs], by_job),
        done=done,
        worked=hours[..., state.WORKED],
        queueing=hours[..., state.QUEUEING],
        awaiting_person=hours[..., state.AWAITING_PERSON],
        in_handover=hours[..., state.IN_HANDOVER],
        closed=hours[..., state.CLOSED],
        setups=np.reshape([own["setups"] for own in jobs], by_job),
        handovers=np.reshape([own["handovers"] for own in jobs], by_job),
        busy=np.reshape([own.busy[has_units] for own in tallies], by_station),
        open_hours=_open_hours(trial, calendars, makespan)[:, has_units],
        mean_queue=np.reshape([own.queue_hours[has_units] for own in tallies], by_station) / span[:, None],
        longest_queue=np.reshape([own.longest_queue[has_units] for own in tallies], by_station),
        makespan=makespan,
        wip=np.array([own.job_hours for own in tallies]) / span,
        loans=np.array([own.loans for own in tallies]),
    )


def _open_hours(trial: Trial, calendars: Calendars, makespan: Floats) -> Floats:
    """Gives the units' open hours by run, kind and cell."""
    resources = trial.encoding.resources
    units = resources.unit_arrays
    bounds = np.clip([*trial.floor.period_starts, math.inf], 0.0, makespan[:, None])
    by_period = [np.diff(open_until(calendars, calendar, bounds)) for calendar in range(len(resources.calendars))]
    hours = np.zeros((len(makespan), len(resources.machines), len(resources.cells)))
    for (period, unit), cell in np.ndenumerate(units.cell):
        hours[:, units.kind[unit], cell] += by_period[units.calendar[unit]][:, period]
    return hours


def read_schedule(trial: Trial, run: state.Run) -> Iterator[Scheduled]:
    """Yields a run's operations by their starts, and those of one moment in the order in which they were taken."""
    resources, done = trial.encoding.resources, run.operation_state
    for operation in np.lexsort((done["turn"], done["start"])).tolist():
        unit = done["unit"][operation]
        yield Scheduled(
            *_names_of(trial, operation),
            machine=resources.machines[run.options["kind"][done["option"][operation]]],
            unit=1 if unit == NONE else resources.units[unit].number,
            cell=resources.cells[done["cell"][operation]],
            start=float(done["start"][operation]),
            end=float(done["end"][operation]),
        )


def read_duties(trial: Trial, duties: state.Duties) -> Iterator[Duty]:
    """Yields the duties that a run holds at present."""
    for row in range(duties.count):
        head = trial.floor.heads[duties.head[row]]
        start, end = float(duties.start[row]), float(duties.end[row])
        yield Duty(*_names_of(trial, duties.operation[row]), head.name, head.number, start, end)


def _names_of(trial: Trial, operation: int) -> tuple[str, str]:
    """Gives an operation's order and its own name."""
    work = trial.encoding.work
    return trial.floor.jobs[work.operations["job"][operation]].order, work.steps[operation].name
