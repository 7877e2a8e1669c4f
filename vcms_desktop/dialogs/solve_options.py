"""All that sits behind the Solve button."""

from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from vcms_api import Method, Model, Solver, plugins
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.names import title
from vcms_desktop.state.session import Session
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.widgets.controls import button, clear, column, combo, fill, frame, label, row, scrolled
from vcms_desktop.widgets.options_editor import FieldLayout, OptionsEditor, limit_and_seed_faults, option_faults


class SolveOptionsDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("Solve options", "Solve", parent)
        self._session = session
        self.boxes = {kind: combo(kind, lambda _: self._show()) for kind in ("Model", "Solver", "Method")}
        self._helps = {kind: label("", "faint", wraps=True) for kind in (*self.boxes, "Objectives")}
        self.objectives = [combo(f"Objective {at + 1}", lambda _: self._explain()) for at in range(3)]
        self.time_limit = QLineEdit()
        self.seed = QLineEdit()
        self.editors: dict[str, OptionsEditor] = {}
        fields = FieldLayout()
        self._options = column(gap=10)
        for kind, box in self.boxes.items():
            fields.add(kind, box, self._helps[kind])
        fields.add("Objectives", row(*self.objectives), self._helps["Objectives"])
        fields.add("Time limit (s)", self.time_limit)
        fields.add("Seed", self.seed)
        body = scrolled(frame(column(fields, self._options, None, margin=4, gap=16)))
        self.lay_out(body, button("Defaults", lambda: self._take(SolveOptions())))
        fill(self.boxes["Model"], list(plugins().models), session.document.model.name)
        self._take(session.solving.solve_options)
        self.resize(680, 580)

    def _take(self, solve_options: SolveOptions) -> None:
        self.time_limit.setText(text_of(solve_options.time_limit))
        self.seed.setText(str(solve_options.seed))
        self._show(solve_options)

    def _specs(self) -> tuple[Model, Solver, Method]:
        model, solver, method = (box.currentData() for box in self.boxes.values())
        return plugins().models[model], plugins().solvers[solver], plugins().methods[method]

    def _values(self) -> dict[str, Any]:
        return {key: value for editor in self.editors.values() for key, value in editor.values().items()}

    def _show(self, solve_options: SolveOptions | None = None) -> None:
        """Shows these options, or else keeps those on the screen as far as they still fit."""
        solve_options = solve_options or SolveOptions(
            self.boxes["Solver"].currentData(),
            self.boxes["Method"].currentData(),
            self._objectives(),
            options=self._values(),
        )
        model = plugins().models[self.boxes["Model"].currentData()]
        fill(
            self.boxes["Solver"],
            [name for name, solver in plugins().solvers.items() if solver.fits(model)],
            solve_options.solver,
        )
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
        self._explain()

    def _objectives(self) -> tuple[str, ...]:
        return tuple(box.currentData() for box in self.objectives if box.currentData())

    def _explain(self) -> None:
        model, solver, method = self._specs()
        names = self._objectives() or self._session.solving.usual_objectives(model, solver.name, method.name)
        own = [each for each in model.objectives if each.name in names] or model.objectives[:1]
        self._helps["Objectives"].setText("\n".join(f"{title(each.name)}: {each.help}." for each in own))

    def accept(self) -> None:
        limit = value_of(self.time_limit.text(), is_number=True)
        seed = self.seed.text().strip() or "0"
        values = self._values()
        model, solver, method = self._specs()
        faults = limit_and_seed_faults(limit, seed)
        for spec in (model, solver, method):
            faults += option_faults(spec, values)
        self.complain("\n".join(faults))
        if not faults:
            solve_options = SolveOptions(solver.name, method.name, self._objectives(), limit, int(seed), values)
            self._session.solving.choose(model.name, solve_options)
            super().accept()
