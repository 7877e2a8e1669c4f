"""Minimises a weighted sum of the objectives, each scaled by its pay-off range."""

from dataclasses import replace

from pydantic import Field

from vcms_api import Method, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.goals import Series, blend
from vcms_plugins.methods.lists import Amounts, weights_of
from vcms_plugins.methods.payoff import work_out_payoff


class WeightedOptions(Options):
    """These are the options of `weighted`."""

    weights: Amounts = Field(None, description="One for each objective, such as 0.7,0.3. By default they are equal.")


def run(study: Study) -> list[Outcome]:
    """Gives the plan with the least weighted sum, or nothing if no plan was found."""
    objectives = study.objectives
    weights = dict(zip(objectives, weights_of(study.options.weights, objectives), strict=True))
    weightless = [(objective.loss,) for objective in objectives if not weights[objective]]  # they break ties
    series = Series(study, len(objectives) ** 2 + 1 + len(weightless))
    payoff = work_out_payoff(series)
    if payoff is None:
        return []
    whole = sum(weights.values())  # the solvers' tolerances suit weights that add up to 1
    scaled = [weights[objective] / whole / payoff.span(objective) for objective in objectives]
    total = blend(objectives, scaled, [payoff.best(objective) for objective in objectives])
    found = series.in_turn([(total,), *weightless])
    if found is None:
        return []
    study.report("weights", {objective.name: weights[objective] for objective in objectives})
    study.report("weighted_sum", whole * total.value(found.plan.objectives))
    return [replace(found, proven=series.all_proven)]


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `weighted`."""
    help_ = "The least weighted sum, each objective scaled by its pay-off range."
    return [Method(name="weighted", help=help_, options=WeightedOptions, run=run, usual_objectives=2)]
