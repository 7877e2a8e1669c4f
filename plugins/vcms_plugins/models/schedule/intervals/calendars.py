"""Work pauses while a calendar is closed, so it is measured on a clock that stands still then."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar

from vcms_plugins.models.schedule.intervals.ticks import Ticks

Spans = tuple[tuple[float, float], ...]
"""The hours at which something opens and closes, in their order."""


def with_at_least(count: int, calendars: Iterable[Sequence[tuple[float, float]]]) -> Spans:
    """Gives the spans in which at least so many of the calendars are open."""
    changes: Counter[float] = Counter()
    for opens, closes in (span for spans in calendars for span in spans):
        changes[opens] += 1
        changes[closes] -= 1
    edges, open_now = [], 0
    for moment in sorted(changes):
        if (open_now >= count) != (open_now + changes[moment] >= count):
            edges.append(moment)
        open_now += changes[moment]
    return tuple(zip(edges[::2], edges[1::2], strict=True))


class _Pause(NamedTuple):
    closes: int
    opens: int
    worked: int
    """What the clock shows during the pause."""


class OpenTime:
    """The clock of one calendar. From the horizon on, it never stands still."""

    def __init__(self, model: CpModel, spans: Spans, horizon: float, ticks: Ticks, last: int) -> None:
        self._model, self._last = model, last
        self._pauses: list[_Pause] = []
        closed = 0
        edges = [0.0, *(edge for span in spans for edge in span), horizon]
        for closes, opens in zip(map(ticks.granted, edges[::2]), map(ticks.needed, edges[1::2]), strict=True):
            if opens > closes:
                self._pauses.append(_Pause(closes, opens, closes - closed))
                closed += opens - closes
        self._since: dict[int, IntVar] = {}
        self._until: dict[int, IntVar] = {}

    @property
    def ever_pauses(self) -> bool:
        """Without pauses, the clock shows the time itself."""
        return bool(self._pauses)

    def since(self, start: IntVar, earliest: int) -> IntVar:
        """Gives a variable that is at least what the clock shows at a start."""
        if not self._pauses:
            return start
        if start.index not in self._since:
            model = self._model
            self._since[start.index] = shown = self._new_reading(earliest)
            for closes, _, worked in (pause for pause in self._pauses if pause.closes > earliest):
                has_closed = self._is_from(start, closes)
                model.add(shown >= worked).only_enforce_if(has_closed)
                model.add(shown >= start - (closes - worked)).only_enforce_if(~has_closed)
            model.add(shown >= start - (self._pauses[-1].opens - self._pauses[-1].worked))
        return self._since[start.index]

    def until(self, end: IntVar, earliest: int) -> IntVar:
        """Gives a variable that is at most what the clock shows at an end."""
        if not self._pauses:
            return end
        if end.index not in self._until:
            model = self._model
            self._until[end.index] = shown = self._new_reading(earliest)
            for _, opens, worked in (pause for pause in self._pauses if pause.opens >= earliest):
                has_opened = self._is_from(end, opens + 1)
                model.add(shown <= end - (opens - worked)).only_enforce_if(has_opened)
                model.add(shown <= worked).only_enforce_if(~has_opened)
            model.add(shown <= end - (earliest - self._shows(earliest)))
        return self._until[end.index]

    def stretches(self, start: int, ticks: int) -> Iterator[tuple[int, int]]:
        """Yields the open stretches in which so many ticks of work are done from a start on."""
        for closes, opens, _ in self._pauses:
            if start + ticks <= closes or not ticks:
                break
            if start < closes:
                yield start, closes
                ticks -= closes - start
            start = max(start, opens)
        if ticks:
            yield start, start + ticks

    def _shows(self, moment: int) -> int:
        return moment - sum(min(opens, moment) - closes for closes, opens, _ in self._pauses if closes < moment)

    def _new_reading(self, earliest: int) -> IntVar:
        return self._model.new_int_var(self._shows(earliest), self._shows(self._last), "")

    def _is_from(self, moment: IntVar, edge: int) -> IntVar:
        is_from = self._model.new_bool_var("")
        self._model.add(moment >= edge).only_enforce_if(is_from)
        self._model.add(moment < edge).only_enforce_if(~is_from)
        return is_from
