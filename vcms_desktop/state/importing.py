"""An import that is being previewed, answered and corrected."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import Fault, InputError, Notes, Preview, Question, SheetMapping, SheetReport, preview
from vcms_desktop.state.document import Validator, tables_of
from vcms_desktop.state.rows import Tables
from vcms_desktop.state.session import Session
from vcms_desktop.state.sheet_status import SET_ASIDE, is_from
from vcms_desktop.state.task_queue import TaskQueue


class Answer(NamedTuple):
    question: Question
    choice: str
    correction: SheetMapping | None
    """The planner's own mapping of the question's sheet, as it was when the question was asked."""


class Importing(QObject):
    """The files of one import, and all that the planner has said about them. Each change reads them again."""

    changed = Signal()

    def __init__(self, session: Session, paths: Sequence[Path], parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._queue = TaskQueue(self)
        self.paths = list(dict.fromkeys(paths))
        self.answers: list[Answer] = []
        self.withdrawn: Answer | None = None
        """The answer that the planner has just gone back to."""
        self._corrected: dict[str, SheetMapping] = {}
        self._forgotten: dict[str, SheetMapping] = {}
        self._keeps_others = True
        self.start: str | None = None
        """The planner's own start, in place of the one that the import proposes."""
        self.found = Preview(None, Notes())
        self.refresh()

    @property
    def is_busy(self) -> bool:
        return self._queue.is_busy

    @property
    def question(self) -> Question | None:
        """The question to ask now."""
        for question in self.found.questions:
            if self.withdrawn and question.id == self.withdrawn.question.id:
                return question
        return next(iter(self.found.questions), None)

    @property
    def errors(self) -> list[Fault]:
        """The faults that no answer would settle."""
        asked = {question.id for question in self.found.questions}
        return [fault for fault in self.found.faults if fault.question not in asked]

    def sheet(self, source: str) -> SheetReport | None:
        return next((sheet for sheet in self.found.notes.sheets if sheet.mapping.source == source), None)

    def add_files(self, paths: Sequence[Path]) -> None:
        self.paths = list(dict.fromkeys([*self.paths, *paths]))
        self.refresh()

    def remove_file(self, path: Path) -> None:
        self.paths.remove(path)
        self.answers = [answer for answer in self.answers if not is_from(answer.question.source, path)]
        self._corrected = {source: own for source, own in self._corrected.items() if not is_from(source, path)}
        self.refresh()

    def set_replacing(self, is_replacing: bool) -> None:
        self._keeps_others = not is_replacing
        self.refresh()

    def set_start(self, start: str | None) -> None:
        self.start = start
        self.refresh()

    def answer(self, question: Question, choice: str) -> None:
        self.answers.append(Answer(question, choice, self._corrected.get(question.source)))
        self.withdrawn = None
        self.refresh()

    def withdraw_answer(self) -> None:
        """Takes back the latest answer, and with it the later corrections of its sheet, which were built on it."""
        self.withdrawn = self.answers.pop()
        source = self.withdrawn.question.source
        if self.withdrawn.correction:
            self._corrected[source] = self.withdrawn.correction
        else:
            self._corrected.pop(source, None)
        self.refresh()

    def start_over(self, mapping: SheetMapping) -> None:
        """Reads a sheet as if for the first time, so that its questions are asked again."""
        self._drop_answers(mapping.source)
        self._corrected.pop(mapping.source, None)
        self._forgotten[mapping.source] = mapping
        self.refresh()

    def set_table(self, mapping: SheetMapping, table: str) -> None:
        self._drop_answers(mapping.source)
        # The headings let next month's file be set aside too. With another table, they would keep every column unread.
        headings = mapping.headings if table == SET_ASIDE else ()
        self._correct(SheetMapping(mapping.source, table, headings=headings))

    def set_role(self, mapping: SheetMapping, heading: str, role: str) -> None:
        """The empty role leaves a column unread. An answer that chose one of the columns concerned gives way."""
        concerned = {heading, mapping.columns.get(role) or heading}
        self.answers = [
            answer
            for answer in self.answers
            if answer.question.source != mapping.source or answer.choice not in concerned
        ]
        answers = {topic: choice for topic, choice in mapping.answers.items() if choice not in concerned}
        columns = {own: "" if name == heading else name for own, name in mapping.columns.items()}
        if role:
            columns[role] = heading
        self._correct(replace(mapping, columns=columns, answers=answers))

    def set_options(self, mapping: SheetMapping, options: dict[str, Any]) -> None:
        self._correct(replace(mapping, options=options))

    def _drop_answers(self, source: str) -> None:
        self.answers = [answer for answer in self.answers if answer.question.source != source]

    def _correct(self, mapping: SheetMapping) -> None:
        self._corrected[mapping.source] = mapping
        self.refresh()

    def refresh(self) -> None:
        """Reads the files again, into the project's tables as they are now."""
        document = self._session.document
        self._tables_before = document.tables
        self._validator = document.validator if self._keeps_others and not document.is_empty else None
        answers = {answer.question.id: answer.choice for answer in self.answers}
        corrected = list(self._corrected.values())
        forgotten = list(self._forgotten.values())
        work = partial(self._read, tuple(self.paths), self._validator, corrected, forgotten, answers, self.start)
        self._queue.replace(work, self._take, lambda said: self._take(_refused(Fault(said))))
        self.changed.emit()

    def _read(
        self,
        paths: Sequence[Path],
        validator: Validator | None,
        corrected: Sequence[SheetMapping],
        forgotten: Sequence[SheetMapping],
        answers: dict[str, str],
        start: str | None,
    ) -> Preview:
        if not paths:
            return _refused()
        into = validator().shop if validator else None
        remembered = [
            mapping
            for mapping in self._session.project.mappings()
            if not any(mapping.source == own.source or mapping.headings == own.headings for own in forgotten)
        ]
        options = {"start": start} if start else {}
        try:
            found = preview(*paths, options=options, into=into, mappings=[*corrected, *remembered], answers=answers)
        except InputError as error:
            return _refused(*error.faults)
        if validator and not into:
            fault = Fault("The project's own data has errors. Mend them first, or let the import replace all of it.")
            return replace(found, shop=None, faults=(fault,), questions=())
        return found

    def _take(self, found: Preview) -> None:
        self.found = found
        self.changed.emit()

    def catch_up(self) -> bool:
        """Tells whether another program has changed the project since the files were read. If so, reads them again."""
        self._session.reload()
        has_changed = self._session.document.tables != self._tables_before
        if has_changed:
            self.refresh()
        return has_changed

    def commit(self) -> bool:
        """Saves the import as one step that can be undone, and tells whether that has worked."""
        if self.is_busy or self.found.shop is None:
            return False
        tables = tables_of(self.found.shop)
        if self._keeps_others:
            tables = {name: tables[name] for name in self._read_or_changed(tables)}
        mappings = [sheet.mapping for sheet in self.found.notes.sheets if self._is_worth_keeping(sheet.mapping)]
        return self._session.document.edit("Import", tables, mappings, based_on=self._tables_before)

    def _read_or_changed(self, tables: Tables) -> list[str]:
        into = self._validator().shop if self._validator else None
        before = tables_of(into) if into else {}
        return [name for name, rows in tables.items() if name in self.found.tables or rows != before.get(name, ())]

    def _is_worth_keeping(self, mapping: SheetMapping) -> bool:
        is_overruled = mapping.source in self._corrected or mapping.source in self._forgotten
        has_own_headings = any(role != heading for role, heading in mapping.columns.items())
        return is_overruled or has_own_headings or bool(mapping.answers)

    def close(self) -> None:
        self._queue.forget()
        self._queue.join()


def _refused(*faults: Fault) -> Preview:
    return Preview(None, Notes(), faults=faults)
