"""All that sits behind the Solve button."""

from typing import Any

from pydantic import ValidationError
from PySide6.QtWidgets import QLineEdit, QWidget

from vcms_api import Method, Model, Solver, plugins
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.names import title
from vcms_desktop.state.session import Session
from vcms_desktop.state.solving import Recipe
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.widgets.forms import Form, OptionsForm
from vcms_desktop.widgets.parts import button, column, combo, fill, frame, label, row, scrolled


class SolveOptionsDialog(Dialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("Solve options", "Solve", parent)
        self._session = session
        self.boxes = {kind: combo(kind, lambda _: self._show()) for kind in ("Model", "Solver", "Method")}
        self._helps = {kind: label("", "faint", wraps=True) for kind in (*self.boxes, "Objectives")}
        self.objectives = [combo(f"Objective {at + 1}", lambda _: self._explain()) for at in range(3)]
        self.time_limit, self.seed = QLineEdit(), QLineEdit()
        self.forms: dict[str, OptionsForm] = {}
        form, self._options = Form(), column(gap=10)
        for kind, box in self.boxes.items():
            form.add(kind, box, self._helps[kind])
        form.add("Objectives", row(*self.objectives), self._helps["Objectives"])
        form.add("Time limit (s)", self.time_limit)
        form.add("Seed", self.seed)
        body = scrolled(frame(column(form, self._options, None, margin=4, gap=16)))
        self.lay_out(body, button("Defaults", lambda: self._take(Recipe())))
        fill(self.boxes["Model"], list(plugins().models), session.document.model.name)
        self._take(session.solving.recipe)
        self.resize(680, 580)

    def _take(self, recipe: Recipe) -> None:
        self.time_limit.setText(text_of(recipe.time_limit))
        self.seed.setText(str(recipe.seed))
        self._show(recipe)

    def _specs(self) -> tuple[Model, Solver, Method]:
        model, solver, method = (box.currentData() for box in self.boxes.values())
        return plugins().models[model], plugins().solvers[solver], plugins().methods[method]

    def _values(self) -> dict[str, Any]:
        return {key: value for form in self.forms.values() for key, value in form.values().items()}

    def _show(self, recipe: Recipe | None = None) -> None:
        """With the recipe's values, or else with those on the screen as far as they still fit."""
        recipe = recipe or Recipe(
            self.boxes["Solver"].currentData(),
            self.boxes["Method"].currentData(),
            self._objectives(),
            options=self._values(),
        )
        model = plugins().models[self.boxes["Model"].currentData()]
        fill(
            self.boxes["Solver"],
            [name for name, solver in plugins().solvers.items() if solver.fits(model)],
            recipe.solver,
        )
        fill(self.boxes["Method"], list(plugins().methods), recipe.method)
        for at, box in enumerate(self.objectives):
            names = {own.name: f"{'then ' * bool(at)}{own.name.replace('_', ' ')}" for own in model.objectives}
            fill(box, {"": "–" if at else "The usual"} | names, (*recipe.objectives, "", "", "")[at])
            box.setVisible(at < len(names))
        while item := self._options.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        self.forms = {}
        for kind, spec in zip(self.boxes, self._specs(), strict=True):
            self._helps[kind].setText(spec.help)
            if spec.options.model_fields:
                self.forms[kind] = OptionsForm(spec.options, recipe.options)
                self._options.addWidget(frame(column(label(f"Options of {spec.name}", "heading"), self.forms[kind])))
        self._explain()

    def _objectives(self) -> tuple[str, ...]:
        return tuple(box.currentData() for box in self.objectives if box.currentData())

    def _explain(self) -> None:
        every = self._specs()[0].objectives
        own = [each for each in every if each.name in self._objectives()] or every[:1]
        self._helps["Objectives"].setText("\n".join(f"{title(each.name)}: {each.help}." for each in own))

    def accept(self) -> None:
        limit, seed, values = (
            value_of(self.time_limit.text(), is_number=True),
            self.seed.text().strip() or "0",
            self._values(),
        )
        faults = ["The time limit must be a number of seconds above 0."] * (not isinstance(limit, float) or limit <= 0)
        faults += ["The seed must be a whole number, 0 or more."] * (not seed.isdecimal())
        model, solver, method = specs = self._specs()
        for spec in specs:
            try:
                spec.options(**{key: value for key, value in values.items() if key in spec.options.model_fields})
            except ValidationError as error:
                faults += [
                    f"{title(''.join(map(str, own['loc'][:1])) or spec.name)}: {own['msg']}." for own in error.errors()
                ]
        self.complain("\n".join(faults))
        if not faults:
            recipe = Recipe(solver.name, method.name, self._objectives(), limit, int(seed), values)
            self._session.solving.choose(model.name, recipe)
            super().accept()
