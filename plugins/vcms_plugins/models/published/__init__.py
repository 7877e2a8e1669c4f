"""What the five published models have in common, under the same file names as each of them."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from vcms_api import Example, Generator, Model, Objective
from vcms_plugins.models.published.problem import PublishedProblem, Scorer


def publish(
    problem: type[PublishedProblem],
    *,
    scorer: Scorer,
    forms: Mapping[str, Callable[[Any], Any]],
    help: str,
    objectives: tuple[Objective, ...],
    example: str,
    generator: Generator,
) -> Model:
    """Puts a published model together from its problem, its scorer and its forms.

    `example` describes the shop in the model's folder `example`. Each form should import its libraries only when it is
    called, so that registering the model stays cheap.
    """
    return Model(
        name=problem.name,
        help=help,
        objectives=objectives,
        build=lambda shop, options: problem(shop, scorer),
        reads=problem.reads,
        forms=forms,
        examples=(Example(problem.name, example, Path(__file__).parents[1] / problem.name / "example"),),
        generator=generator,
    )
