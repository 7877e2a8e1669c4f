"""Proposes overtime and extra shifts for the machines at which late orders spend their time."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from vcms_api import Calendar, Timetable, Waits
from vcms_plugins.analyses.schedules.lateness import MOST_TRACED, late_orders

OVERTIME, FREE_DAY, FURTHER_SHIFT = "overtime", "a free day", "a further shift"
_HOURS = {OVERTIME: 2, FREE_DAY: 8, FURTHER_SHIFT: 8}
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_HOUR = timedelta(hours=1)
_A_MONDAY = datetime(2001, 1, 1)
_HOURS_A_WEEK = 168
_CAUSES_THAT_HOURS_EASE = ("busy", "no person", "off shift", "closure", "work")


class ExtraHours(NamedTuple):
    """Hours on top of the working week, and who works them."""

    kind: str
    days: tuple[int, ...]
    """Monday is 0."""
    start: float
    """The hour of the day."""
    machines: tuple[str, ...]
    workers: tuple[str, ...]
    """Without any, `what_if` finds the people."""

    @property
    def hours(self) -> float:
        """Its length on one day."""
        return _HOURS[self.kind]

    @property
    def shift(self) -> str:
        """The days and times as `what_if` takes them, such as `Mon-Fri 14:00-16:00`."""
        names = [_DAYS[day] for day in self.days]
        is_a_run = len(names) > 2 and self.days[-1] - self.days[0] == len(names) - 1
        days = f"{names[0]}-{names[-1]}" if is_a_run else ",".join(names)
        return f"{days} {_clock(self.start)}-{_clock(self.start + self.hours)}"

    def days_used(self, timetable: Timetable) -> list[date]:
        """Gives the days on which a schedule has its machines or people at work in these hours."""
        week = Calendar((24 * day + self.start, 24 * day + self.start + self.hours) for day in self.days)
        units = {(unit.name, unit.number): unit.calendar for unit in timetable.units}
        tasks = [task for task in timetable.tasks if task.machine in self.machines]
        work = [(task.start, task.end, units[task.machine, task.unit].closed) for task in tasks]
        work += [(duty.start, duty.end, ()) for duty in timetable.duties if duty.worker in self.workers]
        days = set()
        for start, end, closed in work:
            spans = Calendar(week.week, closed).open_spans(*map(timetable.moment, (max(start, timetable.now), end)))
            worked = (span for span in spans if span.end - span.start >= timedelta(minutes=1))
            days |= {(span.start - self.start * _HOUR + timedelta(minutes=1)).date() for span in worked}
        return sorted(days)


def _clock(hours: float) -> str:
    return "{:02}:{:02}".format(*divmod(round(hours * 60) % (24 * 60), 60))


def bottlenecks(timetable: Timetable) -> list[str]:
    """Ranks the machines by the lateness that they could save at most: a late order's hours there, up to its delay."""
    waits = Waits(timetable)
    at_stake: dict[str, float] = defaultdict(float)
    for delivery in late_orders(timetable)[:MOST_TRACED]:
        hours: dict[str, float] = defaultdict(float)
        orders = [delivery.order]
        while orders:
            for wait in waits.of(orders.pop()):
                if wait.cause == "feeding order" and wait.other:
                    orders.append(wait.other)
                elif wait.cause in _CAUSES_THAT_HOURS_EASE and wait.machine:
                    hours[wait.machine] += wait.hours
        for machine, own in hours.items():
            at_stake[machine] += delivery.weight * min(own, delivery.hours_late)
    return sorted(at_stake, key=lambda machine: -at_stake[machine])


def proposals(timetable: Timetable, machine: str) -> list[ExtraHours]:
    """Gives the overtime, the free day and the further shift that follow on a machine's manned week, if it has room."""
    spans = _manned_week(timetable, machine)
    opening = {start for start, _ in spans}
    closings = [end % _HOURS_A_WEEK for _, end in spans if end % _HOURS_A_WEEK not in opening]
    if not closings:
        return []
    usual_end = Counter(end % 24 for end in closings).most_common(1)[0][0]
    days = tuple(sorted(int(end // 24) for end in closings if end % 24 == usual_end))
    crew = _crew(timetable, machine, last_hour=24 * days[0] + usual_end)
    found = [
        ExtraHours(OVERTIME, days, usual_end, (machine,), crew),
        ExtraHours(FURTHER_SHIFT, days, usual_end, (machine,), ()),
    ]
    usual_start = Counter(start % 24 for start in opening).most_common(1)[0][0]
    for day in (5, 6, 4, 0, 1, 2, 3):  # the weekend comes first
        start = 24 * day + usual_start
        if not any(opens < start + _HOURS[FREE_DAY] and start < closes for opens, closes in spans):
            return [*found, ExtraHours(FREE_DAY, (day,), usual_start, (machine,), crew)]
    return found


def joined(singles: Sequence[ExtraHours]) -> Iterator[ExtraHours]:
    """Yields the hours that were proposed for several machines alike, for all of those at once."""
    alike = defaultdict(list)
    for own in singles:
        alike[own.kind, own.days, own.start].append(own)
    for group in alike.values():
        if len(group) > 1:
            machines = tuple(machine for own in group for machine in own.machines)
            workers = tuple(dict.fromkeys(worker for own in group for worker in own.workers))
            yield group[0]._replace(machines=machines, workers=workers)


def _manned_week(timetable: Timetable, machine: str) -> list[tuple[float, float]]:
    """Gives the hours of the week in which the machine is open and, if it needs people, somebody can run it."""
    week = next(unit.calendar.week for unit in timetable.units if unit.name == machine)
    people = [shift for head in timetable.heads if machine in head.skills for shift in head.calendar.week]
    if not people:
        return list(week)
    return list(Calendar((max(own[0], other[0]), min(own[1], other[1])) for own in week for other in people).week)


def _crew(timetable: Timetable, machine: str, last_hour: float) -> tuple[str, ...]:
    """Names a worker for each unit: those who work on it most, of the ones who are there when it stops."""
    steps = {(task.order, task.operation) for task in timetable.tasks if task.machine == machine}
    hours: dict[str, float] = defaultdict(float)
    for duty in timetable.duties:
        if (duty.order, duty.operation) in steps:
            hours[duty.worker] += duty.end - duty.start
    end = _A_MONDAY + last_hour * _HOUR
    skilled = (head for head in timetable.heads if machine in head.skills)
    there = [head.name for head in skilled if Calendar(head.calendar.week).open_hours(end - _HOUR, end)]
    units = sum(unit.name == machine for unit in timetable.units)
    return tuple(dict.fromkeys(sorted(there, key=lambda name: -hours[name])[:units]))
