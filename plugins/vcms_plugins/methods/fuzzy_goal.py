"""Fuzzy goal programming: maximises λ, the satisfaction with the objective that fares worst."""

from dataclasses import replace

from pydantic import Field

from vcms_api import InputError, Linear, Method, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.front import is_below
from vcms_plugins.methods.goals import Series, as_loss, blend
from vcms_plugins.methods.lists import Amounts, Numbers, by_objective
from vcms_plugins.methods.payoff import work_out_payoff


class FuzzyOptions(Options):
    """These are the options of `fuzzy-goal`."""

    goals: Numbers = Field(None, description="The value that fully satisfies, for each objective. By default its best.")
    tolerances: Amounts = Field(
        None, description="How far beyond its goal satisfaction reaches 0. By default at its worst pay-off."
    )


def run(study: Study) -> list[Outcome]:
    """Gives the plan with the highest λ, or nothing. It raises InputError for a tolerance of 0."""
    objectives = study.objectives
    given = by_objective("goals", study.options.goals, objectives)
    goals = {each.name: as_loss(each, given[each.name]) for each in objectives if each.name in given}
    tolerances = by_objective("tolerances", study.options.tolerances, objectives)
    if not all(tolerances.values()):
        raise InputError("Option tolerances: each must be above 0.")
    series = Series(study, 2)
    if min(len(goals), len(tolerances)) < len(objectives):
        series.goals_left += len(objectives) ** 2
        payoff = work_out_payoff(series)
        if payoff is None:
            return []
        for each in objectives:
            goal = goals.setdefault(each.name, payoff.best(each))
            worst = payoff.worst(each)
            tolerances.setdefault(each.name, worst - goal if is_below(goal, worst) else payoff.span(each))
    scales = [1 / tolerances[each.name] for each in objectives]
    origins = [goals[each.name] for each in objectives]
    shortfalls = [
        blend([each], [scale], [origin]) for each, scale, origin in zip(objectives, scales, origins, strict=True)
    ]
    # Many plans share the best λ. The second stage takes one of them that no other beats.
    found = series.in_turn([(*shortfalls, Linear({})), (blend(objectives, scales, origins),)])
    if found is None:
        return []
    satisfaction = {
        objective.name: min(1.0, max(0.0, 1 - shortfall.value(found.plan.objectives)))
        for objective, shortfall in zip(objectives, shortfalls, strict=True)
    }
    study.report("lambda", min(satisfaction.values()))
    study.report("goals", {each.name: as_loss(each, goals[each.name]) for each in objectives})
    study.report("tolerances", {each.name: tolerances[each.name] for each in objectives})
    study.report("satisfaction", satisfaction)
    if not all(satisfaction.values()):
        study.warn("λ is 0: no plan was found that is inside every tolerance. This one comes nearest.")
    return [replace(found, proven=series.all_proven)]


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `fuzzy-goal`."""
    help_ = "The plan whose least satisfied objective is most satisfied."
    return [Method(name="fuzzy-goal", help=help_, options=FuzzyOptions, run=run, usual_objectives=2)]
