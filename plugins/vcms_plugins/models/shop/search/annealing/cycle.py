"""One cycle of annealing: how temperature, limits and the mix of moves change from its start to its end."""

import random
from dataclasses import dataclass, replace
from typing import NamedTuple

from vcms_plugins.models.shop.search.bookkeeping.state import Steering

FEW_LOTS = 3
"""With fewer lots than this for each machine unit and period, single lots matter more than prices do."""
_HARDENING = 0.85
"""From this point in the soft part, the grouping rests and the limits stiffen."""
_SOFT_SHARE = 0.9
"""The limits are soft for this share of a cycle. The rest mends what hardening them has broken."""
_FOLLOWING_SHARE = 0.3
"""For this share of a cycle, lots and machines can follow a displaced worker, who would otherwise go straight back."""
_FIRST_STIFFNESS = 5
_STIFFENING = 30
"""While the limits harden, the slope of their prices grows by this factor, which squeezes out most overloads."""
_CREW_TEMPERATURE = 0.3
"""Less is at stake in a crew move than in a machine's, so it gets this share of the temperature."""
_CREW_SHARE = 0.1
_LATE_GROUPING_SHARE = 0.1
"""These shares of the work go to crew moves, and to grouping moves once the limits are hard."""
_FINISHING_CREW_SHARE = 0.6
_FINISHING_TEMPERATURE = 0.03
"""Once the machines and lots are well placed, it is mostly the people who have to follow."""
_HARD_VARIETY = 0.8
"""Under hard limits a greedy plan soon stalls, so the variety is at least this."""
_FRESH_CHANCE = 0.3
_SOFT_CHANCE = 0.6
_DISPLACE_CHANCE = 0.5
"""These are the chances of a random cycle's choices. The last two hold for lumpy cycles only."""
_TEMPERATURE_DECADES = (-1.2, 0.3)
_SHORTAGE_WEIGHTS = (0.0, 0.02, 0.2)
"""A random cycle draws from these, which lie around the plain cycle's values."""
_TIMED_GROUPING_SHARE = 0.15
_TIMED_TEMPERATURE = 0.01
"""For the lead time, the lots begin at a temperature of this share of one job's hours."""


class _Regime(NamedTuple):
    """A regime holds the settings that suit a shop of few, large lots, or one of many small ones."""

    grouping_temperature: float
    """In a plant, the changes that pay most lie behind high barriers."""
    grouping_cooling: float
    """This is the last temperature over the first."""
    cooling: float
    screen_slack: float
    variety: float
    grouping_share: float


_LUMPY = _Regime(
    grouping_temperature=1, grouping_cooling=0.1, cooling=0.1, screen_slack=3, variety=1, grouping_share=0.35
)
_SMOOTH = _Regime(
    grouping_temperature=4, grouping_cooling=0.1, cooling=0.03, screen_slack=0.05, variety=0.3, grouping_share=0.75
)


@dataclass(frozen=True)
class Cycle:
    """A cycle cools from its first temperature to none."""

    fresh: bool
    """Whether it starts from a new grouping rather than the best plan."""
    soft: bool
    """Whether limits are soft for most of it."""
    lumpy: bool
    """Whether it treats the shop as one of few, large lots."""
    temperature: float = 0.35
    """It starts at this share of the avoidable cost for each machine unit and period."""
    shortage_weight: float = 0.02
    """How much of the cost of shortages counts as avoidable."""
    holds_machines: bool = False
    """Whether the machines stay in their cells, because sketches have chosen those."""
    displaces_worker: bool = False
    """Whether it starts by sending a worker to another cell."""

    def is_soft(self, done: float) -> bool:
        """Tells whether the limits are soft when this share of the cycle is done."""
        return self.soft and done < _SOFT_SHARE

    def steer(self, steering: Steering, done: float, unit_cost: float, lots_a_unit: float, warming: bool) -> None:
        """Sets the steering for `done`, which runs from 0 to 1. While `warming`, prices have yet to find their
        level, so the grouping rests."""
        cooled = min(1.0, done / _SOFT_SHARE)
        hardened = max(0.0, (cooled - _HARDENING) / (1 - _HARDENING)) if self.soft else 0.0
        quench = min(1.0, (1 - done) / (1 - _SOFT_SHARE))
        regime = _LUMPY if self.lumpy else _SMOOTH
        temperature = self.temperature * unit_cost * quench
        steering.grouping_temperature = temperature * regime.grouping_temperature * regime.grouping_cooling**cooled
        steering.crew_temperature = temperature * _CREW_TEMPERATURE * regime.cooling**cooled
        steering.lot_temperature = steering.crew_temperature / max(1.0, lots_a_unit) ** 2
        steering.stiffness = _FIRST_STIFFNESS * _STIFFENING**hardened
        steering.screen_slack = unit_cost * regime.screen_slack
        steering.variety = regime.variety if self.soft and not hardened else max(_HARD_VARIETY, regime.variety)
        steering.crew_share = 0.0 if self.displaces_worker and done < _FOLLOWING_SHARE else _CREW_SHARE
        if self.holds_machines and not self.soft:
            steering.crew_share = _FINISHING_CREW_SHARE
        if self.holds_machines or (steering.soft and (warming or hardened)):
            steering.grouping_share = 0.0
        else:
            steering.grouping_share = _LATE_GROUPING_SHARE if hardened else regime.grouping_share
        steering.spent[:] = 0


def steer_for_lead_time(steering: Steering, done: float, lead_time: float) -> None:
    """Heats the lots by their hours. The grouping is left mostly to sketches, since the screen judges by cost."""
    steering.grouping_share = min(steering.grouping_share, _TIMED_GROUPING_SHARE)
    hours = _TIMED_TEMPERATURE * lead_time * (1 - done) ** 2
    steering.lot_temperature = max(steering.lot_temperature, hours * steering.job_hour_price)


def plain_cycle(lots_a_unit: float) -> Cycle:
    """Gives the cycle that suits most shops of this kind."""
    return Cycle(fresh=False, soft=True, lumpy=lots_a_unit < FEW_LOTS)


def finishing_cycle(lots_a_unit: float, *, soft: bool) -> Cycle:
    """Gives the cycle for cells from a sketch. Only lots that have yet to fit their hours need soft limits."""
    plain = plain_cycle(lots_a_unit)
    return replace(plain, fresh=True, soft=soft, temperature=_FINISHING_TEMPERATURE, holds_machines=True)


def random_cycle(dice: random.Random, lots_a_unit: float) -> Cycle:
    """Draws a cycle. Once there is time for many, they differ, because no one choice suits every shop."""
    lumpy = dice.random() < 1 / (1 + (lots_a_unit / FEW_LOTS) ** 2)
    return Cycle(
        fresh=dice.random() < _FRESH_CHANCE,
        soft=not lumpy or dice.random() < _SOFT_CHANCE,
        lumpy=lumpy,
        temperature=10 ** dice.uniform(*_TEMPERATURE_DECADES),
        shortage_weight=dice.choice(_SHORTAGE_WEIGHTS),
        displaces_worker=lumpy and dice.random() < _DISPLACE_CHANCE,
    )
