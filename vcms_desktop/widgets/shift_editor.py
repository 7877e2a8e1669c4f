"""Edits the shifts of one calendar at a time."""

from collections import Counter
from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from vcms_api import InputError
from vcms_desktop.state.document import Document
from vcms_desktop.state.shifts import DEFAULT, Follower, Week, bar_between
from vcms_desktop.state.typed_dates import WEEKDAYS, clock_at, hours_of
from vcms_desktop.widgets.controls import button, column, combo, fill, label, literal, row, text_field, tip
from vcms_desktop.widgets.week_grid import WeekGrid

_MOST_NAMED = 4
_PLURALS = {"machine": "machines", "worker": "workers"}


def _counted(followers: list[Follower]) -> str:
    if len(followers) <= _MOST_NAMED:
        return ", ".join(name for _, name in followers) or "nobody"
    counts = Counter(kind for kind, _ in followers)
    return " and ".join(f"{count:,} {kind if count == 1 else _PLURALS[kind]}" for kind, count in counts.items())


class ShiftEditor(QWidget):
    said = Signal(str)
    followers_wanted = Signal(object)
    """With the week whose followers are to be chosen."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.week = Week(document, DEFAULT)
        self.calendars = combo("Calendar", self.open_calendar, letters=14)
        self.summary = label("", "faint", wraps=True)
        self.grid = WeekGrid()
        self.grid.changed.connect(lambda old, new: self.week.change(old, new))
        self.grid.selected.connect(self._show_selection)
        self.day = combo("Day", self._choose_day, letters=4)
        self.start = text_field("Start of the shift", example="06:00")
        self.end = text_field("End of the shift", example="14:00")
        for field in (self.start, self.end):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00 pm") + 20)
            field.returnPressed.connect(self._take_times)
        self._set = button("", self._take_times)
        self._remove = button("Remove", lambda: self.week.change(self.grid.current, None))
        self._copy = button("", lambda: self.week.copy_to_weekdays(self.grid.day))
        self._rename = button("Rename…", lambda: self._ask("Rename the calendar", self.week.rename))
        self._choose = button("Who follows it…", lambda: self.followers_wanted.emit(self.week))
        new = button("New calendar…", lambda: self._ask("New calendar", self.week.add_calendar))
        top = row(self.calendars, new, self._rename, self._choose, self.summary)
        top.setStretch(top.count() - 1, 1)
        times = row(self.day, self.start, label("to"), self.end, self._set, self._remove, None, self._copy)
        self.setLayout(column(top, self.grid, times, gap=6))

    def open_calendar(self, name: str) -> None:
        self.week = Week(self._document, name)
        self.refresh()

    def refresh(self) -> None:
        week = self.week
        followers = week.followers()
        if week.name not in week.calendars() and not followers:
            self.open_calendar(DEFAULT)
            return
        fill(self.calendars, dict.fromkeys([*week.calendars(), week.name]).keys(), week.name)
        self.grid.put(week.bars)
        summary = f"{week.hours:.4g} hours a week, followed by {_counted(followers)}."
        stated = week.followers_with_hours()
        if not week.bars:
            summary = "It has no shifts yet, so it limits nobody."
        elif stated:
            summary += f" For {stated:,} of them, their stated hours hold instead."
        self.summary.setText(summary)
        self.summary.setToolTip(tip(", ".join(name for _, name in followers)))
        for own in (self._rename, self._choose):
            own.setEnabled(bool(week.bars))
        self._show_selection()

    def _choose_day(self, day: str) -> None:
        self.grid.day = WEEKDAYS.index(day)
        self.grid.current = None
        self.grid.update()
        self._show_selection()

    def _show_selection(self) -> None:
        bar, day = self.grid.current, WEEKDAYS[self.grid.day]
        fill(self.day, WEEKDAYS, day)
        if bar:
            self.start.setText(clock_at(bar.start))
            self.end.setText(clock_at(bar.end))
        self._set.setText("Change the shift" if bar else "Add the shift")
        self._remove.setEnabled(bool(bar))
        self._copy.setText(literal(f"Copy {day} to all weekdays"))
        self._copy.setEnabled(any(own.day == self.grid.day for own in self.grid.bars))

    def _take_times(self) -> None:
        start, end = (hours_of(field.text() or field.placeholderText()) for field in (self.start, self.end))
        if start is None or end is None:
            self.said.emit("Write the start and the end of the shift as times of day, such as 06:30.")
            return
        old, new = self.grid.current, bar_between(self.grid.day, start, end)
        self.grid.current = new if old else None
        self.week.change(old, new)

    def _ask(self, title: str, take: Callable[[str], None]) -> None:
        text, is_given = QInputDialog.getText(self, title, "Its name, such as Two shifts:")
        name = text.strip()
        if is_given and name:
            try:
                take(name)
            except InputError as error:
                self.said.emit(str(error))
            else:
                self.open_calendar(name)
