"""What the objective `lead_time` needs to know of a shop: its jobs, its delays, and when its machines are open."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from vcms_api import Calendar, Shop
from vcms_plugins.floor.data import HOUR
from vcms_plugins.floor.data.lots import lot_sizes
from vcms_plugins.floor.data.orders import release_of
from vcms_plugins.floor.data.working_time import with_long_enough_periods
from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.floor.transfers import handover_hours
from vcms_plugins.models.shop.problem.attendance import Flow, waits_for_people
from vcms_plugins.models.shop.problem.facts import Facts

VARIABILITY = 0.45
"""This scales the wait that arrivals at random would cause. Jobs are released evenly, so they wait less."""
_HOURS_A_WEEK = 168
_MOMENTS_A_WEEK = 200
"""A delay is averaged over so many moments at which it may begin."""


class Jobs(NamedTuple):
    """The orders of one part, or the lots in which the floor runs its demand."""

    size: float
    """Their mean number of pieces."""
    variance: float


class Opening(NamedTuple):
    """When a unit of a machine is open."""

    hours: float
    """Its open hours in all periods."""
    shares: Sequence[float]
    """Each period's share of them."""
    stretch: float
    """The hours that elapse for each open hour."""
    slowdown: float
    """The mean factor by which breakdowns lengthen its work."""


def _open_hours(calendar: Calendar, start: datetime, end: datetime) -> float:
    """Without closures, whole weeks need not be walked through."""
    weeks = 0 if calendar.closed else max(0, (end - start).days // 7)
    return weeks * calendar.weekly_hours + calendar.open_hours(start + timedelta(weeks=weeks), end)


@dataclass(frozen=True)
class Timing:
    """All of these figures follow from the shop alone, so they are the same for every plan."""

    facts: Facts

    @cached_property
    def _timed_shop(self) -> Shop:
        """The shop with its periods as long as they are on the floor."""
        return with_long_enough_periods(self.facts.shop)[0]

    @cached_property
    def horizon(self) -> float:
        """The hours that elapse in all periods."""
        spans = map(self._timed_shop.timeline.span, self.facts.periods)
        return sum(max(0.0, (span.end - span.start) / HOUR) for span in spans)

    @cached_property
    def openings(self) -> Mapping[str, Opening]:
        """By machine. One that is never open is taken as always open, since a plan gives it no work."""
        facts, timeline = self.facts, self._timed_shop.timeline
        spans = list(map(timeline.span, facts.periods))

        @cache
        def open_hours(calendar: Calendar) -> list[float]:
            hours = [_open_hours(calendar, *span) for span in spans]
            return hours if any(hours) else [max(1.0, self.horizon) / len(spans)] * len(spans)

        found = {}
        for machine in facts.kinds:
            hours = open_hours(timeline.calendar("machine", machine))
            total = sum(hours)
            slowdown = sum(facts.slowdown(machine, period) for period in facts.periods) / len(spans)
            found[machine] = Opening(total, [own / total for own in hours], self.horizon / total, slowdown)
        return found

    @cached_property
    def move(self) -> float:
        """The hours that a job loses between two steps in one cell."""
        return self._hours_lost(self.facts.shop.setting("move_hours") or 0.0)

    @cached_property
    def handover(self) -> float:
        """The hours that a job loses between two steps elsewhere."""
        return self._hours_lost(handover_hours(self.facts.shop))

    def remarks(self) -> Iterator[str]:
        """Yields what a planner who asks for the lead time should know of its figures."""
        if self.facts.shop.setting("handover_hours") is None:
            hours = handover_hours(self.facts.shop)
            yield f"The lead time assumes that a handover takes {hours:g} hours. Set handover_hours to your own figure."
        orders = self.facts.shop.orders
        if 2 * sum(release_of(self.facts.shop, order) is None for order in orders) > len(orders):
            yield (
                "The lead time is estimated for orders that are released evenly. Most of these have no release, so "
                "a simulation starts them all at once, and they take longer there. Set release_days to spread them."
            )

    @cached_property
    def _usual_week(self) -> Sequence[tuple[float, float]]:
        """The shifts that most machines have."""
        inside = (machine for machine, kind in self.facts.kinds.items() if kind != "outside")
        weeks = Counter(self._timed_shop.timeline.calendar("machine", machine).week for machine in inside)
        return max(filter(None, weeks), key=weeks.__getitem__, default=[(0, _HOURS_A_WEEK)])

    @cached_property
    def common_wait(self) -> float:
        """The hours that every job waits on average, wherever it goes: for the shop to open, and for people."""
        return self._until_open() + self._for_people()

    def _for_people(self) -> float:
        weeks = self.horizon / _HOURS_A_WEEK
        if not (self.facts.workers and weeks):
            return 0.0
        flows = []
        for stream, demand in self._wanted.items():
            size, variance = self.jobs[stream.part]
            flows.append(Flow(self.facts.courses(stream)[0], sum(demand.values()) / size / weeks, size, variance))
        waits = waits_for_people(self.facts, self._timed_shop.timeline, flows)
        return weeks * sum(hours * self.openings[machine].stretch for machine, hours in waits.items()) / self.count

    def _until_open(self) -> float:
        """The mean hours from a release at any moment of the week until the shop is open."""
        shifts = [*self._usual_week, (self._usual_week[0][0] + _HOURS_A_WEEK, 0.0)]
        gaps = (opens - closes for (_, closes), (opens, _) in pairwise(shifts))
        return sum(gap**2 / 2 for gap in gaps) / _HOURS_A_WEEK

    def _hours_lost(self, delay: float) -> float:
        """A delay that begins in a shift may end after it. So it costs the open hours that it covers, stretched."""
        week = self._usual_week
        if not delay:
            return delay
        weekly_hours = sum(end - start for start, end in week)

        def open_until(moment: float) -> float:
            whole_weeks, rest = divmod(moment, _HOURS_A_WEEK)
            return whole_weeks * weekly_hours + sum(max(0.0, min(rest, end) - start) for start, end in week)

        covered = 0.0
        for start, end in week:
            count = math.ceil(_MOMENTS_A_WEEK * (end - start) / weekly_hours)
            moments = (start + (end - start) * (at + 0.5) / count for at in range(count))
            mean = sum(open_until(moment + delay) - open_until(moment) for moment in moments) / count
            covered += mean * (end - start) / weekly_hours
        return covered * _HOURS_A_WEEK / weekly_hours

    @cached_property
    def jobs(self) -> Mapping[str, Jobs]:
        """By part. One that has neither orders nor demand is taken piece by piece."""
        sizes: dict[str, list[float]] = defaultdict(list)
        for order in self.facts.shop.orders:
            if order.quantity:
                sizes[order.part].append(order.quantity)
        ordered = set(sizes)
        for stream, demand in self._wanted.items():
            if demand and stream.part not in ordered:
                sizes[stream.part] += self._lot_sizes(stream, demand)
        found = dict.fromkeys(self.facts.shop.part_names, Jobs(1.0, 0.0))
        for part, own in sizes.items():
            mean = sum(own) / len(own) or 1.0
            found[part] = Jobs(mean, sum((size - mean) ** 2 for size in own) / len(own))
        return found

    @cached_property
    def count(self) -> float:
        """The number of jobs that the demand holds, or 1 if it holds none."""
        return sum(sum(demand.values()) / self.jobs[own.part].size for own, demand in self._wanted.items()) or 1.0

    @cached_property
    def _wanted(self) -> Mapping[Stream, Mapping[str, float]]:
        """By period, the demand that opening stock leaves."""
        found = {}
        for stream, demand in self.facts.demand.items():
            stock, left = self.facts.opening_stock(stream), {}
            for period in self.facts.periods:
                pieces = demand.get(period, 0.0)
                if pieces > stock:
                    left[period] = pieces - stock
                stock = max(0.0, stock - pieces)
            found[stream] = left
        return found

    def _lot_sizes(self, stream: Stream, demand: Mapping[str, float]) -> Iterable[float]:
        """A lot holds at most a working week of its slowest step."""
        course, weekly_hours, most = self.facts.courses(stream)[0], self._weekly_hours, math.inf
        for step in self.facts.steps(course):
            machine, times = next(iter(step.machines.items()))
            if times.time and weekly_hours[machine]:
                most = min(most, weekly_hours[machine] / times.time)
        for period, pieces in demand.items():
            yield from (
                [pieces] if pieces <= most else lot_sizes(pieces, self.facts.shop.batch(*course[:2], period), most)
            )

    @cached_property
    def _weekly_hours(self) -> Mapping[str, float]:
        calendar = self._timed_shop.timeline.calendar
        return {
            machine: math.inf if kind == "outside" else calendar("machine", machine).weekly_hours
            for machine, kind in self.facts.kinds.items()
        }

    def waits(self, course: Course) -> float:
        """Gives the hours that a job waits after its steps, as for cooling. Of alternatives, the longest counts."""
        if course.part not in self.parts_that_wait:
            return 0.0
        operations = self.facts.shop.operations(course.part)[course.route][-len(self.facts.steps(course)) :]
        return sum(max(row.wait or 0.0 for row in rows) for rows in operations)

    @cached_property
    def parts_that_wait(self) -> frozenset[str]:
        """The parts that have a `wait` after any step."""
        return frozenset(row.part for row in self.facts.shop.routings if row.wait)

    def hours_displaced(self, stream: Stream) -> float:
        """Gives what a job counts for each period by which it is made ahead or late: a handover after each step."""
        steps = max(len(self.facts.steps(course)) for course in self.facts.courses(stream))
        return (steps - 1) * abs(self.handover - self.move)

    def hours_unmade(self, stream: Stream) -> float:
        """Gives what a job counts if it is short or bought: its slowest way, and a wait of all periods at each step."""
        size, longest = self.jobs[stream.part].size, 0.0
        for course in self.facts.courses(stream):
            hours = self.common_wait + self.waits(course)
            for step in self.facts.steps(course):
                hours += self.horizon + max(self.move, self.handover)
                hours += max(
                    (times.setup + size * times.time) * self.openings[name].slowdown * self.openings[name].stretch
                    for name, times in step.machines.items()
                )
            longest = max(longest, hours)
        return longest
