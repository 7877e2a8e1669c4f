"""What the five published models have in common.

Each of them is a folder with `problem.py`, `score.py`, `algebra.py`, `genome.py`, `generate.py` and
`example/`.
"""

from importlib import import_module
from pathlib import Path
from typing import Any

from vcms_api import Algebra, Example, Generator, Model, Objective
from vcms_plugins.models.published.problem import Published


def publish(
    problem: type[Published], *, help: str, objectives: tuple[Objective, ...], example: str, generator: Generator
) -> Model:
    return Model(
        name=problem.name,
        help=help,
        objectives=objectives,
        build=lambda shop, options: problem(shop),
        reads=problem.reads,
        forms={"algebra": _algebra, "genome": lambda own: _encoding(own).genome, "search": _encoding},
        examples=(Example(problem.name, example, Path(__file__).parents[1] / problem.name / "example"),),
        generator=generator,
    )


def _encoding(problem: Published) -> Any:
    return import_module(f"vcms_plugins.models.{problem.name}.genome").Encoding(problem)


def _algebra(problem: Published) -> Algebra:
    algebra: Algebra = import_module(f"vcms_plugins.models.{problem.name}.algebra").Formulation(problem).algebra()
    return algebra
