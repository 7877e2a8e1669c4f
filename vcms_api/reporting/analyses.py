"""The analyses in a report: those that it is given, and the quick ones that it runs itself."""

from collections.abc import Iterable
from dataclasses import replace

from vcms_api.data.errors import InputError
from vcms_api.data.result import Result
from vcms_api.data.sections import AnalysisResult, Section
from vcms_api.data.shop import Shop
from vcms_api.host.analysing import analyse
from vcms_api.plugin.analyses import Analysis

SIMULATION = "simulation"
"""The analysis whose first sentence says whether the cells pay."""
_TIME_LIMIT = 20.0
"""A quick analysis needs a few seconds at most, even for a large shop. One that hangs holds a report up this long."""


def section_of(analysed: AnalysisResult) -> Section:
    """Gives the analysis's section, with its warnings as its last sentences."""
    return replace(analysed.section, sentences=(*analysed.section.sentences, *analysed.warnings))


def find_verdict(analyses: Iterable[AnalysisResult], plan_number: int) -> AnalysisResult | None:
    """Gives the simulation that judges this plan of a result. One whose figures name no plan is about the first."""
    for analysed in analyses:
        figures = analysed.section.figures
        has_verdict = analysed.analysis == SIMULATION and "proposal" in figures.get("cases", ())
        if has_verdict and figures.get("plan", 1) == plan_number:
            return analysed
    return None


def run_quick_analysis(shop: Shop, result: Result, analysis: Analysis) -> Section:
    """Gives the section of an analysis with its default options, or one that says why it could not be made.

    The analysis runs in this process, since starting another would take longer than the analysis itself.
    """
    try:
        return section_of(analyse(shop, analysis, result=result, time_limit=_TIME_LIMIT, isolate=False))
    except InputError as error:
        reasons = map(str, error.faults)
        return Section(analysis.title, sentences=(f"The analysis {analysis.name} could not be run.", *reasons))
