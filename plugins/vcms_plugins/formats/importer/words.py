"""The words of a heading, and those among them that tell a unit."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from vcms_plugins.formats.importer import vocabulary

Unit = Literal["hours", "minutes", "seconds"]

HOURS_IN: dict[Unit, float] = {"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600}
_UNITS: dict[Unit, str] = {
    "hours": "h hh hr hrs hour hours hur std stunde stunden",
    "minutes": "mm min mins minute minutes minuten",
    "seconds": "s sec secs sek second seconds sekunde sekunden",
}
UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
PIECES = {"pc", "pcs", "piece", "pieces", "part", "parts", "unit", "units", "ea", "each"}
PIECES |= {"st", "stk", "stck", "stuck", "teil", "teile"}
PER = {"per", "pro", "je"}
ENDINGS = {"id", "no", "nr", "num", "number", "nummer", "code", "name"}
_ROLES = (vocabulary.ROUTINGS, vocabulary.DEMAND, vocabulary.LOG, *vocabulary.OTHER_NAMES.values())
_KNOWN = {word for roles in _ROLES for role in roles.values() for word in re.findall(r"\w+", role.names)}
_KNOWN |= {*UNIT_OF, *PIECES, *PER, *ENDINGS, "est", "estimated", "quantity"}
_TOTAL = re.compile(r"(?i)(.* )?(grand ?|sub-?|zwischen|gesamt)?(totals?|summe|sum|gesamt|ergebnis|insgesamt)\W*( .*)?")


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """`EstSet_Hours` gives est, set, hours; `Rüstzeit/Stück` gives rustzeit, per, stuck."""
    text = re.sub(r"(?i)\bs/u\b", "setup", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).replace("/", " per ")
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    found = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)[.,](?=000)", "", plain))
    return tuple(piece for word in found for piece in (6 <= len(word) <= 30 and _pieces(word)) or [word])


def _pieces(word: str) -> list[str]:
    """In `ESTSETHOURS`, no capital shows where a word begins. Empty unless it is made of known words."""
    if word in _KNOWN:
        return [word]
    heads = (word[:at] for at in range(len(word) - 2, 1, -1) if word[:at] in _KNOWN)
    return next(([head, *rest] for head in heads if (rest := _pieces(word.removeprefix(head)))), [])


def is_ruled(cells: Iterable[str]) -> bool:
    return not "".join(cells).strip("-=_+")


@lru_cache(maxsize=8192)
def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


class Measure(NamedTuple):
    """What a figure in a column of times means."""

    unit: Unit | None = None
    pieces: float | None = None
    """The time is for so many, if that is said."""
    is_rate: bool = False
    """Pieces in that unit of time."""
    is_fixed: bool = False
    """For a whole lot or job."""


_FIGURES = {"hundred": "100", "thousand": "1000", "hundert": "100", "tausend": "1000"}
_CODES = {
    "hp": Measure("hours", 1), "mp": Measure("minutes", 1), "sp": Measure("seconds", 1),
    "ph": Measure("hours", 1, is_rate=True), "pph": Measure("hours", 1, is_rate=True),
    "pm": Measure("minutes", 1, is_rate=True), "hr": Measure("hours", is_fixed=True),
}  # fmt: skip


@lru_cache(maxsize=1024)
def measure_in(text: str) -> Measure:
    """From a heading or a code, such as `Run time (min per 100)` or `Parts/Hr`."""
    text = re.sub(r"(?i)\b(pieces|pcs|parts|units) an?\b", r"\1 per", text)
    said = [_FIGURES.get(word, word) for word in words(text) if word not in ("in", "a", "an")]
    if "hourly" in said and "output" in said:
        return Measure("hours", 1, is_rate=True)
    is_standard = said[:1] == ["std"] and len(said) > 1 and said[1] not in PER
    if is_standard or UNIT_OF.keys() & {*said} - {"std"}:  # not Stunden
        said = said[1:] if is_standard else [word for word in said if word != "std"]
    said = ["min" if word == "m" and re.search(r"[(\[]m[)\]/:]", text) else word for word in said]
    at = next((at for at, word in enumerate(said) if word in UNIT_OF), None)
    unit = None if at is None else UNIT_OF[said[at]]
    before = said[: at or 0]
    if before[-1:] in (["machine"], ["mach"], ["labor"], ["labour"]):  # Pieces per machine hour
        before.pop()
    is_a_time = re.search(r"(time|zeit|dauer|duration|setup|cycle|\bt[er]) per$", " ".join(before))  # Time/min
    if {"pph", "uph"}.intersection(said) or (PER.intersection(before[-1:]) and not is_a_time):
        return Measure(unit or "hours", 1, is_rate=True)
    after = next((said[at + 1 :] for at, word in enumerate(said) if word in PER), [])
    if unit and after in (["c"], ["m"], ["k"]):
        return Measure(unit, 100 if after == ["c"] else 1000)
    if after[:1] and after[0].isdecimal() and int(after[0]):
        return Measure(unit, float(after[0]))
    if base := next((word for word in said if word in ("100", "1000")), None):
        return Measure(unit, float(base))
    if PIECES.intersection(after) or {"piece", "each", "cycle", "stuckzeit", "te", "taktzeit"}.intersection(said):
        return Measure(unit, 1)
    return Measure(
        unit, is_fixed=bool({"fixed", "fix"}.intersection(said) or {"lot", "batch", "job", "los"} & {*after})
    )


def units_stated_in(text: str) -> set[Unit]:
    """By a title such as `All times in minutes`, or by `Time (min)` over several headings."""
    said = words(text)
    is_label = {*UNIT_OF, "time", "times", "zeit", "zeiten", "in"}.issuperset(said)
    units = [word for before, word in pairwise(("", *said)) if word in UNIT_OF and (is_label or before == "in")]
    return {UNIT_OF[word] for word in units if word != "mm"}


def measure_of_code(code: str) -> Measure | None:
    """As a column of its own gives it for each row. There, `HR` is fixed hours."""
    measure = _CODES.get(code.casefold()) or measure_in(code)
    return measure if measure.unit else None
