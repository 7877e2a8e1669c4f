"""Rezazadeh and others, 2009: make, stock or buy, with balanced cells and workers."""

from vcms_api import Algebra, Genome, Model, Objective, hookimpl
from vcms_plugins.models.production.generate import GENERATOR
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.production.score import score
from vcms_plugins.models.published import publish


def _search(problem: ProductionProblem) -> object:
    from vcms_plugins.models.production.search import ProductionSearch

    return ProductionSearch(problem)


def _algebra(problem: ProductionProblem) -> Algebra:
    from vcms_plugins.models.production.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: ProductionProblem) -> Genome:
    from vcms_plugins.models.production.genome import Encoding

    return Encoding(problem).genome


def _published_genome(problem: ProductionProblem) -> Genome:
    from vcms_plugins.models.production.triples import TripleEncoding

    return TripleEncoding(problem).genome


MODEL = publish(
    ProductionProblem,
    scorer=score,
    forms={"algebra": _algebra, "genome": _genome, "published-genome": _published_genome, "search": _search},
    help="Make, stock or buy, with training and balanced cells and workers (Rezazadeh and others, 2009).",
    objectives=(Objective("cost", "running, travel, making, buying, stock and training"),),
    example="The example of Rezazadeh and others (2009), with 7 parts.",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `production`."""
    return [MODEL]
