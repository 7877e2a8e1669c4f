"""Draws other demands for the same floor."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import exp, log1p, sqrt

import numpy as np

from vcms_plugins.analyses.simulation.groups import by_cell
from vcms_plugins.floor.data import Floor, Job


@dataclass(frozen=True)
class Swings:
    """How far demand moves: each figure is a standard deviation, as a share of the demand."""

    total: float
    family: float
    part: float


@dataclass(frozen=True)
class Future:
    """One demand, as factors on that of today."""

    factors: Mapping[str, float]
    """The factor of each part, in which its family's and the whole shop's are included."""

    def applied_to(self, floor: Floor) -> Floor:
        """Gives the floor with larger and smaller orders. An order for a component moves with its assembly's."""
        by_name = {job.order: job for job in floor.jobs}
        jobs = tuple(_scaled(job, self.factors[_final_job(job, by_name).part]) for job in floor.jobs)
        return replace(floor, jobs=jobs)


def families_of(proposal: Floor) -> dict[str, str | None]:
    """Gives each part's family, which is the cell that has most of its orders. A part outside all cells has none."""
    orders: dict[str, Counter[str]] = {job.part: Counter() for job in proposal.jobs}
    for cell, positions in by_cell(proposal).items():
        for position in positions:
            orders[proposal.jobs[position].part][cell] += 1
    return {part: own.most_common(1)[0][0] if own else None for part, own in orders.items()}


def draw_future(families: Mapping[str, str | None], swings: Swings, seed: int, number: int) -> Future:
    """Draws the future of this number. Each factor is lognormal with a mean of 1, so demand has no trend."""
    generator = np.random.default_rng([seed, number])

    def factor(swing: float) -> float:
        variance = log1p(swing**2)
        return exp(sqrt(variance) * generator.standard_normal() - variance / 2)

    total = factor(swings.total)
    of_part = {part: factor(swings.part) for part in sorted(families)}
    of_family = {family: factor(swings.family) for family in sorted(filter(None, set(families.values())))}
    return Future({part: total * of_family.get(families[part] or "", 1.0) * own for part, own in of_part.items()})


def _final_job(job: Job, by_name: Mapping[str, Job]) -> Job:
    while job.feeds is not None and job.feeds in by_name:
        job = by_name[job.feeds]
    return job


def _scaled(job: Job, factor: float) -> Job:
    operations = tuple(operation._replace(pieces=operation.pieces * factor) for operation in job.operations)
    return job._replace(quantity=job.quantity * factor, operations=operations)
