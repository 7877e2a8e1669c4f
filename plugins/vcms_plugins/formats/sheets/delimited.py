"""Text files with separators, in whichever encoding."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from vcms_api import Fault, InputError
from vcms_plugins.formats.sheets.markup import read_markup
from vcms_plugins.formats.sheets.sheet import Sheet, check_size

_SEPARATORS = ",;\t|"
_GUARDED = re.compile(r"'+[=+\-@]")


def read_delimited(data: bytes, path: Path, encoding: str | None = None) -> Sheet:
    text = decode(data, path.name, encoding).replace("\u00a0", " ")
    if re.match(r"\s*<(\?xml|!doctype|html|head|meta|style|table)", text, re.IGNORECASE):
        return read_markup(text, path)
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))
    lines = max(text.count("\n"), text.count("\r"))
    check_size(path.name, lines, lines + text.count(separator))
    rows, number = [], 0
    is_open, is_wrapped = text.count('"') % 2, "'" in text or '="' in text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        for number, cells in enumerate(reader, 1):
            if is_open and any("\n" in cell and cell.count(separator) > 1 for cell in cells):
                raise csv.Error("a quotation mark is never closed")
            if any(cells := list(map(str.strip, cells))):
                rows.append((number, list(map(_unwrap, cells)) if is_wrapped else cells))
    except csv.Error as error:
        raise InputError(Fault(f"cannot be read: {error}. Check the quotation marks.", path.name, number)) from None
    return Sheet(path.name, (path.stem,), rows, separator)


def _unwrap(text: str) -> str:
    """Exports keep a spreadsheet from running text with `'=A1`, and from dropping zeros with `="007"`."""
    if _GUARDED.match(text):
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def decode(data: bytes, file: str, given: str | None = None) -> str:
    encodings = ["utf-8-sig", "cp1252", "latin-1"]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 3 * data[:600].count(0) > len(data[:600]):
        encodings = ["utf-16-le" if data[1:600:2].count(0) > data[:600:2].count(0) else "utf-16-be"]
    for encoding in [given] if given else encodings:
        try:
            text = data.decode(encoding).rstrip("\x1a\0").removeprefix("\ufeff")
        except UnicodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(Fault(f"is not a text file{f' in {given}' if given else ''}. Save it as CSV in UTF-8.", file))


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How many of the top rows the separator splits into the same number of cells, and into how many."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=separator), 200))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((rows_, width) for width, rows_ in widths.items()), default=(0, 0))
