"""The simulator's clock: it takes one event after another from the agenda."""

from vcms_plugins.floor.dispatching.kernels.agenda import (
    AGENDA,
    ARRIVAL,
    BACK_FROM_OUTSIDE,
    CALENDAR_EDGE,
    HORIZON,
    JOB_DONE,
    NEW_PERIOD,
    OVERFLOW,
    RELEASE,
    SUBJECT_BITS,
    UNIT_DUE,
    expect,
    stir,
)
from vcms_plugins.floor.dispatching.kernels.assigning import assign_heads, assign_work
from vcms_plugins.floor.dispatching.kernels.heaps import pop
from vcms_plugins.floor.dispatching.kernels.queues import open_to_all
from vcms_plugins.floor.dispatching.kernels.releasing import admit_jobs, expect_release, finish_job, release
from vcms_plugins.floor.dispatching.kernels.routing import allow_overflow, arrive, end_operation
from vcms_plugins.floor.dispatching.kernels.staffing import review_head, withdraw_call
from vcms_plugins.floor.dispatching.kernels.state import FAMILY, IDLE, SHUT, UNSTAFFED, Run
from vcms_plugins.floor.dispatching.kernels.working import carry_on, draw_failure, end_stint
from vcms_plugins.numerics.kernels.compiling import entry, kernel

UNDER_WAY, FINISHED, AT_HORIZON = range(3)


@entry
def advance(run: Run, events: int) -> int:
    """Lets at most so many events happen, and tells how the run stands."""
    heaps = run.heaps
    if not run.has_begun:
        _begin(run)
    for _ in range(events):
        if run.jobs_left == 0:
            return FINISHED
        node = heaps.root[AGENDA]
        event = heaps.nodes[node].tie >> SUBJECT_BITS
        if event == HORIZON:
            return AT_HORIZON
        run.now = heaps.nodes[node].key
        _handle(run, event, pop(heaps, AGENDA))
        is_moment_over = heaps.nodes[heaps.root[AGENDA]].key > run.now
        if is_moment_over and not admit_jobs(run):
            assign_work(run)
            if run.staff.has_changed:
                assign_heads(run)
    return UNDER_WAY


@kernel
def _begin(run: Run) -> None:
    run.has_begun = True
    expect(run, run.calendars.horizon, HORIZON, 0)
    expect_release(run, 0)
    for calendar in range(len(run.is_open)):
        expect(run, run.calendars.edges[run.next_edge[calendar]], CALENDAR_EDGE, calendar)
    for period in range(1, len(run.layout.period_starts)):
        expect(run, run.layout.period_starts[period], NEW_PERIOD, period)
    for unit in range(len(run.units.kind)):
        draw_failure(run, unit)


@kernel
def _handle(run: Run, event: int, subject: int) -> None:
    if event == UNIT_DUE:
        end_stint(run, subject)
    elif event == ARRIVAL:
        arrive(run, subject)
    elif event == OVERFLOW:
        allow_overflow(run, subject)
    elif event == RELEASE:
        release(run, subject)
    elif event == JOB_DONE:
        finish_job(run, subject)
    elif event == BACK_FROM_OUTSIDE:
        end_operation(run, subject)
    elif event == CALENDAR_EDGE:
        _open_or_close(run, subject)
    else:
        _change_period(run, subject)


@kernel
def _open_or_close(run: Run, calendar: int) -> None:
    """Tells a calendar's heads and waiting units that it opens or closes. Stints end by themselves."""
    calendars = run.calendars
    run.is_open[calendar] = not run.is_open[calendar]
    run.next_edge[calendar] += 1
    expect(run, calendars.edges[run.next_edge[calendar]], CALENDAR_EDGE, calendar)
    for row in range(calendars.first_head[calendar], calendars.first_head[calendar + 1]):
        review_head(run, calendars.heads[row])
    for row in range(calendars.first_unit[calendar], calendars.first_unit[calendar + 1]):
        unit = calendars.units[row]
        mode = run.unit_state.mode[unit]
        if mode == IDLE:
            stir(run, run.units.kind[unit])
        elif mode == SHUT:
            carry_on(run, unit)
        elif mode == UNSTAFFED:
            withdraw_call(run, unit)
            carry_on(run, unit)


@kernel
def _change_period(run: Run, period: int) -> None:
    """Changes the cells. What waits in a cell that has lost the machine may go to any unit of it."""
    run.period = period
    for kind in range(len(run.is_stirred)):
        stir(run, kind)
        _open_deserted_queues(run, kind, kind)
    if run.rules.rule == FAMILY:
        for option in range(len(run.options)):
            _open_deserted_queues(run, run.options[option].kind, run.options[option].family)


@kernel
def _open_deserted_queues(run: Run, kind: int, group: int) -> None:
    for cell in range(run.layout.no_cell):
        if run.kinds.units_in[run.period, kind, cell] == 0 and run.kinds.units_in[run.period - 1, kind, cell] > 0:
            open_to_all(run, cell, group)
