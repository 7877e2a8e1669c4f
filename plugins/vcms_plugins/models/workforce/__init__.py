"""Razmjoei, Mahdavi, Mahdavi-Amiri and Paydar, 2022: hiring and firing against lost sales."""

from vcms_api import Algebra, Genome, Model, Objective, hookimpl
from vcms_plugins.models.published import publish
from vcms_plugins.models.workforce.generate import GENERATOR
from vcms_plugins.models.workforce.problem import WorkforceProblem
from vcms_plugins.models.workforce.score import score


def _algebra(problem: WorkforceProblem) -> Algebra:
    from vcms_plugins.models.workforce.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: WorkforceProblem) -> Genome:
    from vcms_plugins.models.workforce.genome import Encoding

    return Encoding(problem).genome


def _search(problem: WorkforceProblem) -> object:
    from vcms_plugins.models.published.search import GeneSearch
    from vcms_plugins.models.workforce.genome import Encoding

    return GeneSearch(Encoding(problem))


MODEL = publish(
    WorkforceProblem,
    scorer=score,
    forms={"algebra": _algebra, "genome": _genome, "search": _search},
    help="How many machines and people each cell gets, against lost sales (Razmjoei and others, 2022).",
    objectives=(
        Objective(
            "cost",
            "stock, crossings, machines, salaries, hiring and firing. Making nothing costs nothing, so put lost_sales "
            "first, or see the whole trade-off with the method epsilon",
        ),
        Objective("lost_sales", "pieces of demand that are not met"),
    ),
    example="The example of Razmjoei and others (2022), with 3 parts.",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `workforce`."""
    return [MODEL]
