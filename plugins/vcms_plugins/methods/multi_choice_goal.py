"""Multi-choice goal programming: the plan nearest to one of each objective's aspiration levels."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import product

from pydantic import Field

from vcms_api import Goal, Infeasible, Method, Objective, Options, Outcome, Study, Yardstick, hookimpl
from vcms_plugins.methods.goals import Series, as_loss, at_most, blend
from vcms_plugins.methods.lists import Amounts, Lists, by_objective, weights_of
from vcms_plugins.methods.payoff import Payoff, work_out_payoff

Levels = dict[str, list[float]]

_ON_TARGET = 1e-9
"""A plan that is no further from its levels than this cannot be bettered."""
_DEFAULT_LEVELS = 2
"""An objective without levels gets its best value, and the one halfway to its worst."""
_DISTANCE = Objective("distance", "The achievement: the weighted distance from the nearest levels. Less is better.")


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


def _given_levels(objectives: Sequence[Objective], options: MultiChoiceOptions) -> Levels:
    return {name: own for name, own in by_objective("levels", options.levels, objectives).items() if own}


def _default_levels(payoff: Payoff) -> Levels:
    return {
        each.name: [as_loss(each, (payoff.best(each) + end) / 2) for end in (payoff.best(each), payoff.worst(each))]
        for each in payoff.objectives
    }


def _nearest(objectives: Sequence[Objective], levels: Levels, figures: Mapping[str, float]) -> list[float]:
    return [min(levels[each.name], key=lambda level: abs(level - figures[each.name])) for each in objectives]


def _achievement(
    objectives: Sequence[Objective], weights: Sequence[float], levels: Levels, figures: Mapping[str, float]
) -> float:
    """Gives the weighted distance of a plan with these figures from its nearest levels."""
    chosen = zip(objectives, weights, _nearest(objectives, levels, figures), strict=True)
    return sum(weight * abs(figures[each.name] - level) for each, weight, level in chosen)


def run(study: Study) -> list[Outcome]:
    """Gives the plan nearest to one of each objective's levels, or nothing if no plan was found."""
    objectives = study.objectives
    weights = weights_of(study.options.weights, objectives)
    levels = _given_levels(objectives, study.options)
    choices = math.prod(len(levels[each.name]) if each.name in levels else _DEFAULT_LEVELS for each in objectives)
    series = Series(study, choices)
    if len(levels) < len(objectives):
        series.goals_left += len(objectives) ** 2
        payoff = work_out_payoff(series)
        if payoff is None:
            return []
        levels = _default_levels(payoff) | levels

    def distance(outcome: Outcome) -> float:
        return _achievement(objectives, weights, levels, outcome.plan.objectives)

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
    study.report("chosen_levels", dict(zip(names, _nearest(objectives, levels, best.plan.objectives), strict=True)))
    study.report("weights", dict(zip(names, weights, strict=True)))
    study.report("distance", distance(best))
    return [Outcome(best.plan, proven=series.all_proven or distance(best) <= _ON_TARGET)]


def yardstick(
    objectives: tuple[Objective, ...], options: MultiChoiceOptions, payoff: Sequence[Mapping[str, float]]
) -> Yardstick | None:
    """Gives the distance from fixed levels, or None if that needs a pay-off table."""
    weights = weights_of(options.weights, objectives)
    levels = _given_levels(objectives, options)
    if payoff:
        levels = _default_levels(Payoff.of_figures(objectives, payoff)) | levels
    if len(levels) < len(objectives):
        return None
    value = partial(_achievement, objectives, weights, levels)
    return Yardstick(figure=_DISTANCE, value=value, options={"levels": levels})


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `multi-choice-goal`."""
    help_ = "The plan nearest, from above or below, to one of each objective's aspiration levels."
    options = MultiChoiceOptions
    return [
        Method(
            name="multi-choice-goal",
            help=help_,
            options=options,
            run=run,
            usual_objectives=2,
            efficient=False,
            yardstick=yardstick,
        )
    ]
