"""Rezazadeh and others, 2009: make, stock or buy, with balanced cells and workers."""

from typing import TYPE_CHECKING

from vcms_api import Model, Objective, hookimpl
from vcms_plugins.models.production.generate import GENERATOR
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.published import publish

if TYPE_CHECKING:
    from vcms_plugins.models.production.search import ProductionSearch


def _search(problem: ProductionProblem) -> "ProductionSearch":
    from vcms_plugins.models.production.search import ProductionSearch

    return ProductionSearch(problem)


MODEL = publish(
    ProductionProblem,
    help="Make, stock or buy, with training and balanced cells and workers (Rezazadeh and others, 2009).",
    objectives=(Objective("cost", "running, travel, making, buying, stock and training"),),
    example="The paper's example: 7 parts, 6 machines, 5 workers, 2 periods.",
    generator=GENERATOR,
    search=_search,
)


@hookimpl
def vcms_models() -> list[Model]:
    return [MODEL]
