"""Solves a shop for one number of cells after another, within an analysis's time, and ranks the outcomes."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass

from vcms_api import AnalysisJob, Plan, Progress, Report, Result, Shop, solve

_USABLE_TIME = 0.85
"""A search gets this share of its turn. The rest is for scoring and summing up its plan."""
_SHORTEST_SEARCH = 0.5
_WEIGHT_OF_CHANCE = 0.5
"""With a weight of 1, a natural cell would be split whenever that is merely a little better than chance."""
TOLERATED_SHORTAGE = 0.01
"""A number is passed over if it leaves more short than the best one does, by this share of the pieces."""


@dataclass(frozen=True)
class Trial:
    """The best plan that was found for one number of cells."""

    number: int
    report: Report

    @property
    def inside(self) -> float:
        """The share of the moves that stay inside a cell."""
        return self.report.summary.figures.flow.share_inside or 0.0

    @property
    def at_random(self) -> float:
        """The share that random cells of the same sizes would keep inside."""
        return self.report.summary.figures.flow.random_share_inside or 0.0

    @property
    def merit(self) -> float:
        """It grows with a further cell if that loses under half as many moves as it would with random cells."""
        return self.inside - _WEIGHT_OF_CHANCE * self.at_random

    @property
    def short(self) -> float:
        """The pieces that are never delivered."""
        return self.report.summary.figures.short

    def delivers_less_than(self, other: "Trial") -> bool:
        """Tells whether so much more is short that the two plans' moves cannot be compared."""
        return self.short - other.short > TOLERATED_SHORTAGE * other.report.summary.figures.made


def ranked(trials: Iterable[Trial | None]) -> list[Trial]:
    """Gives the trials with the largest merit first, and those last that deliver less than another."""
    solved = [trial for trial in trials if trial]
    if not solved:
        return []
    fullest = min(solved, key=lambda trial: trial.short)
    return sorted(solved, key=lambda trial: (trial.delivers_less_than(fullest), -trial.merit, trial.number))


class Trials:
    """Shares the job's time out among the `expected` solves, and passes on their progress and a cancel."""

    def __init__(self, job: AnalysisJob, expected: int) -> None:
        self.failures: dict[int, str] = {}
        """Why there is no plan, by the number of cells."""
        self._job = job
        self._done = 0
        self._to_do = expected
        self._least_seconds = _SHORTEST_SEARCH

    def expect_at_least(self, solves: int) -> None:
        """Keeps time for so many further solves."""
        self._to_do = max(self._to_do, solves)

    def is_set(self) -> bool:
        """Tells a running solve whether to stop, as a `threading.Event` would."""
        return self._job.should_stop()

    def solve(self, shop: Shop, number: int, activity: str, *, start: Plan | None = None) -> Trial | None:
        """Gives the best plan that the next turn finds. It gives None if there is none, or if the job has ended."""
        if self._job.should_stop():
            return None
        seconds = max(self._least_seconds, _USABLE_TIME * self._job.seconds_left() / self._to_do)
        result = self._search(shop, number, activity, start, seconds)
        self._done += 1
        self._to_do = max(1, self._to_do - 1)
        if result.plans:
            return Trial(number, Report(shop, result))
        if result.stopped == "time_limit":
            self._least_seconds = 2 * seconds  # a few numbers with plans tell more than many without
        self.failures[number] = result.warnings[0]
        return None

    def _search(self, shop: Shop, number: int, activity: str, start: Plan | None, seconds: float) -> Result:
        job = self._job
        options = {"cells": number}
        if job.options.iterations:
            options["iterations"] = job.options.iterations
        is_paused = False
        with ExitStack() as pause:

            def pass_on(progress: Progress) -> None:
                nonlocal is_paused
                if progress.paused and not is_paused:
                    pause.enter_context(job.pause(progress.activity))
                elif not progress.paused:
                    pause.close()
                    turns = self._done + min(1.0, progress.seconds / seconds)
                    job.progress(activity, turns / (self._done + self._to_do))
                is_paused = progress.paused

            return solve(
                shop,
                model="shop",
                solver="search",
                options=options,
                start=start,
                time_limit=seconds,
                seed=job.seed,
                threads=job.threads,
                on_progress=pass_on,
                cancel=self,
                isolate=False,
            )
