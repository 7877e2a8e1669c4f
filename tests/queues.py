"""Floors from queueing theory and the textbooks, with their known means."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from itertools import count, takewhile

import numpy as np
from scipy import stats

from vcms_api import Calendar
from vcms_plugins.floor.data import Floor, Job, Operation, Option, Resource
from vcms_plugins.floor.dispatching import Policy, simulate

ALWAYS = Calendar([(0, 168)])
ERLANG_2 = math.sqrt(0.5)
"""The spread of a sum of two exponential phases."""


def job_of(number, release, steps, due=math.inf):
    """Makes a job of one piece. Its steps are pairs of a machine's number and a time."""
    operations = tuple(
        Operation(str(at), 1.0, (Option(str(machine), 0.0, time, 0.0, 0.0, ""),))
        for at, (machine, time) in enumerate(steps)
    )
    return Job(str(number), "part", None, 1.0, 1.0, release, due, 1.0, None, None, operations, "1")


def floor_of(counts, jobs):
    """Makes a floor that never closes. Its machines are numbered from 1, and have these counts of units."""
    names = [str(machine) for machine in range(1, len(counts) + 1)]
    units = (
        Resource(name, number + 1, ALWAYS, (None,))
        for name, units in zip(names, counts, strict=True)
        for number in range(units)
    )
    return Floor(
        start=datetime(2027, 3, 1),
        periods=("1",),
        period_starts=(0.0,),
        end=max(job.release for job in jobs),
        jobs=tuple(jobs),
        kinds=dict.fromkeys(names, "cell"),
        units=tuple(units),
        heads=(),
        skills=frozenset(),
        mtbf={},
        mttr={},
        move_hours=0.0,
        handover_hours=0.0,
        family_setup=0.25,
    )


def arrivals(rng, apart, hours):
    """Gives numbered Poisson arrivals."""
    gaps = rng.exponential(apart, round(2 * hours / apart) + 100)
    return zip(count(), takewhile(lambda release: release < hours, np.cumsum(gaps).tolist()))


def one_station(units, load):
    return lambda rng, hours: floor_of(
        [units], [job_of(n, release, [(1, 1.0)]) for n, release in arrivals(rng, 1 / (units * load), hours)]
    )


def two_classes(rng, hours):
    """Every arrival is urgent with a chance of one half. The load is 0.8."""
    jobs = [job_of(n, release, [(1, 1.0)], due=float(rng.integers(2))) for n, release in arrivals(rng, 1.25, hours)]
    return floor_of([1], jobs)


def cut_off_erlang(rng):
    time = rng.gamma(2, 1 / 1.975)
    return time if time <= 4 else cut_off_erlang(rng)


def six_machines(rng, hours, draw=lambda rng: 1.0):
    def steps():
        return [(machine + 1, draw(rng)) for machine in rng.permutation(6)[: rng.integers(1, 7)]]

    return floor_of([1] * 6, [job_of(n, release, steps()) for n, release in arrivals(rng, 0.648, hours)])


def six_machines_erlang(rng, hours):
    return six_machines(rng, hours, cut_off_erlang)


LAWS_ROUTES = (
    [(3, 0.5), (1, 0.6), (2, 0.85), (5, 0.5)],
    [(4, 1.1), (1, 0.8), (3, 0.75)],
    [(2, 1.2), (5, 0.25), (1, 0.7), (4, 0.9), (3, 1.0)],
)


def laws_job_shop(rng, hours):
    jobs = [
        job_of(n, release, LAWS_ROUTES[rng.choice(3, p=(0.3, 0.5, 0.2))]) for n, release in arrivals(rng, 0.25, hours)
    ]
    return floor_of([3, 2, 4, 3, 1], jobs)


def erlang_c_lead_time(units, load):
    offered = units * load
    all_busy = offered**units / math.factorial(units) / (1 - load)
    waits = all_busy / (all_busy + sum(offered**n / math.factorial(n) for n in range(units)))
    return 1 + waits / (units - offered)


def pollaczek_khinchine(load, time_cv):
    return 1 + load * (1 + time_cv**2) / (2 * (1 - load))


@dataclass(frozen=True)
class Known:
    """A floor that is drawn anew for each run, and its mean lead time."""

    draw: Callable[[np.random.Generator, float], Floor]
    mean: float
    time_cv: float
    rule: str = "fifo"
    margin: float = 0.0
    """Half the 95% interval of a mean that was itself simulated."""
    due: float | None = None
    """Only the jobs with this due date count."""


KNOWN = {
    **{
        f"M/M/{units}, load 0.85": Known(one_station(units, 0.85), erlang_c_lead_time(units, 0.85), time_cv=1)
        for units in (1, 2, 4)
    },
    **{
        f"M/G/1, load 0.8, time_cv {cv}": Known(one_station(1, 0.8), pollaczek_khinchine(0.8, cv), time_cv=cv)
        for cv in (0, 0.5, 1.5)
    },
    "two priority classes, the first": Known(two_classes, 1 + 0.8 / (1 - 0.4), time_cv=1, rule="due", due=0),
    "two priority classes, the second": Known(two_classes, 1 + 0.8 / (0.6 * 0.2), time_cv=1, rule="due", due=1),
    "six machines, exponential": Known(six_machines, 35, time_cv=1),
    "six machines, 2-Erlang": Known(six_machines_erlang, 25.14, time_cv=0, margin=0.25),
    "six machines, 2-Erlang, shortest": Known(six_machines_erlang, 13.51, time_cv=0, rule="shortest", margin=0.09),
}
LAWS_WAIT, LAWS_MARGIN, LAWS_HOURS = 17.1, 1.3, 2920


def interval(values):
    """Gives the mean of independent values, and half its 95% interval."""
    return np.mean(values), stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


def steady_lead_time(known, runs, hours):
    """Gives the simulated mean and half its interval. The floor fills in the first fifth, and empties at the end."""
    means = []
    for run in range(runs):
        floor = known.draw(np.random.default_rng(run), hours)
        lead_times = simulate(floor, Policy(known.rule, known.time_cv), runs=[run]).lead_times[0]
        counted = [0.2 * hours < job.release < 0.95 * hours and known.due in (None, job.due) for job in floor.jobs]
        means.append(lead_times[counted].mean())
    return interval(means)


def laws_wait(runs):
    """Gives the mean wait of the jobs that are done in the textbook's year, and half its interval."""
    means = []
    for run in range(runs):
        result = simulate(laws_job_shop(np.random.default_rng(run), LAWS_HOURS), Policy(time_cv=ERLANG_2), runs=[run])
        means.append(result.queueing[result.done <= LAWS_HOURS].mean())
    return interval(means)
