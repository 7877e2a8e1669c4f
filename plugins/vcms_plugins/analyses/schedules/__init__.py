"""Answers about a schedule: why an order is late, when a new one could be done, and which overtime would help."""

from vcms_api import Analysis, hookimpl
from vcms_plugins.analyses.schedules import lateness, overtime, promise


@hookimpl
def vcms_analyses() -> list[Analysis]:
    """Offers the three analyses to VCMS."""
    return [lateness.ANALYSIS, promise.ANALYSIS, overtime.ANALYSIS]
