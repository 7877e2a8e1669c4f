"""Minimises a weighted sum of the objectives, each scaled by its pay-off range."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pydantic import Field

from vcms_api import InputError, Linear, Method, Objective, Options, Outcome, Study, Yardstick, hookimpl
from vcms_plugins.methods.goals import Series, as_loss, blend
from vcms_plugins.methods.lists import Amounts, Lists, by_objective, weights_of
from vcms_plugins.methods.payoff import Payoff, work_out_payoff

_WEIGHTED_SUM = Objective("weighted_sum", "The weighted sum of the objectives, each 0 at its best and 1 at its worst.")


class WeightedOptions(Options):
    """These are the options of `weighted`."""

    weights: Amounts = Field(None, description="One for each objective, such as 0.7,0.3. By default they are equal.")
    ranges: Lists = Field(
        None,
        description="The best and the worst value of each objective, such as 192,208/6955,9455. By default those "
        "of the pay-off table.",
    )


def _given_ranges(objectives: tuple[Objective, ...], options: WeightedOptions) -> Payoff | None:
    """Gives the user's ranges as a table of two rows. It raises InputError unless each objective has two values."""
    ranges = by_objective("ranges", options.ranges, objectives)
    if not ranges:
        return None
    if len(ranges) < len(objectives) or any(len(ends) != 2 for ends in ranges.values()):
        names = ", ".join(objective.name for objective in objectives)
        raise InputError(f"Option ranges needs a best and a worst value for each of {names}.")
    return Payoff.of_figures(objectives, [{name: ends[end] for name, ends in ranges.items()} for end in (0, 1)])


def _weighted_sum(payoff: Payoff, weights: Sequence[float]) -> Linear:
    scaled = [weight / payoff.span(objective) for objective, weight in zip(payoff.objectives, weights, strict=True)]
    return blend(payoff.objectives, scaled, [payoff.best(objective) for objective in payoff.objectives])


def run(study: Study) -> list[Outcome]:
    """Gives the plan with the least weighted sum, or nothing if no plan was found."""
    objectives = study.objectives
    weights = dict(zip(objectives, weights_of(study.options.weights, objectives), strict=True))
    weightless = [(objective.loss,) for objective in objectives if not weights[objective]]  # they break ties
    series = Series(study, 1 + len(weightless))
    payoff = _given_ranges(objectives, study.options)
    if payoff is None:
        series.goals_left += len(objectives) ** 2
        payoff = work_out_payoff(series)
    if payoff is None:
        return []
    whole = sum(weights.values())  # the solvers' tolerances suit weights that add up to 1
    total = _weighted_sum(payoff, [weight / whole for weight in weights.values()])
    found = series.in_turn([(total,), *weightless])
    if found is None:
        return []
    study.report("weights", {objective.name: weights[objective] for objective in objectives})
    study.report("weighted_sum", whole * total.value(found.plan.objectives))
    return [replace(found, proven=series.all_proven)]


def yardstick(
    objectives: tuple[Objective, ...], options: WeightedOptions, payoff: Sequence[Mapping[str, float]]
) -> Yardstick | None:
    """Gives the weighted sum over fixed ranges, or None if that needs a pay-off table."""
    weights = weights_of(options.weights, objectives)
    table = _given_ranges(objectives, options) or Payoff.of_figures(objectives, payoff)
    if not table.rows:
        return None
    ranges = {each.name: [as_loss(each, table.best(each)), as_loss(each, table.worst(each))] for each in objectives}
    value = _weighted_sum(table, weights).value
    return Yardstick(figure=_WEIGHTED_SUM, value=value, options={"ranges": ranges}, is_scaled=True)


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `weighted`."""
    help_ = "The least weighted sum, each objective scaled by its pay-off range."
    return [
        Method(name="weighted", help=help_, options=WeightedOptions, run=run, usual_objectives=2, yardstick=yardstick)
    ]
