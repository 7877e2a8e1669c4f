"""The words of a heading or a value."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    """Gives the words of a text in which spaces part them."""
    return frozenset(text.split())


PER = word_set("per pro je por par")
ENDINGS = word_set(
    "id no nr num number nummer code name cod codigo codice numero nro nome nombre nom ref kod kodu adi naam kode nama "
    "nazwa numer код номер"
)
"""These say only that a column names its thing, as in `Part No`."""
DESCRIPTIONS = word_set(
    "description desc descr bezeichnung descricao descripcion descrizione designation libelle opis наименование"
)
_PARTICLES = word_set("de do da del di du")
_RUN_TOGETHER = word_set(
    "act actual alt base center centre code complete cycle date desc due end est estimated group hour hours hrs id "
    "item job labor labour line machine make min mins minutes name no num number op open oper operation opr order "
    "part per piece prod qty quantity rate req resource run sec seconds seq sequence set setup standard start status "
    "std step time total type unit vendor wc work worker cod maq maquina produto producto qtd de do da hora data numero"
)
"""Exports that write `ESTSETHOURS` or `codproduto` make their headings of these words."""
_PLAIN_LETTERS = str.maketrans("łøđ\u0131", "lodi")
_YES = word_set("1 1.0 1,0 -1 x y yes true ja j wahr si sí sim oui evet tak да 是")
_NO = word_set("0 n no false nein falsch inactive inaktiv nao não non nie нет 否")
_TOTAL = re.compile(
    r"(?i)(.* )?(grand ?|sub-?|zwischen|gesamt)?(totals?|summe|sum|gesamt|ergebnis|insgesamt)\W*( .*)?"
    r"|(totale|totaal|toplam|razem|итого|合计|总计|合計)\W*"
)


@lru_cache(maxsize=16384)
def words(text: str) -> tuple[str, ...]:
    """Splits a text into plain words: `EstSet_Hours` gives est, set, hours, and `Zeit/Stück` zeit, per, stuck."""
    text = re.sub(r"(?i)\bs/u\b", "setup", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).replace("/", " per ")
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold())).translate(_PLAIN_LETTERS)
    found = []
    for word in re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)[.,](?=000)", "", plain)):
        pieces = _pieces(word) if 5 <= len(word) <= 30 else []
        found += pieces or [word]
    return tuple(word for word in found if word not in _PARTICLES) or tuple(found)


def phrase(text: str) -> str:
    """Gives the plain words of a text, with one space between them."""
    return " ".join(words(text))


def _pieces(word: str) -> list[str]:
    """Splits a word that is made of known words. Any other gives an empty list."""
    if word in _RUN_TOGETHER:
        return [word]
    for length in range(len(word) - 2, 1, -1):
        if word[:length] in _RUN_TOGETHER:
            rest = _pieces(word[length:])
            if rest:
                return [word[:length], *rest]
    return []


def is_yes(text: str) -> bool:
    """Tells whether a cell says yes."""
    return text.casefold() in _YES


def is_no(text: str) -> bool:
    """Tells whether a cell says no. An empty one says neither."""
    return text.casefold() in _NO


def is_ruled(cells: Iterable[str]) -> bool:
    """Tells whether a row is only a printed line."""
    return not "".join(cells).strip("-=_+")


@lru_cache(maxsize=8192)
def is_total(text: str) -> bool:
    """Tells whether a text labels a sum. A person's name, such as `Chan, Sum`, does not."""
    return bool(_TOTAL.fullmatch(text)) and not re.fullmatch(r"[^\W\d]+, [^\W\d]+\.?", text)
