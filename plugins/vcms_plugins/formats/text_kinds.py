"""Tells what a `.txt` file holds: a matrix, a job shop, or a table that Excel has saved."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from vcms_api import InputError
from vcms_plugins.formats import importer, job_shops
from vcms_plugins.formats.job_shops.layouts import LAYOUTS, attempt
from vcms_plugins.formats.job_shops.lines import Line, shops_in
from vcms_plugins.formats.sheets.text import read_text

_LINES_TO_SAMPLE = 30
"""A table's headings stand within so many lines of its top."""


def format_instead(path: Path) -> str | None:
    """Names the format that is to read a file, or gives None for a matrix.

    A file with a slip in it goes to the format that most of its lines fit, so that the slip is what the user hears of.
    """
    with suppress(InputError, OSError):
        if _has_headings(path):
            return job_shops.NAME if _is_job_shop_with_titles(path) else importer.NAME
        for lines in shops_in(path)[:1]:
            fitting = max(attempt(layout, lines, path.name).fitting_lines for layout in LAYOUTS)
            if fitting > _lines_like_a_matrix(lines):
                return job_shops.NAME
    return None


def job_shop_layouts(path: Path) -> list[str]:
    """Names the layouts in which the file's first shop is a job shop without a fault."""
    with suppress(InputError):
        for lines in shops_in(path)[:1]:
            return [layout for layout in LAYOUTS if not attempt(layout, lines, path.name).faults]
    return []


def _has_headings(path: Path) -> bool:
    lines = read_text(path.read_bytes(), path.name).content.splitlines()[:_LINES_TO_SAMPLE]
    uncommented = (line.partition("#")[0] for line in lines)
    return any(re.search(r"[^\W\d]{2}.*[\t;,|].*[^\W\d]", line) for line in uncommented)


def _is_job_shop_with_titles(path: Path) -> bool:
    """The rows of a table are all as wide as its first, and a job shop's are not."""
    with suppress(InputError):
        for lines in shops_in(path)[:1]:
            is_ragged = len({len(line.words) for line in lines}) > 1
            return is_ragged and any(attempt(layout, lines, path.name).is_mostly_right for layout in LAYOUTS)
    return False


def _lines_like_a_matrix(lines: Sequence[Line]) -> int:
    """Counts every line of a valid matrix, and those lines of a faulty one that show what was meant."""
    if len(lines[0].words) > 2:
        return 0
    machines, parts = map(int, lines[0].words)
    seen = set()
    count = 0
    for position, line in enumerate(lines[1:], 1):
        with suppress(ValueError):
            machine, *own = line.figures()
            is_in_range = 1 <= machine <= machines and all(1 <= part <= parts for part in own)
            is_full_of_repeats = machine in seen and len(set(own)) < len(own)
            is_in_order = machine == position and own == sorted(set(own))
            is_zeros_and_ones = max([machine, *own]) <= 1
            if (is_in_range and not is_full_of_repeats) or is_in_order or is_zeros_and_ones:
                count += 1
            seen.add(machine)
    return count
