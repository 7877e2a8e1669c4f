"""One import, from its files to raw tables, with an account of each sheet and the questions that are open."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from vcms_api import Notes, Question, Reading, Shop, Sources
from vcms_plugins.formats.importer import accounts, checks
from vcms_plugins.formats.importer.asking import Asker
from vcms_plugins.formats.importer.effects import Trial, weigh_choices
from vcms_plugins.formats.importer.forms import all_forms
from vcms_plugins.formats.importer.joins import join
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.importer.opening import Opened, open_tables
from vcms_plugins.formats.importer.roles.choosing import Verdict, choose_again, choose_forms
from vcms_plugins.formats.importer.rows.dates import telling_dates
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.reading import read_table
from vcms_plugins.formats.importer.rows.records import Records

_MOST_ROUNDS = 4
"""A question that turns out to make no difference is dropped, and the import is read again so many times at most."""


@dataclass
class _Run:
    """The outcome of the stages for one set of answers."""

    verdicts: list[Verdict]
    findings: dict[int, Findings]
    """They are kept by the id of their verdict."""
    joined: Joined

    @property
    def questions(self) -> list[Question]:
        """The open questions. Of sheets that share one, the first asks it."""
        asked: dict[str, Question] = {}
        for verdict in self.verdicts:
            for question in verdict.asker.questions.values():
                asked.setdefault(question.id, question)
        return list(asked.values())


def import_sheets(sources: Sources) -> Reading:
    """Reads the files. While a question is open, the tables are those of its likeliest choice."""
    opened = open_tables(sources, all_forms())
    answers = dict(sources.answers)
    needless: set[str] = set()
    for _ in range(_MOST_ROUNDS):
        verdicts = _verdicts(opened, answers)
        choose_forms(verdicts, _known_shop(opened, sources))
        run = _read(verdicts, opened, sources)
        rows = sum(len(findings.records.sheet.rows) for findings in run.findings.values())
        questions, settled = weigh_choices(run.questions, partial(_try, run, opened, sources, answers), rows)
        if not settled:
            break
        answers |= settled
        needless.update(settled)
    reading = opened.reading + _account(run, sources, needless)
    return replace(reading, questions=tuple(questions))


def _known_shop(opened: Opened, sources: Sources) -> Shop | None:
    """Gives the shop that the sheets are added to: that of the import's other files, or else the one that exists."""
    return None if opened.reading.is_whole_shop else sources.beside or sources.into


def _verdicts(opened: Opened, answers: Mapping[str, str]) -> list[Verdict]:
    verdicts = []
    first_to_ask: dict[Hashable, Asker] = {}
    for table in opened.tables:
        mapping = table.recogniser.mapping
        remembered = mapping.answers if mapping else {}
        asker = Asker(table.recogniser.table.sheet.file, table.prefix, answers, remembered, first_to_ask=first_to_ask)
        verdicts.append(Verdict(table.recogniser, asker, table.beside))
    return verdicts


def _read(verdicts: list[Verdict], opened: Opened, sources: Sources, most_rows: int | None = None) -> _Run:
    """Runs the stages that follow the choice of forms."""
    chosen = [(verdict, verdict.chosen) for verdict in verdicts if verdict.chosen and verdict.table]
    chosen = [(verdict, own) for verdict, own in chosen if not own.form.missing(own.fit)]
    chosen.sort(key=lambda pair: pair[0].recogniser.catalogue.forms.index(pair[1].form))
    dates = telling_dates(column for _, own in chosen for column in own.fit.profiles.values())
    findings = {}
    for verdict, own in chosen:
        new_records = partial(Records, own.fit, verdict.recogniser.options, verdict.asker, most_rows, dates)
        findings[id(verdict)] = read_table(opened.forms[own.form.name], new_records)
    sheets = list(findings.values())
    columns = [list(verdict.candidates[0].fit.profiles.values()) for verdict in verdicts if verdict.candidates]
    is_as_saved = opened.reading.is_whole_shop and all(sheet.records.is_own_layout for sheet in sheets)
    joined = join(sheets, columns, _known_shop(opened, sources), is_as_saved=is_as_saved)
    if sources.beside and sources.beside.periods:
        joined.drop_added("periods")
    if sources.beside:
        joined.drop_added("parts")  # the other files may have rows for the same parts
    checks.check(joined, [opened.forms[own.form.name] for _, own in chosen])
    return _Run(verdicts, findings, joined)


def _try(
    run: _Run,
    opened: Opened,
    sources: Sources,
    answers: Mapping[str, str],
    question: Question,
    choice: str,
    most_rows: int | None,
) -> Trial:
    """Reads again with one more answer. Only the sheet that the question is about is recognised anew."""
    verdicts = _verdicts(opened, {**answers, question.id: choice})
    for verdict, before in zip(verdicts, run.verdicts, strict=True):
        verdict.candidates, verdict.chosen = before.candidates, before.chosen
        if any(own.id == question.id for own in before.asker.questions.values()):
            choose_again(verdict)
    trial = _read(verdicts, opened, sources, most_rows)
    own = [findings for findings in trial.findings.values() if findings.records.sheet.file == question.source]
    return Trial(trial.joined, has_faults=any(findings.records.faults for findings in own))


def _account(run: _Run, sources: Sources, needless: set[str]) -> Reading:
    joined = run.joined
    reading = Reading(joined.raw_tables())
    read = {id_: place for place, id_ in enumerate(run.findings)}
    for verdict in sorted(run.verdicts, key=lambda verdict: read.get(id(verdict), -1)):
        reading += accounts.account(verdict, run.findings.get(id(verdict)), needless)
    notes = Notes(assumed=tuple(joined.assumed), warnings=(*joined.warnings, *_unused_answers(run.verdicts, sources)))
    faults = [] if run.questions else [*joined.faults, *accounts.unused_options(sources.options, run.verdicts)]
    return reading + Reading(notes=notes, faults=tuple(faults))


def _unused_answers(verdicts: Sequence[Verdict], sources: Sources) -> list[str]:
    asked = {own.asker.id_of(topic) for own in verdicts for topic in (*own.asker.taken, *own.asker.questions)}
    return [
        f'No question is called "{id_}", so that answer was not used.' for id_ in sources.answers if id_ not in asked
    ]
