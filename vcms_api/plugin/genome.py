"""The form `genome`: what a model hands to the evolutionary and swarm solvers."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import prod
from numbers import Integral
from random import Random
from typing import Any

from vcms_api.data.plan import Plan
from vcms_api.plugin.specs import Job


@dataclass(frozen=True)
class Block:
    """Genes of one kind, such as the cell of each part in each period. A gene is a whole number below its choices."""

    name: str
    shape: tuple[int, ...]
    choices: int | Sequence[int]
    """One number for all genes, or one for each, with the last axis running fastest."""
    _: KW_ONLY
    by_period: bool = False
    """Whether the first axis is the period."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Genome:
    """A problem as a row of genes: those of each block in turn."""

    blocks: tuple[Block, ...]
    evaluate: Callable[[Any], Any]
    """Gets a NumPy array of int64 with one row of genes for each plan, and may repair them in place. Gives a row for
    each: the model's objectives in their order, then by how much the plan breaks the rules: 0 if it is valid."""
    to_plan: Callable[[Any], Plan]
    from_plan: Callable[[Plan], Sequence[int]] | None = None
    """Genes near a starting plan, which may break rules or name things that the shop no longer has."""
    cross: Callable[[list[int], list[int], Random], None] | None = None
    """The model's own crossover for `ga`. It turns two parents into their children, in place."""
    mutate: Callable[[list[int], Random], None] | None = None
    prepare: Callable[[Job], None] | None = None
    """Work that is done once per installation, such as compiling, within `job.pause`. `job.form` calls it."""

    @property
    def choices(self) -> list[int]:
        """For each gene, the number of values that it can take."""
        found: list[int] = []
        for block in self.blocks:
            choices: Any = block.choices
            found += map(int, [choices] * prod(block.shape) if isinstance(choices, Integral) else choices)
        return found


def guarded(genome: Genome, objectives: int) -> Genome:
    """As a solver gets it. A compiled decoder would read past its arrays, or crash, on genes that do not fit."""
    choices: Any = genome.choices
    length = len(choices)

    def check(population: Any) -> None:
        nonlocal choices
        if getattr(population, "dtype", None) != "int64" or population.shape[1:] != (length,):
            found = f"{getattr(population, 'dtype', type(population).__name__)} {getattr(population, 'shape', '')}"
            raise TypeError(f"evaluate takes a NumPy array of int64 (plans, {length}), not {found.strip()}")
        if isinstance(choices, list) and len(population):
            choices = 0 * population[0] + choices  # an array, without importing NumPy
        if population.size and (population.min() < 0 or (population >= choices).any()):
            raise ValueError("a gene must be 0 or more, and below its own number in genome.choices")

    def evaluate(population: Any) -> Any:
        check(population)
        figures = genome.evaluate(population)
        if len(figures) != len(population) or any(len(row) != objectives + 1 for row in figures[:1]):
            raise ValueError(
                f"the model's evaluate must give {objectives + 1} figures a plan: its objectives, then the breach"
            )
        return figures

    def to_plan(genes: Any) -> Plan:
        if len(genes) != length or not all(0 <= gene < most for gene, most in zip(genes, choices, strict=True)):
            raise ValueError(f"to_plan takes one row of {length} genes, each 0 or more and below its choices")
        return genome.to_plan(genes)

    return replace(genome, evaluate=evaluate, to_plan=to_plan)
