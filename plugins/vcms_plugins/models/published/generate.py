"""What the published models' generators share."""

from collections.abc import Sequence
from random import Random
from typing import Annotated, Any

from pydantic import Field

Count = Annotated[int, Field(ge=1, le=1000)]
Rows = list[dict[str, Any]]


def names(prefix: str, number: int) -> list[str]:
    """Gives that many names, numbered from 1: P1, P2, and so on."""
    return [f"{prefix}{n}" for n in range(1, number + 1)]


def some(dice: Random, items: Sequence[str], fewest: int, most: int) -> list[str]:
    """Draws between `fewest` and `most` different items, as far as there are so many."""
    return dice.sample(items, min(len(items), dice.randint(fewest, most)))


def between(dice: Random, low: float, high: float, decimals: int) -> float:
    """Draws a number between two others, and rounds it."""
    return round(dice.uniform(low, high), decimals)


def staffed_routings(
    dice: Random, parts: Sequence[str], machines: Sequence[str], workers: Sequence[str], times: Sequence[float]
) -> Rows:
    """Draws routings in which each part visits one to three machines, each run by one or two workers."""
    crews = {machine: sorted(some(dice, workers, 1, 2)) for machine in machines}
    return [
        {"part": part, "operation": step, "machine": machine, "worker": worker, "time": dice.choice(times)}
        for part in parts
        for step, machine in enumerate(some(dice, machines, 1, 3), 1)
        for worker in crews[machine]
    ]
