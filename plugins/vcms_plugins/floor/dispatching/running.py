"""Runs the simulator: many runs on several threads for their figures, or one for its schedule."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from datetime import datetime

import numpy as np

from vcms_api import AnalysisJob, InputError, Job
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching.encoding import LONGEST_HORIZON, LONGEST_YEARS, Encoding, encode
from vcms_plugins.floor.dispatching.kernels.events import FINISHED, UNDER_WAY, advance
from vcms_plugins.floor.dispatching.kernels.state import Run
from vcms_plugins.floor.dispatching.policy import Policy
from vcms_plugins.floor.dispatching.reading import Outcome, read_duties, read_runs, read_schedule
from vcms_plugins.floor.dispatching.results import Dispatch, Duty, Runs
from vcms_plugins.floor.dispatching.starting import EVENTS_AT_ONCE, Trial
from vcms_plugins.numerics.kernels.compiling import compile_for, pause_while_compiling

_BETWEEN_LOOKS = 0.05
"""Seconds."""
_USUAL_POLICY = Policy()
_EMPTY_FLOOR = Floor(datetime.min, ("1",), (0.0,), 0.0, (), {}, (), (), frozenset(), {}, {}, 0.0, 0.0, 0.0)


def simulate(
    floor: Floor,
    policy: Policy = _USUAL_POLICY,
    *,
    runs: Iterable[int] = range(1),
    seed: int = 0,
    threads: int = 1,
    should_stop: Callable[[], bool] | None = None,
) -> Runs:
    """Simulates the runs of these numbers until all jobs are done. A run's chance depends on its number and the seed.

    `should_stop` is asked on the caller's thread. Once it says yes, the runs that are finished are given, perhaps none.
    Work that can never be done raises InputError.
    """
    trial = Trial(floor, encode(floor), policy, seed, keeps_duties=False)
    stop = threading.Event()

    def outcome_of(number: int) -> Outcome | None:
        finished = _run_to_end(trial, number, stop.is_set)
        if finished is None:
            return None
        run, _ = finished
        return Outcome(run.job_state, run.stage_hours, run.tallies, run.calendars)

    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = {number: pool.submit(outcome_of, number) for number in runs}
            waiting = set(futures.values())
            while waiting and not (should_stop and should_stop()):
                ended, waiting = wait(waiting, _BETWEEN_LOOKS, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
        finally:
            stop.set()
    outcomes = {number: future.result() for number, future in futures.items()}
    return read_runs(trial, {number: outcome for number, outcome in outcomes.items() if outcome is not None})


def dispatch(
    floor: Floor,
    policy: Policy = _USUAL_POLICY,
    *,
    run: int = 0,
    seed: int = 0,
    urgencies: Sequence[float] | None = None,
) -> Dispatch:
    """Gives the rows of one of the runs that `simulate` makes. Without chance and overlap, they are a schedule.

    `urgencies` has a figure for each operation, job by job. The rule `due` then takes the least, whatever the dates.
    """
    trial = Trial(floor, encode(floor), policy, seed, keeps_duties=True, urgencies=urgencies)
    finished = _run_to_end(trial, run, lambda: False)
    assert finished is not None
    ended, duties = finished
    return Dispatch(list(read_schedule(trial, ended)), sorted(duties, key=lambda duty: duty.start))


def compile_simulator(job: AnalysisJob | Job) -> None:
    """Loads the simulator's machine code, or compiles it with the job's clock stopped."""
    encoding = Encoding(_EMPTY_FLOOR)
    run = Trial(_EMPTY_FLOOR, encoding, _USUAL_POLICY, 0, keeps_duties=False).new_run(0, encoding.calendars)
    with pause_while_compiling(job, "the simulator"):
        compile_for(advance, run, EVENTS_AT_ONCE)


def _run_to_end(trial: Trial, number: int, should_stop: Callable[[], bool]) -> tuple[Run, list[Duty]] | None:
    """Gives a finished run with its duties, or None if stopped. One that outlasts its calendars begins again."""
    calendars = trial.encoding.calendars
    while not should_stop():
        run = trial.new_run(number, calendars)
        duties: list[Duty] = []
        status = UNDER_WAY
        while status == UNDER_WAY:
            if should_stop():
                return None
            status = advance(run, EVENTS_AT_ONCE)
            duties += read_duties(trial, run.duties)
            run.duties.count = 0
        if status == FINISHED:
            return run, duties
        if calendars.horizon >= LONGEST_HORIZON:
            raise InputError(_never_done(trial, run))
        calendars = trial.encoding.calendars_beyond(calendars.horizon)
    return None


def _never_done(trial: Trial, run: Run) -> str:
    """Names the job that has gone longest without progress, of those that await no other."""
    jobs = run.job_state
    is_unfinished = jobs["current"] < run.jobs["end"]
    stuck = np.flatnonzero(is_unfinished & (jobs["blockers"] == 0))
    if not len(stuck):
        return f"Not all orders are done after {LONGEST_YEARS} years. Check their release dates and the steps' waits."
    job = stuck[np.argmin(jobs["since"][stuck])]
    step = trial.encoding.work.steps[jobs["current"][job]]
    return (
        f'Operation {step.name} of "{trial.floor.jobs[job].order}" is not done after {LONGEST_YEARS} years. '
        f'Check its times, and the closures of "{step.options[0].machine}" and of those who are skilled on it.'
    )
