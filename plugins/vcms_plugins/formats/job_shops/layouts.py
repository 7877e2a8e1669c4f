"""The three ways in which a file lists its jobs, after a first line `jobs machines`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vcms_api import Fault, InputError
from vcms_plugins.formats.job_shops.lines import Line

Step = dict[int, float]
"""The time on each machine that can do it."""
_MOST = 100_000
"""A larger size is taken for a slip, since each machine gets a row."""


class Job(NamedTuple):
    """The steps of a job, and the row of the file that has their times."""

    row: int
    steps: list[Step]


@dataclass
class Attempt:
    """What a shop's lines give when they are read in one layout."""

    file: str
    machines: int
    jobs: list[Job] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    fitting_lines: int = 0
    is_mostly_right: bool = False
    """Whether the lines are as many as the jobs need, and at least half of them fit."""

    @property
    def first_machine(self) -> int:
        """Machines count from 0 in a file that has a machine 0, and otherwise from 1."""
        return 0 if any(0 in step for job in self.jobs for step in job.steps) else 1

    def add(self, read: Callable[..., list[Step]], *lines: Line) -> None:
        """Reads one job from its lines, or notes why they hold none."""
        try:
            steps = read(*(line.figures() for line in lines))
            highest = max(max(step) for step in steps)
            if highest > self.machines:
                raise ValueError(f"has machine {highest}, but the first line gives {self.machines} machines.")
        except ValueError as error:
            self.faults.append(Fault(str(error), self.file, lines[-1].row))
        else:
            self.jobs.append(Job(lines[0].row, steps))
            self.fitting_lines += len(lines)


def attempt(layout: str, lines: Sequence[Line], file: str) -> Attempt:
    """Reads a shop in one of the `LAYOUTS`. It raises InputError only if the first line gives no sizes."""
    jobs, machines = _sizes(lines[0], file)
    read, lines_a_job = LAYOUTS[layout]
    found, body = Attempt(file, machines), lines[1:]
    has_all_lines = len(body) == jobs * lines_a_job
    if not has_all_lines:
        message = f"gives {jobs:,} jobs, which take {jobs * lines_a_job:,} lines, but {len(body):,} follow."
        found.faults.append(Fault(f"{message} Correct it, or the lines.", file, lines[0].row))
        if lines_a_job > 1:
            return found
    for at in range(len(body) // lines_a_job):
        found.add(read, *(body[at + table * jobs] for table in range(lines_a_job)))
    found.is_mostly_right = has_all_lines and 2 * found.fitting_lines >= len(body)
    beyond = (job.row for job in found.jobs if any(machines in step for step in job.steps))
    row = next(beyond, None) if found.first_machine == 0 else None
    if row:
        message = f"has machine {machines}, but the file has a machine 0 too. Count them all from 0, or all from 1."
        found.faults.append(Fault(message, file, row))
    return found


def _sizes(line: Line, file: str) -> tuple[int, int]:
    """Further figures, such as the mean number of alternatives or Taillard's seeds and bounds, are not needed."""
    sizes = [int(word) for word in line.words[:2] if word.isdecimal() and len(word) <= len(str(_MOST))]
    if len(sizes) < 2 or not all(1 <= size <= _MOST for size in sizes):
        advice = 'A job shop begins with a line "jobs machines", such as "10 5".'
        raise InputError(Fault(f"has no sizes from 1 to {_MOST:,}. {advice}", file, line.row))
    return sizes[0], sizes[1]


def _whole(figure: float, what: str) -> int:
    if figure != int(figure):
        raise ValueError(f"has {figure} as {what}, which must be a whole number.")
    return int(figure)


def _pairs(figures: Sequence[float]) -> list[Step]:
    if len(figures) % 2:
        raise ValueError(f"has {len(figures)} numbers, but a job is a list of pairs of a machine and a time.")
    return _times_and_machines(figures[1::2], figures[::2])


def _times_and_machines(times: Sequence[float], machines: Sequence[float]) -> list[Step]:
    if len(times) != len(machines):
        raise ValueError(f"has {len(machines)} machines, but the line with this job's times has {len(times)}.")
    return [{_whole(machine, "a machine"): time} for machine, time in zip(machines, times, strict=True)]


def _alternatives(figures: Sequence[float]) -> list[Step]:
    shape = "A job is its number of steps, then for each its number of machines and as many pairs of machine and time."
    count = _whole(figures[0], "the number of steps")
    steps: list[Step] = []
    at = 1
    while at < len(figures):
        end = at + 1 + 2 * _whole(figures[at], "a number of machines")
        if end > len(figures) or end == at + 1:
            raise ValueError(f"lacks a machine or a time in step {len(steps) + 1}. {shape}")
        step: Step = {}
        for machine, time in zip(figures[at + 1 : end : 2], figures[at + 2 : end : 2], strict=True):
            number = _whole(machine, "a machine")
            step[number] = min(time, step.get(number, time))
        steps.append(step)
        at = end
    if not steps or len(steps) != count:
        raise ValueError(f"begins with {count}, but has {len(steps)} steps. {shape}")
    return steps


LAYOUTS: dict[str, tuple[Callable[..., list[Step]], int]] = {
    "job-shop": (_pairs, 1),
    "flexible": (_alternatives, 1),
    "taillard": (_times_and_machines, 2),
}
"""For each layout, what reads a job and how many lines a job has. Taillard lists all times, and then all machines."""
