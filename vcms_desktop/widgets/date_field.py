"""A field in which a date is typed, or picked from a month."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QWidget, QWidgetAction

from vcms_desktop.state.typed_dates import moment_of
from vcms_desktop.widgets.icons import icon

_CALENDAR = "M4 6h16v14H4zM4 11h16M8 3v5M16 3v5"


class DateField(QLineEdit):
    """`near` gives the date at which an empty field's month opens, and near which a date without a year lies."""

    picked = Signal()

    def __init__(self, name: str, near: Callable[[], datetime], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._near = near
        self.setAccessibleName(name)
        pick = self.addAction(icon(_CALENDAR), QLineEdit.ActionPosition.TrailingPosition)
        pick.setToolTip("Pick a day (Alt+Down)")
        pick.setShortcut(QKeySequence("Alt+Down"))
        pick.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        pick.triggered.connect(self._open_month)

    @property
    def moment(self) -> str | None:
        """The date as a table stores it, or what was typed if that is no date."""
        text = self.text().strip()
        return moment_of(text, self._near()) if text else None

    def _open_month(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        month = QCalendarWidget(firstDayOfWeek=Qt.DayOfWeek.Monday)
        day = QDate.fromString((self.moment or "")[:10], Qt.DateFormat.ISODate)
        month.setSelectedDate(day if day.isValid() else QDate(*self._near().timetuple()[:3]))
        for signal in (month.clicked, month.activated):
            signal.connect(menu.close)
            signal.connect(self._take)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(month)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        month.setFocus()

    def _take(self, day: QDate) -> None:
        self.setText(day.toString(Qt.DateFormat.ISODate))
        self.picked.emit()
