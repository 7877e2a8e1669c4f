"""Scores each plan that reaches the host, and keeps the best valid one."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vcms_api.data.plan import Plan
from vcms_api.data.score import Score
from vcms_api.data.shop import Shop
from vcms_api.host.dominance import dominates, leads
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.specs import Outcome, Problem
from vcms_api.scoring.cases import is_same, score_plan, with_score

START_IS_A_HINT = "The starting plan does not fit this shop, so it served as a hint."


class Keeper:
    def __init__(self, shop: Shop, problem: Problem, objectives: Sequence[Objective]) -> None:
        self._shop, self._problem, self._objectives = shop, problem, objectives
        self._last: tuple[Plan, Score] | None = None
        self.best: Plan | None = None
        self.latest: Plan | None = None
        self.today: Plan | None = None
        self._preview: Plan | None = None
        """A valid plan from before the proposal's search. It changes the result of no run that ends by itself."""
        self.warnings: dict[str, str] = {}
        """At most one of each kind."""
        self.bounds: dict[str, float] = {}
        """As the solver last gave them."""

    def sound_bounds(self) -> dict[str, float]:
        """None from a solver that has given a false figure, and none that a scored plan beats."""
        reached = self.best.objectives if self.best else {}
        return {
            o.name: self.bounds[o.name]
            for o in self._objectives
            if o.name in self.bounds and "false" not in self.warnings
            if not reached or o.loss.value(self.bounds) <= o.loss.value(reached)
        }

    def take_start(self, plan: Plan) -> None:
        """A valid starting plan is the one to beat."""
        score = self._keep_if_valid(plan)
        if {row.period for row in plan.cells} - set(self._shop.period_names):
            self.warnings["start"] = "The starting plan is for other periods, so it served as a hint."
        elif not score.feasible:
            self.warnings["start"] = f"{START_IS_A_HINT} {score.violations[0]}"

    def take_preview(self, plan: Plan) -> None:
        """Keeps a plan to show for now, if it is valid."""
        score = score_plan(self._shop, self._problem, plan)
        if score.feasible:
            self._preview = self._better(self._preview, with_score(plan, score))

    def best_to_show(self) -> Plan | None:
        """Gives the best plan so far, even if that is only a preview."""
        return self._better(self._preview, self.best) if self.best else self._preview

    def count_preview(self) -> None:
        """Lets the preview compete, so that a run which is cut short keeps the best plan that the planner has seen."""
        self.best = self.best_to_show()

    def take_today(self, plan: Plan) -> None:
        problem = self._problem.as_today()
        if problem is None:
            return
        score = score_plan(self._shop, problem, plan)
        if not score.feasible:
            return
        self.today = with_score(plan, score)
        # If the settings allow today's cells, no proposal may cost more. A trade-off has limits of its own.
        if [objective.name for objective in self._objectives] == [next(iter(score.objectives))]:
            self._keep_if_valid(plan)

    def _keep_if_valid(self, plan: Plan) -> Score:
        """For a plan that answers no goal of this run, so that its bounds mean nothing here."""
        score = score_plan(self._shop, self._problem, plan)
        if score.feasible:
            self._keep(with_score(replace(plan, bounds={}), score))
        return score

    def take(self, plan: Plan) -> Outcome | None:
        """The plan with the scorer's figures, `proven` if those are what the solver said. None if invalid."""
        tables = replace(plan, objectives={}, bounds={})
        if self._last is None or self._last[0] != tables:  # a run's answer is often the plan that it sent last
            self._last = tables, score_plan(self._shop, self._problem, plan)
        score = self._last[1]
        if not score.feasible:
            self.warnings["broken"] = f"The solver gave a plan that was set aside. {score.violations[0]}"
            return None
        honest = True
        for name, claimed in plan.objectives.items():
            actual = score.objectives.get(name, math.nan)
            if not is_same(claimed, actual):
                honest = False
                self.warnings["false"] = (
                    f"The solver put a plan's {name} at {claimed:.10g}. The scorer's {actual:.10g} is shown."
                )
        scored = with_score(plan, score)
        self.latest = scored
        self._keep(scored)
        return Outcome(scored, proven=honest)

    def _keep(self, plan: Plan) -> None:
        self.best = self._better(self.best, plan)

    def _better(self, earlier: Plan | None, later: Plan) -> Plan:
        if earlier is None or leads(later, earlier, self._objectives)[:1] != [False]:
            return later
        return earlier

    def has_better_than(self, plan: Plan) -> bool:
        return self.best is not None and dominates(self.best, plan, self._objectives)
