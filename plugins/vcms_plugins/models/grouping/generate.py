"""Made-up matrices around hidden blocks."""

from random import Random

from pydantic import Field

from vcms_api import Generator, Options, Shop


class Size(Options):
    """These are the dimensions of a made-up shop."""

    machines: int = Field(ge=1, le=2000)
    parts: int = Field(ge=1, le=20_000)
    blocks: int = Field(ge=1, le=2000)
    density: float = Field(0.7, ge=0, le=1, description="The chance that a part visits a machine of its block.")
    strays: float = Field(0.7, ge=0, le=100, description="About how many other machines a part visits.")


def make(size: Size, dice: Random) -> Shop:
    """Draws a shop of that size, in which each part mostly visits the machines of one hidden block."""
    blocks = [at % size.blocks for at in range(size.machines)]
    dice.shuffle(blocks)
    routings = []
    for part in range(1, size.parts + 1):
        home = dice.randrange(size.machines)
        for at, block in enumerate(blocks):
            chance = size.density if block == blocks[home] else size.strays / len(blocks)
            if at == home or dice.random() < chance:
                routings.append({"part": f"P{part}", "operation": at + 1, "machine": f"M{at + 1}"})
    machines = [{"machine": f"M{at + 1}"} for at in range(size.machines)]
    return Shop(settings={"model": "grouping"}, routings=routings, machines=machines)


SIZES = ((10, 16, 3), (24, 40, 7), (40, 100, 10), (200, 1000, 25))
GENERATOR = Generator(options=Size, dimensions=("machines", "parts", "blocks"), sizes=SIZES, make=make)
