"""Splits a text file into the lines of figures that each of its shops has."""

import re
from pathlib import Path
from typing import NamedTuple

from vcms_plugins.formats.sheets.text import read_text

_COMMENT = re.compile(r"#|%|//")
_TITLE = re.compile(r"[^\W\d_]|[+=*]|--")
"""Collections put lines that begin so above each shop."""
_LABELS = ("times", "machines")
"""Taillard puts these words above his two tables."""
_FIGURE = r"[0-9]{1,9}(?:\.[0-9]{0,20})?"
_FIGURES = re.compile(rf"{_FIGURE}(?: {_FIGURE})*")
_END_OF_JOB = "-1"


class Line(NamedTuple):
    """A line that is neither blank, a comment nor a title."""

    row: int
    words: list[str]

    def figures(self) -> list[float]:
        """Gives its figures, as whole numbers where they are. A ValueError names a word that is none."""
        if not _FIGURES.fullmatch(" ".join(self.words)):
            wrong = next(word for word in self.words if not _FIGURES.fullmatch(word))
            raise ValueError(f'"{wrong[:40]}" is no number from 0 to 999999999. Begin a comment with #.')
        return [float(word) if "." in word else int(word) for word in self.words]


def shops_in(path: Path) -> list[list[Line]]:
    """Gives the lines of each shop in a file. A title ends a shop."""
    shops: list[list[Line]] = [[]]
    for row, text in enumerate(read_text(path.read_bytes(), path.name).content.splitlines(), 1):
        words = _COMMENT.split(text, maxsplit=1)[0].split()
        while words and words[-1] == _END_OF_JOB:
            words.pop()
        if not words or " ".join(words).lower().rstrip(":") in _LABELS:
            continue
        if _TITLE.match(words[0]):
            shops.append([])
        else:
            shops[-1].append(Line(row, words))
    return [lines for lines in shops if lines]
