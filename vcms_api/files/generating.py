"""Makes up a shop with a model's generator."""

import re
from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.shop import Shop
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Generator, Model, Spec


def generate(
    model: str | Model, size: int | str | Sequence[int] = 1, *, seed: int = 0, options: Mapping[str, Any] | None = None
) -> Shop:
    """Makes up a shop for a model. The same arguments give the same shop.

    `size` is the number of one of the generator's sizes, from 1, or its dimensions: (8, 8, 12, 2) or "8x8x12x2".
    `options` go to the generator. A model without a generator, or a bad argument, raises InputError.
    """
    chosen = pick("model", model, plugins().models)
    generator = chosen.generator
    if generator is None:
        able = ", ".join(name for name, other in plugins().models.items() if other.generator)
        raise InputError(f"The model {chosen.name} has no generator. These have: {able}.")
    if not (isinstance(seed, int) and seed >= 0):
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed}.")
    given = {**dict(zip(generator.dimensions, _dimensions(generator, size), strict=True)), **(options or {})}
    (checked,) = share_out(given, [Spec(name=f"the {chosen.name} generator", help="", options=generator.options)])
    return generator.make(checked, Random(seed))


def spell_size(size: Sequence[object]) -> str:
    """Writes a size as a user gives it, such as "8x8x12x2"."""
    return "x".join(map(str, size))


def _dimensions(generator: Generator, size: int | str | Sequence[int]) -> Sequence[object]:
    parts = re.split(r"\s*[xX×*,]\s*", str(size).strip()) if isinstance(size, int | str) else list(map(str, size))
    if all(part.isdecimal() for part in parts):
        if len(parts) == 1 and 1 <= int(parts[0]) <= len(generator.sizes):
            return generator.sizes[int(parts[0]) - 1]
        if len(parts) == len(generator.dimensions):
            return parts
    raise InputError(
        f'There is no size "{size}". Give {" x ".join(generator.dimensions)}, or a number from 1 to '
        f"{len(generator.sizes)} for one of: {', '.join(map(spell_size, generator.sizes))}."
    )
