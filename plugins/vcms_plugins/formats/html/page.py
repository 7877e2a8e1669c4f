"""Fills the page's templates, which escape every name."""

from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined

from vcms_api import Report, Share, as_svg, shown
from vcms_plugins.formats.dispatch_lists import lists_by_title
from vcms_plugins.formats.html import pictures
from vcms_plugins.formats.html.charts import ChartPicture
from vcms_plugins.formats.html.gantt import gantt_of


def render(report: Report, title: str) -> str:
    """Gives the whole page."""
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["ChartPicture"] = ChartPicture
    environment.globals["as_svg"] = as_svg
    environment.filters["shown"] = shown
    environment.tests["share"] = lambda value: isinstance(value, Share)
    sections = {name: section for name, section in report.sections().items() if not section.is_empty}
    return environment.get_template("report.html").render(
        report=report,
        sections=sections,
        title=report.plant or title,
        today=date.today(),
        pictures=pictures,
        cells=() if report.timetable else report.cells,
        gantt=gantt_of(report),
        dispatch_lists=lists_by_title(report),
    )
