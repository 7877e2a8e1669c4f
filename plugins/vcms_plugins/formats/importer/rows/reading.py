"""Lets a form read its table, without the rows that the user leaves out."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from vcms_api import Fault
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.records import Records, name_rows

_BAD_ROWS = "bad-rows"
_LEAVE_THEM_OUT, _STOP = "leave them out", "stop, so that I can correct the file"
_VISIBLE, _ALL = "only the rows that are shown", "all rows"
_FEW_ROWS, _FEW_OF_MANY = 20, 0.05
"""More bad rows than both this number and this share show a wrong reading, and no slips."""
_NEGLIGIBLE = 0.001
"""So small a share of an export's rows is left out with a warning, and without a question."""
_FAULTS_TOLD = 5
_ROUNDS = 3
"""Leaving a row out can uncover a fault in another."""


def read_table(form: Form, new_records: Callable[[], Records]) -> Findings:
    """Gives a table's findings. If a few of its rows are bad, it asks whether to read it without them."""
    bad: dict[int, Fault] = {}
    for _ in range(_ROUNDS):
        records = _without(new_records(), bad)
        if form.across and not records.across:
            records.fault(None, None, f"has no columns that fit: {form.help}. Say that it holds something else.")
            return Findings(records)
        findings = form.read(records)
        more = {fault.row: fault for fault in reversed(findings.records.faults) if fault.row}
        if not more or not _may_leave_out(findings.records, bad | more):
            break
        bad |= more
    return findings


def _without(records: Records, bad: Mapping[int, Fault]) -> Records:
    hidden = [row for row in records.rows if row.number in records.sheet.hidden_rows]
    if hidden:
        said = name_rows([row.number for row in hidden])
        text = f"The sheet has {len(records.rows):,} rows, and a filter hides {said}. Which rows count?"
        # A filter that leaves next to nothing was likelier set to look something up.
        choices = [_ALL, _VISIBLE] if len(hidden) > 0.9 * len(records.rows) else [_VISIBLE, _ALL]
        if records.ask("hidden-rows", text, choices, (), hidden) == _VISIBLE:
            records.skip("hidden by a filter", lambda row: row.number in records.sheet.hidden_rows)
    if bad:
        records.skip("it could not be read", lambda row: row.number in bad)
        records.faults = [fault for fault in records.faults if fault.row not in bad]
        first = replace(bad[min(bad)], file=None)
        records.warn(f"the import goes on without {name_rows(sorted(bad))}, which it could not read. In {first}")
    return records


def _may_leave_out(records: Records, bad: Collection[int]) -> bool:
    body = records.sheet.rows[records.fit.header.first_row :]
    are_few = len(bad) <= max(_FEW_ROWS, _FEW_OF_MANY * len(body)) and 2 * len(bad) <= len(body)
    is_about_the_sheet = any(fault.row is None for fault in records.faults)
    if not are_few or is_about_the_sheet or records.asker.questions:
        return False
    if len(bad) <= _NEGLIGIBLE * len(body) and not records.is_own_layout:
        return True
    faults = list(dict.fromkeys(records.faults))
    said = " ".join(f"In {replace(fault, file=None)}" for fault in faults[:_FAULTS_TOLD])
    text = f"Of {len(body):,} rows, {name_rows(sorted(bad))} cannot be read. {said} What should happen?"
    rows = [row for row in body if row[0] in bad]
    about = list(dict.fromkeys(fault.column for fault in faults if fault.column))
    choice = records.asker.ask(_BAD_ROWS, text, [_LEAVE_THEM_OUT, _STOP], about=about, rows=rows)
    if _BAD_ROWS in records.asker.questions:
        # The faults themselves say more than a summary of them.
        del records.asker.faults[_BAD_ROWS]
        records.faults = [replace(fault, question=records.asker.id_of(_BAD_ROWS)) for fault in faults]
        return False
    return choice == _LEAVE_THEM_OUT
