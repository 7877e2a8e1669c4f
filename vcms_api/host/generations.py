"""Counts the generations of a run's populations, and tells the host of as many as a curve needs."""

from collections.abc import Callable, Iterable, Mapping

from vcms_api.data.result import Generation
from vcms_api.host.messages import Bred
from vcms_api.host.outbox import Outbox

_ALL_UP_TO = 200
_GROWTH = 1.02
"""After the first generations, each that is told of has this many times the number of the last."""


class GenerationCounter:
    """The counts run on through restarts, and from one goal to the next."""

    def __init__(self, outbox: Outbox, clock: Callable[[], float]) -> None:
        self._outbox, self._clock = outbox, clock
        self._number = self._evaluations = 0
        self._next_told = 0.0

    def count(
        self,
        evaluations: int,
        population: Callable[[], Iterable[Mapping[str, float]]],
        best: Mapping[str, float] | None,
    ) -> None:
        """Counts one generation. Its population is only asked for if the host is told of it."""
        self._evaluations += int(evaluations)
        if self._number <= _ALL_UP_TO or self._number >= self._next_told:
            self._next_told = self._number * _GROWTH
            members = tuple(map(_plain, population()))
            leader = None if best is None else _plain(best)
            self._outbox.say(Bred(Generation(self._number, self._evaluations, self._clock(), members, leader)))
        self._number += 1


def _plain(objectives: Mapping[str, float]) -> dict[str, float]:
    return {name: float(value) for name, value in objectives.items()}
