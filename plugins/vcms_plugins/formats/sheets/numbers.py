"""Numbers as people write them: `1.5`, `1,5`, `1,234.5`, `1.234,5`, `1 234`, `$12`, `40 pcs`."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Literal

Mark = Literal["point", "comma"]
MARKS: tuple[Mark, ...] = ("point", "comma")

NOTHING = frozenset(("-", "–", "—", "n/a", "N/A", "n.a.", "k.A.", "NULL", "null", "NaN", "nan", "None", "\\N"))
"""What exports write where there is no figure."""
_SPACES = "[ '\u00a0\u202f\u2019]"
_TRIMMINGS = re.compile(
    r"^(?:[$€£]|EUR|USD|CHF|GBP) ?| ?(?:[$€£]|EUR|USD|CHF|GBP|pcs?|ea|stk?|stück)\.?$", re.IGNORECASE
)
_NEGATIVE = re.compile(r"([\d.,]+)-|\(([\d.,]+)\)")
"""SAP and accountants write a negative number so."""


class UnclearMark(ValueError):
    """A number such as `1,234` has one value with a decimal point and another with a comma."""


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    digits = rf"(\d*|[1-9]\d{{0,2}}(([{group}]|{_SPACES})\d{{3}})+)"
    return re.compile(rf"[+-]?(?=[.,]?\d){digits}([{decimal}]\d*)?([eE][+-]?\d+)?", re.ASCII)


_SPELLINGS: dict[Mark, re.Pattern[str]] = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}


def _trimmed(text: str) -> str:
    if text[:1].isdigit() and text[-1:].isdigit():
        return text
    text = _TRIMMINGS.sub("", text)
    negative = _NEGATIVE.fullmatch(text)
    return f"-{negative[1] or negative[2]}" if negative else text


@lru_cache(maxsize=1 << 15)
def _possible_marks(text: str) -> tuple[Mark, ...]:
    text = _trimmed(text)
    return tuple(mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text))


@lru_cache(maxsize=16384)
def is_number(text: str) -> bool:
    """Tells whether a text is a number with either decimal mark."""
    return bool(_possible_marks(text))


@lru_cache(maxsize=16384)
def rough_figure(text: str) -> float | None:
    """Gives a number's value, with a decimal point where both marks would do. That is enough to judge a column by."""
    marks = _possible_marks(text)
    return float(_respelled(_trimmed(text), marks[0])) if marks else None


def shown_mark(values: Iterable[str]) -> Mark | None:
    """Gives the decimal mark that most of the values which can be read in only one way use."""
    readings = (_possible_marks(text) for text in values if not text.isdigit())
    clear = [marks[0] for marks in readings if len(marks) == 1]
    return max(MARKS, key=clear.count) if clear else None


def mark_of_counts(counts: Collection[str]) -> Mark | None:
    """Gives the decimal mark of counts such as `40` and `1.200`: a format with decimals would show them in all."""
    grouped = [text for text in counts if not text.isdigit() and is_number(text) and re.search("[.,]", text)]
    bare = [text for text in counts if text.isdigit()]
    signs = {sign for text in grouped for sign in re.findall("[.,]", text)}
    if len(signs) != 1 or not bare or max(map(len, bare)) > 3:
        return None
    return "comma" if signs == {"."} else "point"


def figure_or_zero(text: str, mark: Mark) -> float:
    """Gives a number's value, and 0 for anything else."""
    try:
        return float(plain_number(text, mark))
    except ValueError:
        return 0.0


def plain_number(text: str, mark: Mark | None) -> str:
    """Writes a number with a decimal point and no grouping. What is no number comes back as it is, and a dash as empty.

    It raises UnclearMark if the mark is needed and not given, and ValueError if the text goes against the mark.
    """
    if text.isdigit():
        return text
    marks = _possible_marks(text)
    if not marks:
        return "" if text in NOTHING else text
    readings = {each: _respelled(_trimmed(text), each) for each in marks}
    if mark in readings:
        return readings[mark]
    if mark is not None:
        raise ValueError(f'"{text}" is not written with a decimal {mark}, as the other numbers are. Correct it.')
    if len(set(readings.values())) > 1:
        with_point, with_comma = float(readings["point"]), float(readings["comma"])
        raise UnclearMark(f'"{text}" is {with_point:.15g} with a decimal point, and {with_comma:.15g} with a comma.')
    return readings[marks[0]]


def _respelled(text: str, mark: Mark) -> str:
    text = re.sub(_SPACES, "", text)
    return text.replace(",", "") if mark == "point" else text.replace(".", "").replace(",", ".")


@lru_cache(maxsize=1 << 15)
def tidy(figure: float) -> float:
    """Rounds away the noise of a conversion."""
    return float(f"{figure:.12g}")
