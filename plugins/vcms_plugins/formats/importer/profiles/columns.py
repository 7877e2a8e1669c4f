"""The profile of one column."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from functools import cached_property
from itertools import pairwise
from statistics import fmean, median

from vcms_api import folded
from vcms_plugins.formats.importer.language.lists import items_in_brackets
from vcms_plugins.formats.importer.language.periods import is_date
from vcms_plugins.formats.importer.language.units import CLOCK, is_written_as_duration
from vcms_plugins.formats.importer.language.words import is_no, is_yes
from vcms_plugins.formats.importer.tables.headers import Header
from vcms_plugins.formats.importer.tables.page_matter import PageMatter
from vcms_plugins.formats.sheets.numbers import NOTHING, is_number, rough_figure

SAMPLE = 2000
"""So many rows from the top are enough to judge a column by."""
_MOST = 0.8
"""A column is of a type if this share of its values are, as real ones hold some slips."""
_VALUES_JUDGED = 100


class Profile:
    """What the values of a column are like."""

    def __init__(self, header: Header, place: int, cells: list[str]) -> None:
        self._header = header
        self.place = place
        self.heading = header.headings[place]
        self.cells = cells
        """One for each row of the sample."""
        self.values = list(filter(None, cells))
        self.counts = Counter(self.values)

    def share(self, test: Callable[[str], object]) -> float:
        """Gives the share of the values that pass a test."""
        top = self.values[:: max(1, len(self.values) // _VALUES_JUDGED)]
        return sum(bool(test(value)) for value in top) / max(1, len(top))

    @property
    def filled(self) -> float:
        """The share of rows that have a value."""
        return len(self.values) / max(1, len(self.cells))

    @property
    def is_unique(self) -> bool:
        """Whether no value comes twice."""
        return len(self.counts) == len(self.values)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds numbers."""
        return self.share(is_number) >= _MOST

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds whole numbers."""
        return self.is_numeric and all(figure.is_integer() for figure in self.figures)

    @cached_property
    def has_fractions(self) -> bool:
        """Whether many of its values are such as 2.5, which no name is."""
        return self.is_numeric and self.share(lambda value: re.fullmatch(r"\d+[.,]\d*[1-9]\d*", value)) > 0.3

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates, with or without times of day."""
        return self.share(is_date) >= _MOST

    @cached_property
    def is_clock(self) -> bool:
        """Whether it holds times such as 7:30."""
        return self.share(CLOCK.fullmatch) >= _MOST

    @cached_property
    def is_duration(self) -> bool:
        """Whether it holds spans of time by their spelling."""
        return self.share(is_written_as_duration) >= _MOST

    @cached_property
    def is_flag(self) -> bool:
        """Whether it says only yes and no."""
        return 0 < len(self.counts) <= 2 and all(is_yes(value) or is_no(value) for value in self.counts)

    @cached_property
    def is_wording(self) -> bool:
        """Whether it holds words, such as Saw and Turn."""
        return self.share(lambda value: re.match(r"[^\W\d]{2}", value)) >= _MOST

    @cached_property
    def may_be_names(self) -> bool:
        """Whether its values could name parts, machines or people."""
        is_measured = self.has_fractions or self.is_dated or self.is_duration
        return bool(self.values) and not is_measured and not (self.is_flag and not self.is_numeric)

    @cached_property
    def is_serial(self) -> bool:
        """Whether it holds numbers that are names: all of one length, and long or padded with zeros."""
        if not self.is_numeric or len(self.counts) < 2 or not all(value.isdecimal() for value in self.counts):
            return False
        lengths = set(map(len, self.counts))
        is_padded = any(len(value) > 1 and value[0] == "0" for value in self.counts)
        is_round = self.share(lambda value: value.endswith("0")) > 0.5
        numbers = list(dict.fromkeys(self.figures))
        is_long_enough = len(numbers) > 4 or (len(numbers) > 2 and min(lengths) > 1)
        counts_rows = is_long_enough and all(0 < later - own <= 2 for own, later in pairwise(numbers)) and not is_round
        counts_rows = counts_rows and (self.is_unique or min(numbers) > 20)
        return is_padded or counts_rows or (len(lengths) == 1 and min(lengths) > 3 and not is_round)

    @cached_property
    def figures(self) -> list[float]:
        """The values that are numbers."""
        return [figure for figure in map(rough_figure, self.values) if figure is not None]

    @cached_property
    def typical(self) -> float:
        """The median of the figures above 0."""
        return median([figure for figure in self.figures if figure > 0] or [0.0])

    @cached_property
    def length(self) -> float:
        """The mean length of a value."""
        return fmean(map(len, self.values)) if self.values else 0.0

    @cached_property
    def names(self) -> frozenset[str]:
        """All names in the whole column, folded, with lists taken apart."""
        body = self._header.sheet.rows[self._header.first_row :]
        cells = {row[self.place] for _, row in body if self.place < len(row)} - {""}
        return frozenset(folded(name) for cell in cells for name in items_in_brackets(cell))

    def share_among(self, names: Collection[str]) -> float:
        """Gives the share of the different values that are among these folded names."""
        own = [name for value in list(self.counts)[: 3 * _VALUES_JUDGED] for name in items_in_brackets(value)]
        return sum(folded(name) in names for name in own) / max(1, len(own)) if names else 0.0


def profile_columns(header: Header) -> dict[str, Profile]:
    """Gives the profile of each column below a header, by its heading."""
    page_matter = PageMatter(header)
    top = header.sheet.rows[header.first_row : header.first_row + SAMPLE]
    rows = [cells for _, cells in top if not page_matter.what_is(cells)]
    profiles = {}
    for at, heading in enumerate(header.headings):
        if heading:
            cells = [row[at] if at < len(row) and row[at] not in NOTHING else "" for row in rows]
            profiles[heading] = Profile(header, at, cells)
    return profiles
