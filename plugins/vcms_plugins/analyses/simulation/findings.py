"""All that a simulation has found, and the same as plain figures for programs."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from vcms_plugins.analyses.simulation.groups import Groups
from vcms_plugins.analyses.simulation.intervals import Floats, Interval, interval
from vcms_plugins.analyses.simulation.measures import Case
from vcms_plugins.analyses.simulation.reasons import BreakEven, Effect

Verdict = Literal["faster", "slower", "no different", "overloaded"]
_LEAST_DIFFERENCE = 0.01
"""Lead times that differ by less than this share are no different, however many runs could tell them apart."""
_STEADY_STATE_FIGURES = ("lead_time", "lead_time_90", "wip", "wip_value")


@dataclass(frozen=True)
class Reasons:
    """What explains the difference, and on how many runs of each case that rests."""

    runs: int = 0
    effects: list[Effect] = field(default_factory=list)
    break_evens: list[BreakEven] = field(default_factory=list)


@dataclass(frozen=True)
class Findings:
    """The cases are `today` and, with a plan, `proposal`."""

    cases: dict[str, Case]
    cells: Groups
    parts: Groups
    reasons: Reasons = field(default_factory=Reasons)

    @property
    def today(self) -> Case:
        return self.cases["today"]

    @property
    def runs(self) -> int:
        return len(self.today.span)

    @property
    def is_overloaded(self) -> bool:
        return any(case.overload for case in self.cases.values())

    @cached_property
    def of_shop(self) -> dict[str, dict[str, Floats]]:
        """The figures of all orders by case, name and run."""
        return self.of_orders(list(range(len(self.today.floor.jobs))))

    def of_orders(self, positions: list[int]) -> dict[str, dict[str, Floats]]:
        """Gives the figures of these jobs by case, name and run. An overloaded case lacks those of a steady state."""
        figures = {}
        for name, case in self.cases.items():
            left_out = _STEADY_STATE_FIGURES if case.overload else ()
            figures[name] = {key: own for key, own in case.of_orders(positions).items() if key not in left_out}
        return figures

    @cached_property
    def differences(self) -> dict[str, Interval]:
        """The proposal's figures less today's. Each run is compared with today's run of the same random numbers."""
        today, proposal = self.of_shop["today"], self.of_shop.get("proposal", {})
        return {name: interval(proposal[name] - today[name]) for name in today if name in proposal}

    @property
    def least_difference(self) -> float:
        """The fewest hours of lead time that are worth a word."""
        return _LEAST_DIFFERENCE * float(self.of_shop["today"]["lead_time"].mean())

    @property
    def verdict(self) -> Verdict | None:
        """It is None for today alone, unless that is overloaded."""
        if self.is_overloaded:
            return "overloaded"
        if "proposal" not in self.cases:
            return None
        difference = self.differences["lead_time"]
        if abs(difference.mean) < self.least_difference or difference.low <= 0 <= difference.high:
            return "no different"
        return "faster" if difference.mean < 0 else "slower"

    def figures(self) -> dict[str, Any]:
        """Gives what `vcms simulate --json` prints."""
        return {
            "verdict": self.verdict,
            "runs": self.runs,
            "cases": {name: self._case_figures(name) for name in self.cases},
            "differences": {name: difference._asdict() for name, difference in self.differences.items()},
            "extra_runs": self.reasons.runs,
            "effects": [effect._asdict() for effect in self.reasons.effects],
            "break_even": {found.figure: found.value for found in self.reasons.break_evens},
        }

    def _case_figures(self, name: str) -> dict[str, Any]:
        case = self.cases[name]
        unknown = dict.fromkeys(Interval._fields)
        intervals = {key: interval(by_run)._asdict() for key, by_run in self.of_shop[name].items()}
        return {
            **dict.fromkeys(("lead_time", "lead_time_90", "wip"), unknown),
            **intervals,
            "overloaded": case.overload is not None,
            "stages": None if case.overload else case.stages(),
        }
