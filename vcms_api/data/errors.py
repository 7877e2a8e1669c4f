"""What goes wrong, said so that the user can mend it."""

import re
import traceback
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import PurePath

_OURS_OR_A_LIBRARY = re.compile(r"(?i)vcms_(api|plugins|desktop)|[/\\]lib[/\\]|^<frozen")


@dataclass(frozen=True)
class Fault:
    """One piece of bad input: where it is, what is wrong, and what to do."""

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None
    question: str | None = field(default=None, kw_only=True)
    """The id of the import's question whose answer would settle it, if there is one."""

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(ValueError):
    """Bad input. `faults` holds all that was found, not just the first."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class Infeasible(Exception):
    """Raised by a solver that has proven that there is no plan. Its text names the limits in conflict."""


def expect(value: object, kind: type, advice: str) -> None:
    """Raises InputError, with the advice, unless a script's argument is of this kind."""
    if not isinstance(value, kind):
        raise InputError(f"Expected a {kind.__name__}, not {type(value).__name__}. {advice}")


def closest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """Gives the known name that `name` is most likely a slip for, or None if none is that like it."""
    folded = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), folded, n=1, cutoff=likeness)
    return folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """Gives a sentence to follow an unknown name. It offers the likeliest known name, or else lists them."""
    known = list(known)
    if not isinstance(name, str):
        return f"A name is text, not {type(name).__name__}."
    match = closest(name, known)
    if match:
        return f'Did you mean "{match}"?'
    return f"Use one of: {listing(known, 12)}." if known else "There are none."


def listing(names: Iterable[str], most: int = 6) -> str:
    """Joins names for a sentence. Beyond the first `most`, it only counts them."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def describe(error: BaseException) -> str:
    """Tells of an unexpected exception in one line, with its last place in the code of somebody's own plugin."""
    frames = [own for own in traceback.extract_tb(error.__traceback__) if not _OURS_OR_A_LIBRARY.search(own.filename)]
    place = "".join(f" ({PurePath(own.filename).name}, line {own.lineno})" for own in frames[-1:])
    return ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]]) + place
