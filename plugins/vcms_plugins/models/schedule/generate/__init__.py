"""Made-up shops with dated orders, around a hidden schedule in which nothing is late."""

from random import Random

from vcms_api import Generator, Shop
from vcms_plugins.models.schedule.generate.size import Size


def _make(size: Size, dice: Random) -> Shop:
    from vcms_plugins.models.schedule.generate.hidden import draw  # the simulator is slow to import

    return draw(size, dice).shop


GENERATOR = Generator(options=Size, dimensions=("orders",), sizes=((60,), (600,), (3000,)), make=_make)
