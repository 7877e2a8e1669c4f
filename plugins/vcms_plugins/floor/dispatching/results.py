"""What simulated runs give. All times are elapsed hours after the floor's start."""

from dataclasses import dataclass
from typing import NamedTuple

from vcms_plugins.numerics.kernels.bundle import Floats, Ints


class Station(NamedTuple):
    """The units of one machine in one cell, or in none."""

    machine: str
    cell: str | None


@dataclass(frozen=True, eq=False)
class Runs:
    """The figures of several runs. Each array has a row for each run.

    Those from `released` to `handovers` have a column for each of the floor's jobs, and those from `busy` to
    `longest_queue` one for each station. A job's hours from `worked` to `closed` add up to its lead time.
    """

    numbers: tuple[int, ...]
    """The runs that were finished. After a cancel, these are fewer than were asked for."""
    stations: tuple[Station, ...]
    released: Floats
    entered: Floats
    """When the orders that feed it were done, and the load limit let it in. Until then it counts as queueing."""
    done: Floats
    worked: Floats
    queueing: Floats
    awaiting_person: Floats
    in_handover: Floats
    """Its moves and handovers, and the waits after its steps."""
    closed: Floats
    """The hours for which its unit was closed or in repair, and those in a queue while the unit was closed."""
    setups: Floats
    handovers: Ints
    busy: Floats
    open_hours: Floats
    """The hours for which the station's units were open until the run's end."""
    mean_queue: Floats
    longest_queue: Ints
    makespan: Floats
    wip: Floats
    """The mean number of jobs that are released and not done, from 0 to the makespan. It is counted event by event."""
    loans: Floats
    """The hours of duty in another cell than the home."""

    @property
    def lead_times(self) -> Floats:
        """The hours from release until done, by run and job."""
        return self.done - self.released


class Scheduled(NamedTuple):
    """A row of the table `schedule`."""

    order: str
    operation: str
    machine: str
    unit: int
    cell: str | None
    start: float
    end: float


class Duty(NamedTuple):
    """A row of the table `duties`."""

    order: str
    operation: str
    worker: str
    head: int
    start: float
    end: float


class Dispatch(NamedTuple):
    """All that was done in one run, in the order of time."""

    schedule: list[Scheduled]
    duties: list[Duty]
