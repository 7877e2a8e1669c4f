"""Machines in cells of a limited size, so that the fewest pieces cross from one cell to another."""

from pathlib import Path

from vcms_api import Example, Model, Objective, hookimpl
from vcms_crossings.forms import algebra, genome
from vcms_crossings.problem import Crossings

VCMS_API = 1


@hookimpl
def vcms_models() -> list[Model]:
    model = Model(
        name="crossings",
        help="Machines in cells of a limited size, with the fewest pieces crossing between them.",
        objectives=(Objective("crossings", "pieces that go from one cell to another"),),
        build=lambda shop, options: Crossings(shop),
        reads={"settings": ("cells", "max_cell_size"), "routings": ("route",), "demand": ()},
        forms={"algebra": algebra, "genome": genome},
        examples=(Example("crossings", "Four parts on six machines.", Path(__file__).parent / "example"),),
    )
    return [model]
