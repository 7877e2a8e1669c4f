"""What the five published models have in common, under the same file names as each of them."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vcms_api import Algebra, Example, Generator, Model, Objective
from vcms_plugins.models.published.problem import Published

if TYPE_CHECKING:
    from vcms_plugins.models.published.search import GeneSearch


def _algebra(problem: Published) -> Algebra:
    algebra: Algebra = import_module(f"vcms_plugins.models.{problem.name}.algebra").Formulation(problem).algebra()
    return algebra


def _encoding(problem: Published) -> Any:
    return import_module(f"vcms_plugins.models.{problem.name}.genome").Encoding(problem)


def _search(problem: Published) -> "GeneSearch":
    from vcms_plugins.models.published.search import GeneSearch

    return GeneSearch(_encoding(problem))


def publish(
    problem: type[Published],
    *,
    help: str,
    objectives: tuple[Objective, ...],
    example: str,
    generator: Generator,
    search: Callable[[Any], Any] = _search,
) -> Model:
    return Model(
        name=problem.name,
        help=help,
        objectives=objectives,
        build=lambda shop, options: problem(shop),
        reads=problem.reads,
        forms={"algebra": _algebra, "genome": lambda own: _encoding(own).genome, "search": search},
        examples=(Example(problem.name, example, Path(__file__).parents[1] / problem.name / "example"),),
        generator=generator,
    )
