"""Which heading has which role."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, lru_cache

from vcms_api import plain_name
from vcms_plugins.formats.importer.vocabulary import Role
from vcms_plugins.formats.importer.words import ENDINGS, PER, PIECES, UNIT_OF, words

_FILLERS = {
    "name": ENDINGS,
    "figure": ENDINGS,
    "moment": {"date", "time", "timestamp", "datetime", "at", "on", "datum"},
    "time": {
        *UNIT_OF,
        *PIECES,
        *PER,
        "in",
        "est",
        "estimated",
        "planned",
        "for",
        "fur",
        "a",
        "ss",
        "lot",
        "batch",
        "job",
    },
}
_SPANS = {"week", "month", "year", "period", "weekly", "monthly", "woche", "monat", "jahr"}
_SPANS |= {"day", "daily", "tag", "shift", "schicht", "wk", "mo", "yr"}
_SECOND_BEST = {"act", "actual", "ist", "labor", "labour", "alt", "alternate", "alternative", "old"}
_VALUES = {"name": ".", "figure": r"\W?\d", "time": r"\W?\d", "moment": r".*\d"}


def _key(said: Sequence[str]) -> str:
    return re.sub("(?<=[aou])e", "", "".join(said)).replace("quantity", "qty")  # ü may be written ue


@cache
def _spellings(role: Role) -> list[str]:
    return [_key(words(name)) + "!" * name.endswith("!") for name in role.names.split(", ") if name]


@lru_cache(maxsize=8192)
def _keys(heading: str, kind: str) -> dict[str, int]:
    """What a heading may stand for, each with how far that is from its letters."""
    bare = re.sub(r"[(\[].*?[)\]]", " ", heading)
    last = re.split(r"(?<=\w{3})[/.](?=\w{3})|^(?:JobOper|PartOpr|JobHead|OrderRel|OrderDtl|PLPO|MAPL)[_-]", bare)[-1]
    found: dict[str, int] = {}
    for distance, text in enumerate((bare,) if _SPANS.issuperset(words(last)) else (bare, last)):  # Hours/Week
        said = words(text)
        core = [word for word in said if word not in _FILLERS[kind]]
        if kind == "time":
            core = [word for word in core if word not in _SPANS and not re.fullmatch("10+", word)]
        keys = [_key(said), _key(core) if kind == "time" else re.sub("(nummer|nr)$", "", _key(core))]
        if kind == "time" and UNIT_OF.keys() & words(heading):
            keys.append(f"{keys[1]}!")
        for further, key in enumerate(keys):
            found.setdefault(key, 4 * distance + further + ("name" in said))
    return found


def match(headings: Sequence[str], roles: Mapping[str, Role], taken: Collection[str] = ()) -> dict[str, str]:
    """The heading for each role that has one. A heading in `taken` has a role already, or is to have none."""
    free = [heading for heading in headings if heading and heading not in taken]
    own = {plain_name(" ".join(words(heading))): heading for heading in reversed(free)}
    found = {name: own[name] for name in roles if name in own}
    for name, role in roles.items():
        if name not in found and role.names:
            spellings = _spellings(role)
            fits = (
                (spellings.index(key), distance, at)
                for at, heading in enumerate(free)
                if heading not in found.values()
                for key, distance in _keys(heading, role.kind).items()
                if key in spellings
            )
            if best := min(fits, default=None):
                found[name] = free[best[2]]
    return {name: found[name] for name in roles if name in found}


def match_loosely(values: Mapping[str, Sequence[str]], roles: Mapping[str, Role]) -> dict[str, str]:
    """Known words among others, as in `Primary Work Center`. `values` holds the top values of each free heading."""
    found: dict[str, str] = {}
    for name, role in roles.items():
        fits = [
            heading
            for heading, own in values.items()
            if role.like and heading not in found.values() and _is_like(heading, role)
            if 2 * sum(bool(re.match(_VALUES[role.kind], value)) for value in own) > len(own)
        ]
        if fits:
            found[name] = min(fits, key=lambda heading: len(_SECOND_BEST.intersection(words(heading))))
    return found


@lru_cache(maxsize=8192)
def _is_like(heading: str, role: Role) -> bool:
    said = " ".join(word for word in words(heading) if word not in ENDINGS)
    return bool(re.fullmatch(role.like, re.sub("(nummer|nr)$|(?<=[rt]u)e", "", said)))


def heading_among(headings: Iterable[str], names: str) -> str | None:
    """The one that is the likeliest of these names."""
    return match(list(headings), {"?": Role("", names)}).get("?")


def is_one_of(heading: str, names: str) -> bool:
    return not _keys(heading, "name").keys().isdisjoint(_spellings(Role("", names)))


def distinct(cells: Sequence[str]) -> list[str]:
    """A row as headings. A repeated one gets a number, and an empty one stays empty."""
    seen: dict[str, int] = {}
    headings = []
    for cell in cells:
        heading = " ".join(cell.split())
        seen[heading] = seen.get(heading, 0) + 1
        headings.append(f"{heading} ({seen[heading]})" if heading and seen[heading] > 1 else heading)
    return headings
