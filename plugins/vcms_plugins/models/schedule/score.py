"""Judges a schedule by the floor's plain scorer."""

from functools import cached_property

from vcms_api import InputError, Member, Plan, Score, Timetable, Training, Violation, in_cells_of
from vcms_plugins.floor.data import Floor, read_floor
from vcms_plugins.floor.score import score_schedule
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.timetable import timetable_of


class ScoredSchedule(ScheduleProblem):
    """The problem together with its scorer, which no solver's form may see."""

    def score(self, plan: Plan) -> Score:
        """Gives the schedule's objectives, and the rules that it breaks."""
        try:
            floor = self._floor_of(plan)
        except InputError as error:
            return Score(violations=tuple(Violation("cells", fault.message) for fault in error.faults))
        return score_schedule(floor, plan.schedule, plan.duties)

    def timetable(self, plan: Plan) -> Timetable | None:
        """Gives the schedule as people see it, or None if it lacks a step."""
        return timetable_of(self, self._floor_of(plan), plan)

    @cached_property
    def _floors(self) -> dict[tuple[tuple[Member, ...], tuple[Training, ...]], Floor]:
        return {}

    def _floor_of(self, plan: Plan) -> Floor:
        """A schedule runs in its own cells, with its own training. Without any, it runs in the shop's."""
        key = (plan.cells, plan.training)
        if key not in self._floors:
            shop = in_cells_of(self.shop, plan)
            if shop is self.shop:
                return self.floor
            self._floors[key] = read_floor(shop)
        return self._floors[key]
