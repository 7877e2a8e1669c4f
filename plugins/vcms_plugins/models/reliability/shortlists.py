"""Rows that tell a solver what trying all arrangements of a period has shown. They leave no plan out."""

from collections.abc import Mapping, Sequence
from itertools import product

from vcms_plugins.models.program import Expression, Program, totals
from vcms_plugins.models.reliability.arrangements import Arrangement, Arrangements, Choice
from vcms_plugins.models.reliability.problem import ReliabilityProblem


class Shortlists:
    """A period has one of the listed arrangements, or else a figure that is no better than that of the last one.

    `runs` and `units` are the variables of the formulation, and `jobs` holds each period's choices, by operation.
    """

    def __init__(
        self,
        program: Program,
        problem: ReliabilityProblem,
        runs: Mapping[tuple[str, str, int, str, str], Expression],
        units: Mapping[tuple[str, str, str], Expression],
        jobs: Mapping[str, Sequence[Sequence[Choice]]],
    ) -> None:
        self._program, self._problem = program, problem
        self._runs, self._units, self._jobs = runs, units, jobs

    def bound_imbalance(self, period: str, imbalance: Expression) -> None:
        """Bounds a period's imbalance from below, if the shop is small."""
        problem = self._problem
        arrangements = self._arrangements(period)
        picks = self._pick("most_even", period, arrangements.most_even() if arrangements else [], imbalance)
        if not picks:
            return
        is_unlisted = 1 - sum(pick for _, pick in picks)
        for machine, cell in product(problem.machines, problem.cells):
            listed = sum(own.units[machine, cell] * pick for own, pick in picks)
            units = self._units[period, machine, cell]
            self._program.require("most_even", [units >= listed, units <= listed + problem.max_size * is_unlisted])

    def bound_peak(self, period: str, peak: Expression) -> None:
        """Bounds a period's labour peak from below, if the shop is small."""
        arrangements = self._arrangements(period)
        if arrangements:
            pool = self._problem.worker(period, self._problem.pool)
            self._pick("lowest_peak", period, arrangements.lowest_peaks(int(pool["count"]), pool["hours"]), peak)

    def _arrangements(self, period: str) -> Arrangements | None:
        problem, jobs = self._problem, self._jobs[period]
        if not Arrangements.are_worth_trying(jobs, len(problem.machines), len(problem.cells), problem.max_size):
            return None
        unit_hours = {machine: problem.machine(period, machine)["hours"] for machine in problem.machines}
        return Arrangements(jobs, unit_hours, problem.cells, int(problem.max_size))

    def _pick(
        self, name: str, period: str, listed: Sequence[Arrangement], figure: Expression
    ) -> list[tuple[Arrangement, Expression]]:
        """Gives each arrangement with a flag, which holds the operations to its choices."""
        if not listed:
            return []
        flags = self._program.flags(name, ((period, number) for number in range(len(listed))))
        picks = list(zip(listed, flags.values(), strict=True))
        is_unlisted = 1 - sum(flags.values())
        least = sum(own.figure * pick for own, pick in picks) + listed[-1].figure * is_unlisted
        needed = totals((choice.key, pick) for own, pick in picks for choice in own.choices)
        follows = (self._runs[key] >= total for key, total in needed.items())
        self._program.require(name, [is_unlisted >= 0, figure >= least, *follows])
        return picks
