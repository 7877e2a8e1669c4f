"""How long a handover takes where lead times are simulated or estimated."""

from vcms_api import Shop

USUAL_HANDOVER_HOURS = 8.0
"""This is about a shift, for which work that leaves its cell or department may well wait until it is fetched."""


def handover_hours(shop: Shop) -> float:
    """Gives the shop's own figure, or else the usual one, which is never shorter than a move inside a cell."""
    given: float | None = shop.setting("handover_hours")
    return max(USUAL_HANDOVER_HOURS, shop.setting("move_hours") or 0.0) if given is None else given
