"""A short SimPy model of a floor without people or alternatives, written apart from the simulator."""

import math
from collections import defaultdict

import simpy

RANKS = {
    "fifo": lambda job, hours: 0,
    "due": lambda job, hours: job.due,
    "shortest": lambda job, hours: hours,
}


def done_by_simpy(floor, rule="fifo", shift=None):
    """Gives when each job is done. `shift` holds the hours at which every day opens and closes.

    Operations queue at their machine in their cell. A unit takes the next when it is free and open.
    """
    env = simpy.Environment()
    queues = defaultdict(lambda: simpy.PriorityStore(env))
    orders = {job.order: env.event() for job in floor.jobs}
    feeders = defaultdict(list)
    for job in floor.jobs:
        feeders[job.feeds].append(orders[job.order])

    def until_open():
        hour = env.now % 24
        return 0 if shift[0] <= hour < shift[1] else (shift[0] - hour) % 24

    def work(hours):
        while shift and hours > shift[1] - env.now % 24:
            hours -= shift[1] - env.now % 24
            yield env.timeout(24 * math.ceil(env.now / 24) + shift[0] - env.now)
        yield env.timeout(hours)

    def run_unit(queue):
        family = None
        while True:
            item = yield queue.get()
            if shift and until_open():
                yield queue.put(item)
                yield env.timeout(until_open())
                continue
            option, pieces, finished = item.item
            setup = option.setup * (floor.family_setup if option.family == family else 1)
            family = option.family
            yield from work(setup + pieces * option.time)
            finished.succeed()

    def run_job(job):
        yield env.timeout(job.release) & env.all_of(feeders[job.order])
        place = None
        for operation in job.operations:
            (option,) = operation.options
            hours = option.setup + operation.pieces * option.time
            before, place = place, operation.cell or option.machine
            if before:
                yield env.timeout(floor.move_hours if place == before else floor.handover_hours)
            if floor.kinds[option.machine] == "outside":
                yield env.timeout(hours)
            else:
                finished = env.event()
                item = simpy.PriorityItem((RANKS[rule](job, hours), env.now), (option, operation.pieces, finished))
                queues[option.machine, operation.cell].put(item)
                yield finished
            if option.wait:
                yield env.timeout(option.wait)
        orders[job.order].succeed(env.now)

    for unit in floor.units:
        env.process(run_unit(queues[unit.name, unit.cells[0]]))
    for job in floor.jobs:
        env.process(run_job(job))
    env.run()
    return [orders[job.order].value for job in floor.jobs]
