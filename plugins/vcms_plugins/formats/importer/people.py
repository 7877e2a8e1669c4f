"""Makes one name of a row's personnel number, first name and surname: `Hans Müller (4000)`."""

import re
from collections import Counter
from collections.abc import Sequence

from vcms_api import folded
from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.headings import heading_among, is_one_of
from vcms_plugins.formats.importer.records import Records, Row
from vcms_plugins.formats.importer.words import words

NUMBER = re.compile(r"[^\s()]*\d[^\s()]*")
_WHOSE = "(employee|emp|worker|operator|staff|mitarbeiter|werker|ma)"
_FIRST, _LAST = (
    f"({names.replace(', ', '|').replace(' ', '')})" for names in (vocabulary.FIRST_NAME, vocabulary.SURNAME)
)
_FIRST_NAME = f"{_WHOSE}?{_FIRST}|first"
_OWN_NAME = f"{_WHOSE}?({_LAST}{_FIRST}?|{_FIRST}{_LAST})|{_WHOSE}name|last"


def _among(headings: Sequence[str], pattern: str) -> str | None:
    return next((heading for heading in headings if re.fullmatch(pattern, "".join(words(heading)))), None)


def is_personal(heading: str) -> bool:
    """Whether it heads a piece of a person's name, or their number."""
    return bool(_among([heading], f"{_FIRST_NAME}|{_OWN_NAME}|name")) or is_one_of(heading, vocabulary.WORKER.names)


def name_people(records: Records, role: str, *, is_roster: bool, is_about_people: bool) -> None:
    """A roster has one row a person. Only in a sheet about people is a bare `Name` theirs."""
    own = records.columns[role]
    free = [own, *(h for h in records.headings if h and h not in (*records.columns.values(), *records.across))]
    if role in records.options.columns() and _are_numbers(records, own):
        return
    first, name, number = _pieces(records, free, is_about_people)
    if own == "worker" and not first:
        return
    used = [heading for heading in (first, name, number) if heading]
    if len(used) > 1:
        for row, whole in zip(records.rows, _names(records, first, name, number), strict=True):
            row[role] = whole
        records.used.update(used)
        said = ", ".join(f'"{heading}"' for heading in used)
        records.assume(f"a worker's name is made of {said}.")
    if is_roster and not number and (serial := heading_among(free[1:], "id, no, nr, number, nummer")):
        _number_namesakes(records, role, serial)


def _pieces(records: Records, free: Sequence[str], is_about_people: bool) -> tuple[str | None, str | None, str | None]:
    """The headings of the first name, the name and the number. The first free heading is the worker's."""
    own, first, name = free[0], _among(free, _FIRST_NAME), _among(free, _OWN_NAME)
    bare = _among(free, "name") if first or is_about_people else None
    first, name = (first or bare, name) if name else (first, bare)  # Name, Surname
    others = [h for h in free if h not in (first, name) and (h == own or is_one_of(h, vocabulary.WORKER.names))]
    number = next((heading for heading in others if _are_numbers(records, heading)), None)
    if own in others and own != number:
        return None if name else first, own, number
    return first, name or next((heading for heading in others if not _are_numbers(records, heading)), None), number


def _number_namesakes(records: Records, role: str, heading: str) -> None:
    """Such a number may only count the rows, so the others go without."""
    counts = Counter(folded(row[role]) for row in records.rows if row[role])
    for row in records.rows:
        if counts[folded(row[role])] > 1 and (number := records.cell(row, heading)):
            row[role] = f"{row[role]} ({number})"
            records.used.add(heading)
            records.assume(f'workers with the same name are told apart by "{heading}".')


def _are_numbers(records: Records, heading: str) -> bool:
    values = [value for row in records.rows[:200] if (value := records.cell(row, heading))]
    return 2 * sum(bool(NUMBER.fullmatch(value)) for value in values) > len(values)


def _names(records: Records, *headings: str | None) -> list[str]:
    """One for each row. A number's name may stand on one of its rows alone."""
    pieces = list(zip(*(_column(records.rows, records.headings, heading) for heading in headings), strict=True))
    distinct = dict.fromkeys(pieces)
    named = {number: _joined(first, last) for first, last, number in distinct if number and (first or last)}
    whole = {}
    for first, last, number in distinct:
        name = _joined(first, last) or named.get(number, "")
        whole[first, last, number] = f"{name} ({number})" if name and NUMBER.fullmatch(number) else name or number
    return [whole[own] for own in pieces]


def _column(rows: Sequence[Row], headings: Sequence[str], heading: str | None) -> list[str]:
    if heading is None:
        return [""] * len(rows)
    at = headings.index(heading)
    return [row.cells[at] for row in rows]


def _joined(first: str, last: str) -> str:
    """One of them may hold the whole name already."""
    shorter, longer = sorted((first, last), key=len)
    return longer if name_words(shorter) <= name_words(longer) else f"{first} {last}"


def name_words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", folded(name)))
