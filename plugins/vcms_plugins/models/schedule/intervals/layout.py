"""What all formulations of a problem share: its calendars up to a horizon, and the length of a tick."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from vcms_api import Calendar, InputError
from vcms_plugins.floor.data import HOUR, Floor, Resource
from vcms_plugins.models.schedule.intervals.calendars import Spans, with_at_least
from vcms_plugins.models.schedule.intervals.steps import Choice, Step
from vcms_plugins.models.schedule.intervals.ticks import FINEST, common_denominator

WEEK = 168
_MOST_DECISIONS = 60_000
"""CP-SAT takes many seconds to read a model with more yes-or-no variables, and then seldom finds a plan."""
_MOST_HOURS = 100 * 365 * 24
_DUTIES_BY_SIZE = ((8, 3), (25, 2))
"""Up to so many operations with labour, each may have so many duties. In a larger shop each has one."""


def too_large(reason: str) -> InputError:
    """Gives the refusal of a shop."""
    return InputError(f"This shop is too large for cpsat: {reason}. Use the solver auto or search.")


class Layout:
    """Making a layout raises InputError if its formulations would be too large."""

    def __init__(self, floor: Floor, steps: Sequence[Step], horizon: float) -> None:
        if horizon > _MOST_HOURS:
            raise too_large("its schedule would span decades")
        self.floor, self.steps, self.horizon = floor, steps, math.ceil(horizon)
        self._choices = choices = [choice for step in steps for choice in step.choices]
        calendars = {own.calendar for choice in choices for own in (choice.unit, *choice.skilled)}
        self.ever_closes = any(own.closed or own.weekly_hours < WEEK for own in calendars)
        self.spans = {calendar: self._lay_out(calendar) for calendar in calendars}
        attended = sum(any(any(choice.labour) for choice in step.choices) for step in steps)
        self.has_labour = attended > 0
        self.most_duties = next((duties for size, duties in _DUTIES_BY_SIZE if attended <= size), 1)
        self.crews = {choice.skilled: _most_at_once(choice.skilled) for choice in choices if choice.skilled}
        """A crew is all who can run one machine. This tells how many of each are at work at once, at most."""
        if self.crews:
            everybody = tuple(head for head in floor.heads if any(head in crew for crew in self.crews))
            self.crews[everybody] = _most_at_once(everybody)
        self.sequenced = self._units_with_shared_setups()
        if self._decisions() > _MOST_DECISIONS:
            raise too_large(f"its {len(steps):,} operations have too many units, people, families and shifts")
        exact = common_denominator(self._all_hours(), FINEST)
        self.is_rounded = exact is None
        self.ticks_an_hour = exact or FINEST
        self.holds_every_rule = not (self.has_labour or self.is_rounded or any(step.held for step in steps))
        """If so, the formulations for plans and for bounds differ only after the horizon."""

    def together(self, unit: Resource, heads: Sequence[Resource]) -> Spans:
        """Gives the spans in which a unit and any of these heads are open."""
        return with_at_least(2, [self.spans[unit.calendar], self.of_any(heads)])

    def of_any(self, heads: Sequence[Resource]) -> Spans:
        """Gives the spans in which any of these heads is there."""
        return with_at_least(1, {self.spans[head.calendar] for head in heads})

    def enough_hours(self) -> float:
        """Gives an hour by which a best schedule is done, if nothing closes after the horizon.

        No chain of waits is longer than all work in a row, once on the units and once for the people.
        """
        way = max(self.floor.move_hours, self.floor.handover_hours)
        in_a_row = sum(max(_longest(choice) for choice in step.choices) + way for step in self.steps)
        return 1 + in_a_row + max(self.horizon * self.ever_closes, *(step.earliest for step in self.steps))

    def _lay_out(self, calendar: Calendar) -> Spans:
        if not self.ever_closes:
            return ((0.0, self.horizon),)
        start = self.floor.start
        spans = calendar.open_spans(start, self.floor.moment(self.horizon))
        return tuple(((opens - start) / HOUR, (closes - start) / HOUR) for opens, closes in spans)

    def _units_with_shared_setups(self) -> dict[Resource, int]:
        """Gives the units on which the order of work changes a setup, with the operations that each could do."""
        families = defaultdict(list)
        for choice in self._choices:
            families[choice.unit, choice.option.family].append(choice.setups[0] != choice.setups[1])
        counts = {unit: 0 for (unit, _), saves in families.items() if len(saves) > 1 and any(saves)}
        for choice in self._choices:
            if choice.unit in counts:
                counts[choice.unit] += 1
        return counts

    def _decisions(self) -> int:
        count = len(self._choices) + sum(operations**2 for operations in self.sequenced.values())
        for step in self.steps:
            units = {choice.unit.calendar for choice in step.choices}
            pairs = {(choice.unit.calendar, head.calendar) for choice in step.choices for head in choice.skilled}
            clocks = [*units, *(head for _, head in pairs)] + [head for _, head in pairs] * (self.most_duties - 1)
            count += sum(2 for own in clocks for _, closes in self.spans[own][:-1] if closes > step.earliest)
        return count

    def _all_hours(self) -> Iterator[float]:
        yield from (self.floor.move_hours, self.floor.handover_hours)
        yield from (job.due for job in self.floor.jobs if math.isfinite(job.due))
        yield from (step.earliest for step in self.steps)
        yield from (edge for spans in self.spans.values() for span in spans for edge in span)
        sizes = {1, *self.crews.values()}
        for choice in self._choices:
            yield from (choice.option.wait, *choice.hours)
            yield from (labour / size for labour in choice.labour for size in sizes)


def _longest(choice: Choice) -> float:
    return max(choice.hours) + max(choice.labour) + choice.option.wait


def _most_at_once(heads: Sequence[Resource]) -> int:
    weeks = [head.calendar.week for head in heads]
    return next(count for count in range(len(heads), 0, -1) if with_at_least(count, weeks))
