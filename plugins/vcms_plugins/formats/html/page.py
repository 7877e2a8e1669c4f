"""Fills the page's templates, which escape every name."""

from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined

from vcms_api import Report, Share, shown
from vcms_plugins.formats.html import paper, pictures


def render(report: Report, title: str) -> str:
    environment = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    environment.tests["share"] = lambda value: isinstance(value, Share)
    return environment.get_template("report.html").render(
        report=report, title=title, today=date.today(), pictures=pictures, fit=paper.fit
    )
