"""Units of time, and what a figure in a column of times means."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from vcms_plugins.formats.importer.language.words import PER, phrase, word_set, words

Unit = Literal["hours", "minutes", "seconds"]

HOURS_IN: dict[Unit, float] = {"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600}
_SPELLINGS: dict[Unit, str] = {
    "hours": "h hh hr hrs hour hours hur std stunde stunden horas hs heure heures ore uren saat godz ч час 小时",
    "minutes": "mm min mins minute minutes minuten minuto minutos minuti dakika dk menit мин 分 分钟",
    "seconds": "s sec secs sek second seconds sekunde sekunden seg segundos secondes secondi saniye sn detik сек 秒",
}
UNIT_OF = {word: unit for unit, spellings in _SPELLINGS.items() for word in spellings.split()}
PIECES = word_set(
    "pc pcs piece pieces part parts unit units ea each st stk stck stuck teil teile "
    "pza pzas pieza piezas unidad unidades ud uds und un peca pecas unidade pz pezzo pezzi unite adet szt шт 件"
)
RATES = word_set("cadence cadencia cadenza")
_A_LOT = word_set("lot batch job los order run lote lotto charge")
_OF_ONE_PIECE = word_set("piece each cycle stuckzeit te taktzeit takt ciclo unitario unitaire unitary cevrim")
_FIELDS_IN_MINUTES = ("time_cycle", "time_cycle_manual")
"""Odoo's own fields have no other unit."""
_FIGURES = {"hundred": "100", "thousand": "1000", "hundert": "100", "tausend": "1000"}
_TIME_BEFORE_ITS_UNIT = re.compile(r"(time|zeit|dauer|duration|setup|cycle|tiempo|tempo|temps|\bt[er]) per$")
_SPANS = {
    "week": r"week|\bwk|woche|seman|semaine|settiman",
    "month": r"month|\bmo\b|monat|\bmes\b|mensual|mensal|mois",
    "year": r"year|\byr|annual|jahr",
    "day": r"\b(day|daily|d|tag|shift|schicht|dia|jour|giorno|turno)\b",
}
CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
FIGURE_WITH_UNIT = re.compile(r"([\d.,]+) ?([^\W\d_]+)\.?")
IN_WORDS = re.compile(
    r"(?i)(?:PT)?(?:(\d{1,9}) ?(?:h|hrs?|std)\.? ?)?(?:(\d{1,9}) ?m(?:ins?)?\.? ?)?(?:(\d{1,9}) ?s(?:e[ck]s?)?)?"
)
WITH_DAYS = re.compile(rf"(\d{{1,5}}) (?:days?,? )?{CLOCK.pattern}")
"""Databases and data frames write a duration so: `0 days 01:30:00`."""


class Measure(NamedTuple):
    """What a figure in a column of times means."""

    unit: Unit | None = None
    pieces: float | None = None
    """The number of pieces that the time is for, if that is said."""
    is_rate: bool = False
    """Whether the figure counts pieces in that unit of time."""
    is_fixed: bool = False
    """Whether the time is for a whole lot or job."""


_CODES = {
    "hp": Measure("hours", 1),
    "mp": Measure("minutes", 1),
    "sp": Measure("seconds", 1),
    "ph": Measure("hours", 1, is_rate=True),
    "pph": Measure("hours", 1, is_rate=True),
    "pm": Measure("minutes", 1, is_rate=True),
    "hr": Measure("hours", is_fixed=True),
}


@lru_cache(maxsize=256)
def unit_named(text: str) -> Unit | None:
    """Gives the unit that a whole cell names, such as `MIN`."""
    if text.casefold() == "m":
        return "minutes"
    return UNIT_OF.get(text.casefold().rstrip("."))


@lru_cache(maxsize=1024)
def measure_in(text: str) -> Measure:
    """Reads a heading or a code, such as `Run time (min per 100)` or `Parts/Hr`."""
    if text.casefold() in _FIELDS_IN_MINUTES:
        return Measure("minutes", 1)
    said = _measuring_words(text)
    if "hourly" in said and "output" in said:
        return Measure("hours", 1, is_rate=True)
    place = next((at for at, word in enumerate(said) if word in UNIT_OF), None)
    unit = None if place is None else UNIT_OF[said[place]]
    if {"pph", "uph"}.intersection(said) or (unit and RATES.intersection(said)) or _leads_to_a_rate(said[: place or 0]):
        return Measure(unit or "hours", 1, is_rate=True)
    after_per = next((said[at + 1 :] for at, word in enumerate(said) if word in PER), [])
    if unit and after_per in (["c"], ["m"], ["k"]):
        return Measure(unit, 100 if after_per == ["c"] else 1000)
    if after_per and after_per[0].isdecimal() and int(after_per[0]):
        return Measure(unit, float(after_per[0]))
    for word in said:
        if word in ("100", "1000"):
            return Measure(unit, float(word))
    if PIECES.intersection(after_per) or _OF_ONE_PIECE.intersection(said) or said[:1] == ["unit"]:
        return Measure(unit, 1)
    return Measure(unit, is_fixed=bool({"fixed", "fix"}.intersection(said) or _A_LOT.intersection(after_per)))


def _measuring_words(text: str) -> list[str]:
    text = re.sub(r"(?i)\b(pieces|pcs|parts|units) an?\b", r"\1 per", text)
    text = re.sub(r"(?i)(/ ?|por )hora\b", " per hour", text)
    said = [_FIGURES.get(word, word) for word in words(text) if word not in ("in", "a", "an")]
    # `Std` is Stunden, unless it stands for standard.
    if said[:1] == ["std"] and len(said) > 1 and said[1] not in PER:
        said = said[1:]
    elif any(word in UNIT_OF and word != "std" for word in said):
        said = [word for word in said if word != "std"]
    if re.search(r"[(\[]m[)\]/:]", text):
        said = ["min" if word == "m" else word for word in said]
    return said


def _leads_to_a_rate(before_unit: list[str]) -> bool:
    """`Pieces per machine hour` is a rate, but `Time/min` is a time."""
    if before_unit[-1:] in (["machine"], ["mach"], ["labor"], ["labour"]):
        before_unit = before_unit[:-1]
    return bool(PER.intersection(before_unit[-1:])) and not _TIME_BEFORE_ITS_UNIT.search(" ".join(before_unit))


def measure_of_code(code: str) -> Measure | None:
    """Reads what a column of codes says of one row's time, such as `PH` or `per lot`. There, `HR` is fixed hours."""
    if code.casefold() in _CODES:
        return _CODES[code.casefold()]
    said = words(code)
    if len(said) == 1 and said[0] in PIECES | _A_LOT:
        code = f"per {code}"
    if said in (("variable",), ("variabel",)):
        return Measure(pieces=1)
    measure = measure_in(code)
    return None if measure == Measure() else measure


def span_in(heading: str) -> str | None:
    """Tells whether a heading gives its hours by the day, week, month or year."""
    said = phrase(heading)
    return next((span for span, pattern in _SPANS.items() if re.search(pattern, said)), None)


def units_stated_in(text: str) -> set[Unit]:
    """Gives the units of a title such as `All times in minutes`, or of `Time (min)` over several headings."""
    said = words(text)
    is_label = {*UNIT_OF, "time", "times", "zeit", "zeiten", "in"}.issuperset(said)
    stated = [word for before, word in pairwise(("", *said)) if is_label or before in ("in", "en", "em")]
    return {UNIT_OF[word] for word in stated if word in UNIT_OF and word != "mm"}


def is_written_as_duration(text: str) -> bool:
    """Tells whether a cell is a span of time by its spelling, as `1:30` and `90 s` are."""
    with_unit = FIGURE_WITH_UNIT.fullmatch(text)
    if with_unit:
        return with_unit[2].casefold() in UNIT_OF
    return bool(CLOCK.fullmatch(text) or WITH_DAYS.fullmatch(text) or (text and IN_WORDS.fullmatch(text)))
