"""Fuzzy goal programming: maximises λ, the satisfaction with the objective that fares worst."""

from dataclasses import replace

from pydantic import Field

from vcms_api import InputError, Linear, Method, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.front import is_below
from vcms_plugins.methods.goals import Series, as_loss, blend
from vcms_plugins.methods.lists import Amounts, Numbers, by_objective
from vcms_plugins.methods.payoff import work_out_payoff


class FuzzyOptions(Options):
    goals: Numbers = Field(None, description="The value that fully satisfies, for each objective. By default its best.")
    tolerances: Amounts = Field(
        None, description="How far beyond its goal satisfaction reaches 0. By default at its worst pay-off."
    )


def run(study: Study) -> list[Outcome]:
    objectives = study.objectives
    given = by_objective("goals", study.options.goals, objectives)
    goals = {o.name: as_loss(o, given[o.name]) for o in objectives if o.name in given}
    tolerances = by_objective("tolerances", study.options.tolerances, objectives)
    if not all(tolerances.values()):
        raise InputError("Option tolerances: each must be above 0.")
    series = Series(study, 2)
    if min(len(goals), len(tolerances)) < len(objectives):
        series.goals_left += len(objectives) ** 2
        if (payoff := work_out_payoff(series)) is None:
            return []
        for o in objectives:
            goal, worst = goals.setdefault(o.name, payoff.best(o)), payoff.worst(o)
            tolerances.setdefault(o.name, worst - goal if is_below(goal, worst) else payoff.span(o))
    scales, origins = [1 / tolerances[o.name] for o in objectives], [goals[o.name] for o in objectives]
    shortfalls = [blend([o], [scale], [origin]) for o, scale, origin in zip(objectives, scales, origins, strict=True)]
    # Many plans share the best λ. The second stage takes one of them that no other beats.
    if (found := series.in_turn([(*shortfalls, Linear({})), (blend(objectives, scales, origins),)])) is None:
        return []
    satisfaction = {
        objective.name: min(1.0, max(0.0, 1 - shortfall.value(found.plan.objectives)))
        for objective, shortfall in zip(objectives, shortfalls, strict=True)
    }
    study.report("lambda", min(satisfaction.values()))
    study.report("goals", {o.name: as_loss(o, goals[o.name]) for o in objectives})
    study.report("tolerances", {o.name: tolerances[o.name] for o in objectives})
    study.report("satisfaction", satisfaction)
    if not all(satisfaction.values()):
        study.warn("λ is 0: no plan was found that is inside every tolerance. This one comes nearest.")
    return [replace(found, proven=series.all_proven)]


@hookimpl
def vcms_methods() -> list[Method]:
    help_ = "The plan whose least satisfied objective is most satisfied."
    return [Method(name="fuzzy-goal", help=help_, options=FuzzyOptions, run=run, usual_objectives=2)]
