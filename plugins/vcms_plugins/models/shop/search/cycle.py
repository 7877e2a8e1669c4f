"""One cycle of annealing: how heat, limits and the mix of moves change from its start to its end."""

import random
from dataclasses import dataclass
from typing import NamedTuple

from vcms_plugins.models.shop.search.state import Steering

FEW_LOTS = 3
"""With fewer lots than this for each machine unit and period, single lots matter more than prices do."""
_HARDENING = 0.85
"""The point in the soft part from which the layout rests and the limits stiffen."""
_SOFT_SHARE = 0.9
_SETTLING = 0.3
"""The share of a cycle in which lots and machines can follow an uprooted worker, who would else go straight back."""


class _Regime(NamedTuple):
    layout_heat: float
    """In a plant, the changes that pay most lie behind high barriers."""
    layout_cooling: float
    """The last heat over the first."""
    cooling: float
    screen_slack: float
    variety: float
    layout_share: float


_LUMPY = _Regime(layout_heat=1, layout_cooling=0.1, cooling=0.1, screen_slack=3, variety=1, layout_share=0.35)
_SMOOTH = _Regime(layout_heat=4, layout_cooling=0.1, cooling=0.03, screen_slack=0.05, variety=0.3, layout_share=0.75)


@dataclass(frozen=True)
class Cycle:
    fresh: bool
    """Whether it starts from a new grouping rather than the best plan."""
    soft: bool
    """Whether limits are soft for most of it."""
    lumpy: bool
    """Whether it treats the shop as one of few, large lots."""
    heat: float = 0.35
    """At the start, as a share of the avoidable cost for each machine unit and period."""
    shortage_weight: float = 0.02
    """How much of the cost of shortages counts as avoidable."""
    uproots: bool = False
    """Whether it starts by sending a worker to another cell."""

    def is_soft(self, done: float) -> bool:
        return self.soft and done < _SOFT_SHARE

    def steer(self, steering: Steering, done: float, unit_cost: float, lots_a_unit: float, warming: bool) -> None:
        """`done` runs from 0 to 1. While `warming`, prices have yet to find their level, so the layout rests."""
        cooled = min(1.0, done / _SOFT_SHARE)
        hardened = max(0.0, (cooled - _HARDENING) / (1 - _HARDENING)) if self.soft else 0.0
        quench = min(1.0, (1 - done) / (1 - _SOFT_SHARE))
        regime, heat = _LUMPY if self.lumpy else _SMOOTH, self.heat * unit_cost * quench
        steering.layout_heat = heat * regime.layout_heat * regime.layout_cooling**cooled
        steering.crew_heat = heat * 0.3 * regime.cooling**cooled
        steering.lot_heat = steering.crew_heat / max(1.0, lots_a_unit) ** 2
        steering.stiffness = 5 * 30**hardened
        steering.screen_slack = unit_cost * regime.screen_slack
        steering.variety = regime.variety if self.soft and not hardened else max(0.8, regime.variety)
        steering.crew_share = 0.0 if self.uproots and done < _SETTLING else 0.1
        if steering.soft and (warming or hardened):
            steering.layout_share = 0.0
        else:
            steering.layout_share = 0.1 if hardened else regime.layout_share
        steering.spent[:] = 0


def plain_cycle(lots_a_unit: float) -> Cycle:
    return Cycle(fresh=False, soft=True, lumpy=lots_a_unit < FEW_LOTS)


def random_cycle(dice: random.Random, lots_a_unit: float) -> Cycle:
    """Once there is time for many cycles, they differ: no one choice suits every shop."""
    lumpy = dice.random() < 1 / (1 + (lots_a_unit / FEW_LOTS) ** 2)
    return Cycle(
        fresh=dice.random() < 0.3,
        soft=not lumpy or dice.random() < 0.6,
        lumpy=lumpy,
        heat=10 ** dice.uniform(-1.2, 0.3),
        shortage_weight=dice.choice((0.0, 0.02, 0.2)),
        uproots=lumpy and dice.random() < 0.5,
    )
