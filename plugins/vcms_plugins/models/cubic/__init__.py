"""Moradgholi, Paydar, Mahdavi and Jouzdani, 2016: parts, machines and workers grouped at once."""

from vcms_api import Algebra, Genome, Model, Objective, hookimpl
from vcms_plugins.models.cubic.generate import GENERATOR
from vcms_plugins.models.cubic.problem import CubicProblem
from vcms_plugins.models.cubic.score import score
from vcms_plugins.models.published import publish


def _algebra(problem: CubicProblem) -> Algebra:
    from vcms_plugins.models.cubic.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: CubicProblem) -> Genome:
    from vcms_plugins.models.cubic.genome import Encoding

    return Encoding(problem).genome


def _search(problem: CubicProblem) -> object:
    from vcms_plugins.models.cubic.genome import Encoding
    from vcms_plugins.models.published.search import GeneSearch

    return GeneSearch(Encoding(problem))


MODEL = publish(
    CubicProblem,
    scorer=score,
    forms={"algebra": _algebra, "genome": _genome, "search": _search},
    help="Parts, machines and workers grouped at once, with machines to buy (Moradgholi and others, 2016).",
    objectives=(
        Objective("mismatch", "the count of exceptions and voids among parts, machines and workers"),
        Objective("cost", "machines bought, hours run, and salaries"),
    ),
    example="The first example of Moradgholi and others (2016), with 3 parts.",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `cubic`."""
    return [MODEL]
