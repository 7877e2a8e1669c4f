"""Hosseini, Paydar, Mahdavi and Jouzdani, 2016: a route for each part, and a place for each machine."""

from vcms_api import Algebra, Genome, Model, Objective, hookimpl
from vcms_plugins.models.published import publish
from vcms_plugins.models.routes.generate import GENERATOR
from vcms_plugins.models.routes.problem import RoutesProblem
from vcms_plugins.models.routes.score import score


def _algebra(problem: RoutesProblem) -> Algebra:
    from vcms_plugins.models.routes.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: RoutesProblem) -> Genome:
    from vcms_plugins.models.routes.genome import Encoding

    return Encoding(problem).genome


def _search(problem: RoutesProblem) -> object:
    from vcms_plugins.models.published.search import GeneSearch
    from vcms_plugins.models.routes.genome import Encoding

    return GeneSearch(Encoding(problem))


MODEL = publish(
    RoutesProblem,
    scorer=score,
    forms={"algebra": _algebra, "genome": _genome, "search": _search},
    help="A route for each part and a place for each machine, in balanced cells (Hosseini and others, 2016).",
    objectives=(
        Objective("cost", "travel between cells, machines placed, hours run, and routes set up"),
        Objective("imbalance", "hours by which the cells' loads differ from their mean", unit="hours"),
    ),
    example="A made-up shop of the second size in Hosseini and others (2016).",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `routes`."""
    return [MODEL]
