"""Prints faults, with those of one kind gathered into a few lines and a count."""

import re
import sys
from collections.abc import Sequence

from vcms_api.data.errors import Fault, listing

_EXAMPLES = 3
"""So many faults of one kind show its pattern."""
_VALUES = re.compile(r'"[^"]*"|-?\d[\d.,]*')
"""Two faults are of one kind if their messages differ only in quoted values and numbers."""


def print_faults(faults: Sequence[Fault]) -> None:
    """Prints the faults to standard error."""
    if len(faults) == 1:
        print(f"Error: {faults[0]}", file=sys.stderr)
    elif faults:
        print(f"{len(faults):,} errors:", *_gathered(faults), sep="\n", file=sys.stderr)


def _gathered(faults: Sequence[Fault]) -> list[str]:
    kinds: dict[tuple[str | None, ...], list[Fault]] = {}
    for fault in faults:
        kind = (fault.file, fault.column, fault.question, _VALUES.sub("", fault.message))
        kinds.setdefault(kind, []).append(fault)
    lines: list[str] = []
    for alike in kinds.values():
        if len(alike) <= _EXAMPLES + 1:
            lines += map(str, alike)
        else:
            lines += [*map(str, alike[:_EXAMPLES]), _count(alike[_EXAMPLES:])]
    return lines


def _count(rest: Sequence[Fault]) -> str:
    rows = [str(fault.row) for fault in rest if fault.row]
    where = f", in rows {listing(rows)}" if rows else ""
    return str(Fault(f"{len(rest):,} more like these{where}.", rest[0].file, column=rest[0].column))
