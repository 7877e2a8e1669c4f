"""The one number for each run by which a tuning judges a solver's options, and its signal-to-noise ratio."""

import math
import statistics
from collections.abc import Mapping, Sequence

from vcms_api.comparing.fronts import HYPERVOLUME, hypervolumes
from vcms_api.comparing.standings import by_shop
from vcms_api.comparing.trials import Run, Trial
from vcms_api.plugin.goal import Objective

RESPONSES = ("figure", "hypervolume", "scaled-sum")
_SCALED_SUM = Objective("scaled-sum", "The least sum of a plan's objectives, each divided by its largest in any run.")


def response_of(name: str | None, trial: Trial, runs: Sequence[Run]) -> Objective:
    """Gives the named response. By default it is the runs' figure, or the hypervolume if they only give fronts."""
    has_fronts = any(len(run.result.plans) > 1 for run in runs)
    if name == HYPERVOLUME.name or (name is None and has_fronts and trial.yardstick is None):
        return HYPERVOLUME
    return _SCALED_SUM if name == _SCALED_SUM.name else trial.figure


def responses(
    response: Objective, trial: Trial, runs: Sequence[Run], scaled_by: Sequence[Run]
) -> dict[str, list[float]]:
    """Gives the responses of each variant, over all shops and seeds. The runs of `scaled_by` set the scales.

    A run without a plan counts as the worst on its shop, or failing would pay. On several shops, a figure with a
    unit is divided by its largest value on each.
    """
    found: dict[str, list[float]] = {}
    has_unit = response == trial.figure and not (trial.yardstick and trial.yardstick.is_scaled)
    for shop, on_shop in by_shop(runs).items():
        reference = [run for run in scaled_by if run.shop == shop and run.result.plans]
        if not reference:
            continue
        usual = _values(response, trial.objectives, reference, reference)
        worst = min(usual) if response.maximise else max(usual)
        scale = (max(map(abs, usual)) or 1.0) if has_unit and len(by_shop(runs)) > 1 else 1.0
        values = iter(_values(response, trial.objectives, [run for run in on_shop if run.result.plans], reference))
        for run in on_shop:
            found.setdefault(run.solver, []).append((next(values) if run.result.plans else worst) / scale)
    return found


def _values(
    response: Objective, objectives: Mapping[str, Objective], runs: Sequence[Run], reference: Sequence[Run]
) -> list[float]:
    if response == HYPERVOLUME:
        return hypervolumes(runs, objectives, reference)
    if response != _SCALED_SUM:
        return [run.value for run in runs if run.value is not None]
    pursued = [objectives[name] for name in reference[0].result.objectives]
    plans = [plan.objectives for run in reference for plan in run.result.plans]
    largest = {each: max(abs(plan[each.name]) for plan in plans) or 1.0 for each in pursued}
    return [
        min(sum(each.loss.value(plan.objectives) / largest[each] for each in pursued) for plan in run.result.plans)
        for run in runs
    ]


def signal_to_noise(values: Sequence[float], *, maximise: bool) -> float | None:
    """Gives Taguchi's ratio in decibels, for "larger is better" or "smaller is better". More is always better.

    It has no meaning for negative values, and is infinite for some zeros. Then there is none.
    """
    if not values or min(values) < 0 or (min(values) if maximise else max(values)) == 0:
        return None
    return -10 * math.log10(statistics.fmean(value**-2 if maximise else value**2 for value in values))
