"""Converts between what a planner types or pastes, and what a table stores."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QLocale


def value_of(text: str, *, is_number: bool, mark: str | None = None) -> Any:
    """`1,234` is read as this computer's Excel means it. What is no number stays text, and is marked as a fault."""
    text = text.strip()
    if not text or not is_number:
        return text or None
    mark = mark or ("," if QLocale().decimalPoint() == "," else ".")
    plain = re.sub(r"[\s']", "", text)
    for decimal in (mark, ".,".replace(mark, "")):
        group = ".,".replace(decimal, "")
        if re.fullmatch(rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{decimal}]\d*)?([eE][+-]?\d+)?", plain):
            with suppress(ValueError):
                figure = float(plain.replace(group, "").replace(decimal, "."))
                if math.isfinite(figure):
                    return figure
    return text


def settled(texts: Sequence[str]) -> list[str]:
    """Rewrites a pasted column of numbers as this computer writes them. Beside `0,075`, `1,250` is 1.25."""
    clear = [
        text for text in texts if value_of(text, is_number=True, mark=".") == value_of(text, is_number=True, mark=",")
    ]
    marks = set()
    for text in clear:
        last_mark = re.search(r"([.,])\d*\s*$", text)
        if last_mark and text.count(last_mark[1]) == 1:
            marks.add(last_mark[1])
    if len(marks) != 1:
        return list(texts)
    return [text_of(value_of(text, is_number=True, mark=min(marks)), 17) for text in texts]


def text_of(value: Any, digits: int = 15) -> str:
    if isinstance(value, float):
        return f"{value:.{max(digits, len(f'{value:.0f}'))}g}".replace(".", QLocale().decimalPoint())
    return "" if value is None else str(value)


def to_clipboard(rows: Iterable[Iterable[Any]]) -> str:
    """Text that Excel would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        [f"'{v}" if isinstance(v, str) and re.match(r"'*[=+\-@]", v) else text_of(v) for v in row] for row in rows
    )
    return text.getvalue()


def from_clipboard(text: str) -> Sequence[Sequence[str]]:
    rows = csv.reader(io.StringIO(text, newline=""), "excel-tab")
    try:
        return [[re.sub(r"^'(?='*[=+\-@])", "", cell) for cell in row] or [""] for row in rows]
    except csv.Error:  # a stray quotation mark
        return [line.split("\t") for line in text.splitlines()]
