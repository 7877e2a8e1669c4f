"""Does the simulation repeat what really happened? This analysis fits its settings to a log of bookings."""

from vcms_api import Analysis, AnalysisJob, Section, hookimpl
from vcms_plugins.analyses.calibration.title import TITLE


def run(job: AnalysisJob) -> Section:
    """Calibrates. The numerical libraries are imported only now, so that VCMS starts quickly."""
    from vcms_plugins.analyses.calibration.calibrating import calibrate

    return calibrate(job)


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the analysis to VCMS."""
    help_ = "Estimates the handover wait and the spread of times from a log, and checks the simulation against it."
    return [Analysis(name="calibration", title=TITLE, help=help_, run=run, is_quick=False)]
