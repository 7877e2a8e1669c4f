"""Makes the further runs that explain a difference, within a fixed amount of work."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

from vcms_api import AnalysisJob
from vcms_plugins.analyses.simulation.assumptions import figures_in_doubt
from vcms_plugins.analyses.simulation.findings import Findings, Reasons
from vcms_plugins.analyses.simulation.reasons import Conditions, break_even, unused_rules, waterfall
from vcms_plugins.analyses.simulation.running import Runner, StoppedError
from vcms_plugins.floor.dispatching import Policy

_OPERATIONS_A_VARIANT = 15_000
"""Each variant of a case runs about so many operations. Work is counted, not time, so a seed gives the same answer."""


def explain(job: AnalysisJob, runner: Runner, findings: Findings, policy: Policy) -> Reasons:
    """Gives the effects and the break-even values, or those that were found before a stop."""
    today = findings.today.floor
    operations = max(1, sum(len(order.operations) for order in today.jobs))
    runs = min(findings.runs, max(1, round(_OPERATIONS_A_VARIANT / operations)))
    actual = Conditions(
        today.handover_hours, today.move_hours, today.family_setup, policy.time_cv, policy.overflow, policy.overlap
    )

    def lead_time(case: str, conditions: Conditions) -> float:
        if conditions == actual:
            return float(findings.of_shop[case]["lead_time"][:runs].mean())
        floor = replace(
            findings.cases[case].floor,
            handover_hours=conditions.handover_hours,
            move_hours=conditions.move_hours,
            family_setup=conditions.family_setup,
        )
        varied = replace(policy, time_cv=conditions.time_cv, overflow=conditions.overflow, overlap=conditions.overlap)
        return float(runner(floor, varied, range(runs)).lead_times.mean())

    @cache
    def difference(conditions: Conditions) -> float:
        return lead_time("proposal", conditions) - lead_time("today", conditions)

    whole = findings.differences["lead_time"].mean
    effects, break_evens = [], []
    with suppress(StoppedError):
        job.progress("Finding the reasons")
        effects += waterfall(difference, actual, whole)
        job.progress("Finding the break-even values")
        for figure in figures_in_doubt(job.shop, job.options):
            noise = 0.0 if figure == "handover_hours" else findings.least_difference
            break_evens.append(break_even(difference, actual, whole, figure, noise))
        effects += unused_rules(difference, actual)
    return Reasons(runs, effects, break_evens)
