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
    payoff: bool | None = Field(
        None,
        description="true: also give the plan for each other leading objective. false: leave those out of the "
        "pay-off table. By default they are in the table if the answer is proven with time to spare.",
    )


def run(study: Study) -> list[Outcome]:
    first, *others = objectives = study.objectives
    if study.options.payoff:
        series = Series(study, len(objectives) ** 2)
        payoff = work_out_payoff(series)
        return [replace(row, proven=series.all_proven) for row in distinct(payoff.rows, objectives)] if payoff else []
    series, before = Series(study, len(objectives)), study.seconds_left()
    if (answer := series.led_by(first)) is None:
        return []
    rows, seconds = [answer], max(_SPARE_SECONDS, before - study.seconds_left())
    series.goals_left = len(objectives) * len(others)
    for leader in others if study.options.payoff is None and answer.proven else ():
        if not study.seconds_left() or (row := series.led_by(leader, seconds=seconds)) is None:
            break
        rows.append(row)
    if others:
        Payoff(objectives, tuple(rows)).report(study)
    return [answer]


@hookimpl
def vcms_methods() -> list[Method]:
    help_ = "Each objective in turn, holding the earlier ones."
    return [Method(name="lexicographic", help=help_, options=LexicographicOptions, run=run)]
