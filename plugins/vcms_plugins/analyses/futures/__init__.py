"""Will the cells hold? This analysis simulates today and a plan under many other demands."""

from pydantic import Field

from vcms_api import Analysis, AnalysisJob, Section, hookimpl
from vcms_plugins.analyses.futures.title import TITLE
from vcms_plugins.analyses.simulation.options import FloorOptions


class FuturesOptions(FloorOptions):
    """How many futures are drawn, and how far they stray. Each swing is a standard deviation, as a share."""

    futures: int = Field(50, ge=1, le=10_000, description="How many futures are drawn.")
    demand_swing: float = Field(0.1, ge=0, le=1, description="How much all demand moves together: 0.1 is a tenth.")
    family_swing: float = Field(0.2, ge=0, le=1, description="How much the parts of one cell move together.")
    part_swing: float = Field(0.3, ge=0, le=1, description="How much each part moves by itself.")


def run(job: AnalysisJob) -> Section:
    """Tries the futures. The simulator is imported only now, since every command loads the plugins."""
    from vcms_plugins.analyses.futures.study import study

    return study(job)


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    analysis = Analysis(
        name="futures",
        title=TITLE,
        help="Counts the futures, with another demand and mix, in which a plan still beats today.",
        options=FuturesOptions,
        run=run,
        result="needed",
        is_quick=False,
        plans="periods",
    )
    return [analysis]
