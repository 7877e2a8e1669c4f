"""Hosseini, Paydar, Mahdavi and Jouzdani, 2016: a route for each part, and a place for each machine."""

from vcms_api import Model, Objective, hookimpl
from vcms_plugins.models.published import publish
from vcms_plugins.models.routes.generate import GENERATOR
from vcms_plugins.models.routes.problem import RoutesProblem

MODEL = publish(
    RoutesProblem,
    help="A route for each part and a place for each machine, in balanced cells (Hosseini and others, 2016).",
    objectives=(
        Objective("cost", "travel between cells, machines placed, hours run, and routes set up"),
        Objective("imbalance", "hours by which the cells' loads differ from their mean"),
    ),
    example="A made-up shop of the paper's second size: 4 parts, 5 machines, 7 locations.",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    return [MODEL]
