"""Sends a lot from one step to the queues of the next."""

from vcms_plugins.floor.dispatching.kernels.accounts import book_job, count_in_queue, enter_stage
from vcms_plugins.floor.dispatching.kernels.agenda import ARRIVAL, BACK_FROM_OUTSIDE, JOB_DONE, OVERFLOW, expect
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.queues import enqueue, overflow_lane
from vcms_plugins.floor.dispatching.kernels.state import QUEUEING, WORKED, Run
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def _is_first(run: Run, operation: int) -> bool:
    """Tells whether an operation that a lot is sent to is the first of its job."""
    return bool(run.operation_state[operation].from_kind == NONE)


@kernel
def is_last(run: Run, operation: int) -> bool:
    """Tells whether an operation is the last of its job."""
    return bool(run.operations[operation].steps_after == 0)


@kernel
def _is_handover(run: Run, operation: int, kind: int, cell: int) -> bool:
    """Tells whether a lot leaves its cell, or its department, to come to a machine in a cell."""
    if _is_first(run, operation):
        return False
    state = run.operation_state[operation]
    return bool(cell != state.from_cell or (cell == run.layout.no_cell and kind != state.from_kind))


@kernel
def transfer_hours(run: Run, operation: int, kind: int, cell: int) -> float:
    """Gives the hours that a lot takes from the step before to a machine in a cell."""
    if _is_first(run, operation):
        return 0.0
    return run.layout.handover_hours if _is_handover(run, operation, kind, cell) else run.layout.move_hours


@kernel
def destination(run: Run, operation: int, present_cell: int) -> int:
    """Gives the planned cell if it has a machine for the operation, else the present one if that has, else none."""
    for cell in (run.operations[operation].cell, present_cell):
        if cell != NONE and _has_machine_for(run, operation, cell):
            return int(cell)
    return run.layout.no_cell


@kernel
def _has_machine_for(run: Run, operation: int, cell: int) -> bool:
    has_machine = False
    for option in range(run.operations[operation].first, run.operations[operation].end):
        has_machine |= _can_be_done_in(run, option, cell)
    return has_machine


@kernel
def _can_be_done_in(run: Run, option: int, cell: int) -> bool:
    return bool(cell == run.layout.no_cell or run.kinds.units_in[run.period, run.options[option].kind, cell] > 0)


@kernel
def send(run: Run, operation: int, leaves: float) -> None:
    """Sends a lot, or its first batch, to each machine at its destination that can do an operation."""
    cell = destination(run, operation, run.operation_state[operation].from_cell)
    for option in range(run.operations[operation].first, run.operations[operation].end):
        if _can_be_done_in(run, option, cell):
            run.lane[option] = cell
            expect(run, leaves + transfer_hours(run, operation, run.options[option].kind, cell), ARRIVAL, option)


@kernel
def send_lot(run: Run, operation: int, leaves: float) -> None:
    """Sends the whole lot to an operation. Another cell may take it once it could have been handed over."""
    run.operation_state[operation].lot_leaves = leaves
    if not run.operation_state[operation].is_sent_ahead:
        send(run, operation, leaves)
    if run.rules.overflow:
        delay = 0.0 if _is_first(run, operation) else max(run.layout.handover_hours, run.layout.move_hours)
        expect(run, leaves + delay, OVERFLOW, operation)


@kernel
def arrive(run: Run, option: int) -> None:
    """Puts a lot in a machine's queue, or has an outside machine begin on it."""
    state = run.operation_state
    operation, kind, lane = run.options[option].operation, run.options[option].kind, run.lane[option]
    if state[operation].option != NONE:
        return
    if run.kinds.is_outside[kind]:
        _begin_outside(run, option)
        return
    if not _can_be_done_in(run, option, lane):  # the cells have changed while the lot was on its way
        lane = run.layout.no_cell
    if state[operation].queue_kind == NONE:
        state[operation].queued_at = run.now
        state[operation].queue_kind = kind
        state[operation].queue_cell = _station_cell(run, kind, lane)
        count_in_queue(run, operation, 1)
        enter_stage(run, operation, QUEUEING)
    enqueue(run, option, lane)


@kernel
def _station_cell(run: Run, kind: int, lane: int) -> int:
    """Gives the cell in whose queue a lot is counted. One that any unit may take counts where most of them are."""
    units_in = run.kinds.units_in
    cell = lane
    if lane == run.layout.no_cell:
        for other in range(run.layout.no_cell):
            if units_in[run.period, kind, other] > units_in[run.period, kind, cell]:
                cell = other
    return cell


@kernel
def allow_overflow(run: Run, operation: int) -> None:
    """Offers an operation that still waits to the idle units of all cells."""
    if run.operation_state[operation].option == NONE:
        for option in range(run.operations[operation].first, run.operations[operation].end):
            enqueue(run, option, overflow_lane(run))


@kernel
def _begin_outside(run: Run, option: int) -> None:
    state = run.operation_state
    operation = run.options[option].operation
    state[operation].option = option
    record_start(run, operation, run.layout.no_cell)
    enter_stage(run, operation, WORKED)
    setup = run.options[option].setup * state[operation].factor
    hours = setup + run.options[option].run * state[operation].factor
    run.job_state[run.operations[operation].job].setups += setup
    expect(run, run.now + hours, BACK_FROM_OUTSIDE, operation)


@kernel
def record_start(run: Run, operation: int, cell: int) -> None:
    """Records that work on an operation begins now, in a cell."""
    state = run.operation_state
    state[operation].start = run.now
    state[operation].cell = cell
    kind = run.options[state[operation].option].kind
    if _is_handover(run, operation, kind, cell):
        run.job_state[run.operations[operation].job].handovers += 1
    if not is_last(run, operation):
        state[operation + 1].from_kind = kind
        state[operation + 1].from_cell = cell


@kernel
def end_operation(run: Run, operation: int) -> None:
    """Ends an operation, and sends its lot on after the step's wait."""
    job = run.operations[operation].job
    book_job(run, job, WORKED)
    run.job_state[job].current = operation + 1
    run.operation_state[operation].end = run.now
    run.load -= run.operations[operation].hours
    leaves = run.now + run.options[run.operation_state[operation].option].wait
    if is_last(run, operation):
        expect(run, leaves, JOB_DONE, job)
    else:
        send_lot(run, operation + 1, leaves)
