"""Classic cell formation: only which part visits which machine counts."""

from pathlib import Path
from typing import TYPE_CHECKING

from vcms_api import Algebra, Example, Model, Objective, hookimpl
from vcms_plugins.models.grouping.generate import GENERATOR
from vcms_plugins.models.grouping.problem import GroupingProblem
from vcms_plugins.models.grouping.score import score

if TYPE_CHECKING:
    from vcms_plugins.models.grouping.proof import GroupingProof
    from vcms_plugins.models.grouping.search import GroupingSearch


def _algebra(problem: GroupingProblem) -> Algebra:
    from vcms_plugins.models.grouping.algebra import Formulation

    return Formulation(problem).algebra()


def _search(problem: GroupingProblem) -> "GroupingSearch":
    from vcms_plugins.models.grouping.search import GroupingSearch

    return GroupingSearch(problem)


def _proof(problem: GroupingProblem) -> "GroupingProof":
    from vcms_plugins.models.grouping.proof import GroupingProof

    return GroupingProof(problem)


MODEL = Model(
    name="grouping",
    help="Classic cell formation: machines and parts in blocks, from who visits what.",
    objectives=(
        Objective(
            "efficacy", "visits inside cells, over all visits and the gaps inside cells; 1 is best", maximise=True
        ),
    ),
    build=lambda shop, options: GroupingProblem(shop, score),
    reads={"settings": ("cells",), "routings": (), "parts": (), "machines": ()},
    forms={"search": _search, "algebra": _algebra, "proof": _proof},
    examples=(Example("grouping", "A made-up matrix of 10 machines and 16 parts.", Path(__file__).parent / "example"),),
    generator=GENERATOR,
)


@hookimpl
def vcms_models() -> list[Model]:
    """Registers the model `grouping`."""
    return [MODEL]
