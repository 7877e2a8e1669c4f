"""Runs the search: first schedules by dispatching, then tabu search and annealing on each thread."""

import math
from collections.abc import Iterator

import numpy as np

from vcms_api import Job
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.models.schedule.bounds import goal_bound, lower_bounds
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.models.schedule.search.encoding import EncodedProblem
from vcms_plugins.models.schedule.search.incumbent import Incumbent
from vcms_plugins.models.schedule.search.pace import Pace
from vcms_plugins.models.schedule.search.rebooking.annealer import Annealer
from vcms_plugins.models.schedule.search.rebooking.annealing import anneal
from vcms_plugins.models.schedule.search.rebooking.change import new_change
from vcms_plugins.models.schedule.search.rebooking.pricing import is_better, prices_of
from vcms_plugins.models.schedule.search.starting import Dispatcher
from vcms_plugins.models.schedule.search.tabu.population import Population
from vcms_plugins.models.schedule.search.tabu.walk import new_walk
from vcms_plugins.models.schedule.search.tabu.walker import Walker
from vcms_plugins.models.schedule.search.tabu.walking import begin, walk_on
from vcms_plugins.numerics.heuristics.budget import Budget, on_each_thread
from vcms_plugins.numerics.heuristics.judging import Judge
from vcms_plugins.numerics.kernels.compiling import compile_for, pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_TABU_SHARE_IF_ROUGH = 0.4
"""With calendars or setups the estimates of the tabu search are rough, and annealing gets the rest of the time."""
_THOROUGH_TABU = 30_000
"""A search that is to stop once it has settled makes no more tabu moves than so many for each operation."""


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
        budget = Budget(job, iterations)
        if iterations != 0:
            population = Population()

            def work(thread: int) -> None:
                self._search(job, Pace(budget), incumbent, population, thread, stop_when_settled)

            on_each_thread(job, work, budget.stop)
        incumbent.report()
        self._earlier.append(incumbent.best)

    def _begin(self, job: Job, bound: float) -> Incumbent:
        """Reports the best of the dispatched schedules, and then loads the kernels that will improve on it."""
        dispatcher = self._dispatcher
        lists = self._first_lists(job)
        with pause_while_compiling(job, "the scheduler"):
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
        with pause_while_compiling(job, "the scheduler"):
            self._load_kernels(job, incumbent)
        return incumbent

    def _first_lists(self, job: Job) -> Iterator[Table]:
        yield from self._dispatcher.usual_lists(for_makespan=job.goal.only_objective == "makespan")
        if job.start is not None and job.start.schedule and not self._problem.booked:
            starts, units = self._encoded.starts_and_units(job.start)
            yield self._dispatcher.by_priority(starts, units)
            yield self._dispatcher.by_priority(starts, units, np.where(np.isfinite(starts), starts, 0.0))

    def _load_kernels(self, job: Job, incumbent: Incumbent) -> None:
        floor, best = self._encoded.floor, incumbent.best
        if self._tabu_share(job) < 1:
            change, prices = new_change(floor, best, new_dice(0)), prices_of(Judge(job), floor)
            compile_for(anneal, change, prices, 1, 1.0, best.figures, 1)
        if self._tabu_share(job) > 0:
            walk = new_walk(floor, new_dice(0))
            compile_for(begin, walk, walk.best_order, walk.best_unit)
            compile_for(walk_on, walk, 1, 1, 1.0)

    def _tabu_share(self, job: Job) -> float:
        """A critical path explains only the makespan, and only where no operation waits for a person."""
        floor = self._encoded.floor
        is_for_makespan = job.goal.only_objective == "makespan" and job.goal.terms[0].weights["makespan"] > 0
        if not is_for_makespan or len(floor.home) or self._problem.booked:
            return 0.0
        is_rough = (floor.units["calendar"] != NONE).any() or floor.options["setup"].any()
        return _TABU_SHARE_IF_ROUGH if is_rough else 1.0

    def _search(
        self, job: Job, pace: Pace, incumbent: Incumbent, population: Population, thread: int, stop_when_settled: bool
    ) -> None:
        floor, dice, share = self._encoded.floor, new_dice(job.seed, thread), self._tabu_share(job)
        if share > 0:
            most_moves = _THOROUGH_TABU * len(floor.operations) if stop_when_settled else math.inf
            Walker(new_walk(floor, dice), self._dispatcher, incumbent, pace).run(population, share, most_moves)
        if share < 1:
            annealer = Annealer(floor, prices_of(Judge(job), floor), incumbent, pace, dice)
            annealer.run(stop_when_settled=stop_when_settled)
