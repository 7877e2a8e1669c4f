"""How each cell is marked in every picture and report: by a colour, and by a short tag that needs no colour."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#7e62c9",
    "#fcb490", "#785430", "#78d860", "#a80c84", "#186c00", "#fc4878", "#b4cc9c", "#3cd8d8",
    "#fc90fc", "#006c6c", "#b4a8fc", "#9c3c54", "#785484", "#d86c60", "#607848", "#b47830",
)  # fmt: skip
"""The first six are Okabe and Ito's, which people with any kind of colour blindness can tell apart. From the ninth on,
each lies as far as it can, in CIELAB, from those before it, from the grey of no cell and from the red of lateness."""
_LONGEST_TAG = 2
_DARKEST_UNDER_BLACK = 0.18
"""On a colour of this relative luminance, black and white text have about the same contrast."""


class Badge(NamedTuple):
    """What marks a cell."""

    title: str
    tag: str
    """Its number, or about two letters of its title. No other cell of the same grouping has it."""
    colour: str

    @property
    def ink(self) -> str:
        """Black or white, whichever reads better on the colour."""
        red, green, blue = ((value / 255) ** 2.2 for value in bytes.fromhex(self.colour[1:]))
        return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > _DARKEST_UNDER_BLACK else "#ffffff"


NO_CELL = Badge("No cell", "", "#8a919c")


def badges_of(titles: Mapping[str, str], planned: Sequence[str]) -> dict[str, Badge]:
    """Gives the badge of each titled cell. The `planned` cells take the first colours, and any others the next."""
    order = list(dict.fromkeys([*planned, *titles]))
    badges = {}
    taken: set[str] = set()
    for cell in sorted(titles, key=lambda cell: not _own_tag(titles[cell])):
        tag = next(tag for tag in _tags(titles[cell]) if tag and tag.casefold() not in taken)
        taken.add(tag.casefold())
        badges[cell] = Badge(titles[cell], tag, _COLOURS[order.index(cell) % len(_COLOURS)])
    return {cell: badges[cell] for cell in titles}


def _own_tag(title: str) -> str:
    """Gives the tag that a title holds already, such as the 3 of "3 Shafts" or of "Cell 3"."""
    numbers = re.findall(r"^\d{1,3}\b|(?<= )\d{1,2}$", title)
    if numbers:
        return str(numbers[0])
    return title if len(title) <= _LONGEST_TAG else ""


def _tags(title: str) -> Iterator[str]:
    """Gives ever more tags for a title, the most telling first."""
    yield _own_tag(title)
    words = re.findall(r"\w+", title) or ["?"]
    initial = words[0][0].upper()
    yield from (initial + word[0].upper() for word in words[1:] if not word.islower())
    yield from (initial + word[0] for word in words[1:])
    yield from (initial + letter.lower() for letter in words[0][1:])
    yield from (f"{initial}{number}" for number in count(2))
