"""Rabbani, Farrokhi-Asl and Ravanbakhsh, 2019: machines that break down, and are bought and sold."""

from vcms_api import Algebra, Genome, Model, Objective, hookimpl
from vcms_plugins.models.published import publish
from vcms_plugins.models.reliability.generate import GENERATOR
from vcms_plugins.models.reliability.problem import ReliabilityProblem
from vcms_plugins.models.reliability.score import score


def _algebra(problem: ReliabilityProblem) -> Algebra:
    from vcms_plugins.models.reliability.algebra import Formulation

    return Formulation(problem).algebra()


def _genome(problem: ReliabilityProblem) -> Genome:
    from vcms_plugins.models.reliability.genome import Encoding

    return Encoding(problem).genome


def _search(problem: ReliabilityProblem) -> object:
    from vcms_plugins.models.published.search import GeneSearch
    from vcms_plugins.models.reliability.genome import Encoding

    return GeneSearch(Encoding(problem))


MODEL = publish(
    ReliabilityProblem,
    scorer=score,
    forms={"algebra": _algebra, "genome": _genome, "search": _search},
    help="Machines that break down and are bought and sold, with due dates (Rabbani and others, 2019).",
    objectives=(
        Objective("cost", "machines, running, breakdowns, moves of lots, machines and people, and delay"),
        Objective("labour_peak", "the highest labour utilisation of any cell, added up over the periods"),
        Objective("imbalance", "by how much the cells' machine utilisations differ from the shop's"),
    ),
    example="One draw of the smallest size in Rabbani and others (2019).",
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `reliability`."""
    return [MODEL]
