"""The planner's two choices, what to aim for and how much may change, as a method and its objectives."""

from vcms_api import Model, plugins
from vcms_desktop.state.names import title

CHANGES = "changes"
"""The objective that counts the machines and people who change cell."""
ADVANCED = "advanced"
IN_TURN = "lexicographic"
_AIMS = {
    "lead_time": "Short lead times",
    "cost": "Low cost, and few moves between cells",
    "imbalance": "Even loads in the cells",
}
_LEEWAYS = {
    "any": "Whatever helps that aim",
    "some": "Some: a good part of the gain, for fewer moves",
    "least": "As little as possible",
    "choice": "Show me several plans, with few moves and with many",
}

Way = tuple[str, tuple[str, ...]]
"""A method and its objectives."""


def aims(model: Model) -> dict[str, str]:
    """Gives the words for each objective that a planner may aim for."""
    return {own.name: _AIMS.get(own.name, title(own.name)) for own in model.objectives if own.name != CHANGES}


def ways(model: Model, aim: str) -> dict[str, Way]:
    """Gives the way to an aim for each amount of change that the model and the installed methods allow."""
    every: dict[str, Way] = {"any": (IN_TURN, (aim,))}
    if any(own.name == CHANGES for own in model.objectives):
        every["some"] = ("fuzzy-goal", (aim, CHANGES))
        every["least"] = (IN_TURN, (CHANGES, aim))
        every["choice"] = ("epsilon", (aim, CHANGES))
    return {leeway: way for leeway, way in every.items() if way[0] in plugins().methods}


def leeways(model: Model, aim: str, way: Way) -> tuple[dict[str, str], str]:
    """Gives the words for each amount of change, and the one that this way stands for."""
    offered = ways(model, aim)
    words = {leeway: _LEEWAYS[leeway] for leeway in offered}
    chosen = next((leeway for leeway, own in offered.items() if own == way), None)
    return (words, chosen) if chosen else (words | {ADVANCED: "As set under Advanced"}, ADVANCED)
