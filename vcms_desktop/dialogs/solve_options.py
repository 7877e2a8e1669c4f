"""All that sits behind the Solve button: a few questions in the planner's words, and the rest under Advanced."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from vcms_api import Method, Model, Solver, plugins
from vcms_desktop.dialogs import aims
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.names import title
from vcms_desktop.state.rows import setting_of, with_settings
from vcms_desktop.state.session import Session
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.state.typed_settings import setting_faults, typed_setting
from vcms_desktop.widgets.controls import button, clear, column, combo, fill, frame, label, row, scrolled, text_field
from vcms_desktop.widgets.options_editor import FieldLayout, OptionsEditor, limit_and_seed_faults, option_faults

_SIZES = ("cells", "min_cell_size", "max_cell_size")
_FIGURE_WIDTH = 100
_PLAIN_HEIGHT, _FULL_HEIGHT = 390, 660


class SolveOptionsDialog(Dialog):
    """The aim and the amount of change only set the method and the objectives, which stand under Advanced."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("Solve options", "Solve", parent)
        self._session = session
        self.aim = combo("What to aim for", lambda _: self._follow_plain_choices())
        self.leeway = combo("How much may change", lambda _: self._follow_plain_choices())
        self.sizes = {key: text_field(title(key), example="Automatic") for key in _SIZES}
        self.same_cells = QCheckBox("Keep the cells the same in all periods")
        self.time_limit = text_field("How long to think")
        self._aim_help = label("", "faint", wraps=True)
        self.boxes = {kind: combo(kind, lambda _: self._show()) for kind in ("Model", "Solver", "Method")}
        self._helps = {kind: label("", "faint", wraps=True) for kind in self.boxes}
        self.objectives = [combo(f"Objective {at + 1}", lambda _: self._show_plain_choices()) for at in range(3)]
        self.seed = text_field("Seed")
        self.editors: dict[str, OptionsEditor] = {}
        self._options = column(gap=10)
        self._plain = self._plain_fields()
        self.advanced = frame(column(self._advanced_fields(), self._options, gap=16))
        self.advanced.hide()
        opener = QCheckBox("Advanced")
        opener.toggled.connect(self._show_advanced)
        body = scrolled(frame(column(self._plain, opener, self.advanced, None, margin=4, gap=16)))
        self.lay_out(body, button("Defaults", lambda: self._take(SolveOptions(), {})))
        fill(self.boxes["Model"], list(plugins().models), session.document.model.name)
        settings = {key: setting_of(key, session.document.tables) for key in (*_SIZES, "same_cells")}
        self._take(session.solving.solve_options, settings)
        self.resize(700, _PLAIN_HEIGHT)
        opener.setChecked(self.leeway.currentData() == aims.ADVANCED or self.boxes["Solver"].currentData() != "auto")

    def _plain_fields(self) -> FieldLayout:
        count, smallest, largest = self.sizes.values()
        for field in (count, smallest, largest, self.time_limit):
            field.setFixedWidth(_FIGURE_WIDTH)
        self._size_row = frame(row(label("from"), smallest, label("to"), largest, label("machines in a cell"), None))
        self._change_row = frame(column(self.leeway, self.same_cells, gap=6))
        fields = FieldLayout()
        fields.setVerticalSpacing(12)
        fields.add("What to aim for", self.aim, self._aim_help)
        fields.add("How many cells", row(count, None))
        fields.add("How large", self._size_row)
        fields.add("How much may change", self._change_row)
        fields.add("How long to think", row(self.time_limit, label("seconds at most. You can stop at any time."), None))
        return fields

    def _advanced_fields(self) -> FieldLayout:
        fields = FieldLayout()
        for kind, box in self.boxes.items():
            fields.add(kind, box, self._helps[kind])
        fields.add("Objectives", row(*self.objectives))
        fields.add("Seed", self.seed)
        return fields

    def _show_advanced(self, is_shown: bool) -> None:
        self.advanced.setVisible(is_shown)
        self.resize(self.width(), _FULL_HEIGHT if is_shown else _PLAIN_HEIGHT)

    def _take(self, solve_options: SolveOptions, settings: dict[str, Any]) -> None:
        self.time_limit.setText(text_of(solve_options.time_limit))
        self.seed.setText(str(solve_options.seed))
        for key, field in self.sizes.items():
            field.setText(text_of(settings.get(key)))
        self.same_cells.setChecked(settings.get("same_cells") == "yes")
        self._show(solve_options)

    def _specs(self) -> tuple[Model, Solver, Method]:
        model, solver, method = (box.currentData() for box in self.boxes.values())
        return plugins().models[model], plugins().solvers[solver], plugins().methods[method]

    def _values(self) -> dict[str, Any]:
        return {key: value for editor in self.editors.values() for key, value in editor.values().items()}

    def _objectives(self) -> tuple[str, ...]:
        return tuple(box.currentData() for box in self.objectives if box.currentData())

    def _reads(self, setting: str) -> bool:
        model = self._specs()[0]
        return not model.reads or setting in model.reads.get("settings", ())

    def _show(self, solve_options: SolveOptions | None = None) -> None:
        """Shows these options, or else keeps those on the screen as far as they still fit."""
        solver, method = self.boxes["Solver"].currentData(), self.boxes["Method"].currentData()
        solve_options = solve_options or SolveOptions(solver, method, self._objectives(), options=self._values())
        model = plugins().models[self.boxes["Model"].currentData()]
        solvers = [name for name, own in plugins().solvers.items() if own.fits(model)]
        fill(self.boxes["Solver"], solvers, solve_options.solver)
        fill(self.boxes["Method"], list(plugins().methods), solve_options.method)
        for at, box in enumerate(self.objectives):
            prefix = "then " if at else ""
            names = {own.name: prefix + own.name.replace("_", " ") for own in model.objectives}
            fill(box, {"": "–" if at else "The usual"} | names, (*solve_options.objectives, "", "", "")[at])
            box.setVisible(at < len(names))
        clear(self._options)
        self.editors = {}
        for kind, spec in zip(self.boxes, self._specs(), strict=True):
            self._helps[kind].setText(spec.help)
            if spec.options.model_fields:
                self.editors[kind] = OptionsEditor(spec.options, solve_options.options)
                self._options.addWidget(frame(column(label(f"Options of {spec.name}", "heading"), self.editors[kind])))
        self._show_plain_choices()

    def _show_plain_choices(self) -> None:
        """Says in the planner's words what is set under Advanced, and leaves out what the model does not read."""
        model, solver, method = self._specs()
        usual = self._session.solving.usual_objectives(model, solver.name, method.name)
        objectives = self._objectives() or usual or (model.objectives[0].name,)
        offered = aims.aims(model)
        fill(self.aim, offered, next((name for name in objectives if name in offered), None))
        aim = next(own for own in model.objectives if own.name == self.aim.currentData())
        self._aim_help.setText(f"{title(aim.name)}: {aim.help}.")
        fill(self.leeway, *aims.leeways(model, aim.name, (method.name, objectives)))
        for key, field in self.sizes.items():
            field.setEnabled(self._reads(key))
        self.same_cells.setVisible(self._reads("same_cells"))
        self._plain.setRowVisible(2, self._reads("min_cell_size") or self._reads("max_cell_size"))
        self._plain.setRowVisible(3, self.leeway.count() > 1)

    def _follow_plain_choices(self) -> None:
        model, solver, method = self._specs()
        aim = self.aim.currentData()
        others = [name for name in self._objectives() if name != aim]
        name, objectives = aims.ways(model, aim).get(self.leeway.currentData(), (method.name, (aim, *others)))
        self._show(SolveOptions(solver.name, name, objectives, options=self._values()))

    def _settings(self) -> dict[str, Any]:
        """Gives the settings that the planner has changed here."""
        tables = self._session.document.tables
        settings = {key: typed_setting(key, field.text(), tables) for key, field in self.sizes.items()}
        if self.same_cells.isChecked() != (setting_of("same_cells", tables) == "yes"):
            settings["same_cells"] = "yes" if self.same_cells.isChecked() else None
        return {key: value for key, value in settings.items() if self._reads(key) and value != setting_of(key, tables)}

    def _size_faults(self) -> list[str]:
        smallest, largest = (value_of(self.sizes[key].text(), is_number=True) for key in _SIZES[1:])
        if isinstance(smallest, float) and isinstance(largest, float) and smallest > largest:
            return [f"A cell cannot have at least {smallest:g} machines and at most {largest:g}. Change one of them."]
        return []

    def accept(self) -> None:
        limit = value_of(self.time_limit.text(), is_number=True)
        seed = self.seed.text().strip() or "0"
        values, settings = self._values(), self._settings()
        model, solver, method = self._specs()
        faults = [*setting_faults(settings), *self._size_faults(), *limit_and_seed_faults(limit, seed)]
        for spec in (model, solver, method):
            faults += option_faults(spec, values)
        self.complain("\n".join(faults))
        if faults:
            return
        document = self._session.document
        if settings and not document.edit("Set the cells", {"settings": with_settings(document.tables, settings)}):
            return
        solve_options = SolveOptions(solver.name, method.name, self._objectives(), limit, int(seed), values)
        self._session.solving.choose(model.name, solve_options)
        super().accept()
