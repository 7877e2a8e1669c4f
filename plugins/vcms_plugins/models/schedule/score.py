"""Judges a schedule by the floor's plain scorer."""

from vcms_api import Plan, Score, Timetable
from vcms_plugins.floor.score import score_schedule
from vcms_plugins.models.schedule.problem import ScheduleProblem
from vcms_plugins.models.schedule.timetable import timetable_of


class ScoredSchedule(ScheduleProblem):
    """The problem together with its scorer, which no solver's form may see."""

    def score(self, plan: Plan) -> Score:
        """Gives the schedule's objectives, and the rules that it breaks."""
        return score_schedule(self.floor, plan.schedule, plan.duties)

    def timetable(self, plan: Plan) -> Timetable | None:
        """Gives the schedule as people see it, or None if it lacks a step."""
        return timetable_of(self, plan)
