"""What a unit does with an operation, from taking it to its end.

The setup and the labour come first, with a head. The unit does the rest alone.
"""

import math

from vcms_plugins.floor.dispatching.kernels.accounts import book_queueing, count_in_queue, enter_stage
from vcms_plugins.floor.dispatching.kernels.agenda import UNIT_DUE, expect, stir
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.routing import (
    destination,
    end_operation,
    is_last,
    record_start,
    send,
    transfer_hours,
)
from vcms_plugins.floor.dispatching.kernels.staffing import call_for_head, dismiss_head, is_loan
from vcms_plugins.floor.dispatching.kernels.state import (
    AWAITING_LOT,
    AWAITING_PERSON,
    AWAITING_STEP,
    CLOSED,
    IDLE,
    IN_HANDOVER,
    IN_REPAIR,
    SHUT,
    UNSTAFFED,
    WORKED,
    WORKING,
    Run,
)
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import exponential

_ROUNDING = 1e-9
"""Fewer hours than this are what rounding has left over, and no work."""
_NEVER = -1.0


@kernel
def take(run: Run, unit: int, option: int) -> None:
    """Has an idle unit take an operation from its queue."""
    state, options = run.unit_state, run.options
    operation = options[option].operation
    run.operation_state[operation].option = option
    run.operation_state[operation].unit = unit
    run.tickets += 1
    run.operation_state[operation].turn = run.tickets
    count_in_queue(run, operation, -1)
    book_queueing(run, operation, run.units.calendar[unit])
    factor = run.operation_state[operation].factor
    setup = options[option].setup * factor
    if state.family[unit] == options[option].family:
        setup *= run.layout.family_setup
    run.job_state[run.operations[operation].job].setups += setup
    state.operation[unit] = operation
    state.family[unit] = options[option].family
    state.work_left[unit] = setup + options[option].run * factor
    needs_head = run.kinds.needs_head[options[option].kind]
    state.labour_left[unit] = setup + options[option].labour * factor if needs_head else 0.0
    state.last_batch[unit] = math.inf
    if run.operation_state[operation].is_sent_ahead:
        state.last_batch[unit] = options[option].run * factor * run.operations[operation].batch_share
    state.sends_at[unit] = _when_to_send_ahead(run, unit, option) if run.rules.overlap else _NEVER
    carry_on(run, unit)


@kernel
def _when_to_send_ahead(run: Run, unit: int, option: int) -> float:
    """Gives the work that is left when a batch moves on: once it is made, and the next unit would not run dry."""
    operation = run.options[option].operation
    cell = run.units.cell[run.period, unit]
    other_batches = 1.0 - run.operations[operation].batch_share
    if other_batches <= 0 or cell == run.layout.no_cell or is_last(run, operation):
        return _NEVER
    if destination(run, operation + 1, cell) != cell:
        return _NEVER
    own_run = run.options[option].run * run.operation_state[operation].factor
    next_run = run.options[run.operations[operation + 1].first].run
    return float(other_batches * min(own_run, next_run))


@kernel
def carry_on(run: Run, unit: int) -> None:
    """Has a unit that holds an operation do its next stint, or wait for what it lacks."""
    state = run.unit_state
    calendar = run.units.calendar[unit]
    if not run.is_open[calendar]:
        _stand(run, unit, SHUT, CLOSED)
    elif state.repair_left[unit] > 0:
        _stand(run, unit, IN_REPAIR, CLOSED)
        _begin_stint(run, unit, state.repair_left[unit], _closing_time(run, calendar))
    else:
        lot_arrives = _lot_arrives(run, unit)
        if lot_arrives <= run.now:
            _work(run, unit, state.work_left[unit])
        elif state.work_left[unit] > state.last_batch[unit] + _ROUNDING:
            _work(run, unit, state.work_left[unit] - state.last_batch[unit])
        elif lot_arrives < math.inf:
            _stand(run, unit, AWAITING_LOT, IN_HANDOVER)
            expect(run, lot_arrives, UNIT_DUE, unit)
        else:
            _stand(run, unit, AWAITING_STEP, IN_HANDOVER)


@kernel
def _stand(run: Run, unit: int, mode: int, stage: int) -> None:
    dismiss_head(run, unit)
    run.unit_state.mode[unit] = mode
    enter_stage(run, run.unit_state.operation[unit], stage)


@kernel
def _cell_of_work(run: Run, unit: int) -> int:
    """Gives the cell in which a unit's operation began, or would begin now."""
    cell = run.operation_state[run.unit_state.operation[unit]].cell
    if cell == NONE:
        cell = run.units.cell[run.period, unit]
    return int(cell)


@kernel
def _lot_arrives(run: Run, unit: int) -> float:
    operation = run.unit_state.operation[unit]
    transfer = transfer_hours(run, operation, run.units.kind[unit], _cell_of_work(run, unit))
    return float(run.operation_state[operation].lot_leaves + transfer)


@kernel
def _closing_time(run: Run, calendar: int) -> float:
    return float(run.calendars.edges[run.next_edge[calendar]])


@kernel
def _work(run: Run, unit: int, hours: float) -> None:
    """Works for at most so many hours, or calls for a head if one is needed."""
    state = run.unit_state
    operation, head = state.operation[unit], state.head[unit]
    closes = _closing_time(run, run.units.calendar[unit])
    if state.labour_left[unit] == 0:
        dismiss_head(run, unit)
    elif head != NONE and run.is_open[run.heads.calendar[head]]:
        state.has_loan[unit] = is_loan(run, head, _cell_of_work(run, unit))
        hours = min(hours, state.labour_left[unit])
        closes = min(closes, _closing_time(run, run.heads.calendar[head]))
    else:
        _stand(run, unit, UNSTAFFED, AWAITING_PERSON)
        call_for_head(run, unit)
        return
    if run.operation_state[operation].cell == NONE:
        record_start(run, operation, _cell_of_work(run, unit))
    if state.sends_at[unit] > 0:
        hours = min(hours, state.work_left[unit] - state.sends_at[unit])
    state.mode[unit] = WORKING
    enter_stage(run, operation, WORKED)
    _begin_stint(run, unit, min(hours, state.until_failure[unit]), closes)


@kernel
def _begin_stint(run: Run, unit: int, hours: float, closes: float) -> None:
    is_cut_short = run.now + hours > closes + _ROUNDING
    run.unit_state.stint_start[unit] = run.now
    run.unit_state.stint_hours[unit] = closes - run.now if is_cut_short else hours
    expect(run, min(run.now + hours, closes), UNIT_DUE, unit)


@kernel
def end_stint(run: Run, unit: int) -> None:
    """Books what a unit has done, and has it go on or end its operation."""
    state = run.unit_state
    if state.mode[unit] == IN_REPAIR:
        state.repair_left[unit] = _less(state.repair_left[unit], state.stint_hours[unit])
    elif state.mode[unit] == WORKING:
        _book_work(run, unit)
        if state.work_left[unit] == 0 and _lot_arrives(run, unit) <= run.now:
            _finish(run, unit)
            return
        if state.until_failure[unit] == 0:
            state.repair_left[unit] = run.layout.mttr[run.units.kind[unit]] * _draw(run, unit)
            draw_failure(run, unit)
        if state.work_left[unit] <= state.sends_at[unit] + _ROUNDING:
            _send_ahead(run, unit)
    carry_on(run, unit)


@kernel
def _less(hours: float, spent: float) -> float:
    return hours - spent if hours - spent > _ROUNDING else 0.0


@kernel
def _book_work(run: Run, unit: int) -> None:
    state = run.unit_state
    hours, head, cell = state.stint_hours[unit], state.head[unit], _cell_of_work(run, unit)
    state.work_left[unit] = _less(state.work_left[unit], hours)
    state.until_failure[unit] = _less(state.until_failure[unit], hours)
    run.tallies.busy[run.units.kind[unit], cell] += hours
    if head == NONE:
        return
    state.labour_left[unit] = _less(state.labour_left[unit], hours)
    if state.has_loan[unit]:
        run.tallies.loans += hours
    if run.rules.keeps_duties:
        duties = run.duties
        duties.operation[duties.count] = state.operation[unit]
        duties.head[duties.count] = head
        duties.start[duties.count] = state.stint_start[unit]
        duties.end[duties.count] = run.now
        duties.count += 1


@kernel
def _send_ahead(run: Run, unit: int) -> None:
    operation = run.unit_state.operation[unit]
    run.unit_state.sends_at[unit] = _NEVER
    run.operation_state[operation + 1].is_sent_ahead = True
    send(run, operation + 1, run.now + run.options[run.operation_state[operation].option].wait)


@kernel
def _finish(run: Run, unit: int) -> None:
    state = run.unit_state
    operation = state.operation[unit]
    dismiss_head(run, unit)
    state.mode[unit] = IDLE
    stir(run, run.units.kind[unit])
    end_operation(run, operation)
    follower = NONE if is_last(run, operation) else run.operation_state[operation + 1].unit
    if follower != NONE and state.mode[follower] == AWAITING_STEP:
        state.mode[follower] = AWAITING_LOT
        expect(run, run.now, UNIT_DUE, follower)


@kernel
def draw_failure(run: Run, unit: int) -> None:
    """Draws the hours of work after which a unit next breaks down."""
    mtbf = run.layout.mtbf[run.units.kind[unit]]
    run.unit_state.until_failure[unit] = mtbf * _draw(run, unit) if mtbf < math.inf else math.inf


@kernel
def _draw(run: Run, unit: int) -> float:
    """Draws from a unit's own stream, so that it fails after the same hours of work whatever the others do."""
    run.dice.counter[0] = run.unit_state.streams[unit]
    number = exponential(run.dice)
    run.unit_state.streams[unit] = run.dice.counter[0]
    return number
