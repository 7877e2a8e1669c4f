"""The futures from beginning to end."""

from contextlib import suppress

from vcms_api import AnalysisJob, Report, Section
from vcms_plugins.analyses.futures.drawing import Swings, draw_future, families_of
from vcms_plugins.analyses.futures.title import TITLE
from vcms_plugins.analyses.futures.trying import Outcome, try_future
from vcms_plugins.analyses.futures.wording import section
from vcms_plugins.analyses.simulation.assumptions import assumed_figures, floor_of, policy_of
from vcms_plugins.analyses.simulation.running import StoppedError
from vcms_plugins.floor.dispatching import compile_simulator


def study(job: AnalysisJob) -> Section:
    """Tries one future after another. After a stop, those that were finished count."""
    assert job.result is not None
    options = job.options
    today, proposal = (floor_of(job.shop, plan, options) for plan in (None, job.result.plans[0]))
    if not today.jobs:
        return Section(TITLE, sentences=("The shop has no orders and no demand to vary.",))
    swings = Swings(options.demand_swing, options.family_swing, options.part_swing)
    families, policy = families_of(proposal), policy_of(options)
    compile_simulator(job)
    outcomes: list[Outcome] = []
    with suppress(StoppedError):
        for number in range(options.futures):
            job.progress(f"Simulating future {number + 1} of {options.futures}", number / options.futures)
            future = draw_future(families, swings, job.seed, number)
            outcomes.append(try_future(job, today, proposal, policy, future, number))
    if not outcomes:
        return Section(TITLE)
    titles = Report(job.shop, job.result).titles
    return section(outcomes, swings, titles, (*assumed_figures(job.shop, today, options), *today.assumed))
