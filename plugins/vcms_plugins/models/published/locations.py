"""The places at which `cubic` and `routes` put machines."""

from collections.abc import Iterator
from itertools import count, islice

from vcms_api import Fault
from vcms_plugins.models.published.problem import Published

_MOST = 1000


def location_names(problem: Published) -> tuple[str, ...]:
    """Those of the table, then 1, 2, ..., as many as the setting says. Without the setting, the whole table."""
    listed = [row.location for row in problem.shop.locations]
    number = problem.shop.setting("locations") or len(listed)
    return (*listed, *islice((str(n) for n in count(1) if str(n) not in listed), min(number, _MOST)))[:number]


def lacks_locations(problem: Published) -> Iterator[Fault]:
    if not (number := problem.shop.setting("locations") or len(problem.shop.locations)):
        yield problem.need("locations", "location", "places for machines. List them, or give the setting locations.")
    elif number > _MOST:
        yield Fault(f"Setting locations: {number} is too many. Use at most {_MOST}.")
