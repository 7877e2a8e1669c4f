"""Runs the search: first schedules by dispatching, then tabu search and annealing on each thread."""

import math
from collections.abc import Iterator

import numpy as np

from vcms_api import Goal, Job
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.models.schedule.bounds import goal_bound, lower_bounds
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.models.schedule.search.encoding import EncodedProblem
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Pace
from vcms_plugins.models.schedule.search.rebooking.annealer import Annealer
from vcms_plugins.models.schedule.search.rebooking.pricing import is_better, prices_of
from vcms_plugins.models.schedule.search.sequencing.population import Population
from vcms_plugins.models.schedule.search.sequencing.walker import LatenessWalker, LeadTimeWalker, MakespanWalker, Walker
from vcms_plugins.models.schedule.search.starting import Dispatcher
from vcms_plugins.numerics.heuristics.budget import Budget, on_each_thread
from vcms_plugins.numerics.heuristics.judging import Judge
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_NAME = "the scheduler"
_WALKERS: dict[str, type[Walker]] = {
    "makespan": MakespanWalker,
    "lateness": LatenessWalker,
    "lead_time": LeadTimeWalker,
}
_MOST_TO_TIME_EXACTLY = 500
"""With more operations than this, timing the whole graph after each move is slower than booking a few again."""
_SHARE_IF_ROUGH = 0.4
"""Walks get this share of the time on a floor with calendars or setups, whose gaps annealing fills better."""
_SHARE_BEFORE_TIES = 0.9
"""On any other floor, they leave annealing only the time to decide between equal schedules."""
_THOROUGH_SWEEPS = 100_000
"""A search that is to stop once it has settled walks no more than so many moves for each operation."""


class ScheduleSearch:
    """This search serves every goal of one problem, and remembers the best schedule of each."""

    def __init__(self, problem: ScheduleProblem) -> None:
        self._problem = problem
        self._encoded = EncodedProblem(problem)
        self._dispatcher = Dispatcher(self._encoded)
        self._bounds = lower_bounds(problem)
        self._earlier: list[Occupancy] = []

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better schedules until the budget is used up. Work that is never done raises InputError."""
        bound = goal_bound(job.goal, self._bounds)
        if not self._encoded.names:
            job.report(self._problem.to_plan((), ()))
            job.report_bound(bound)
            return
        incumbent = self._begin(job, bound)
        if iterations != 0:
            self._improve(job, Budget(job, iterations), incumbent, stop_when_settled)
        incumbent.report()
        self._earlier.append(incumbent.best)

    def _begin(self, job: Job, bound: float) -> Incumbent:
        """Reports the best of the dispatched schedules, and then loads the kernels that will improve on it."""
        dispatcher = self._dispatcher
        lists = self._first_lists(job)
        with pause_while_compiling(job, _NAME):
            first = self._earlier[-1] if self._earlier else dispatcher.first_schedule(next(lists))
            prices = prices_of(Judge(job), self._encoded.floor)
            is_better(prices, first.figures, first.figures)
        incumbent = Incumbent(job, self._encoded, prices, bound, first)
        for occupancy in filter(None, (*self._earlier, *map(dispatcher.dispatch, lists))):
            if is_better(prices, occupancy.figures, incumbent.best.figures):
                incumbent.best = occupancy
        incumbent.report()
        if math.isfinite(bound):
            job.report_bound(bound)
        return incumbent

    def _first_lists(self, job: Job) -> Iterator[Table]:
        yield from self._dispatcher.usual_lists(for_makespan=job.goal.only_objective == "makespan")
        if job.start is not None and job.start.schedule and not self._problem.booked:
            starts, units = self._encoded.starts_and_units(job.start)
            yield self._dispatcher.by_priority(starts, units)
            yield self._dispatcher.by_priority(starts, units, np.where(np.isfinite(starts), starts, 0.0))

    def _improve(self, job: Job, budget: Budget, incumbent: Incumbent, stop_when_settled: bool) -> None:
        floor, population = self._encoded.floor, Population()
        kind_of_walker, share = self._walks_for(job.goal)
        most_moves = _THOROUGH_SWEEPS * len(floor.operations) if stop_when_settled else math.inf
        walkers: list[Walker] = []
        annealers: list[Annealer] = []
        for thread in range(job.threads):
            pace, dice = Pace(budget), new_dice(job.seed, thread)
            if kind_of_walker:
                walkers.append(kind_of_walker(floor, self._dispatcher, incumbent, pace, dice))
            if share < 1:
                annealers.append(Annealer(floor, prices_of(Judge(job), floor), incumbent, pace, dice))
        with pause_while_compiling(job, _NAME):
            if walkers:
                walkers[0].compile()
            if annealers:
                annealers[0].compile()

        def work(thread: int) -> None:
            if walkers:
                walkers[thread].run(population, share, most_moves)
            if annealers:
                annealers[thread].run(stop_when_settled=stop_when_settled)

        on_each_thread(job, work, budget.stop)

    def _walks_for(self, goal: Goal) -> tuple[type[Walker] | None, float]:
        """Gives the kind of walk on the graph that serves a goal, and its share of the time. Annealing has the rest."""
        floor, name = self._encoded.floor, goal.only_objective or ""
        if name not in _WALKERS or goal.terms[0].weights[name] <= 0 or len(floor.home) or self._problem.booked:
            return None, 0.0
        if name != "makespan" and len(floor.operations) > _MOST_TO_TIME_EXACTLY:
            return None, 0.0
        if (floor.units["calendar"] != NONE).any() or floor.options["setup"].any():
            return _WALKERS[name], _SHARE_IF_ROUGH
        return _WALKERS[name], 1.0 if name == "makespan" else _SHARE_BEFORE_TIES
