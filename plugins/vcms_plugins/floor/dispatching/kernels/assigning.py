"""Gives work to idle units and heads to units, once all events of a moment have happened."""

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.queues import overflow_lane, pick
from vcms_plugins.floor.dispatching.kernels.staffing import free_head_for, review_head, withdraw_call
from vcms_plugins.floor.dispatching.kernels.state import FAMILY, IDLE, Run
from vcms_plugins.floor.dispatching.kernels.working import carry_on, take
from vcms_plugins.numerics.kernels.compiling import kernel

_SAME_FAMILY, _FIRST_CHOICE, _OWN_CELL, _OTHER_CELLS = range(4)
"""Idle units choose in these rounds, so that a lot goes to the one that suits it best."""


@kernel
def assign_work(run: Run) -> None:
    """Has the idle units of the stirred kinds take what waits for them."""
    has_alternatives = len(run.options) > len(run.operations)
    first_round = _FIRST_CHOICE if has_alternatives else _OWN_CELL
    if run.rules.rule == FAMILY:
        first_round = _SAME_FAMILY
    last_round = _OTHER_CELLS if run.rules.overflow else _OWN_CELL
    for this_round in range(first_round, last_round + 1):
        for place in range(run.stirred_count):
            _offer_work(run, run.stirred[place], this_round)
    for place in range(run.stirred_count):
        run.is_stirred[run.stirred[place]] = False
    run.stirred_count = 0


@kernel
def _offer_work(run: Run, kind: int, this_round: int) -> None:
    for unit in range(run.kinds.first[kind], run.kinds.first[kind + 1]):
        cell = run.units.cell[run.period, unit]
        if run.unit_state.mode[unit] == IDLE and run.is_open[run.units.calendar[unit]]:
            lane = overflow_lane(run) if this_round == _OTHER_CELLS else cell
            option = pick(run, unit, lane)
            if option != NONE and _suits(run, unit, option, this_round):
                take(run, unit, option)


@kernel
def _suits(run: Run, unit: int, option: int, this_round: int) -> bool:
    if this_round == _SAME_FAMILY:
        return bool(run.options[option].family == run.unit_state.family[unit])
    if this_round == _FIRST_CHOICE:
        return bool(option == run.operations[run.options[option].operation].first)
    return True


@kernel
def assign_heads(run: Run) -> None:
    """Sends free heads to the units that call, in the order of the rule.

    A cell's people do not put their own units first. Departments have no such preference, so it would slow the cells
    alone: a bottleneck could stand idle while those who can run it do less urgent work at home.
    """
    staff, place = run.staff, 0
    while place < staff.caller_count:
        unit = staff.callers[place]
        head = free_head_for(run, unit)
        if head == NONE:
            place += 1
            continue
        withdraw_call(run, unit)
        run.unit_state.head[unit] = head
        staff.is_on_duty[head] = True
        review_head(run, head)
        carry_on(run, unit)
    staff.has_changed = False
