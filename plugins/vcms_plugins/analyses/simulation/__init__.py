"""Do the cells pay? This analysis simulates today's shop beside a plan, and says why they differ."""

from vcms_api import Analysis, AnalysisJob, Section, hookimpl
from vcms_plugins.analyses.simulation.options import TITLE, SimulationOptions


def run(job: AnalysisJob) -> Section:
    """Gives the verdict and its figures. The simulator is imported only now, since every command loads the plugins."""
    from vcms_plugins.analyses.simulation.study import study

    return study(job)


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    analysis = Analysis(
        name="simulation",
        title=TITLE,
        help="Simulates today's shop beside a plan: lead times, work in progress and orders on time.",
        options=SimulationOptions,
        run=run,
        result="optional",
        is_quick=False,
        plans="periods",
    )
    return [analysis]
