"""Fuzzy goal programming: maximises λ, the satisfaction with the objective that fares worst."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pydantic import Field

from vcms_api import InputError, Linear, Method, Objective, Options, Outcome, Study, Yardstick, hookimpl
from vcms_plugins.methods.front import is_below
from vcms_plugins.methods.goals import Series, as_loss, blend
from vcms_plugins.methods.lists import Amounts, Numbers, by_objective
from vcms_plugins.methods.payoff import Payoff, work_out_payoff

_LAMBDA = Objective("lambda", "The satisfaction with the objective that fares worst, from 0 to 1.", maximise=True)


class FuzzyOptions(Options):
    """These are the options of `fuzzy-goal`."""

    goals: Numbers = Field(None, description="The value that fully satisfies, for each objective. By default its best.")
    tolerances: Amounts = Field(
        None, description="How far beyond its goal satisfaction reaches 0. By default at its worst pay-off."
    )


class _Aims:
    """These are each objective's goal and tolerance. It raises InputError for a tolerance of 0."""

    def __init__(self, objectives: Sequence[Objective], options: FuzzyOptions) -> None:
        self._objectives = objectives
        self.goals = by_objective("goals", options.goals, objectives)
        self.tolerances = by_objective("tolerances", options.tolerances, objectives)
        if not all(self.tolerances.values()):
            raise InputError("Option tolerances: each must be above 0.")

    @property
    def are_complete(self) -> bool:
        return len(self.goals) == len(self.tolerances) == len(self._objectives)

    def complete(self, payoff: Payoff) -> None:
        """Takes what the user has not given from the pay-off table."""
        for each in self._objectives:
            goal = as_loss(each, self.goals.setdefault(each.name, as_loss(each, payoff.best(each))))
            worst = payoff.worst(each)
            self.tolerances.setdefault(each.name, worst - goal if is_below(goal, worst) else payoff.span(each))

    def shortfall(self, objectives: Sequence[Objective]) -> Linear:
        """Gives the sum of how far these objectives fall behind their goals, each measured by its tolerance."""
        scales = [1 / self.tolerances[each.name] for each in objectives]
        return blend(objectives, scales, [as_loss(each, self.goals[each.name]) for each in objectives])

    def satisfaction(self, figures: Mapping[str, float]) -> dict[str, float]:
        """Gives the satisfaction with each objective, for a plan with these figures."""
        behind = {
            each.name: as_loss(each, figures[each.name] - self.goals[each.name]) / self.tolerances[each.name]
            for each in self._objectives
        }
        return {name: min(1.0, max(0.0, 1 - share)) for name, share in behind.items()}


def run(study: Study) -> list[Outcome]:
    """Gives the plan with the highest λ, or nothing. It raises InputError for a tolerance of 0."""
    objectives = study.objectives
    aims = _Aims(objectives, study.options)
    series = Series(study, 2)
    if not aims.are_complete:
        series.goals_left += len(objectives) ** 2
        payoff = work_out_payoff(series)
        if payoff is None:
            return []
        has_range = any(is_below(payoff.best(each), payoff.worst(each)) for each in objectives)
        if len(objectives) > 1 and not (has_range or series.all_proven):
            study.warn("The pay-off table holds only one plan, so λ says little. Give more time, or give goals.")
        aims.complete(payoff)
    shortfalls = [aims.shortfall([each]) for each in objectives]
    # Many plans share the best λ. The second stage takes one of them that no other beats.
    found = series.in_turn([(*shortfalls, Linear({})), (aims.shortfall(objectives),)])
    if found is None:
        return []
    satisfaction = aims.satisfaction(found.plan.objectives)
    study.report("lambda", min(satisfaction.values()))
    study.report("goals", {each.name: aims.goals[each.name] for each in objectives})
    study.report("tolerances", {each.name: aims.tolerances[each.name] for each in objectives})
    study.report("satisfaction", satisfaction)
    if not all(satisfaction.values()):
        study.warn("λ is 0: no plan was found that is inside every tolerance. This one comes nearest.")
    return [replace(found, proven=series.all_proven)]


def yardstick(
    objectives: tuple[Objective, ...], options: FuzzyOptions, payoff: Sequence[Mapping[str, float]]
) -> Yardstick | None:
    """Gives λ for fixed goals and tolerances, or None if that needs a pay-off table."""
    aims = _Aims(objectives, options)
    if payoff:
        aims.complete(Payoff.of_figures(objectives, payoff))
    if not aims.are_complete:
        return None
    return Yardstick(
        figure=_LAMBDA,
        value=lambda figures: min(aims.satisfaction(figures).values()),
        options={"goals": aims.goals, "tolerances": aims.tolerances},
        is_scaled=True,
    )


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `fuzzy-goal`."""
    help_ = "The plan whose least satisfied objective is most satisfied."
    return [
        Method(name="fuzzy-goal", help=help_, options=FuzzyOptions, run=run, usual_objectives=2, yardstick=yardstick)
    ]
