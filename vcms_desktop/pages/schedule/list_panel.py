"""The dispatch lists on the screen, and their way to the printer and into files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QWidget

from vcms_api import Grid, Report, save_report
from vcms_desktop import printing
from vcms_desktop.dialogs.files import ask_for_folder, ask_for_target
from vcms_desktop.state.analysing import is_of_schedules
from vcms_desktop.state.schedule.lists import KINDS, WallList, dispatch_lists, kinds_of, source_of
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.state.session import Session
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.widgets.controls import NameList, button, column, combo, fill, row
from vcms_desktop.widgets.grid_view import GridView

_DAYS = {"1": "The next working day", **{str(days): f"The next {days} working days" for days in (2, 3, 5, 10, 20)}}
_USUAL_DAYS = "3"
_NO_LIST = Grid("Dispatch lists", (), (), when_empty="Nobody has work in these days.")


class ListPanel(QWidget):
    """Whatever is printed or exported is of the kind and for the days that are chosen here."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._queue = TaskQueue(self)
        self._queue.failed.connect(session.failed)
        self._schedule: Schedule | None = None
        self._listed: object = None
        self.lists: list[WallList] = []
        self.kind = combo("Lists", lambda _: self.refresh(), 16)
        self.days = combo("Days", lambda _: self.refresh(), 22)
        fill(self.days, _DAYS, _USUAL_DAYS)
        self.names = NameList("Dispatch lists", self._show)
        self.table = GridView()
        self._print_one = button("Print this list…", self._print_chosen)
        body = row(self.names, self.table, gap=14)
        body.setStretch(1, 1)
        self.setLayout(column(row(self.kind, self.days, None, self._print_one), body))

    def put(self, schedule: Schedule) -> None:
        self._schedule = schedule
        fill(self.kind, {kind: KINDS[kind] for kind in kinds_of(schedule)}, self.kind.currentData())

    def refresh(self) -> None:
        wanted = self._schedule, self.kind.currentData(), self.days.currentData()
        if wanted != self._listed:
            self._listed = wanted
            self._queue.replace(self._all_lists(), self._take)

    def print_all(self) -> None:
        self._ask_to_print(self._all_lists())

    def export_lists(self) -> None:
        self._ask_for_pdf("dispatch lists", self._all_lists())

    def export_orders(self) -> None:
        if self._schedule:
            orders = WallList(self._schedule.printed_orders, self._schedule.colours[None])
            self._ask_for_pdf("orders", lambda: [orders])

    def export_report(self, ending: str) -> None:
        """Exports the whole schedule with all its lists. An empty ending stands for a folder of CSV files."""
        session = self._session
        if self._schedule is None:
            return
        own, run, scenario = self._schedule.report, self._schedule.run, session.document.scenario
        days, is_stale = int(self.days.currentData()), session.scheduling.is_stale

        def write(path: Path) -> None:
            kept = session.project.analyses(scenario, run=run) if run else ()
            answers = [output for output in kept if is_of_schedules(output.analysis)]
            save_report(Report(own.shop, own.result, days=days, analyses=answers, is_outdated=is_stale), path)

        then = partial(session.export, write)
        if ending:
            ask_for_target(self, f"{session.project.path.stem} schedule", [ending], then)
        else:
            ask_for_folder(self, then)

    @property
    def _source(self) -> str:
        session = self._session
        return source_of(session.project.path.stem, session.document.scenario, is_stale=session.scheduling.is_stale)

    def _all_lists(self) -> Callable[[], list[WallList]]:
        """Gives a task that makes the lists as they are chosen now."""
        if self._schedule is None:
            return list
        return partial(dispatch_lists, self._schedule, self.kind.currentData(), int(self.days.currentData()))

    def _take(self, lists: list[WallList]) -> None:
        self.lists = lists
        self.names.put({own.table.title: own.table.title for own in lists})
        self._show()

    def _show(self) -> None:
        self.table.put(self.lists[self.names.currentRow()].table if self.lists else _NO_LIST)
        self._print_one.setEnabled(bool(self.lists))

    def _print_chosen(self) -> None:
        chosen = self.lists[self.names.currentRow()]
        self._ask_to_print(lambda: [chosen])

    def _ask_for_pdf(self, what: str, lists: Callable[[], list[WallList]]) -> None:
        source = self._source

        def write(path: Path) -> None:
            printing.save_lists(lists(), source, path)

        ask_for_target(self, f"{self._session.project.path.stem} {what}", ["pdf"], partial(self._session.export, write))

    def _ask_to_print(self, lists: Callable[[], list[WallList]]) -> None:
        session, source = self._session, self._source
        printer = QPrinter()
        printer.setDocName(f"{session.project.path.stem} dispatch lists")
        printing.set_up_page(printer)

        def print_them() -> None:
            session.said.emit("Printing…")
            session.tasks.add(
                lambda: printing.print_lists(lists(), source, printer),
                lambda pages: session.said.emit(f"Pages printed: {pages:,}"),
            )

        dialog = QPrintDialog(printer, self)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, on=False)
        dialog.accepted.connect(print_them)
        dialog.finished.connect(dialog.deleteLater)
        QDialog.open(dialog)
