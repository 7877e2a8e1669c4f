"""Asks from which moment the schedule is to be planned again, and how much of it is to stay."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from vcms_api import first_moment
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.state.typed_dates import start_of
from vcms_desktop.widgets.controls import column, label, text_field
from vcms_desktop.widgets.date_field import DateField
from vcms_desktop.widgets.options_editor import FieldLayout, limit_and_seed_faults

_USUAL_SECONDS = 5
"""Most of the schedule stays, so a short search is enough."""
_ABOUT = (
    "This fits the schedule to the data as they are now. Enter a breakdown under Data, Closures, and a rush order "
    "under Data, Orders. What you have pinned stays, and the rest moves as little as it can."
)


class PlanAgainDialog(Dialog):
    def __init__(self, session: Session, schedule: Schedule, parent: QWidget) -> None:
        super().__init__("Plan again", "Plan again", parent)
        self._session = session
        timetable = schedule.timetable
        usual = timetable.moment(timetable.now)
        if schedule.report.shop.setting("start"):
            usual = max(usual, start_of(session.document.tables))
        if usual < datetime.now() < timetable.moment(schedule.lanes.done):
            usual = datetime.now()
        self.now = DateField("Now", lambda: usual)
        self.now.setText(f"{usual:%Y-%m-%d %H:%M}")
        self.frozen_hours = text_field("Frozen hours", text_of(schedule.frozen_hours), "0")
        self.time_limit = text_field("Time limit", str(_USUAL_SECONDS))
        fields = FieldLayout()
        fields.add("It is now", self.now, label("What was to start before this has started, and stays.", "faint"))
        fields.add(
            "Frozen hours", self.frozen_hours, label("What starts in so many hours from then stays too.", "faint")
        )
        fields.add("Time limit (s)", self.time_limit)
        self.lay_out(column(label(_ABOUT, wraps=True), fields, gap=14))

    def accept(self) -> None:
        now = self.now.moment or ""
        frozen_hours = value_of(self.frozen_hours.text(), is_number=True) or 0
        time_limit = value_of(self.time_limit.text(), is_number=True)
        faults = limit_and_seed_faults(time_limit, "0")
        try:
            first_moment(now)
        except ValueError:
            faults.append(f'"{now}" is no date. Type one such as 8 Feb 14:30.')
        if isinstance(frozen_hours, str) or frozen_hours < 0:
            faults.append("The frozen hours must be a figure from 0 on.")
        self.complain("\n".join(faults))
        if not faults:
            self._session.scheduling.plan_again(now, frozen_hours, time_limit)
            super().accept()
