"""This module reads text files whose cells are parted by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from vcms_plugins.formats.sheets.quotes import split_rows
from vcms_plugins.formats.sheets.sheet import Sheet, check_size

_SEPARATORS = ",;\t|`~^"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ ,;\t]*(?=[\r\n])')
_GUARDED = re.compile(r"'+[=+\-@]")
_SAMPLE_ROWS = 200
"""So many rows reach well past any title above a table."""


def read_delimited(text: str, path: Path) -> Sheet:
    """The separator is the one that the file declares, or else the one that splits its top rows most evenly."""
    declared = _DECLARED_SEPARATOR.match(text)
    if declared:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _evenness(text, candidate))
    line_count = max(text.count("\n"), text.count("\r"))
    check_size(path.name, line_count, line_count + text.count(separator))
    may_be_wrapped = "'" in text or '="' in text
    rows = []
    for number, cells in enumerate(split_rows(text, separator, path.name), 1):
        cells = list(map(str.strip, cells))
        if any(cells):
            rows.append((number, list(map(_unwrap, cells)) if may_be_wrapped else cells))
    return Sheet(path.name, (path.stem,), rows, separator)


def _unwrap(text: str) -> str:
    """Exports keep a spreadsheet from running text with `'=A1`, and from dropping zeros with `="007"`."""
    if _GUARDED.match(text):
        return text[1:]
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text


def _evenness(text: str, separator: str) -> tuple[int, int]:
    """The result tells how many of the top rows the separator splits into equally many cells, and into how many."""
    sample = io.StringIO(text[: csv.field_size_limit()], newline="")
    rows = islice(csv.reader(sample, delimiter=separator), _SAMPLE_ROWS)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
