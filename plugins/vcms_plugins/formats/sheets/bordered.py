"""This module reads lists that are drawn with bars and dashed lines, as SAP saves them."""

import io
from itertools import islice, pairwise
from pathlib import Path

from vcms_plugins.formats.sheets.sheet import Sheet, check_size

_TOP_LINES = 50
"""So many lines reach past the title of a report."""


def is_bordered(text: str) -> bool:
    """A text is a bordered list if a dashed line near its top lies next to a line that has bars at both ends."""
    top = [line.strip() for line in islice(io.StringIO(text, newline=""), _TOP_LINES)]
    return any(
        (_is_dashed(upper) and _is_row(lower)) or (_is_row(upper) and _is_dashed(lower))
        for upper, lower in pairwise(top)
    )


def read_bordered(text: str, path: Path) -> Sheet:
    """The borders are left out, and a line outside them, such as a title, is one cell."""
    lines = [line.strip() for line in io.StringIO(text, newline="")]
    check_size(path.name, len(lines), text.count("|"))
    rows = []
    bars: list[int] = []
    for number, line in enumerate(lines, 1):
        if _is_dashed(line):
            continue
        if not line.startswith("|"):
            cells, bars = [line], []
        else:
            line = line if line.endswith("|") else f"{line}|"
            # A bar within a text is no border, so the places of the bars above hold as long as they fit.
            is_aligned = len(bars) > 2 and len(line) == bars[-1] + 1 and all(line[place] == "|" for place in bars)
            if not is_aligned:
                bars = [place for place, character in enumerate(line) if character == "|"]
            cells = [line[left + 1 : right].strip() for left, right in pairwise(bars)]
        if any(cells):
            rows.append((number, cells))
    return Sheet(path.name, (path.stem,), rows, "|")


def _is_dashed(line: str) -> bool:
    return ("---" in line or "===" in line) and not line.strip("-=+|: ")


def _is_row(line: str) -> bool:
    return line.startswith("|") and line.endswith("|") and not _is_dashed(line)
