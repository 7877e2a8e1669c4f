"""Multi-choice goal programming: the plan nearest to one of each objective's aspiration levels."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import product

from pydantic import Field

from vcms_api import Goal, Infeasible, Method, Objective, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.goals import Series, as_loss, at_most, blend
from vcms_plugins.methods.lists import Amounts, Lists, by_objective, weights_of
from vcms_plugins.methods.payoff import work_out_payoff

_ON_TARGET = 1e-9
"""A plan that is no further from its levels than this cannot be bettered."""
_DEFAULT_LEVELS = 2
"""An objective without levels gets its best value, and the one halfway to its worst."""


class MultiChoiceOptions(Options):
    """These are the options of `multi-choice-goal`."""

    levels: Lists = Field(
        None,
        description="The levels of each objective, such as 17000,18000/400,600. By default its best, and halfway "
        "to its worst pay-off.",
    )
    weights: Amounts = Field(None, description="Of each objective's distance, in its own unit. By default equal.")


def _distance(objectives: Sequence[Objective], weights: Sequence[float], levels: Sequence[float]) -> Goal:
    """A sum of absolute values is the largest of the sums over all signs."""
    origins = list(map(as_loss, objectives, levels))
    either_sign = [(weight, -weight) if weight else (weight,) for weight in weights]
    return Goal(tuple(blend(objectives, signed, origins) for signed in product(*either_sign)))


def run(study: Study) -> list[Outcome]:
    """Gives the plan nearest to one of each objective's levels, or nothing if no plan was found."""
    objectives = study.objectives
    weights = weights_of(study.options.weights, objectives)
    levels = {name: own for name, own in by_objective("levels", study.options.levels, objectives).items() if own}
    choices = math.prod(len(levels[each.name]) if each.name in levels else _DEFAULT_LEVELS for each in objectives)
    series = Series(study, choices)
    if len(levels) < len(objectives):
        series.goals_left += len(objectives) ** 2
        payoff = work_out_payoff(series)
        if payoff is None:
            return []
        for each in objectives:
            levels.setdefault(
                each.name,
                [as_loss(each, (payoff.best(each) + end) / 2) for end in (payoff.best(each), payoff.worst(each))],
            )

    def nearest(figures: Mapping[str, float]) -> list[float]:
        return [min(levels[each.name], key=lambda level: abs(level - figures[each.name])) for each in objectives]

    def distance(outcome: Outcome) -> float:
        return _distance(objectives, weights, nearest(outcome.plan.objectives)).value(outcome.plan.objectives)

    best: Outcome | None = None
    for choice in product(*(dict.fromkeys(levels[objective.name]) for objective in objectives)):
        goal = _distance(objectives, weights, choice)
        if best is None:
            best = series.minimise(goal)
        elif distance(best) > _ON_TARGET:
            # An exact solver soon proves that most choices do no better. A heuristic is only hindered by that limit.
            limits = tuple(at_most(term, distance(best)) for term in goal.terms if series.all_proven)
            with suppress(Infeasible):
                best = min(best, series.minimise(Goal(goal.terms, limits)) or best, key=distance)
    if best is None:
        return []
    names = [objective.name for objective in objectives]
    study.report("levels", {name: levels[name] for name in names})
    study.report("chosen_levels", dict(zip(names, nearest(best.plan.objectives), strict=True)))
    study.report("weights", dict(zip(names, weights, strict=True)))
    study.report("distance", distance(best))
    return [Outcome(best.plan, proven=series.all_proven or distance(best) <= _ON_TARGET)]


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `multi-choice-goal`."""
    help_ = "The plan nearest, from above or below, to one of each objective's aspiration levels."
    options = MultiChoiceOptions
    return [Method(name="multi-choice-goal", help=help_, options=options, run=run, usual_objectives=2, efficient=False)]
