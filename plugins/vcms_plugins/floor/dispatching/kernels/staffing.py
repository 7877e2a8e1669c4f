"""Keeps track of the free heads, and of the units that call for one."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.queues import rank
from vcms_plugins.floor.dispatching.kernels.state import Run
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def review_head(run: Run, head: int) -> None:
    """Counts a head among the free ones of its machines if it is on shift and has no duty, and else not."""
    staff, heads = run.staff, run.heads
    is_free = run.is_open[heads.calendar[head]] and not staff.is_on_duty[head]
    if staff.is_free[head] != is_free:
        staff.is_free[head] = is_free
        staff.has_changed = True
        for row in range(heads.first[head], heads.first[head + 1]):
            staff.free_for[heads.kinds[row]] += 1 if is_free else -1


@kernel
def dismiss_head(run: Run, unit: int) -> None:
    """Lets a unit's head go, if it has one."""
    head = run.unit_state.head[unit]
    if head != NONE:
        run.unit_state.head[unit] = NONE
        run.staff.is_on_duty[head] = False
        review_head(run, head)


@kernel
def call_for_head(run: Run, unit: int) -> None:
    """Puts a unit among the callers, at the place that the rule gives its operation."""
    staff = run.staff
    key = rank(run, run.operation_state[run.unit_state.operation[unit]].option)
    place = staff.caller_count
    while place > 0 and staff.caller_keys[place - 1] > key:
        staff.callers[place] = staff.callers[place - 1]
        staff.caller_keys[place] = staff.caller_keys[place - 1]
        place -= 1
    staff.callers[place] = unit
    staff.caller_keys[place] = key
    staff.caller_count += 1
    staff.has_changed = True


@kernel
def withdraw_call(run: Run, unit: int) -> None:
    """Takes a unit from among the callers."""
    staff = run.staff
    kept = 0
    for place in range(staff.caller_count):
        if staff.callers[place] != unit:
            staff.callers[kept] = staff.callers[place]
            staff.caller_keys[kept] = staff.caller_keys[place]
            kept += 1
    staff.caller_count = kept


@kernel
def is_loan(run: Run, head: int, cell: int) -> bool:
    """Tells whether a duty in a cell takes a head from its home cell to another."""
    home = run.heads.cell[run.period, head]
    return bool(home != cell and home != run.layout.no_cell and cell != run.layout.no_cell)


@kernel
def free_head_for(run: Run, unit: int) -> int:
    """Gives a free head who is skilled on a unit, or NONE. Heads from other cells come last."""
    kind, cell = run.units.kind[unit], run.units.cell[run.period, unit]
    found = NONE
    if run.staff.free_for[kind] == 0:
        return found
    for row in range(run.kinds.first_head[kind], run.kinds.first_head[kind + 1]):
        head = int(run.kinds.heads[row])
        if run.staff.is_free[head]:
            if run.heads.cell[run.period, head] == cell:
                return head
            if found == NONE or (is_loan(run, found, cell) and not is_loan(run, head, cell)):
                found = head
    return found
