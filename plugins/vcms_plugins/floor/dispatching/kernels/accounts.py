"""Books where the time goes."""

from vcms_plugins.floor.dispatching.kernels.state import CLOSED, QUEUEING, Run
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def book_job(run: Run, job: int, stage: int) -> None:
    """Books the hours since a job's last booking to a stage."""
    state = run.job_state
    run.stage_hours[job, stage] += run.now - state[job].since
    state[job].since = run.now


@kernel
def enter_stage(run: Run, operation: int, stage: int) -> None:
    """Moves an operation to a stage. Where two of a job overlap, the earlier one accounts for the time."""
    job = run.operations[operation].job
    if run.job_state[job].current == operation:
        book_job(run, job, run.operation_state[operation].stage)
    run.operation_state[operation].stage = stage


@kernel
def book_queueing(run: Run, operation: int, calendar: int) -> None:
    """Books a wait in a queue. The hours in which the unit that ends it was closed count as closed."""
    state = run.job_state
    job = run.operations[operation].job
    since = state[job].since
    has_been_open = since >= run.calendars.edges[run.next_edge[calendar] - 1]
    if state[job].current == operation and not has_been_open:
        open_hours = _open_until(run, calendar, run.now) - _open_until(run, calendar, since)
        run.stage_hours[job, QUEUEING] += open_hours
        state[job].since = min(since + open_hours, run.now)
        book_job(run, job, CLOSED)


@kernel
def _open_until(run: Run, calendar: int, time: float) -> float:
    """Gives the hours for which a calendar was open before a time that has passed."""
    calendars = run.calendars
    first = calendars.first[calendar]
    edge, later = first - 1, run.next_edge[calendar]
    while later - edge > 1:
        middle = (edge + later) // 2
        if calendars.edges[middle] <= time:
            edge = middle
        else:
            later = middle
    if edge < first:
        return 0.0
    if (edge - first) % 2 == 0:
        return float(calendars.open_before[edge] + time - calendars.edges[edge])
    return float(calendars.open_before[edge])


@kernel
def count_in_queue(run: Run, operation: int, change: int) -> None:
    """Adds an operation to the length of its station's queue, or takes it off."""
    tallies = run.tallies
    station = run.operation_state[operation].queue_kind, run.operation_state[operation].queue_cell
    hours = run.now - tallies.queue_since[station]
    if hours > 0:
        tallies.queue_hours[station] += hours * tallies.queue[station]
        tallies.longest_queue[station] = max(tallies.longest_queue[station], tallies.queue[station])
        tallies.queue_since[station] = run.now
    tallies.queue[station] += change


@kernel
def count_in_progress(run: Run, change: int) -> None:
    """Adds a job to the work in progress, or takes one off. This knows nothing of the jobs' own times."""
    tallies = run.tallies
    tallies.job_hours += (run.now - tallies.progress_since) * tallies.jobs_in_progress
    tallies.progress_since = run.now
    tallies.jobs_in_progress += change
