"""Working weeks that a list of machines or workers gives as so many shifts of so many hours."""

import re
from typing import NamedTuple

from vcms_plugins.formats.importer.language.weeks import WORKING_DAYS

USUAL_START, USUAL_LENGTH = 6, 8.0
_NAME = re.compile(r"(\d) x (\d+(?:\.\d+)?) h(?:, ([1-7]) days)?")


class Pattern(NamedTuple):
    """So many shifts a day. Its calendar's name says all of it, so a later import can give it other times."""

    shifts: float
    length: float = USUAL_LENGTH
    days: float = WORKING_DAYS

    @property
    def is_possible(self) -> bool:
        """Whether a week can be laid out so."""
        are_whole = self.shifts in range(1, 5) and self.days in range(1, 8)
        return are_whole and 0 < self.shifts * self.length <= 24

    @property
    def calendar(self) -> str:
        """The name of its calendar, such as `2 x 8 h` or `1 x 7.5 h, 6 days`."""
        days = "" if self.days == WORKING_DAYS else f", {self.days:g} days"
        return f"{self.shifts:g} x {self.length:g} h{days}"


def pattern_of(calendar: str) -> Pattern | None:
    """Gives the pattern that a calendar is named after, if any."""
    name = _NAME.fullmatch(calendar)
    return Pattern(int(name[1]), float(name[2]), int(name[3] or WORKING_DAYS)) if name else None


def pattern_hinted_at(calendar: str) -> Pattern | None:
    """Gives the pattern that a name such as `3-Schicht`, `2 shifts` or `24/7` suggests, if any."""
    all_day = re.search(r"\b24 ?[/x] ?([5-7])\b", calendar)
    if all_day:
        return Pattern(3, days=int(all_day[1]))
    counted = re.search(r"(?i)\b([1-3])[\W_]*(shift|schicht|turn|equipe)", calendar)
    return Pattern(int(counted[1])) if counted else None
