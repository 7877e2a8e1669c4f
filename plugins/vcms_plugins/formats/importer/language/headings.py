"""How well a heading names a role.

Case, spacing, accents, anything in brackets, and endings such as No, ID or Code do not count.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from vcms_plugins.formats.importer.language.units import PIECES, UNIT_OF
from vcms_plugins.formats.importer.language.words import DESCRIPTIONS, ENDINGS, PER, word_set, words

Kind = Literal["name", "figure", "time", "moment"]


@dataclass(frozen=True)
class Role:
    """What a column can be, with the headings that it is known by."""

    help: str
    names: str = ""
    """The headings, parted by commas, the likeliest first. One that ends in ! counts only with a unit of time."""
    kind: Kind = "name"
    like: str = ""
    """A pattern for the words of other headings that will do, if none of the names is there and the values fit."""


_FILLERS: dict[Kind, frozenset[str]] = {
    "name": ENDINGS,
    "figure": ENDINGS,
    "moment": word_set("date time timestamp datetime at on datum data fecha hora dt ts utc"),
    "time": word_set("in est estimated planned for fur a ss lot batch job en em") | PIECES | PER | frozenset(UNIT_OF),
}
_SPANS = word_set("week month year period weekly monthly woche monat jahr day daily tag shift schicht wk mo yr")
_TABLE_PREFIX = r"(?<=\w{3})[/.](?=\w{3})|^(?:JobOper|PartOpr|JobHead|OrderRel|OrderDtl|PLPO|MAPL)[_-]"
_THINGS = "assembly, assy, parent, box, pack, pallet, lot, batch, cycle, order, container, sheet, bar"
_JOINED_ENDING = "(nummer|nr|编号|编码|代码|名称|番号|名|号)$"


def _key(said: Sequence[str]) -> str:
    return re.sub("(?<=[aou])e", "", "".join(said)).replace("quantity", "qty")  # ü may be written ue


@cache
def _places(names: str) -> dict[str, int]:
    """Gives the place in the list of each name, by its key."""
    places: dict[str, int] = {}
    for place, name in enumerate(filter(None, names.split(", "))):
        ending = "!" if name.endswith("!") else ""
        places.setdefault(_key(words(name)) + ending, place)
    return places


@lru_cache(maxsize=16384)
def _keys(heading: str, kind: Kind) -> dict[str, int]:
    """Gives what a heading may stand for, each with how far that is from its letters."""
    bare = re.sub(r"[(\[].*?[)\]]", " ", heading)
    last_piece = re.split(_TABLE_PREFIX, bare)[-1]
    texts = [bare] if _SPANS.issuperset(words(last_piece)) else [bare, last_piece]  # Hours/Week
    found: dict[str, int] = {}
    for distance, text in enumerate(texts):
        said = words(text)
        core = [word for word in said if word not in _FILLERS[kind]]
        if kind == "time":
            core = [word for word in core if word not in _SPANS and not re.fullmatch("10+", word)]
            keys = [_key(said), _key(core)]
            if UNIT_OF.keys() & words(heading):
                keys.append(f"{_key(core)}!")
        else:
            keys = [_key(said), re.sub(_JOINED_ENDING, "", _key(core))]
        for further, key in enumerate(keys):
            found.setdefault(key, 4 * distance + further + ("name" in said))
    return found


def rank(heading: str, role: Role) -> tuple[int, int] | None:
    """Tells how likely a known heading is for a role, the lowest first. It gives None for any other heading."""
    places = _places(role.names)
    keys = _keys(heading, role.kind)
    return min(((places[key], distance) for key, distance in keys.items() if key in places), default=None)


@lru_cache(maxsize=16384)
def is_like(heading: str, role: Role) -> bool:
    """Tells whether a heading has a role's words among others, as `Primary Work Center` has."""
    if not role.like:
        return False
    either = re.split(r"(?<=\w{4}) ?[/&] ?(?=\w{3})", heading)
    is_a_ratio = role.kind == "time" or not (PIECES | UNIT_OF.keys() | _SPANS).isdisjoint(words(either[-1]))
    is_per_something = role.kind == "figure" and rank(either[-1], Role("", _THINGS))
    if len(either) > 1 and not is_a_ratio and not is_per_something and rank(either[0], role):
        return True
    for piece in (heading, *re.split(r" / | & | or |\n", heading)):
        said = " ".join(word for word in words(piece) if word not in ENDINGS)
        if re.fullmatch(role.like, re.sub("(nummer|nr)$|(?<=[rt]u)e", "", said)):
            return True
    return False


def describes(heading: str, role: Role) -> bool:
    """Tells whether a heading is that of the description of a role's thing, as `Machine Description` is."""
    said = words(heading)
    rest = [word for word in said if word not in DESCRIPTIONS]
    return 0 < len(rest) < len(said) and rank(" ".join(rest), role) is not None


def is_one_of(heading: str, names: str) -> bool:
    """Tells whether a heading is one of these names, which commas part."""
    return not _keys(heading, "name").keys().isdisjoint(_places(names))


def likeliest(headings: Iterable[str], role: Role | str) -> str | None:
    """Gives the heading that is the likeliest for a role, or for these names."""
    role = Role("", role) if isinstance(role, str) else role
    ranks = {heading: rank(heading, role) for heading in headings if heading}
    known = {heading: own for heading, own in ranks.items() if own is not None}
    return min(known, key=known.__getitem__, default=None)
