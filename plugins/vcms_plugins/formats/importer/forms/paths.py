"""Routings with one row a part, and its machines in one cell: `Saw > Lathe > Mill`."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from vcms_api import folded
from vcms_plugins.formats.importer.forms.routings import SHEET_NAMES
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role
from vcms_plugins.formats.importer.language.lists import is_bracketed, items_in_brackets
from vcms_plugins.formats.importer.language.units import UNIT_OF, is_written_as_duration, measure_in
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit, is_other_matter
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.importer.rows.steps import read_taken_apart
from vcms_plugins.formats.importer.rows.sums import skip_labelled_totals
from vcms_plugins.formats.sheets.numbers import is_number

ONE_ROW_A_PART = {
    "part": vocabulary.PART,
    "job": vocabulary.JOB,
    "route": Role("one way to make the part"),
    "quantity": vocabulary.STEP_QUANTITY,
}
_ARROW = re.compile(r"\s*(?:[-=–]*>+|[→⇒➔➜»])\s*")
_SEPARATORS = (
    _ARROW,
    *map(re.compile, (r"\s*;\s*", r"\s*[,\uff0c、]\s*", r"\s+[-–]\s+", r"\s*\n\s*", r"\s*/\s*(?=\D)")),
)
_HYPHEN = re.compile("-")
_ANY_SEPARATOR = re.compile(r"[>→⇒➔➜»;,\uff0c、\n–-]|/\s*\D")
_BETWEEN_FIGURES = [re.compile(own) for own in (_ARROW.pattern, r"\s*[;|/\n–-]\s*", r",\s+", r"\s+", ",")]
_WITH_TIME = re.compile(r"(.+?) ?\(([\d.,]+ ?([A-Za-z]*))\)")


class Paths(Form):
    """A part's machines in one cell, and perhaps their times in another."""

    name, table = "routings-paths", "routings"
    help = "Routings such as Saw > Lathe > Mill"
    roles = {  # noqa: RUF012
        "path": Role(
            "the machines in their order",
            "routing, route, sequence, operation sequence, machine sequence, machines, operations, process, "
            "process flow, flow, path, steps, arbeitsfolge, ablauf, arbeitsplan, ruta, rota, secuencia, gamme",
            like=".*(route|routing|sequence|flow|folge|ablauf)",
        ),
        **ONE_ROW_A_PART,
        "setup": Role("the setup times, in the order of the machines", kind="time"),
        "time": Role("the run times, in the order of the machines", kind="time"),
    }
    needs = (("part", "job"), ("path",))
    sheet_names = SHEET_NAMES
    options = ("time_unit", "setup_unit")

    def weigh(self, fit: Fit) -> None:
        _find_path(fit)
        if "path" not in fit:
            fit.take("time")
            fit.take("setup")
            return
        if fit.columns.keys().isdisjoint(("part", "job")):
            names = [own for own in fit.unexplained if own.may_be_names and own.is_unique]
            fit.guess("part", names[:1], is_sure=True)
        if "part" in fit and fit["part"].is_unique:
            fit.take("job")
        _find_times(fit)

    def score(self, fit: Fit) -> float:
        if "path" not in fit:
            return 0
        is_one_row_each = any(
            role in fit and 10 * len(fit[role].counts) >= 7 * len(fit[role].values) for role in ("part", "job")
        )
        return super().score(fit) + 1 + (2 if is_one_row_each and fit["path"].share(_ARROW.search) > 0.5 else 0)

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        key = fit.first("part", "job")
        if "path" not in fit or key is None:
            return {}
        paths = list(fit["path"].counts)
        separator = _separator(paths, fit.known["machine"])
        steps = (step for path in paths for step in _steps(path, separator))
        return {"part": key.names, "machine": {folded(own["machine"]) for step in steps for own in alternatives(step)}}

    def read(self, records: Records) -> Findings:
        skip_labelled_totals(records, ["path"])
        records.skip("no routing", lambda row: not row["path"])
        separator = _separator([row["path"] for row in records.rows], records.fit.known["machine"])
        if separator is _HYPHEN:
            records.assume("a hyphen stands between two machines.")
        steps = [(row, step) for row in records.rows for step in _steps_of_row(records, row, separator)]
        if any("time" in step for _, step in steps):
            records.columns.setdefault("time", records.columns["path"])
        return read_taken_apart(records, steps)


def _find_path(fit: Fit) -> None:
    """Arrows show the column, whatever its heading, and so do lists whose items come again and again."""
    arrows = [own for own in fit.profiles.values() if own.filled >= 0.5 and own.share(_ARROW.search) >= 0.5]
    arrows = [own for own in arrows if own.heading == fit.heading("path") or _has_recurring_items(own, at_least=1)]
    if arrows:
        fit.give("path", arrows[0].heading)
    elif "path" not in fit and "route" in fit:
        fit.give("path", fit.heading("route"))
    if "path" in fit and not _is_listed(fit["path"]):
        fit.take("path")
    if fit.is_open("path"):
        lists = [
            own for own in fit.free if not is_other_matter(own.heading) and own.share(_ANY_SEPARATOR.search) >= 0.5
        ]
        lists = [own for own in lists if not fit.is_known(own.heading) and _has_recurring_items(own, at_least=3)]
        fit.guess("path", lists, is_sure=len(lists) == 1)


def _is_listed(profile: Profile) -> bool:
    return not profile.has_fractions and any(map(_ANY_SEPARATOR.search, profile.counts))


def _has_recurring_items(profile: Profile, *, at_least: int) -> bool:
    """Few machines make many routings. A date, a code with hyphens or a sentence does not fall apart so."""
    paths = list(profile.counts)
    separator = next((own for own in _SEPARATORS[:3] if any(map(own.search, paths))), None)
    if separator is None or profile.is_numeric or profile.is_dated or any(map(is_bracketed, paths)):
        return False
    items = [item for path in paths for item in separator.split(path)]
    if at_least == 1:
        return len(paths) < 10 or len(items) > 1.5 * len(set(items))
    return len(items) >= 2 * len(paths) and len(items) >= min(at_least, len(paths) / 3 + 0.2) * len(set(items))


def _find_times(fit: Fit) -> None:
    """A list with as many figures as its row has machines gives their times."""
    separator = _separator(list(fit["path"].counts), fit.known["machine"])
    lengths = [len(_steps(path, separator)) for path in fit["path"].cells]
    for role in ("time", "setup"):
        if role in fit and not _is_parallel(fit[role], lengths):
            fit.take(role)
    for own in fit.free:
        if _is_parallel(own, lengths) and not is_other_matter(own.heading):
            role = "setup" if re.search("set ?up|rust|prepar|change", phrase(own.heading)) else "time"
            is_a_time = measure_in(own.heading).unit or re.search("time|zeit|dur|tiempo|temp", phrase(own.heading))
            if fit.is_open(role):
                fit.give(role, own.heading, Evidence.SIMILAR_HEADING if is_a_time else Evidence.VALUES)


def _is_parallel(profile: Profile, lengths: Sequence[int]) -> bool:
    rows = [(cell, length) for cell, length in zip(profile.cells[:100], lengths, strict=False) if length > 1]
    return bool(rows) and 2 * sum(_figures(cell, length) is not None for cell, length in rows) > len(rows)


def _figures(cell: str, length: int) -> list[str] | None:
    """Takes a cell apart into so many figures, or gives None if it does not hold that many."""
    cell = cell.strip("[]{}() ")
    for pieces in ([cell], *(separator.split(cell) for separator in _BETWEEN_FIGURES)):
        if len(pieces) == length and all(is_number(own) or is_written_as_duration(own) for own in pieces):
            return pieces
    return None


def _separator(paths: Sequence[str], machines: frozenset[str]) -> re.Pattern[str]:
    """A hyphen parts `1-4-7` and `Saw-Mill`, but not `CNC-1`."""
    for separator in _SEPARATORS:
        if any(map(separator.search, paths)):
            return separator
    pieces = [piece for path in paths for piece in path.split("-")]
    is_a_name = any(folded(path) in machines for path in paths if "-" in path)
    are_alike = len({piece.isdigit() for piece in pieces}) == 1
    return _HYPHEN if len(pieces) > len(paths) and are_alike and not is_a_name else _ARROW


def _steps(path: str, separator: re.Pattern[str]) -> list[str]:
    return items_in_brackets(path) if is_bracketed(path) else list(filter(None, separator.split(path)))


def _steps_of_row(records: Records, row: Row, separator: re.Pattern[str]) -> Iterator[dict[str, str]]:
    steps = _steps(row["path"], separator)
    times = {}
    for role in ("setup", "time"):
        figures = _figures(row[role], len(steps)) if row[role] else None
        if row[role] and figures is None:
            records.fault(row, role, f'"{row[role]}" should hold {len(steps)} figures, one for each machine.')
        if role in records.columns:
            times[role] = figures or [""] * len(steps)
    for at, step in enumerate(steps):
        for alternative in alternatives(step):
            yield {"operation": str(10 * (at + 1)), **{role: own[at] for role, own in times.items()}, **alternative}


def alternatives(step: str) -> Iterator[dict[str, str]]:
    """Gives the machine of each alternative in `Mill or Router`, and the time of one such as `Saw (5 min)`."""
    for name in re.split(r"\s+(?:or|oder|/)\s+|\s*\|\s*", step):
        timed = _WITH_TIME.fullmatch(name)
        if timed and (timed[3].casefold() in UNIT_OF or re.fullmatch(r"\d+[.,]\d+", timed[2])):
            yield {"machine": timed[1], "time": timed[2]}
        else:
            yield {"machine": name}
