"""How a comparison judges the runs of a method that seeks a compromise."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vcms_api.plugin.goal import Objective

PayoffRows = Sequence[Mapping[str, float]]
"""A pay-off table holds, for each objective in turn, the objectives of the best plan in which it comes first."""


@dataclass(frozen=True, kw_only=True)
class Yardstick:
    """A method's own figure, with everything fixed that it depends on."""

    figure: Objective
    value: Callable[[Mapping[str, float]], float]
    """It gives the figure for a plan with these objectives."""
    options: Mapping[str, Any]
    """With these options of the method, a run pursues exactly this figure, and needs no pay-off table of its own."""
    is_scaled: bool = False
    """Whether the figure has no unit, so that those of different shops can be compared as they are."""
