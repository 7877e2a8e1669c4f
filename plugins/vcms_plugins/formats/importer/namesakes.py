"""Gives a worker one name in all tables, where one sheet has `4000`, another `Müller, Hans`, and a third both."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vcms_api import Fault, Notes, RawTable, Reading, folded, listing
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.people import NUMBER, name_words

_SHOP = ""
"""Stands for a file, as the source of the names that the shop has."""
_BOTH = re.compile(rf"(.+) \(({NUMBER.pattern})\)")


class _Name(NamedTuple):
    text: str
    words: frozenset[str]
    number: str | None


@dataclass
class _Person:
    names: list[_Name]
    """The fullest first."""
    files: set[str]


def unite_workers(harvest: Harvest) -> Reading:
    """The shop's name for a worker stays; else the fullest counts. Two names of one sheet are never one worker."""
    files: dict[str, set[str]] = defaultdict(set)
    spelled: dict[str, str] = {}
    for text, file in _mentions(harvest):
        files[spelled.setdefault(folded(text), text)].add(file)
    people: list[_Person] = []
    faults, warnings = [], []
    for name in sorted(map(_parse, files), key=lambda name: (not name.number, -len(name.words))):
        own = files[name.text]
        fits = _fitting(name, [person for person in people if person.files.isdisjoint(own)])
        if len(fits) == 1:
            if name.words and (full := fits[0].names[0]).words and name.words != full.words:
                warnings.append(f'"{name.text}" and "{full.text}" are taken for one worker.')
            fits[0].names.append(name)
            fits[0].files |= own
            continue
        people.append(_Person([name], {*own}))
        doubt = f'the worker "{name.text}" could be {" or ".join(person.names[0].text for person in fits)}.'
        if fits and own == {_SHOP}:
            warnings.append(f"In the shop as it was, {doubt} What is kept of that name goes to none of them.")
        elif fits:
            faults.append(Fault(f"{doubt} Add the first name or the personnel number.", max(own)))
    new: dict[str, str] = {}
    for person in people:
        texts = [name.text for name in person.names]
        best = next((text for text in texts if _SHOP in files[text]), texts[0])
        new |= {text: best for text in texts if text != best}
    if new:
        by_folded = {folded(text): best for text, best in new.items()}
        harvest.tables = [
            replace(raw, rows=[_renamed(raw, row, by_folded) for row in raw.rows]) for raw in harvest.tables
        ]
    said = listing(f'"{text}" as "{best}"' for text, best in new.items())
    assumed = (f"Each worker has one name in all tables: {said}.",) * bool(new)
    return Reading(notes=Notes(assumed=assumed, warnings=tuple(warnings)), faults=tuple(faults))


def _mentions(harvest: Harvest) -> Iterator[tuple[str, str]]:
    """Each name with its file."""
    yield from ((name, _SHOP) for name in (harvest.into.worker_names if harvest.into else ()))
    for raw in harvest.tables:
        if raw.name in ("routings", "workers", "skills"):
            names = dict.fromkeys(row.get("worker") for row in raw.rows)
        elif raw.name in ("cells", "rules"):
            names = dict.fromkeys(row.get(column) for row in raw.rows for column in _columns(raw, row))
        else:
            continue
        yield from ((name, raw.file) for name in names if name)


def _columns(raw: RawTable, row: Mapping[str, Any]) -> tuple[str, ...]:
    """Those that may name a worker."""
    if raw.name not in ("cells", "rules"):
        return ("worker",)
    if folded(row.get("kind") or "") != "worker":
        return ()
    return ("name", "other") if folded(row.get("rule") or "") in ("together", "apart") else ("name",)


def _renamed(raw: RawTable, row: Mapping[str, Any], new: Mapping[str, str]) -> Mapping[str, Any]:
    changes = {own: new[key] for own in _columns(raw, row) if row.get(own) and (key := folded(row[own])) in new}
    return {**row, **changes} if changes else row


def _parse(text: str) -> _Name:
    both = _BOTH.fullmatch(text)
    name, number = both.groups() if both else ("", text) if NUMBER.fullmatch(text) else (text, None)
    return _Name(text, name_words(name), number and (folded(number).lstrip("0") or "0"))


def _fitting(name: _Name, people: list[_Person]) -> list[_Person]:
    """By the number, unless the names share nothing. Without one, by the words in any order, or else by one word."""
    if name.number:
        numbered = [person for person in people if person.names[0].number == name.number]
        return [person for person in numbered if not name.words or name.words & person.names[0].words]
    same = [person for person in people if any(own.words == name.words for own in person.names)]
    return same or [person for person in people if len(name.words) == 1 and name.words < person.names[0].words]
