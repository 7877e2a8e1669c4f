"""Judges a schedule by the floor's plain scorer."""

from functools import cached_property, partial

from vcms_api import Member, Plan, Score, Timetable, Training, in_cells_of
from vcms_plugins.floor.score import score_schedule
from vcms_plugins.models.schedule.held_rules import HELD_RULES, warnings_of_delays
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.timetable import timetable_of


class ScoredSchedule(ScheduleProblem):
    """The problem together with its scorer, which no solver's form may see."""

    def score(self, plan: Plan) -> Score:
        """Gives the schedule's objectives, and the rules that it breaks.

        In a shop without bookings nothing tells which operations have started, so `now` is no rule there.
        """
        problem = self._problem_of(plan)
        rules = [partial(rule, problem) for rule in HELD_RULES] if self.shop.booked_operations else []
        return score_schedule(problem.floor, plan.schedule, plan.duties, further_rules=rules)

    def warnings_of(self, plan: Plan) -> list[str]:
        """Says which frozen or pinned operations had to be delayed."""
        return warnings_of_delays(self, plan)

    def timetable(self, plan: Plan) -> Timetable | None:
        """Gives the schedule as people see it, or None if it lacks a step."""
        return timetable_of(self._problem_of(plan), plan)

    @cached_property
    def _problems(self) -> dict[tuple[tuple[Member, ...], tuple[Training, ...]], ScheduleProblem]:
        return {}

    def _problem_of(self, plan: Plan) -> ScheduleProblem:
        """A schedule runs in its own cells, with its own training. Without any, it runs in the shop's."""
        key = (plan.cells, plan.training)
        if key not in self._problems:
            shop = in_cells_of(self.shop, plan)
            if shop is self.shop:
                return self
            self._problems[key] = ScoredSchedule(shop)
        return self._problems[key]
