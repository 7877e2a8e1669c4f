"""Numbers as people write them: `1.5`, `1,5`, `1,234.5`, `1.234,5`, `1 234`, `$12`, `40 pcs`."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import Literal

Mark = Literal["point", "comma"]
MARKS: tuple[Mark, ...] = ("point", "comma")

_SPACES = "[ '\u00a0\u202f\u2019]"
_TRIMMINGS = re.compile(
    r"^(?:[$€£]|EUR|USD|CHF|GBP) ?| ?(?:[$€£]|EUR|USD|CHF|GBP|pcs?|ea|stk?|stück)\.?$", re.IGNORECASE
)
_NOTHING = ("-", "–", "—", "n/a", "N/A", "n.a.", "k.A.", "NULL")
_NEGATIVE = re.compile(r"([\d.,]+)-|\(([\d.,]+)\)")
"""As SAP and accountants write it."""


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    digits = rf"(\d*|[1-9]\d{{0,2}}(([{group}]|{_SPACES})\d{{3}})+)"
    return re.compile(rf"(?=\D*\d)[+-]?{digits}([{decimal}]\d*)?([eE][+-]?\d+)?", re.ASCII)


_SPELLINGS: dict[Mark, re.Pattern[str]] = {"point": _spelling(".", ","), "comma": _spelling(",", ".")}


def _trimmed(text: str) -> str:
    text = _TRIMMINGS.sub("", text)
    return f"-{found[1] or found[2]}" if (found := _NEGATIVE.fullmatch(text)) else text


def _readings(text: str) -> list[Mark]:
    text = _trimmed(text)
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


@lru_cache(maxsize=8192)
def is_number(text: str) -> bool:
    return bool(_readings(text))


def shown_mark(values: Iterable[str]) -> Mark | None:
    """The decimal mark that most of the values which can be read in only one way use."""
    clear = [marks[0] for text in values if not text.isdigit() and len(marks := _readings(text)) == 1]
    return max(_SPELLINGS, key=clear.count) if clear else None


def grouping_mark(counts: Collection[str]) -> Mark | None:
    """The decimal mark of counts such as `40` and `1.200`: a format that shows decimals would show them in all."""
    grouped = [text for text in counts if not text.isdigit() and is_number(text) and re.search("[.,]", text)]
    bare = [text for text in counts if text.isdigit()]
    signs = {sign for text in grouped for sign in re.findall("[.,]", text)}
    if len(signs) != 1 or not bare or max(map(len, bare)) > 3:
        return None
    return "comma" if signs == {"."} else "point"


def figure_or_zero(text: str, mark: Mark) -> float:
    try:
        return float(plain_number(text, mark))
    except ValueError:
        return 0.0


def plain_number(text: str, mark: Mark | None) -> str:
    """The number with a decimal point and no grouping. What is no number comes back as it is, and a dash as empty.

    A ValueError says that it cannot be told what the text means.
    """
    if text.isdigit() or not (marks := _readings(text)):
        return "" if text in _NOTHING else text
    readings = {each: _respell(_trimmed(text), each) for each in marks}
    if mark in readings:
        return readings[mark]
    if mark is not None:
        raise ValueError(f'"{text}" is not written with a decimal {mark}, as the other numbers are. Correct it.')
    if len(set(readings.values())) > 1:
        raise ValueError(
            f'"{text}" is {float(readings["point"]):.15g} with a decimal point, '
            f"and {float(readings['comma']):.15g} with a comma. "
            "Say which with --set decimal=point or --set decimal=comma."
        )
    return readings[marks[0]]


def _respell(text: str, mark: Mark) -> str:
    text = re.sub(_SPACES, "", text)
    return text.replace(",", "") if mark == "point" else text.replace(".", "").replace(",", ".")
