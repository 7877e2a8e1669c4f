"""Makes one name of a row's personnel number, first name and surname: `Hans Müller (4000)`."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from vcms_api import folded
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_one_of, likeliest
from vcms_plugins.formats.importer.language.words import words
from vcms_plugins.formats.importer.rows.records import Records

PERSONNEL_NUMBER = re.compile(r"[^\s()]*\d[^\s()]*")
_WHOSE = "(employee|emp|worker|operator|staff|mitarbeiter|werker|ma)"
_FIRST = f"({vocabulary.FIRST_NAME.replace(', ', '|').replace(' ', '')})"
_LAST = f"({vocabulary.SURNAME.replace(', ', '|').replace(' ', '')})"
_FIRST_NAME = f"{_WHOSE}?{_FIRST}|first"
_OWN_NAME = f"{_WHOSE}?({_LAST}{_FIRST}?|{_FIRST}{_LAST})|{_WHOSE}name|last"


class _Pieces(NamedTuple):
    """The headings of what a name is made of."""

    first_name: str | None
    name: str | None
    number: str | None


def _among(headings: Sequence[str], pattern: str) -> str | None:
    return next((heading for heading in headings if re.fullmatch(pattern, "".join(words(heading)))), None)


def is_personal(heading: str) -> bool:
    """Tells whether a heading is that of a piece of a person's name, or of their number."""
    return bool(_among([heading], f"{_FIRST_NAME}|{_OWN_NAME}|name")) or is_one_of(heading, vocabulary.WORKER.names)


def name_words(name: str) -> frozenset[str]:
    """Gives the words of a name, in no order."""
    return frozenset(re.findall(r"\w+", folded(name)))


def name_people(
    records: Records, role: str = "worker", *, is_roster: bool = False, is_about_people: bool = False
) -> None:
    """Gives each row the whole name of its worker.

    A roster has one row a person. Only in a sheet about people is a bare `Name` theirs.
    """
    if role not in records.columns:
        return
    own = records.columns[role]
    if role in records.options.columns() and _are_numbers(records, own):
        return
    others = records.unread
    pieces = _pieces(records, [own, *others], is_about_people=is_about_people)
    if own == "worker" and not pieces.first_name:
        return
    used = [heading for heading in pieces if heading]
    if len(used) > 1:
        for row, whole in zip(records.rows, _names(records, pieces), strict=True):
            row[role] = whole
        records.uses |= {heading: "a piece of the worker's name" for heading in used if heading != own}
        said = ", ".join(f'"{heading}"' for heading in used)
        records.assume(f"a worker's name is made of {said}.")
    serial = likeliest(others, "id, no, nr, number, nummer")
    if is_roster and serial and not pieces.number:
        _number_namesakes(records, role, serial)


def _pieces(records: Records, free: Sequence[str], *, is_about_people: bool) -> _Pieces:
    """The first of the free headings is the one with the worker's role."""
    own, first, name = free[0], _among(free, _FIRST_NAME), _among(free, _OWN_NAME)
    bare = _among(free, "name") if first or is_about_people else None
    if name:
        first = first or bare  # Name, Surname
    else:
        name = bare
    others = [h for h in free if h not in (first, name) and (h == own or is_one_of(h, vocabulary.WORKER.names))]
    number = next((heading for heading in others if _are_numbers(records, heading)), None)
    if own in others and own != number:
        return _Pieces(None if name else first, own, number)
    name = name or next((heading for heading in others if not _are_numbers(records, heading)), None)
    return _Pieces(first, name, number)


def _number_namesakes(records: Records, role: str, heading: str) -> None:
    """Such a number may only count the rows, so those without a namesake go without."""
    counts = Counter(folded(row[role]) for row in records.rows if row[role])
    for row in records.rows:
        number = records.cell(row, heading)
        if number and counts[folded(row[role])] > 1:
            row[role] = f"{row[role]} ({number})"
            records.uses[heading] = "tells namesakes apart"
            records.assume(f'workers with the same name are told apart by "{heading}".')


def _are_numbers(records: Records, heading: str) -> bool:
    return records.fit.profiles[heading].share(PERSONNEL_NUMBER.fullmatch) > 0.5


def _names(records: Records, pieces: _Pieces) -> list[str]:
    """Gives one for each row. A number's name may stand on one of its rows alone."""
    cells = [tuple(records.cell(row, heading) if heading else "" for heading in pieces) for row in records.rows]
    distinct = dict.fromkeys(cells)
    named = {number: _joined(first, last) for first, last, number in distinct if number and (first or last)}
    whole = {}
    for own in distinct:
        first, last, number = own
        name = _joined(first, last) or named.get(number, "")
        whole[own] = f"{name} ({number})" if name and PERSONNEL_NUMBER.fullmatch(number) else name or number
    return [whole[own] for own in cells]


def _joined(first: str, last: str) -> str:
    """One of them may hold the whole name already."""
    shorter, longer = sorted((first, last), key=len)
    return longer if name_words(shorter) <= name_words(longer) else f"{first} {last}"
