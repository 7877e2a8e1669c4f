"""Why the proposal differs from today: one effect at a time, and the values at which the two break even.

Each variant is laid over both cases alike, so today gets every rule and saving that the proposal gets.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

_REFINEMENTS = 2
"""The difference is nearly linear in each figure, so that few steps of the false position method find its zero."""
_LONGEST_HANDOVER = 168.0
_WIDEST_SPREAD = 1.0
_SAVINGS = {
    "fewer_handovers": "move_hours",
    "shared_setups": "family_setup",
    "overflow": "overflow",
    "overlap": "overlap",
}
"""Each effect, in the order in which it is added, with the condition that brings it."""


class Conditions(NamedTuple):
    """The figures and rules that are varied."""

    handover_hours: float
    move_hours: float
    family_setup: float
    time_cv: float
    overflow: bool
    overlap: bool

    def but(self, name: str, value: Any) -> "Conditions":
        """Gives the same conditions with another value of one."""
        return self._replace(**{name: value})


Difference = Callable[[Conditions], float]
"""It gives the hours by which the proposal's mean lead time exceeds today's."""


class Effect(NamedTuple):
    """The hours that one effect adds to the proposal's lead time, beyond what it adds to today's."""

    name: str
    hours: float
    is_in_use: bool = True
    """An effect that is not in use says what its rule would add."""


class BreakEven(NamedTuple):
    """Where a figure makes both cases equally fast, if it does anywhere between `least` and `most`."""

    figure: str
    given: float
    least: float
    most: float
    value: float | None
    pays_above: bool
    """Whether the proposal is the faster above the value, or everywhere if there is no value."""


def waterfall(difference: Difference, actual: Conditions, whole: float) -> list[Effect]:
    """Gives effects of which those in use add up to the `whole` difference.

    It begins where cells can save nothing: every transfer is a handover, every setup is paid in full, and no work
    overflows or overlaps. What the savings then leave of the whole is put down to lost pooling.
    """
    bare = actual._replace(move_hours=actual.handover_hours, family_setup=1.0, overflow=False, overlap=False)
    effects, before = [], bare
    for name, field in _SAVINGS.items():
        if getattr(actual, field) is False:
            continue
        after = before.but(field, getattr(actual, field))
        effects.append(Effect(name, difference(after) - difference(before)))
        before = after
    return [Effect("lost_pooling", whole - sum(effect.hours for effect in effects)), *effects]


def unused_rules(difference: Difference, actual: Conditions) -> Iterator[Effect]:
    """Yields what overflow and overlap would each add, where they are switched off."""
    if not actual.overflow:
        yield Effect("overflow", difference(actual._replace(overflow=True)) - difference(actual), is_in_use=False)
    if not actual.overlap:
        yield Effect("overlap", difference(actual._replace(overlap=True)) - difference(actual), is_in_use=False)


def break_even(difference: Difference, actual: Conditions, whole: float, figure: str, noise: float) -> BreakEven:
    """Looks for a change of sign between the figure's actual value and each end of its range.

    `difference` may rest on fewer runs than the `whole` difference, so it is shifted to agree with that.
    The sign has changed only where the difference is beyond the `noise`.
    """
    shift = whole - difference(actual)
    given = getattr(actual, figure)
    most = {
        "handover_hours": max(_LONGEST_HANDOVER, given),
        "move_hours": max(actual.handover_hours, given),
        "family_setup": 1.0,
        "time_cv": max(_WIDEST_SPREAD, given),
    }[figure]
    least = min(actual.move_hours, given) if figure == "handover_hours" else 0.0

    def shifted(value: float) -> float:
        return difference(actual.but(figure, value)) + shift

    # The likelier end is tried first. Cells gain from long handovers, and from low values of the other figures.
    helps_cells, harms_cells = (most, least) if figure == "handover_hours" else (least, most)
    pays = whole < 0
    for end in (harms_cells, helps_cells) if pays else (helps_cells, harms_cells):
        if (shifted(end) < 0) != pays and abs(shifted(end)) > noise:
            return BreakEven(figure, given, least, most, _zero(shifted, given, end), pays_above=(end > given) != pays)
    return BreakEven(figure, given, least, most, None, pays_above=pays)


def _zero(function: Callable[[float], float], near: float, far: float) -> float:
    """Finds where a function changes its sign between two values. The function is cheap to ask again."""

    def on_the_line() -> float:
        return near + (far - near) * function(near) / (function(near) - function(far))

    for _ in range(_REFINEMENTS):
        between = on_the_line()
        if (function(between) < 0) == (function(near) < 0):
            near = between
        else:
            far = between
    return on_the_line()
