"""Grids with names along both edges, and a mark where they meet."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from vcms_api import folded, listing
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_one_of
from vcms_plugins.formats.importer.language.words import is_no, is_total, is_yes
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.rows.levels import CROSSES, TICKS
from vcms_plugins.formats.importer.rows.people import is_personal
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.importer.rows.sums import TOTAL, skip_sums
from vcms_plugins.formats.importer.tables.headers import is_made_up

_TALLY = re.compile(r"(?i)(coverage|count|target|required|actual|gap|no\.? (of )?trained|anzahl|abdeckung|soll|ist)\W*")
_CORNERS = {
    "part": f"{vocabulary.PART.names}, parts, products, job, jobs",
    "machine": f"{vocabulary.MACHINE.names}, machines",
    "worker": f"{vocabulary.PERSON.names}, workers, employees, operators",
}


class Mark(NamedTuple):
    """One cell of a grid that is not empty."""

    row: Row
    heading: str
    text: str


def corner_kinds(corner: str) -> list[str]:
    """Gives what a corner such as `Part \\ Machine` says of the rows, and then of the columns."""
    pieces = re.split(r"\s*[/\\]\s*", corner)
    return [kind for piece in pieces for kind, names in _CORNERS.items() if piece and is_one_of(piece, names)]


def is_tick(text: str) -> bool:
    """Tells whether a cell says yes, by a word or a sign."""
    return text.casefold() in TICKS or is_yes(text)


def is_blank(text: str) -> bool:
    """Tells whether a cell of a grid says no, or nothing."""
    return text in ("", "0.0", "-", ".", *CROSSES) or is_no(text)


def is_aside(heading: str) -> bool:
    """Tells whether a column says more of its row, and names no machine."""
    return is_one_of(heading, f"{vocabulary.ASIDE}, {vocabulary.BESIDE_HOURS}") or is_personal(heading)


def find_grid(fit: Fit, is_mark: Callable[[str], bool]) -> None:
    """Finds the column of names, and the columns of marks: those on the side of the names that has the most."""
    if fit.is_open("name"):
        filled = [profile for profile in fit.free if profile.values]
        named = [profile for profile in filled if corner_kinds(profile.heading)]
        worded = [profile for profile in filled if profile.share(is_mark) < 0.5 and not profile.is_numeric]
        if filled and (filled[0] in named or filled[0] in worded):
            named = worded = []
        for side in (*named, *worded, *filled)[:1]:
            fit.give("name", side.heading, Evidence.KNOWN_HEADING)
    if "name" not in fit:
        return
    taken = set(fit.columns.values())
    marked = [own for own in fit.profiles.values() if own.heading not in taken and _holds_marks(own, is_mark)]
    left = [profile for profile in marked if profile.place < fit["name"].place]
    right = [profile for profile in marked if profile.place > fit["name"].place]
    if min(len(left), len(right)) * 2 < max(len(left), len(right)):
        marked = max(left, right, key=len)
    if len(marked) > 1 and any(profile.values for profile in marked):
        fit.across = [profile.heading for profile in marked]


def _holds_marks(profile: Profile, is_mark: Callable[[str], bool]) -> bool:
    heading = profile.heading
    if is_made_up(heading) or is_total(heading) or is_aside(heading) or profile.is_dated:
        return False
    return not profile.values or profile.share(is_mark) >= 0.5


def is_square(fit: Fit) -> bool:
    """Tells whether the same names stand along both edges."""
    side = fit["name"]
    shared = {folded(name) for name in side.counts} & {folded(heading) for heading in fit.across}
    return 2 * len(shared) > len(side.counts) and not side.is_whole


def machines_known(fit: Fit) -> tuple[int, int]:
    """Counts the known machines down the side of a grid, and along its top."""
    machines = fit.known["machine"]
    return (
        sum(folded(name) in machines for name in fit["name"].counts),
        sum(folded(heading) in machines for heading in fit.across),
    )


def is_turned(fit: Fit) -> bool | None:
    """Tells whether the machines run down the side, by the corner or by known names. It gives None if neither shows."""
    corner = corner_kinds(fit.heading("name"))
    down, along = machines_known(fit)
    is_clear = len(corner) == 1 and folded(fit.heading("name")) != "name"
    if is_clear or (corner and down == along):
        return corner[0] == "machine"
    return None if down == along else down > along


def settle_turn(records: Records, kind: str) -> bool:
    """Tells whether the machines run down the side. Where nothing else shows it, names such as `M1` do."""
    turned = is_turned(records.fit)
    if turned is None:
        turned = all(
            re.fullmatch(r"(?i)m(achine)?\W?\d+", row["name"]) or is_total(row["name"]) for row in records.rows
        )
        rows, columns = ("machines", f"{kind}s") if turned else (f"{kind}s", "machines")
        records.assume(f'the rows are {rows} and the columns {columns}. If not, write "{columns}" into the corner.')
    return turned


def read_marks(records: Records) -> Iterator[Mark]:
    """Gives each cell of the grid that is not blank. Rows and columns of totals are left out."""
    records.skip(TOTAL, lambda row: is_total(row["name"]) or _TALLY.fullmatch(row["name"]))
    skip_sums(records, ["name"], records.across)
    records.uses |= {heading: TOTAL for heading in records.unread if is_total(heading)}
    for heading in records.across:
        if re.sub(r" \(\d+\)$", "", heading) in set(records.across) - {heading}:
            records.fault(None, heading, "stands twice. Remove one of the two.")
    placing = f"{vocabulary.CALENDAR}, {vocabulary.SHIFT}, {vocabulary.DEPARTMENT}"
    odd = [f'"{heading}"' for heading in records.unread if not (is_aside(heading) or is_one_of(heading, placing))]
    if len(odd) == 1:
        records.warn(f"column {odd[0]} has other values than the rest of the grid, and was not read.")
    elif odd:
        records.warn(f"these columns have other values than the rest of the grid, and were not read: {listing(odd)}.")
    for row in records.rows:
        for heading in records.across:
            text = records.cell(row, heading)
            if not is_blank(text):
                yield Mark(row, heading, text)
