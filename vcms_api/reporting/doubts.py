"""Says when a difference between two plans may be no more than the luck of their searches."""

from typing import NamedTuple

from vcms_api.data.grid import rounded, shown
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result
from vcms_api.plugin.goal import Objective
from vcms_api.plugin.registry import plugins
from vcms_api.scoring.cases import is_same


class _Side(NamedTuple):
    plan: Plan
    spread: float | None


def doubt_about_today(result: Result) -> str:
    """Gives a sentence if a longer search in today's cells might close the gap to the proposal, or else nothing."""
    objective = _objective(result)
    if objective is None or result.today is None or not result.plans:
        return ""
    return _doubt(objective, _Side(result.today, result.today_spread), _Side(result.plans[0], None), "to today's cells")


def doubt_between(result: Result, plan: Plan, other_result: Result, other_plan: Plan) -> str:
    """Gives a sentence if a longer search for the worse of two plans might close the gap, or else nothing."""
    objective = _objective(result)
    if objective is None or result.model != other_result.model:
        return ""
    return _doubt(objective, _side(result, plan), _side(other_result, other_plan), "between these plans")


def _objective(result: Result) -> Objective | None:
    model = plugins().models.get(result.model)
    return model.objectives[0] if model else None


def _side(result: Result, plan: Plan) -> _Side:
    """A plan that was changed by hand is no search's, and so has no spread."""
    return _Side(plan, result.spread if any(plan is own for own in result.plans) else None)


def _doubt(objective: Objective, one: _Side, other: _Side, which: str) -> str:
    """A search can only improve its plan, so only the spread of the worse side can close the gap."""
    figures = [side.plan.objectives[objective.name] for side in (one, other)]
    spread = other.spread if objective.beats(*figures) else one.spread
    gap = abs(figures[0] - figures[1])
    if not spread or is_same(*figures) or gap > spread:
        return ""
    return (
        f"The difference in {objective.name} {which}, {shown(rounded(gap))}, is within the search's own spread of "
        f"about {shown(float(f'{spread:.2g}'))}, so it may be luck."
    )
