"""Turns a floor's jobs into arrays, and refuses work that can never be done."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from vcms_api import InputError, listing
from vcms_plugins.floor.data import Floor, Job, Operation, Option
from vcms_plugins.floor.dispatching.kernels.arrays import NONE, JobRow, OperationRow, OptionRow
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.floor.dispatching.resources import Resources, firsts, integers
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, np.float64)


class Work:
    """The jobs, their operations, and the options of each that a run may use."""

    def __init__(self, floor: Floor, resources: Resources, offers_all: bool) -> None:
        self._floor = floor
        self._offers_all = offers_all
        self._resources = resources
        self._usable = {*resources.unit_counts, *filter(resources.is_outside, resources.machines)}
        self.steps = [step for job in floor.jobs for step in job.operations]
        offered = [self._offered(job, step) for job in floor.jobs for step in job.operations]
        first_step = firsts(len(job.operations) for job in floor.jobs)
        first_option = firsts(map(len, offered))
        self.options = self._option_table([option for own in offered for option in own], first_option)
        self.operations = self._operation_table(first_step, first_option)
        self.jobs = self._job_table(first_step)
        self.by_release = np.argsort(self.jobs["release"], kind="stable").astype(np.int64)

    def _offered(self, job: Job, step: Operation) -> Sequence[Option]:
        """The plan's machine comes first. A vendor, who is never busy, gets all the work if first, and else none."""
        if len(step.options) == 1 and step.options[0].machine in self._usable:
            return step.options
        usable = [option for option in step.options if option.machine in self._usable]
        if not usable:
            obstacles = [self._resources.obstacle(option.machine) for option in step.options]
            raise InputError(" ".join([f'Operation {step.name} of "{job.part}" can never be done.', *obstacles]))
        if self._offers_all:
            return usable
        usable.sort(key=lambda option: option.machine != step.machine)
        if self._resources.is_outside(usable[0].machine):
            return usable[:1]
        return [option for option in usable if not self._resources.is_outside(option.machine)]

    def _option_table(self, options: list[Option], first_option: Ints) -> Table:
        resources = self._resources
        operation = _owners(first_option)
        pieces = _floats(step.pieces for step in self.steps)[operation]
        kind = integers(resources.kind_of[option.machine] for option in options)
        labour = pieces * _floats(option.labour_time for option in options) * resources.kind_arrays.needs_head[kind]
        families: dict[object, int] = {}
        family = integers(families.setdefault((option.machine, option.family), len(families)) for option in options)
        self.family_count = len(families)
        return OptionRow.table(
            len(options),
            operation=operation,
            kind=kind,
            setup=_floats(option.setup for option in options),
            run=np.maximum(pieces * _floats(option.time for option in options), labour),
            labour=labour,
            wait=_floats(option.wait for option in options),
            family=family + len(resources.machines),
        )

    def _operation_table(self, first_step: Ints, first_option: Ints) -> Table:
        jobs, options, kinds = self._floor.jobs, self.options, self._resources.kind_arrays
        job, usual = _owners(first_step), first_option[:-1]
        kind, hours = options["kind"][usual], options["setup"][usual] + options["run"][usual]
        elapsed_before = np.append(0.0, np.cumsum(hours / kinds.open_share[kind] + options["wait"][usual]))
        elapsed_left = elapsed_before[first_step[job + 1]] - elapsed_before[:-1]
        return OperationRow.table(
            len(job),
            first=usual,
            end=first_option[1:],
            job=job,
            steps_after=first_step[job + 1] - np.arange(len(job)) - 1,
            cell=integers(map(self._planned_cell, self.steps)),
            hours=np.where(kinds.is_outside[kind], 0.0, hours),
            latest_start=_floats(own.due for own in jobs)[job] - elapsed_left,
            batch_share=_floats(own.batch / own.quantity if 0 < own.batch < own.quantity else 1 for own in jobs)[job],
        )

    def _planned_cell(self, step: Operation) -> int:
        is_planned_for_all = step.machine is not None and self._floor.kinds.get(step.machine) == "shared"
        if step.cell is None and not is_planned_for_all:
            return NONE
        return self._resources.cell_of.get(step.cell, NONE)

    def _job_table(self, first_step: Ints) -> Table:
        jobs = self._floor.jobs
        rank_of = {key: rank for rank, key in enumerate(sorted({(job.due, -job.weight) for job in jobs}))}
        return JobRow.table(
            len(jobs),
            first=first_step[:-1],
            end=first_step[1:],
            release=_floats(max(0.0, job.release) for job in jobs),
            urgency=_floats(rank_of[job.due, -job.weight] for job in jobs),
            weight=_floats(job.weight for job in jobs),
            feeds=_fed_jobs(jobs),
            hours=np.bincount(self.operations["job"], self.operations["hours"], len(jobs)),
        )


def _owners(first: Ints) -> Ints:
    """Gives, for each row, the item to which it belongs."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int64), np.diff(first))


def _fed_jobs(jobs: Sequence[Job]) -> Ints:
    try:
        TopologicalSorter({job.order: [job.feeds] for job in jobs if job.feeds is not None}).prepare()
    except CycleError as error:
        orders = listing(error.args[1][1:])
        raise InputError(f"The orders {orders} feed each other, so none can start. Change their feeds.") from None
    number_of: dict[str | None, int] = {job.order: number for number, job in enumerate(jobs)}
    return integers(number_of.get(job.feeds, NONE) for job in jobs)
