"""Routings with one row a part and a column for each step: Op1, Op2, ... Their times may have a sheet of their own."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from vcms_api import folded
from vcms_plugins.formats.importer.forms.paths import ONE_ROW_A_PART, alternatives
from vcms_plugins.formats.importer.forms.routings import SHEET_NAMES
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_like, is_one_of, rank
from vcms_plugins.formats.importer.language.units import UNIT_OF, measure_in
from vcms_plugins.formats.importer.language.words import is_total, words
from vcms_plugins.formats.importer.profiles.known_names import NameKind
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.findings import Findings, Step
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.marks import is_blank, is_tick
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.run_times import RunTimes
from vcms_plugins.formats.importer.rows.steps import read_taken_apart
from vcms_plugins.formats.importer.rows.sums import TOTAL
from vcms_plugins.formats.importer.tables.headers import is_made_up

_KIND_OF_WORK = f"{vocabulary.OPERATION.names}, stage, task"


class _StepColumn(NamedTuple):
    number: int
    role: str
    names_a_machine: bool = False


def _step_column(heading: str, headings: Collection[str]) -> _StepColumn | None:
    """Reads a heading such as `Op 2 time (min)`. Headings that repeat are numbered as they stand."""
    numbers = [word for word in words(heading) if word.isdecimal() and len(word) < 5]
    if is_made_up(heading) or not (numbers or f"{heading} (2)" in headings):
        return None
    number = int(numbers[0]) if numbers else 1
    rest = [word for word in words(heading) if not word.isdecimal() and word not in ("st", "nd", "rd", "th")]
    bare = " ".join(word for word in rest if word not in ("op", "operation", "step"))
    if is_one_of(bare, vocabulary.MACHINE.names):
        return _StepColumn(number, "machine", names_a_machine=True)
    if is_one_of(" ".join(rest), _KIND_OF_WORK):
        return _StepColumn(number, "machine")
    for name, role in (("setup", vocabulary.SETUP), ("time", vocabulary.RUN_TIME)):
        if bare and (rank(bare, role) or is_like(bare, role)):
            return _StepColumn(number, name)
    return None


def _step_columns(headings: Collection[str]) -> dict[str, _StepColumn]:
    found = {heading: _step_column(heading, headings) for heading in headings}
    return {heading: own for heading, own in found.items() if own}


def _holds_times(fit: Fit) -> bool:
    """Figures under `Op 1` are machines, unless they have fractions, or another sheet has machines for these parts."""
    columns = [fit.profiles[heading] for heading in fit.across if fit.profiles[heading].values]
    key = fit.first("part", "job")
    if not columns or key is None or not all(own.is_numeric or own.is_duration for own in columns):
        return False
    is_elsewhere = key.share_among(fit.known["part"]) > 0.5 and not any(
        own.share_among(fit.known["machine"]) > 0.5 for own in columns
    )
    return is_elsewhere or any(not own.is_whole for own in columns)


class StepColumns(Form):
    """A column of machines for each step, and perhaps one of times beside it."""

    name, table = "routings-columns", "routings"
    help = "Routings with columns Op1, Op2, ..."
    roles = ONE_ROW_A_PART
    needs = (("part", "job"),)
    sheet_names = SHEET_NAMES
    options = ("time_unit", "setup_unit")
    across = "a step"

    def weigh(self, fit: Fit) -> None:
        taken = set(fit.columns.values())
        columns = _step_columns([heading for heading in fit.profiles if heading not in taken])
        if self._is_of_use(columns.values()):
            fit.across = list(columns)
            if fit.columns.keys().isdisjoint(("part", "job")):
                fit.guess("part", [own for own in fit.unexplained if own.is_unique][:1], is_sure=True)
        if "part" in fit and fit["part"].is_unique:
            fit.take("job")

    def _is_of_use(self, columns: Iterable[_StepColumn]) -> bool:
        return any(own.role == "machine" for own in columns)

    def score(self, fit: Fit) -> float:
        columns = _step_columns(fit.across)
        machines = [fit.profiles[heading] for heading, own in columns.items() if own.role == "machine"]
        are_marks = all(
            own.share(lambda v: v.isdecimal() or is_tick(v) or is_blank(v)) == 1 for own in machines if own.values
        )
        is_a_grid = are_marks and any(own.names_a_machine for own in columns.values()) and len(machines) == len(columns)
        are_times = len(machines) == len(columns) and _holds_times(fit)
        return 0 if is_a_grid or are_times else super().score(fit)

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        key = fit.first("part", "job")
        columns = [heading for heading, own in _step_columns(fit.across).items() if own.role == "machine"]
        machines = (
            own["machine"] for heading in columns for name in fit.profiles[heading].counts for own in alternatives(name)
        )
        return {"part": key.names if key else (), "machine": map(folded, machines)}

    def read(self, records: Records) -> Findings:
        steps = _columns_by_step(records)
        records.skip(TOTAL, lambda row: is_total(row["part"]) and row is records.rows[-1])
        found = []
        for row in records.rows:
            for place, own in enumerate(steps, 1):
                cells = {role: records.cell(row, heading) for role, heading in own.items()}
                if cells.get("machine", "") not in ("", "-"):
                    found += [
                        (row, {"operation": str(10 * place)} | cells | each) for each in alternatives(cells["machine"])
                    ]
        routed = {row.number for row, _ in found}
        records.skip("no routing", lambda row: row.number not in routed)
        if "time" not in records.columns and any("time" in step for _, step in found):
            records.columns["time"] = records.across[0]
        return read_taken_apart(records, found)


def _columns_by_step(records: Records) -> list[dict[str, str]]:
    """Gives each step's heading for each role, and makes the first column of times stand for all."""
    steps: dict[int, dict[str, str]] = {}
    for heading, column in _step_columns(records.across).items():
        own = steps.setdefault(column.number, {})
        if column.role not in own or column.names_a_machine:
            own[column.role] = heading
        if column.role != "machine":
            first = records.columns.setdefault(column.role, heading)
            if {UNIT_OF.get(word) for word in words(first)} != {UNIT_OF.get(word) for word in words(heading)}:
                records.fault(None, heading, f'has another unit than "{first}". Use one for all steps.')
    return [steps[number] for number in sorted(steps)]


class StepTimes(StepColumns):
    """The same columns with times in them, for steps whose machines another sheet gives."""

    name = "step-times"
    help = "The times of steps that another sheet lists"
    completes_others = True
    across = "the time of a step"

    def _is_of_use(self, columns: Iterable[_StepColumn]) -> bool:
        return len({own.role for own in columns}) == 1

    def score(self, fit: Fit) -> float:
        are_machines = any(own.names_a_machine for own in _step_columns(fit.across).values())
        return Form.score(self, fit) + 4 if _holds_times(fit) and not are_machines else 0

    def names(self, fit: Fit) -> Mapping[NameKind, Iterable[str]]:
        return {}

    def read(self, records: Records) -> Findings:
        columns = _step_columns(records.across)
        headings = sorted(columns, key=lambda heading: columns[heading].number)
        is_setup = columns[headings[0]].role == "setup" or any("setup" in words(name) for name in records.sheet.names)
        role = "setup" if is_setup else "time"
        records.columns[role] = headings[0]
        records.titles += [f"in {unit}" for unit in (measure_in(name).unit for name in records.sheet.names) if unit]
        records.rows = [
            row.with_values(operation=str(10 * place), **{role: records.cell(row, heading)})
            for row in records.rows
            for place, heading in enumerate(headings, 1)
            if records.cell(row, heading)
        ]
        times = RunTimes(records)
        steps = [Step(row, row["part"] or row["job"], row["operation"], "") for row in records.rows]
        for step in steps:
            times.fill_in(step)
        return Findings(records, step_details=steps)
