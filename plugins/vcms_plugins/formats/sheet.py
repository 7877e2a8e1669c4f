"""A grid of text as a spreadsheet holds it, and how to get one from a delimited file."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from vcms_api import Fault, InputError

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 30
_FORMULA = re.compile(r"'*[=+\-@]")


@dataclass(frozen=True)
class Sheet:
    file: str
    rows: Sequence[tuple[int, Sequence[str]]]
    """Each row that is not empty, with the number that a spreadsheet would show for it."""
    comma_separated: bool = False

    def find_header(self, known: Callable[[Sequence[str]], int]) -> int:
        """The index of the first of the top rows with the most known headings."""
        return max(range(min(len(self.rows), _HEADER_WITHIN)), key=lambda at: known(self.rows[at][1]))


def read_sheet(path: Path) -> Sheet:
    text = decode(path.read_bytes(), path.name).replace("\u00a0", " ")
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text, candidate))
    rows, number = [], 0
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if any(cell.count("\n") > 0 and cell.count(delimiter) > 1 for cell in cells) and text.count('"') % 2:
                raise csv.Error("a quotation mark is never closed")
            if any(cells := [_unguard(cell.strip()) for cell in cells]):
                rows.append((number, cells))
    except csv.Error as error:
        raise InputError(Fault(f"cannot be read: {error}. Check the quotation marks.", path.name, number)) from None
    return Sheet(path.name, rows, delimiter == ",")


def guard(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front. Reading takes it off."""
    return f"'{text}" if _FORMULA.match(text) else text


def _unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def decode(data: bytes, file: str) -> str:
    encodings = ["utf-8-sig", "cp1252", "latin-1"]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 3 * data[:600].count(0) > len(data[:600]):
        encodings = ["utf-16-le" if data[1:600:2].count(0) > data[:600:2].count(0) else "utf-16-be"]
    for encoding in encodings:
        try:
            text = data.decode(encoding).rstrip("\x1a\0")
        except UnicodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(Fault("is not a text file. Save it as CSV.", file))


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the top rows the delimiter splits into the same number of cells as their header."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text[:50_000], newline=""), delimiter=delimiter), 200))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((rows_, width) for width, rows_ in widths.items()), default=(0, 0))
