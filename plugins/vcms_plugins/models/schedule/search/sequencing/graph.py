"""A schedule as a graph: each operation follows the one before it in its job, and the one before it on its unit.

The arrays by operation have one more entry, `nobody`, which stands where there is no neighbour and takes no time.
"""

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.arrays import FloorArrays, hours_between, machine_hours, option_on, setup_after
from vcms_plugins.models.schedule.search.hours import after_open_hours
from vcms_plugins.numerics.kernels.bundle import Bundle, Flags, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel

Links = NDArray[np.uint32]
"""An index without a sign spares the kernels a test at each use."""
_BEYOND_THE_HORIZON = 1e9
"""An operation that the calendars no longer hold takes so many hours."""


class Graph(Bundle):
    """This is the order of the operations on each unit, with the times that follow from it."""

    floor: FloorArrays
    nobody: int
    previous: Links
    successor: Links
    before: Links
    after: Links
    """These four are an operation's neighbours in its job and on its unit."""
    first_on: Links
    unit: Ints
    option: Ints
    hours: Floats
    """The open hours that an operation needs after its present neighbour."""
    span: Floats
    """The time that passes from its head until it is finished."""
    lag: Floats
    """The time that passes from then until its successor may start."""
    ready: Floats
    head: Floats
    """The moments from which its job, and both its job and its unit, let it start."""
    finish: Floats
    rest: Floats
    """The longest way from its finish through its job to the end."""
    tail: Floats
    """The longest way from its head to the end."""
    order: Links
    """The operations, each after all that it follows."""
    position: Links
    is_marked: Flags
    shifted: Links
    makespan: float
    has_tails: bool
    """Whether `rest` and `tail` are kept up, which takes as long as the heads do."""
    has_feeders: bool
    has_calendars: bool
    has_setups: bool


def new_graph(floor: FloorArrays, *, has_tails: bool) -> Graph:
    """Gives a graph that `lay_down` has yet to fill."""
    nobody = len(floor.operations)
    previous = np.append(np.arange(nobody) - 1, nobody)
    previous[floor.jobs["first"]] = nobody
    links = ("before", "after", "position", "shifted")
    times = ("hours", "span", "lag", "ready", "head", "finish", "rest", "tail")
    return Graph(
        floor=floor,
        nobody=nobody,
        previous=previous.astype(np.uint32),
        successor=np.append(np.where(floor.successor == NONE, nobody, floor.successor), nobody).astype(np.uint32),
        first_on=np.zeros(len(floor.units), np.uint32),
        unit=np.zeros(nobody + 1, np.int64),
        option=np.full(nobody + 1, NONE, np.int64),
        order=np.zeros(nobody, np.uint32),
        is_marked=np.zeros(nobody + 1, bool),
        **{name: np.full(nobody + 1, nobody, np.uint32) for name in links},
        **{name: np.zeros(nobody + 1) for name in times},
        makespan=0.0,
        has_tails=has_tails,
        has_feeders=bool((floor.jobs["feeds"] != NONE).any()),
        has_calendars=bool((floor.units["calendar"] != NONE).any()),
        has_setups=bool(floor.options["setup"].any()),
    )


@kernel
def lay_down(graph: Graph, order: Ints, units: Ints) -> None:
    """Puts the operations on these units, in an order in which each comes after those before it in its job."""
    for unit in range(len(graph.first_on)):
        graph.first_on[unit] = graph.nobody
    for position in range(len(order) - 1, -1, -1):
        operation = order[position]
        graph.order[position], graph.position[operation] = operation, position
        _link(graph, operation, units[operation], graph.nobody)
    for operation in range(len(order)):
        _set_hours(graph, operation)
        _set_lag(graph, operation)
    _work_out_heads(graph, 0)
    _work_out_tails(graph, len(order) - 1)


@kernel
def move(graph: Graph, operation: int, unit: int, before: int) -> None:
    """Puts an operation on a unit, after another one or after nobody. That must close no circle."""
    nobody = graph.nobody
    old_position, old_after = int(graph.position[operation]), int(graph.after[operation])
    _unlink(graph, operation)
    _link(graph, operation, unit, before)
    after = int(graph.after[operation])
    first = last = old_position
    if before != nobody and graph.position[before] > old_position:
        last = int(graph.position[before])
        _shift_followers_back(graph, first, last)
    elif after != nobody and graph.position[after] < old_position:
        first = int(graph.position[after])
        _shift_leaders_forward(graph, first, last)
    _set_hours(graph, operation)
    _set_lag(graph, operation)
    if graph.previous[operation] != nobody:
        _set_lag(graph, operation - 1)
    if graph.has_setups:
        for follower in (old_after, after):
            if follower != nobody:
                _set_hours(graph, follower)
    _work_out_heads(graph, first)
    _work_out_tails(graph, nobody - 1 if graph.has_calendars or graph.has_setups else last)


@kernel
def _link(graph: Graph, operation: int, unit: int, before: int) -> None:
    nobody = graph.nobody
    graph.unit[operation], graph.option[operation] = unit, option_on(graph.floor, operation, unit)
    graph.before[operation] = graph.after[operation] = nobody
    if graph.floor.units[unit].is_outside:
        return
    after = graph.first_on[unit] if before == nobody else graph.after[before]
    graph.before[operation], graph.after[operation] = before, after
    if before == nobody:
        graph.first_on[unit] = operation
    else:
        graph.after[before] = operation
    if after != nobody:
        graph.before[after] = operation


@kernel
def _unlink(graph: Graph, operation: int) -> None:
    before, after = graph.before[operation], graph.after[operation]
    if before == graph.nobody:
        graph.first_on[graph.unit[operation]] = after
    else:
        graph.after[before] = after
    if after != graph.nobody:
        graph.before[after] = before


@kernel
def _set_hours(graph: Graph, operation: int) -> None:
    option = graph.option[operation]
    setup = setup_after(graph.floor, option, graph.option[graph.before[operation]])
    graph.hours[operation] = graph.span[operation] = machine_hours(graph.floor, option, setup)


@kernel
def _set_lag(graph: Graph, operation: int) -> None:
    next_unit = graph.unit[graph.successor[operation]]
    graph.lag[operation] = hours_between(
        graph.floor, operation, graph.option[operation], graph.unit[operation], next_unit
    )


@kernel
def _shift_followers_back(graph: Graph, first: int, last: int) -> None:
    """Puts the operation at the first position, and all that follow from it, behind the others up to the last."""
    order, is_marked = graph.order, graph.is_marked
    is_marked[order[first]] = True
    count, free = 0, first
    for position in range(first, last + 1):
        operation = order[position]
        if is_marked[operation]:
            is_marked[operation] = False
            for follower in (graph.successor[operation], graph.after[operation]):
                if graph.position[follower] <= last:
                    is_marked[follower] = True
            graph.shifted[count] = operation
            count += 1
        else:
            order[free] = operation
            free += 1
    for row in range(count):
        order[free + row] = graph.shifted[row]
    for position in range(first, last + 1):
        graph.position[order[position]] = position


@kernel
def _shift_leaders_forward(graph: Graph, first: int, last: int) -> None:
    """Puts the operation at the last position, and all that lead to it, before the others from the first on."""
    order, is_marked = graph.order, graph.is_marked
    count, free = 0, last
    for position in range(last, first - 1, -1):
        operation = order[position]
        if position == last or is_marked[graph.successor[operation]] or is_marked[graph.after[operation]]:
            is_marked[operation] = True
            graph.shifted[count] = operation
            count += 1
        else:
            order[free] = operation
            free -= 1
    for row in range(count):
        order[free - row] = graph.shifted[row]
        is_marked[graph.shifted[row]] = False
    for position in range(first, last + 1):
        graph.position[order[position]] = position


@kernel
def _work_out_heads(graph: Graph, first: int) -> None:
    floor, finish, lag = graph.floor, graph.finish, graph.lag
    has_feeders, has_calendars = graph.has_feeders, graph.has_calendars
    for operation in graph.order[first:]:
        previous = graph.previous[operation]
        ready = max(floor.earliest[operation], finish[previous] + lag[previous])
        if has_feeders:
            for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
                ready = max(ready, finish[floor.predecessors[row]] + lag[floor.predecessors[row]])
        head = max(ready, finish[graph.before[operation]])
        if has_calendars:
            calendar = floor.units[graph.unit[operation]].calendar
            end = after_open_hours(floor.calendars, calendar, head, graph.hours[operation])
            graph.span[operation] = min(end - head, _BEYOND_THE_HORIZON)
        graph.ready[operation], graph.head[operation] = ready, head
        finish[operation] = head + graph.span[operation]
    makespan = 0.0
    for job in floor.jobs:
        makespan = max(makespan, finish[job.end - 1] + lag[job.end - 1])
    graph.makespan = makespan


@kernel
def _work_out_tails(graph: Graph, last: int) -> None:
    if not graph.has_tails:
        return
    tail = graph.tail
    for operation in graph.order[: last + 1][::-1]:
        rest = graph.lag[operation] + tail[graph.successor[operation]]
        graph.rest[operation] = rest
        tail[operation] = graph.span[operation] + max(rest, tail[graph.after[operation]])
