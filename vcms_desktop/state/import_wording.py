"""Puts an import's errors and notes into few lines, in the window's words."""

import re
from collections.abc import Iterable, Sequence

from vcms_api import Fault, listing
from vcms_desktop.state.names import title

_VALUE = re.compile(r'"[^"]*"|-?\d[\d.,]*')
"""What differs between like errors: a quoted value or a number."""


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def name_rows(numbers: Iterable[int]) -> str:
    """Names rows by their runs, such as "rows 2–5, 9"."""
    ordered = sorted(set(numbers))
    runs: list[list[int]] = []
    for number in ordered:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    texts = [str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs]
    noun = "row" if len(ordered) == 1 else "rows"
    return f"{noun} {listing(texts)}"


def in_window_words(text: str) -> str:
    """The importer's advice names flags of the command line, which are fields here."""
    text = re.sub(r" \(--set [^)]*\)", "", text)
    text = text.replace("use --set start=YYYY-MM-DD", "change the start above")
    text = re.sub(r"Say what it holds with --set table=NAME\.", "Choose what it holds.", text)
    text = re.sub(r"import it with --answer .*=routings, or another kind", "choose what it holds", text)
    text = re.sub(r"Add --set dates=day-first or dates=month-first", "Choose the order under Dates", text)
    text = re.sub(r"--set (\w+)_column=HEADING", lambda found: f'the role "{title(found[1])}" above a column', text)
    text = re.sub(r"use --set (\w+)_column=$", lambda found: f'take the role "{title(found[1])}" off its column.', text)
    text = re.sub(r"--set (\w+)=NAME", lambda found: f'the field "{title(found[1])}"', text)
    return re.sub(r"--set (\w+)=", lambda found: f"{title(found[1])}: ", text)


def error_lines(faults: Iterable[Fault]) -> list[str]:
    """Gives one line for all the errors of a sheet that differ only in their place and their values."""
    alike: dict[tuple[str | None, str], list[Fault]] = {}
    for fault in faults:
        alike.setdefault((fault.file, _VALUE.sub("", fault.message)), []).append(fault)
    return [in_window_words(_line(own)) for own in alike.values()]


def _line(faults: Sequence[Fault]) -> str:
    first = faults[0]
    if len(faults) == 1:
        return str(first)
    places = [first.file] if first.file else []
    rows = [fault.row for fault in faults if fault.row]
    if rows:
        places.append(name_rows(rows))
    columns = list(dict.fromkeys(fault.column for fault in faults if fault.column))
    if columns:
        noun = "column" if len(columns) == 1 else "columns"
        places.append(f"{noun} {listing(columns, 3)}")
    what = f"{len(faults):,} errors like this: {first.message}"
    return f"{', '.join(places)}: {what}" if places else what
