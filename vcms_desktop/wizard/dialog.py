"""Leads through an import: its questions, its sheets, and its totals."""

from collections.abc import Sequence
from enum import Enum
from pathlib import Path

from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.dialogs.files import dropped_files
from vcms_desktop.state.import_wording import error_lines
from vcms_desktop.state.importing import Importing
from vcms_desktop.state.session import Session
from vcms_desktop.state.sheet_status import statuses
from vcms_desktop.widgets.controls import button, column, empty_state, label, row, scrolled
from vcms_desktop.wizard.file_list import FileList
from vcms_desktop.wizard.lines import Lines
from vcms_desktop.wizard.question_page import QuestionPage
from vcms_desktop.wizard.sheet_page import SheetPage
from vcms_desktop.wizard.totals_page import TotalsPage


class Step(Enum):
    QUESTION = "question"
    SHEETS = "sheets"
    TOTALS = "totals"


class ImportWizard(Dialog):
    """The files stand at the side. Beside them is a question, the chosen sheet, or the totals."""

    def __init__(self, session: Session, paths: Sequence[Path], parent: QWidget) -> None:
        super().__init__("Import", "Next", parent)
        self.importing = Importing(session, paths, self)
        self.step = Step.QUESTION
        self._is_trying_a_start = False
        self._start_before: str | None = None
        """It comes back if the files cannot be read with a new start."""
        self.heading = label("", "title")
        self._busy = label("", "faint")
        self.files = FileList(self.importing)
        self.asking = QuestionPage()
        self.sheet = SheetPage(self.importing)
        self.checking = TotalsPage()
        self._absence = label("", "faint", wraps=True)
        self._no_sheet = empty_state(label(), self._absence)
        self._pages = QStackedWidget()
        for page in (self._no_sheet, self.asking, self.sheet, self.checking):
            self._pages.addWidget(page)
        self.errors = Lines("To mend before you go on", "error")
        self._errors_area = scrolled(self.errors)
        self._errors_area.hide()
        self.replaces = QCheckBox("Replace all of the project's data, not only these tables")
        self._back = button("Back", self._go_back)
        beside = column(self._pages, self._errors_area)
        beside.setStretch(0, 3)
        beside.setStretch(1, 1)
        body = column(row(self.heading, None, self._busy), row(self.files, beside, gap=16), gap=12)
        self.lay_out(body, self._back, self.replaces)
        self.replaces.setVisible(not session.document.is_empty)
        self.replaces.toggled.connect(self.importing.set_replacing)
        self.files.chosen.connect(self._show_chosen_sheet)
        self.asking.chosen.connect(self._enable)
        self.checking.start.editingFinished.connect(self._take_start)
        self.checking.start.picked.connect(self._take_start)
        self.importing.changed.connect(self._follow_import)
        session.undo_stack.failed.connect(self.complain)
        self.finished.connect(self.importing.close)
        self.setAcceptDrops(True)
        self.resize(min(1400, parent.width() - 40), min(860, parent.height() - 40))
        self.heading.setText("Import")
        self._enable()

    def accept(self) -> None:
        """Goes on: it answers the question, turns to the next step, or imports."""
        importing = self.importing
        self.complain("")
        if self.step == Step.QUESTION:
            if self.asking.question and self.asking.choice is not None:
                importing.answer(self.asking.question, self.asking.choice)
        elif self.step == Step.SHEETS:
            self._go_to(Step.QUESTION if importing.question else Step.TOTALS)
        elif self._has_new_start():
            self._take_start()
        elif importing.catch_up():
            self.complain("Another program has changed the project meanwhile. Check the totals again.")
        elif importing.commit():
            super().accept()

    def _has_new_start(self) -> bool:
        return self.step == Step.TOTALS and self.checking.start.moment != self.checking.found_start

    def _take_start(self) -> None:
        """An empty field brings back the proposed start."""
        if self._has_new_start() and not self.importing.is_busy and self.isVisible():
            self.complain("")
            self._is_trying_a_start = True
            self.importing.set_start(self.checking.start.moment)

    def _go_back(self) -> None:
        if self.importing.answers:
            self.step = Step.QUESTION
            self.importing.withdraw_answer()
        else:
            self._go_to(Step.SHEETS)

    def _follow_import(self) -> None:
        if self.importing.is_busy:
            self._enable()
        elif self._is_trying_a_start and self.importing.start and self.importing.errors:
            self.complain(
                f"The start was not changed. {self.importing.errors[0].message.removeprefix('Option start: ')}"
            )
            self.importing.set_start(self._start_before)
            self._is_trying_a_start = False
        else:
            self._is_trying_a_start, self._start_before = False, self.importing.start
            self._go_to(self._step_after_reading())
            # While the files were read, only Cancel was enabled, and so it has taken the focus.
            (self.asking if self.step == Step.QUESTION else self.files.view).setFocus()

    def _step_after_reading(self) -> Step:
        """A planner who is correcting a sheet stays there. One who has answered the last question sees the totals."""
        importing = self.importing
        found = self.importing.found
        if found.shop and not found.notes.sheets:
            return Step.TOTALS
        if self.step == Step.SHEETS:
            return Step.SHEETS
        if importing.question:
            return Step.QUESTION
        if found.shop and (importing.answers or self.step == Step.TOTALS):
            return Step.TOTALS
        return Step.SHEETS

    def _go_to(self, step: Step) -> None:
        importing = self.importing
        question = self.importing.question
        source = self.files.current.source if self.files.current and self.step != Step.QUESTION else None
        if step == Step.QUESTION and question:
            source = question.source
        self.step = step
        self.files.put(statuses(importing.paths, importing.found, importing.errors), source)
        if step == Step.QUESTION:
            self._show_question()
        elif step == Step.SHEETS:
            self._show_chosen_sheet()
        else:
            self.checking.put(importing.found)
            self._show(self.checking, "Check the totals against your own system")

    def _show_question(self) -> None:
        importing = self.importing
        question = self.importing.question
        assert question
        earlier = importing.withdrawn
        choice = earlier.choice if earlier and earlier.question.id == question.id else None
        self.asking.put(question, importing.sheet(question.source), choice)
        answered = len(importing.answers)
        self._show(self.asking, f"Question {answered + 1} of {answered + len(importing.found.questions)}")

    def _show_chosen_sheet(self) -> None:
        self.step = Step.SHEETS
        source = self.files.current.source if self.files.current else ""
        own_first = sorted(self.importing.errors, key=lambda fault: fault.file != source)
        self.errors.put(error_lines(own_first))
        sheet = self.importing.sheet(source)
        if sheet:
            self.sheet.put(sheet)
        elif self.importing.paths:
            self._absence.setText(f"{source} has no columns to show.")
        else:
            self._absence.setText("Add files, or drop them here.")
        self._show(self.sheet if sheet else self._no_sheet, "Check the columns and units")

    def _show(self, page: QWidget, heading: str) -> None:
        self._pages.setCurrentWidget(page)
        self.heading.setText(heading)
        self._errors_area.setVisible(self.step == Step.SHEETS and bool(self.importing.errors))
        self.go.setText("Import" if self.step == Step.TOTALS else "Next")
        self._enable()

    def _enable(self) -> None:
        importing = self.importing
        is_ready = not importing.is_busy
        if self.step == Step.QUESTION:
            can_go_on = self.asking.choice is not None
        else:
            can_go_on = bool(importing.found.shop or importing.question)
        self.go.setEnabled(is_ready and can_go_on)
        self._back.setVisible(bool(importing.answers) or self.step == Step.TOTALS)
        for widget in (self._pages, self.files, self._back):
            widget.setEnabled(is_ready)
        self._busy.setText("" if is_ready else "Reading…")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.importing.add_files(dropped_files(event))
