"""Optimises each objective in turn, holding the earlier ones."""

from dataclasses import replace

from pydantic import Field

from vcms_api import Method, Options, Outcome, Study, hookimpl
from vcms_plugins.methods.front import distinct
from vcms_plugins.methods.goals import Series
from vcms_plugins.methods.payoff import Payoff, work_out_payoff

_SPARE_SECONDS = 3.0
"""What each goal of the table's other rows may take unasked, if the answer itself took less."""


class LexicographicOptions(Options):
    """These are the options of `lexicographic`."""

    payoff: bool | None = Field(
        None,
        description="true: also give the plan for each other leading objective. false: leave those out of the "
        "pay-off table. By default they are in the table if the answer is proven with time to spare.",
    )


def run(study: Study) -> list[Outcome]:
    """Gives the plan that is best in each objective in turn, or with `payoff` one for each leading objective."""
    first, *others = objectives = study.objectives
    if study.options.payoff:
        series = Series(study, len(objectives) ** 2)
        payoff = work_out_payoff(series)
        if payoff is None:
            return []
        return [replace(row, proven=series.all_proven) for row in distinct(payoff.rows, objectives)]
    series = Series(study, len(objectives))
    before = study.seconds_left()
    answer = series.led_by(first)
    if answer is None:
        return []
    rows = [answer]
    seconds = max(_SPARE_SECONDS, before - study.seconds_left())
    series.goals_left = len(objectives) * len(others)
    if study.options.payoff is None and answer.proven:
        for leader in others:
            row = series.led_by(leader, seconds=seconds) if study.seconds_left() else None
            if row is None:
                break
            rows.append(row)
    if others:
        Payoff(objectives, tuple(rows)).report(study)
    return [answer]


@hookimpl
def vcms_methods() -> list[Method]:
    """Registers the method `lexicographic`."""
    help_ = "Each objective in turn, holding the earlier ones."
    return [Method(name="lexicographic", help=help_, options=LexicographicOptions, run=run)]
