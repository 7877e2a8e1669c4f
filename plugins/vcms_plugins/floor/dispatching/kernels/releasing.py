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
    if place < len(run.by_release):
        expect(run, run.jobs[run.by_release[place]].release, RELEASE, place)


@kernel
def release(run: Run, place: int) -> None:
    """Starts a job's lead time, at its release date."""
    job = run.by_release[place]
    run.job_state[job].since = run.now
    count_in_progress(run, 1)
    _unblock(run, job)
    expect_release(run, place + 1)


@kernel
def finish_job(run: Run, job: int) -> None:
    """Takes a job off the floor, and tells the one that it feeds."""
    book_job(run, job, IN_HANDOVER)
    run.job_state[job].done = run.now
    count_in_progress(run, -1)
    run.jobs_on_floor -= 1
    run.jobs_left -= 1
    if run.jobs[job].feeds != NONE:
        _unblock(run, run.jobs[job].feeds)


@kernel
def _unblock(run: Run, job: int) -> None:
    run.job_state[job].blockers -= 1
    if run.job_state[job].blockers == 0:
        push(run.heaps, BACKLOG, run.jobs[job].urgency, job, job)


@kernel
def admit_jobs(run: Run) -> bool:
    """Lets in the most urgent jobs while the load limit allows, and tells whether there were any."""
    heaps = run.heaps
    has_admitted = False
    while heaps.root[BACKLOG] != EMPTY:
        job = heaps.nodes[heaps.root[BACKLOG]].item
        if run.jobs_on_floor > 0 and run.load + run.jobs[job].hours > run.rules.load_limit:
            break
        pop(heaps, BACKLOG)
        _admit(run, job)
        has_admitted = True
    return has_admitted


@kernel
def _admit(run: Run, job: int) -> None:
    book_job(run, job, QUEUEING)
    run.job_state[job].entered = run.now
    run.load += run.jobs[job].hours
    run.jobs_on_floor += 1
    if run.jobs[job].first == run.jobs[job].end:
        expect(run, run.now, JOB_DONE, job)
    else:
        send_lot(run, run.jobs[job].first, run.now)
