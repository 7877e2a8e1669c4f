"""The queues, and the rules by which a unit picks from them.

Queues lie in lanes. Each cell has a lane, the one of no cell is open to all units, and the one after that holds what
may overflow. An operation can stand in several queues. Once it is taken, each drops it when it comes to the front.
"""

from vcms_plugins.floor.dispatching.kernels.agenda import FIRST_QUEUE, stir
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.heaps import EMPTY, pop, pour, precedes, push
from vcms_plugins.floor.dispatching.kernels.state import FAMILY, FIFO, SHORTEST, Run
from vcms_plugins.numerics.kernels.compiling import kernel

_LEAST_WEIGHT = 1e-9
"""An order of no weight comes last under the rule `shortest`."""


@kernel
def overflow_lane(run: Run) -> int:
    """Gives the lane of the work that any cell's idle unit may take."""
    return run.layout.no_cell + 1


@kernel
def rank(run: Run, option: int) -> float:
    """Gives an option's place under the rule. The least goes first."""
    operation = run.options[option].operation
    job = run.operations[operation].job
    if run.rules.rule == FIFO:
        return float(run.operation_state[operation].queued_at)
    if run.rules.rule == SHORTEST:
        hours = run.options[option].setup + run.options[option].run
        return float(hours / max(run.jobs[job].weight, _LEAST_WEIGHT))
    return float(run.operation_state[operation].urgency)


@kernel
def enqueue(run: Run, option: int, lane: int) -> None:
    """Puts an option in its machine's queue of a lane."""
    kind = run.options[option].kind
    key = rank(run, option)
    run.tickets += 1
    push(run.heaps, _queue(run, lane, kind), key, run.tickets, option)
    if run.rules.rule == FAMILY:
        push(run.heaps, _queue(run, lane, run.options[option].family), key, run.tickets, option)
    stir(run, kind)


@kernel
def open_to_all(run: Run, cell: int, group: int) -> None:
    """Moves a cell's queue for a kind or a family to the lane that all units serve."""
    pour(run.heaps, _queue(run, cell, group), _queue(run, run.layout.no_cell, group))


@kernel
def pick(run: Run, unit: int, lane: int) -> int:
    """Gives the option that a unit would take from a lane or from the one that all serve, or NONE."""
    first = _first_for(run, lane, run.units.kind[unit])
    family = run.unit_state.family[unit]
    if first != NONE and run.rules.rule == FAMILY and family != NONE:
        relative = _first_for(run, lane, family)
        if relative != NONE and (relative == first or _can_wait_for(run, first, relative)):
            return relative
    return first


@kernel
def _can_wait_for(run: Run, option: int, relative: int) -> bool:
    """Tells whether an option's job can still be on time if one that shares the unit's setup goes first."""
    hours = run.options[relative].setup * run.layout.family_setup + run.options[relative].run
    operation = run.options[option].operation
    transfers = run.operations[operation].steps_after * min(run.layout.move_hours, run.layout.handover_hours)
    start = run.now + hours / run.kinds.open_share[run.options[option].kind]
    return bool(start + transfers <= run.operations[operation].latest_start)


@kernel
def _first_for(run: Run, lane: int, group: int) -> int:
    node = _front(run, _queue(run, lane, group))
    if lane != run.layout.no_cell:
        shared = _front(run, _queue(run, run.layout.no_cell, group))
        if node == EMPTY or (shared != EMPTY and precedes(run.heaps, shared, node)):
            node = shared
    return NONE if node == EMPTY else int(run.heaps.nodes[node].item)


@kernel
def _front(run: Run, queue: int) -> int:
    """Gives a queue's first node whose operation no unit has taken."""
    heaps = run.heaps
    while heaps.root[queue] != EMPTY:
        operation = run.options[heaps.nodes[heaps.root[queue]].item].operation
        if run.operation_state[operation].option == NONE:
            break
        pop(heaps, queue)
    return int(heaps.root[queue])


@kernel
def _queue(run: Run, lane: int, group: int) -> int:
    return FIRST_QUEUE + lane * run.rules.groups + group
