"""The hours that all jobs spend in the shop. They are booked only in a run that asks for the lead time.

A *queue* is that of a machine's units in one cell, in all periods together.
"""

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.queueing import mean_wait
from vcms_plugins.models.shop.search.bookkeeping.state import JOB_HOURS, State, add, put
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel

JOBS, HOURS, SQUARES, UNITS = range(4)
"""These are the figures of a queue, and of what a station adds to it in one period."""
_NO_WORK = 1e-9
_NO_UNITS = 1e-12


@kernel
def _queue_cell(state: State, t: int, station: int) -> int:
    """The journal takes no negative index, so a station in no cell gets the place after the last cell."""
    cell = state.cell[t, station]
    return int(state.data.members.cells if cell == NO_CELL else cell)


@kernel
def _queueing(state: State, machine: int, cell: int, option: int, jobs: float) -> float:
    """Gives the hours that all jobs wait in a queue, with so many more jobs of an option."""
    delays = state.delays
    hours = state.queue[machine, cell, HOURS] + jobs * delays.job_hours[option]
    units = state.queue[machine, cell, UNITS]
    if hours <= _NO_WORK or units <= _NO_UNITS or not delays.has_queue[machine]:
        return 0.0
    squares = max(0.0, state.queue[machine, cell, SQUARES] + jobs * delays.job_square[option])
    open_hours = delays.open_hours[machine]
    wait = mean_wait(hours / (units * open_hours), delays.variability * squares / (2 * hours), units, open_hours)
    return float((state.queue[machine, cell, JOBS] + jobs) * wait * delays.stretch[machine])


@kernel
def _book_queue(state: State, machine: int, cell: int) -> None:
    hours = _queueing(state, machine, cell, 0, 0.0)
    add(state, state.totals, JOB_HOURS, hours - state.queue_hours[machine, cell])
    put(state, state.queue_hours, (machine, cell), hours)


@kernel
def _add_figure(state: State, t: int, station: int, figure: int, amount: float) -> None:
    machine = state.data.members.member_of[station]
    add(state, state.queued, (t, station, figure), amount)
    add(state, state.queue, (machine, state.queued_cell[t, station], figure), amount)


@kernel
def count_in_queue(state: State, t: int, station: int) -> None:
    """Brings the queues up to date with a station's cell, its units and its jobs."""
    machine = state.data.members.member_of[station]
    before, cell = state.queued_cell[t, station], _queue_cell(state, t, station)
    if cell != before:
        for figure in range(UNITS + 1):
            add(state, state.queue, (machine, before, figure), -state.queued[t, station, figure])
            add(state, state.queue, (machine, cell, figure), state.queued[t, station, figure])
        put(state, state.queued_cell, (t, station), cell)
        _book_queue(state, machine, before)
    more_units = state.units[t, station] * state.delays.open_share[t, machine] - state.queued[t, station, UNITS]
    if more_units != 0:
        _add_figure(state, t, station, UNITS, more_units)
    _book_queue(state, machine, cell)


@kernel
def _own_hours(state: State, t: int, route: int, path: Ints) -> float:
    """Gives the hours that a job takes on a path without any queueing."""
    delays, hours = state.delays, state.delays.waits[route]
    last_cell, last_machine = NO_CELL, NOBODY
    for option in path:
        station = state.data.products.slot[option]
        cell, machine = state.cell[t, station], state.data.members.member_of[station]
        hours += delays.job_hours[option] * delays.stretch[machine]
        if last_machine != NOBODY:
            stays = cell == last_cell and (cell != NO_CELL or machine == last_machine)
            hours += delays.move if stays else delays.handover
        last_cell, last_machine = cell, machine
    return float(hours)


@kernel
def book_jobs(state: State, lot: int, path: Ints, before: float, after: float) -> None:
    """Books the jobs of a lot that goes from one quantity to another. Its stations must then be booked."""
    delays, t, route = state.delays, state.lot_period[lot], state.lot_route[lot]
    if before == 0:
        put(state, state.lot_job_hours, lot, _own_hours(state, t, route, path))
    jobs = (after - before) * delays.jobs_a_piece[route]
    add(state, state.totals, JOB_HOURS, jobs * state.lot_job_hours[lot])
    for option in path:
        station = state.data.products.slot[option]
        _add_figure(state, t, station, JOBS, jobs)
        _add_figure(state, t, station, HOURS, jobs * delays.job_hours[option])
        _add_figure(state, t, station, SQUARES, jobs * delays.job_square[option])


@kernel
def price_of_step(state: State, t: int, route: int, option: int, pieces: float) -> float:
    """Gives what the hours are worth, for each piece, that a step adds to its own jobs and to those behind them."""
    delays, station = state.delays, state.data.products.slot[option]
    machine, cell = state.data.members.member_of[station], _queue_cell(state, t, station)
    jobs = pieces * delays.jobs_a_piece[route]
    hours = _queueing(state, machine, cell, option, jobs) - state.queue_hours[machine, cell]
    hours += jobs * delays.job_hours[option] * delays.stretch[machine]
    return float(state.steering.job_hour_price * hours / pieces)


@kernel
def price_of_handover(state: State, route: int) -> float:
    """Gives what a handover is worth for each piece, beyond a move."""
    delays = state.delays
    return float(state.steering.job_hour_price * delays.jobs_a_piece[route] * (delays.handover - delays.move))
