"""Sends each job along one of a plan's lots."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from vcms_api import Plan, Shop, Work, natural_key
from vcms_plugins.floor.data.operations import Routings
from vcms_plugins.floor.data.records import Floor, Job, Operation

_Station = tuple[str | None, str | None]
"""A machine and a cell."""


class _Path(NamedTuple):
    """A lot of the plan, with its station at each of its steps."""

    period: int
    route: str | None
    quantity: float
    stations: tuple[_Station, ...]


def on_paths(shop: Shop, routings: Routings, plan: Plan, jobs: Sequence[Job]) -> tuple[Job, ...]:
    """Gives the jobs with the route, the machines and the cells of a lot each. A job that no lot fits stays as it is.

    A job is never split. So in the order of release, each takes the lot that brings the hours of all stations
    nearest to what the lots' shares would give them.
    """
    paths = _paths(shop, plan.work)
    bound = {(row.part, row.route) for row in shop.demand if row.route}
    keeps_route = {row.order for row in shop.orders if row.route or row.operation}
    surplus: dict[_Station, float] = defaultdict(float)
    placed = {}
    for job in sorted(jobs, key=lambda job: job.release):
        is_bound = job.order in keeps_route if shop.orders else (job.part, job.route) in bound
        fitting = _fitting(shop, job, paths.get(job.part, []), is_bound)
        ways = [_along(shop, routings, job, path, is_bound) for path in fitting]
        if len(ways) > 1:
            placed[job.order] = ways[_most_wanting(ways, [path.quantity for path in fitting], surplus)]
        elif ways:
            placed[job.order] = ways[0]
    return tuple(placed.get(job.order, job) for job in jobs)


def on_routes_of(today: Floor, proposal: Floor) -> Floor:
    """Gives today's floor with the routes that the proposal's jobs take, since a better route is no gain of cells."""
    jobs = []
    for job, planned in zip(today.jobs, proposal.jobs, strict=True):
        if planned.route != job.route:
            job = planned._replace(
                operations=tuple(step._replace(cell=None, machine=None) for step in planned.operations)
            )
        jobs.append(job)
    return replace(today, jobs=tuple(jobs))


def _paths(shop: Shop, work: Iterable[Work]) -> dict[str, list[_Path]]:
    lots = defaultdict(list)
    for row in work:
        if row.quantity > 0 and row.period in shop.period_names:
            lots[row.part, row.period, row.lot].append(row)
    paths = defaultdict(list)
    for (part, period, _), rows in lots.items():
        rows.sort(key=lambda row: natural_key(row.operation))
        stations = tuple((row.machine, row.cell) for row in rows)
        paths[part].append(_Path(shop.period_names.index(period), rows[0].route, rows[0].quantity, stations))
    return dict(paths)


def _fitting(shop: Shop, job: Job, paths: Sequence[_Path], is_bound: bool) -> list[_Path]:
    """Gives the lots that cover the job's steps in its period, or else in the nearest, an earlier one first."""
    routes = shop.operations(job.part)
    if is_bound:
        paths = [path for path in paths if path.route == job.route and len(path.stations) >= len(job.operations)]
    else:
        paths = [path for path in paths if len(path.stations) == len(routes.get(path.route, ()))]
    period = shop.period_names.index(job.period)

    def distance(path: _Path) -> tuple[int, int, int]:
        return abs(path.period - period), path.period, len(path.stations) if is_bound else 0

    nearest = min(map(distance, paths), default=None)
    return [path for path in paths if distance(path) == nearest]


def _along(shop: Shop, routings: Routings, job: Job, path: _Path, is_bound: bool) -> Job:
    if not is_bound and path.route != job.route:
        operations = routings.operations(job.part, path.route, job.quantity)
        job = job._replace(route=path.route, batch=shop.batch(job.part, path.route, job.period), operations=operations)
    stations = path.stations[-len(job.operations) :]
    return job._replace(operations=tuple(map(_at, job.operations, stations)))


def _at(operation: Operation, station: _Station) -> Operation:
    machine, cell = station
    if all(option.machine != machine for option in operation.options):
        return operation
    return Operation(operation.name, operation.pieces, operation.options, cell, machine)


def _most_wanting(ways: Sequence[Job], quantities: Sequence[float], surplus: dict[_Station, float]) -> int:
    """Picks the way that leaves the least squared `surplus`, which is each station's hours beyond its share."""
    hours = [_hours(way) for way in ways]
    for own, quantity in zip(hours, quantities, strict=True):
        for station, figure in own.items():
            surplus[station] -= figure * quantity / sum(quantities)
    growth = [sum(figure * (2 * surplus[station] + figure) for station, figure in own.items()) for own in hours]
    chosen = growth.index(min(growth))
    for station, figure in hours[chosen].items():
        surplus[station] += figure
    return chosen


def _hours(job: Job) -> Mapping[_Station, float]:
    hours: dict[_Station, float] = defaultdict(float)
    for operation in job.operations:
        for option in operation.options:
            if option.machine == operation.machine:
                hours[operation.machine, operation.cell] += option.setup + operation.pieces * option.time
    return hours
