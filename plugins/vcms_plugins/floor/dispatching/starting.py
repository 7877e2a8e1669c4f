"""Sets a run up: its policy, its random numbers, and an empty floor."""

import math
from collections.abc import Sequence

import numpy as np

from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching.encoding import Encoding
from vcms_plugins.floor.dispatching.kernels import state
from vcms_plugins.floor.dispatching.kernels.agenda import FIRST_QUEUE
from vcms_plugins.floor.dispatching.kernels.arrays import NONE, Calendars, Layout
from vcms_plugins.floor.dispatching.kernels.heaps import Heaps, new_heaps
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.floor.dispatching.policy import RULES, Policy
from vcms_plugins.floor.dispatching.resources import Resources
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.dice import new_dice

EVENTS_AT_ONCE = 100_000
"""Python looks in on a run after so many events, which take some milliseconds. Each ends at most one duty."""
_LEAST_SPREAD = 1e-9


class Trial:
    """A floor under a policy and a seed, from which any of its runs can be started."""

    def __init__(
        self,
        floor: Floor,
        encoding: Encoding,
        policy: Policy,
        seed: int,
        keeps_duties: bool,
        urgencies: Sequence[float] | None = None,
    ) -> None:
        self.floor = floor
        self.encoding = encoding
        self._policy = policy
        self._seed = seed
        self._layout = _layout(floor, encoding.resources, policy)
        resources, work = encoding.resources, encoding.work
        of_jobs = work.jobs["urgency"][work.operations["job"]]
        self._urgencies = of_jobs if urgencies is None else np.array(urgencies, float)
        families = work.family_count if policy.rule == "family" else 0
        self._rules = state.Rules(
            rule=RULES.index(policy.rule),
            overflow=policy.overflow and self._layout.no_cell > 0,
            overlap=policy.overlap,
            load_limit=math.inf if policy.load_limit is None else policy.load_limit * len(resources.units),
            keeps_duties=keeps_duties,
            groups=len(resources.machines) + families,
        )

    def new_run(self, number: int, calendars: Calendars) -> state.Run:
        """Gives a run before its first event."""
        resources, work = self.encoding.resources, self.encoding.work
        kinds = len(resources.machines)
        return state.Run(
            jobs=work.jobs,
            by_release=work.by_release,
            operations=work.operations,
            options=work.options,
            kinds=resources.kind_arrays,
            units=resources.unit_arrays,
            heads=resources.head_arrays,
            calendars=calendars,
            layout=self._layout,
            rules=self._rules,
            job_state=_job_state(work.jobs),
            stage_hours=np.zeros((len(work.jobs), state.STAGES)),
            operation_state=_operation_state(self._factors(number), self._urgencies),
            lane=_none(len(work.options)),
            unit_state=_unit_state(self._streams(number)),
            staff=_staff(len(self.floor.heads), kinds, len(resources.units)),
            tallies=_tallies((kinds, len(resources.cells))),
            duties=_duties(EVENTS_AT_ONCE if self._rules.keeps_duties else 0),
            heaps=self._heaps(),
            dice=new_dice(0),
            next_edge=calendars.first[:-1].copy(),
            is_open=np.zeros(len(resources.calendars), bool),
            stirred=_none(kinds),
            is_stirred=np.zeros(kinds, bool),
            stirred_count=0,
            has_begun=False,
            now=0.0,
            period=0,
            tickets=0,
            load=0.0,
            jobs_on_floor=0,
            jobs_left=len(self.floor.jobs),
        )

    def _factors(self, number: int) -> Floats:
        """Draws for every job's first step, then for every second one, and so on.

        So a job's step has the same number even where a plan gives other jobs longer or shorter routes.
        """
        work, spread = self.encoding.work, self._policy.time_cv
        factors = np.ones(len(work.steps))
        if spread > _LEAST_SPREAD:
            random = np.random.default_rng([self._seed, number])
            first, lengths = work.jobs["first"], work.jobs["end"] - work.jobs["first"]
            for step in range(lengths.max(initial=0)):
                drawn = random.gamma(spread**-2, spread**2, len(lengths))
                has_step = lengths > step
                factors[first[has_step] + step] = drawn[has_step]
        return factors

    def _streams(self, number: int) -> Ints:
        """Seeds each unit that can break down by its machine and its number, whatever other units there are."""
        resources = self.encoding.resources
        streams = np.zeros(len(resources.units), np.uint64)
        for place in np.flatnonzero(np.isfinite(self._layout.mtbf[resources.unit_arrays.kind])):
            unit = resources.units[place]
            streams[place] = new_dice(self._seed, number, resources.kind_of[unit.name], unit.number).counter[0]
        return streams.view(np.int64)

    def _heaps(self) -> Heaps:
        """An option queues in two lanes, under its kind and its family, and has an arrival and an overflow."""
        resources, work = self.encoding.resources, self.encoding.work
        subjects = (self.floor.jobs, resources.units, resources.calendars, self.floor.period_starts)
        room = 6 * len(work.options) + 2 * sum(map(len, subjects)) + 2
        lanes = len(resources.cells) + 1
        return new_heaps(FIRST_QUEUE + lanes * self._rules.groups, room)


def _none(count: int) -> Ints:
    return np.full(count, NONE, np.int64)


def _layout(floor: Floor, resources: Resources, policy: Policy) -> Layout:
    mtbf = floor.mtbf if policy.breakdowns else {}
    return Layout(
        period_starts=np.maximum(np.array(floor.period_starts, float), 0.0),
        no_cell=resources.cell_of[None],
        move_hours=floor.move_hours,
        handover_hours=floor.handover_hours,
        family_setup=floor.family_setup,
        mtbf=np.array([mtbf.get(machine) or math.inf for machine in resources.machines], float),
        mttr=np.array([floor.mttr.get(machine, 0.0) for machine in resources.machines], float),
    )


def _job_state(jobs: Table) -> Table:
    feeds = jobs["feeds"]
    feeders = np.bincount(feeds[feeds != NONE], minlength=len(jobs))
    return state.JobState.table(len(jobs), blockers=feeders + 1, current=jobs["first"])


def _operation_state(factors: Floats, urgencies: Floats) -> Table:
    unknown = dict.fromkeys(("from_kind", "from_cell", "queue_kind", "option", "unit", "cell"), NONE)
    untouched = state.OperationState.table(1, stage=state.IN_HANDOVER, lot_leaves=math.inf, **unknown)
    table = np.repeat(untouched, len(factors))
    table["factor"] = factors
    table["urgency"] = urgencies
    return table


def _unit_state(streams: Ints) -> state.UnitState:
    count = len(streams)
    hours = ("work_left", "labour_left", "last_batch", "sends_at", "stint_start", "stint_hours")
    return state.UnitState(
        mode=np.full(count, state.IDLE, np.int64),
        has_loan=np.zeros(count, bool),
        streams=streams,
        **{name: _none(count) for name in ("operation", "head", "family")},
        **{name: np.zeros(count) for name in (*hours, "until_failure", "repair_left")},
    )


def _staff(heads: int, kinds: int, units: int) -> state.Staff:
    return state.Staff(
        is_on_duty=np.zeros(heads, bool),
        is_free=np.zeros(heads, bool),
        free_for=np.zeros(kinds, np.int64),
        callers=_none(units),
        caller_keys=np.zeros(units),
        caller_count=0,
        has_changed=False,
    )


def _tallies(stations: tuple[int, int]) -> state.Tallies:
    return state.Tallies(
        jobs_in_progress=0,
        progress_since=0.0,
        job_hours=0.0,
        loans=0.0,
        **{name: np.zeros(stations) for name in ("busy", "queue_since", "queue_hours")},
        **{name: np.zeros(stations, np.int64) for name in ("queue", "longest_queue")},
    )


def _duties(room: int) -> state.Duties:
    return state.Duties(operation=_none(room), head=_none(room), start=np.zeros(room), end=np.zeros(room), count=0)
