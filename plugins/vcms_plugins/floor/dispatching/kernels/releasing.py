"""Lets jobs onto the floor, and takes them off it."""

from vcms_plugins.floor.dispatching.kernels.accounts import book_job, count_in_progress
from vcms_plugins.floor.dispatching.kernels.agenda import BACKLOG, JOB_DONE, RELEASE, expect
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.heaps import EMPTY, pop, push
from vcms_plugins.floor.dispatching.kernels.routing import send_lot
from vcms_plugins.floor.dispatching.kernels.state import IN_HANDOVER, QUEUEING, Run
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def expect_release(run: Run, place: int) -> None:
    """Puts the job at a place in the order of release dates on the agenda, which so holds only the next of them."""
    if place < len(run.jobs.by_release):
        expect(run, run.jobs.release[run.jobs.by_release[place]], RELEASE, place)


@kernel
def release(run: Run, place: int) -> None:
    """Starts a job's lead time, at its release date."""
    job = run.jobs.by_release[place]
    run.job_state.since[job] = run.now
    count_in_progress(run, 1)
    _unblock(run, job)
    expect_release(run, place + 1)


@kernel
def finish_job(run: Run, job: int) -> None:
    """Takes a job off the floor, and tells the one that it feeds."""
    book_job(run, job, IN_HANDOVER)
    run.job_state.done[job] = run.now
    count_in_progress(run, -1)
    run.jobs_on_floor -= 1
    run.jobs_left -= 1
    if run.jobs.feeds[job] != NONE:
        _unblock(run, run.jobs.feeds[job])


@kernel
def _unblock(run: Run, job: int) -> None:
    run.job_state.blockers[job] -= 1
    if run.job_state.blockers[job] == 0:
        push(run.heaps, BACKLOG, run.jobs.urgency[job], job, job)


@kernel
def admit_jobs(run: Run) -> bool:
    """Lets in the most urgent jobs while the load limit allows, and tells whether there were any."""
    heaps = run.heaps
    has_admitted = False
    while heaps.root[BACKLOG] != EMPTY:
        job = heaps.item[heaps.root[BACKLOG]]
        if run.jobs_on_floor > 0 and run.load + run.jobs.hours[job] > run.rules.load_limit:
            break
        pop(heaps, BACKLOG)
        _admit(run, job)
        has_admitted = True
    return has_admitted


@kernel
def _admit(run: Run, job: int) -> None:
    book_job(run, job, QUEUEING)
    run.job_state.entered[job] = run.now
    run.load += run.jobs.hours[job]
    run.jobs_on_floor += 1
    if run.jobs.first[job] == run.jobs.first[job + 1]:
        expect(run, run.now, JOB_DONE, job)
    else:
        send_lot(run, run.jobs.first[job], run.now)
