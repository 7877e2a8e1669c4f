"""The `search` form of the model: one annealer a thread, sharing the best plan."""

from functools import cached_property

import numpy as np

from vcms_api import Job
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.cells import forced_splits
from vcms_plugins.models.shop.problem.workload import refuse_too_little_work
from vcms_plugins.models.shop.search.allotting import pricing
from vcms_plugins.models.shop.search.annealing.annealer import Annealer
from vcms_plugins.models.shop.search.annealing.goal import SearchGoal
from vcms_plugins.models.shop.search.annealing.incumbent import Incumbent, Snapshot
from vcms_plugins.models.shop.search.annealing.pace import CycleBudget
from vcms_plugins.models.shop.search.bookkeeping.state import new_state
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.models.shop.search.sketching.breeding import Breeder
from vcms_plugins.models.shop.search.sketching.evolution import Archive
from vcms_plugins.models.shop.search.sketching.outline import Outline, outline_problem
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.heuristics.budget import on_each_thread
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_MOST_LIMITS_NAMED = 3
_PRODUCTS_OF_A_LARGE_PLANT = 8000
"""From here on, the first grouping takes several times as long as a rough plan does."""


class ShopSearch:
    """The search encodes its problem once, and can then be run for one goal after another."""

    def __init__(self, problem: ShopProblem) -> None:
        self._encoding, self._most = Encoding(problem), problem.most

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans to the job until it is to stop. Raises Infeasible if no grouping keeps the
        rules."""
        goal = SearchGoal(job.goal).held_to(self._most)
        outline = self._prepare(job, goal)
        named = {name for linear in (*job.goal.terms, *job.goal.limits) for name in linear.weights}
        named |= {objective.name for objective in job.objectives}
        incumbent = Incumbent(self._encoding, goal, job, needs_lead_time="lead_time" in named)
        self._anneal(job, incumbent, outline, CycleBudget(job, iterations, settles=stop_when_settled))
        if goal.is_lead_time:
            problem = self._encoding.problem
            for sentence in (*problem.timing.remarks(), *forced_splits(problem.facts, problem.cells)):
                job.warn(sentence)
        if hasattr(incumbent, "best"):
            self._explain(job, incumbent.best)

    def _explain(self, job: Job, nearest: Snapshot) -> None:
        """Tells the user which limits the best state still breaks, if any."""
        for row, excess in list(nearest.excess.items())[:_MOST_LIMITS_NAMED]:
            bound = self._encoding.problem.additions.bounds[row]
            job.warn(f"No plan was found that keeps the limit of {bound}. The nearest misses it by {excess:,.4g}.")
        if nearest.underload:
            leasts, lacking = self._encoding.problem.workload.leasts, nearest.underload
            job.warn(
                f"No plan was found that keeps {leasts}. In the nearest, the cells lack {lacking:,.1f} hours in all. "
                "Lower the least, or set underload_cost to make it a price."
            )

    def _prepare(self, job: Job, goal: SearchGoal) -> Outline | None:
        """Refuses a shop without a plan, and only then loads or compiles the kernels. Gives the goal's outline."""
        problem = self._encoding.problem
        refuse_too_little_work(problem.facts, problem.workload, len(problem.cells.names))
        state, starter = new_state(self._encoding.data, new_dice(0)), Starter(self._encoding)
        starter.set_grouping(state, starter.today)
        outline = self._timed_outline if goal.is_lead_time else self._outline
        with pause_while_compiling(job):
            engine.load(state)
            pricing.load(state)
            if outline:
                Breeder(outline, 0, np.random.default_rng(0)).load()
        return outline if goal.is_cost or goal.is_lead_time else None

    @cached_property
    def _outline(self) -> Outline | None:
        return outline_problem(self._encoding.data, Starter(self._encoding).today)

    @cached_property
    def _timed_outline(self) -> Outline | None:
        return outline_problem(self._encoding.data, Starter(self._encoding).today, self._encoding.delays)

    def _anneal(self, job: Job, incumbent: Incumbent, outline: Outline | None, budget: CycleBudget) -> None:
        archive = Archive()

        def anneal(thread: int) -> None:
            annealer = Annealer(self._encoding, incumbent, budget, job.seed, thread)
            if thread == 0 and self._is_slow_to_begin(job):
                annealer.offer_a_rough_plan()
            annealer.begin(job.start)
            if outline:
                annealer.share_units(outline, archive, has_start=job.start is not None)
            elif self._encoding.problem.keep_today and incumbent.goal.is_cost:
                annealer.allot_lots()
            annealer.run()

        on_each_thread(job, anneal, budget.stop)

    def _is_slow_to_begin(self, job: Job) -> bool:
        """Tells whether the planner would wait long for a first plan. That for today's cells is not shown first."""
        is_large = len(self._encoding.products) >= _PRODUCTS_OF_A_LARGE_PLANT
        return is_large and job.start is None and not self._encoding.problem.keep_today
