"""Every analysis that a plugin offers: its options, its progress and its output."""

from PySide6.QtWidgets import QLineEdit, QProgressBar

from vcms_api import Analysis, Section, plugins
from vcms_desktop.pages.notes import Notes
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.session import Session
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.widgets.controls import Banner, NameList, button, column, frame, label, row, scrolled
from vcms_desktop.widgets.options_editor import FieldLayout, OptionsEditor, limit_and_seed_faults, option_faults
from vcms_desktop.widgets.section_view import SectionView

_SIDE_WIDTH = 300
"""Pixels. An option's name and its field fit beside each other in these."""
_MOST_NAMES = 10
"""A longer list of analyses scrolls, to leave room for the options."""
_MOST_ADVISED = 3
"""So many sentences stand with their buttons above the output."""


class AnalysesPage(Page):
    name = "Analyses"
    icon = "M4 10.500a6.500 6.500 0 1 0 13 0a6.500 6.500 0 1 0-13 0M15.500 15.500L21 21M8 13v-2M10.500 13V8M13 13v-3"
    needs = Need.NOTHING

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._analysing = session.analysing
        self.editors: dict[str, OptionsEditor] = {}
        """By analysis. Each is kept, so that what was typed into it outlives a look at another."""
        self.names = NameList("Analyses", self._show)
        self.names.setFixedWidth(_SIDE_WIDTH)
        self._editors_layout = column()
        self.time_limit = QLineEdit("60")
        self.seed = QLineEdit("0")
        fields = FieldLayout()
        fields.add("Time limit (s)", self.time_limit)
        fields.add("Seed", self.seed)
        self._help = label("", "faint", wraps=True)
        options = scrolled(frame(column(self._help, self._editors_layout, fields, None)))
        self.error = label("", "bad", wraps=True)
        self.error.hide()
        self.run_button = button("Run", self._run, "primary")
        side = frame(column(self.names, options, self.error, self.run_button))
        side.setFixedWidth(_SIDE_WIDTH)

        self.activity = label(wraps=True)
        self.bar = QProgressBar(textVisible=False)
        self._cancel = button("Cancel", self._analysing.cancel)
        self._progress = frame(row(column(self.activity, self.bar, gap=4), self._cancel, margin=10, gap=14), "card")
        self.warnings = Banner()
        self.advice = Notes(session, self._run_for_longer)
        self.section_view = SectionView(session.results, is_scrolled=True)
        output = column(self._progress, self.warnings, self.advice, scrolled(self.section_view))
        self.setLayout(row(side, output, margin=14, gap=14))
        self._analysing.progressed.connect(self._show_progress)
        self._analysing.changed.connect(self._follow)
        session.scheduling.shown_changed.connect(self._follow)

    def refresh(self) -> None:
        self._analysing.read_outputs()
        titles = {name: analysis.title for name, analysis in plugins().analyses.items()}
        for name, output in self._analysing.outputs.items():
            titles.setdefault(name, output.section.title)
        self.names.put(titles)
        self.names.fit_height(_MOST_NAMES)
        self._show()

    @property
    def _analysis(self) -> Analysis | None:
        """The chosen analysis, or None if only its output is left."""
        return plugins().analyses.get(self.names.current)

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def _show(self) -> None:
        analysis = self._analysis
        output = self._analysing.outputs.get(self.names.current)
        if analysis and analysis.name not in self.editors and self._analysing.has_read_outputs:
            self.editors[analysis.name] = OptionsEditor(analysis.options, output.options if output else {})
            self._editors_layout.addWidget(self.editors[analysis.name])
        for name, editor in self.editors.items():
            editor.setVisible(name == self.names.current)
        self._help.setText(analysis.help if analysis else "")
        obstacle = self._obstacle()
        self.run_button.setEnabled(self.names.current in self.editors and not obstacle and not self._analysing.running)
        if output:
            self.section_view.put(output.section)
            self.advice.put_advice([*output.warnings, *output.section.sentences], _MOST_ADVISED)
            warnings = [warning for warning in output.warnings if warning not in self.advice.lines]
            self.warnings.say("\n".join(warnings) or obstacle, "warning")
        else:
            advice = obstacle or "Press Run. The output is kept in the project, and goes into the plan's exports."
            self.section_view.put(Section(analysis.title if analysis else "", sentences=(advice,)))
            self.warnings.say("")
            self.advice.put(())
        self.picture = self.section_view.first_chart
        self.picture_changed.emit()
        self._show_progress()

    def _obstacle(self) -> str:
        """Says why the chosen analysis cannot run, or gives an empty text if it can."""
        analysis = self._analysis
        if analysis is None:
            return "This analysis is not installed." if self.names.current else "No analysis is installed."
        if self.session.document.is_empty:
            return "There is no data yet. Import your routings, or type them in under Data."
        if analysis.plans == "schedules":
            return "" if self.session.scheduling.kept else "This analysis looks at a schedule. Make one under Schedule."
        if analysis.result == "needed" and not self._analysing.has_plan:
            return "This analysis looks at a plan. Solve first."
        return ""

    def _show_progress(self) -> None:
        running, progress = self._analysing.running, self._analysing.progress
        self._progress.setVisible(running is not None)
        if running:
            activity = "Stopping" if self._analysing.is_cancelled else progress.activity
            self.activity.setText(f"{running.title}: {activity}")
            self.bar.setMaximum(0 if progress.done is None else 100)  # without a maximum, the bar only moves
            self.bar.setValue(round(100 * (progress.done or 0)))

    def _run_for_longer(self) -> None:
        time_limit = value_of(self.time_limit.text(), is_number=True)
        if isinstance(time_limit, float):
            self.time_limit.setText(text_of(2 * time_limit))
        self.run_button.click()

    def _run(self) -> None:
        analysis = self._analysis
        if analysis is None:
            return
        options = self.editors[analysis.name].values()
        time_limit = value_of(self.time_limit.text(), is_number=True)
        seed = self.seed.text().strip() or "0"
        faults = option_faults(analysis, options) + limit_and_seed_faults(time_limit, seed)
        self.error.setText("\n".join(faults))
        self.error.setVisible(bool(faults))
        if not faults:
            self._analysing.start(analysis, options, time_limit, int(seed))
