"""Gives a worker one name in all tables, where one sheet has `4000`, another `Müller, Hans`, and a third both."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vcms_api import Fault, folded, listing
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.rows.people import PERSONNEL_NUMBER, name_words

_SHOP = ""
"""This stands for a file, as the source of the names that the shop has."""
_NAME_AND_NUMBER = re.compile(rf"(.+) \(({PERSONNEL_NUMBER.pattern})\)")


class _Name(NamedTuple):
    text: str
    words: frozenset[str]
    number: str | None


@dataclass
class _Person:
    names: list[_Name]
    """The fullest comes first."""
    files: set[str]


def unite_workers(joined: Joined) -> None:
    """The shop's name for a worker stays, and else the fullest counts. Two names of one sheet are never one worker."""
    files: dict[str, set[str]] = defaultdict(set)
    spelled: dict[str, str] = {}
    old = [(name, _SHOP) for name in (joined.into.worker_names if joined.into else ())]
    for text, file in (*old, *dict.fromkeys((row[column], file) for file, row, column in _mentions(joined))):
        files[spelled.setdefault(folded(text), text)].add(file)
    if len(set().union(*files.values())) < 2:
        return
    new: dict[str, str] = {}
    for person in _people(joined, files):
        texts = [name.text for name in person.names]
        best = next((text for text in texts if _SHOP in files[text]), texts[0])
        new |= {text: best for text in texts if text != best}
    if new:
        by_folded = {folded(text): best for text, best in new.items()}
        for _, row, column in _mentions(joined):
            row[column] = by_folded.get(folded(row[column]), row[column])
        said = listing(f'"{text}" as "{best}"' for text, best in new.items())
        joined.assumed.append(f"Each worker has one name in all tables: {said}.")


def _people(joined: Joined, files: dict[str, set[str]]) -> list[_Person]:
    people: list[_Person] = []
    for name in sorted(map(_parse, files), key=lambda name: (not name.number, -len(name.words))):
        own = files[name.text]
        fits = _fitting(name, [person for person in people if person.files.isdisjoint(own)])
        if len(fits) == 1:
            fullest = fits[0].names[0]
            if name.words and fullest.words and name.words != fullest.words:
                joined.warnings.append(f'"{name.text}" and "{fullest.text}" are taken for one worker.')
            fits[0].names.append(name)
            fits[0].files |= own
            continue
        people.append(_Person([name], {*own}))
        doubt = f'the worker "{name.text}" could be {" or ".join(person.names[0].text for person in fits)}.'
        if fits and own == {_SHOP}:
            joined.warnings.append(f"In the shop as it was, {doubt} What is kept of that name goes to none of them.")
        elif fits:
            joined.faults.append(Fault(f"{doubt} Add the first name or the personnel number.", max(own)))
    return people


def _mentions(joined: Joined) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Gives each file, row and column that names a worker."""
    for sheet in joined.sheets:
        yield from ((sheet.records.sheet.file, row, "worker") for row in sheet.noted.get("worker", {}).values())
    for table, file, entries in joined.by_source():
        if table in ("routings", "workers", "skills"):
            yield from ((file, row, "worker") for _, row in entries if row.get("worker"))
        elif table in ("cells", "rules", "closures"):
            for _, row in entries:
                is_a_pair = folded(row.get("rule") or "") in ("together", "apart")
                columns = ["name", "other"] if is_a_pair else ["name"]
                if folded(row.get("kind") or "") == "worker":
                    yield from ((file, row, column) for column in columns if row.get(column))


def _parse(text: str) -> _Name:
    both = _NAME_AND_NUMBER.fullmatch(text)
    if both:
        name, number = both.groups()
    elif PERSONNEL_NUMBER.fullmatch(text):
        name, number = "", text
    else:
        return _Name(text, name_words(text), None)
    return _Name(text, name_words(name), folded(number).lstrip("0") or "0")


def _fitting(name: _Name, people: Sequence[_Person]) -> list[_Person]:
    """A number decides, unless the names share nothing. Without one, the words in any order do, or else one word."""
    if name.number:
        numbered = [person for person in people if person.names[0].number == name.number]
        return [person for person in numbered if not name.words or name.words & person.names[0].words]
    same = [person for person in people if any(own.words == name.words for own in person.names)]
    return same or [person for person in people if len(name.words) == 1 and name.words < person.names[0].words]
