"""How the floor is run."""

import math
from dataclasses import dataclass

from vcms_api import InputError, listing

RULES = ("fifo", "due", "shortest", "family")


@dataclass(frozen=True)
class Policy:
    """The rules and the chance under which a floor is simulated."""

    rule: str = "fifo"
    """Which waiting operation a free unit takes."""
    time_cv: float = 0.0
    """The operations' standard deviation as a share of their times, which are gamma distributed."""
    overflow: bool = False
    """Whether an idle unit takes work that waits in another cell."""
    overlap: bool = False
    """Whether, inside a cell, a batch moves on before its lot is finished."""
    load_limit: float | None = None
    """The most planned hours of work, for each unit of the shop, that the floor holds. None releases by date alone."""
    breakdowns: bool = True
    """Whether machines with `mtbf` break down."""

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise InputError(f'There is no rule "{self.rule}". The rules are {listing(RULES)}.')
        if not 0 <= self.time_cv < math.inf:
            raise InputError(f"time_cv is {self.time_cv:g}, but must be a number from 0 up.")
        if self.load_limit is not None and not self.load_limit > 0:
            raise InputError(f"load_limit is {self.load_limit:g}, but must be above 0.")
