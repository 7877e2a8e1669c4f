"""Makes the fields for any plugin's options from their schema."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from vcms_api import Analysis, Method, Model, Options, Solver
from vcms_desktop.state.names import title
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.widgets.controls import Item, column, combo, fill, label

_YES_NO = {"true": "Yes", "false": "No"}


class FieldLayout(QFormLayout):
    """Lays out named fields. The names line up with those of other such layouts, and with their fields' first line."""

    def __init__(self) -> None:
        super().__init__(horizontalSpacing=14, verticalSpacing=8)
        self.setContentsMargins(0, 0, 0, 0)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, name: str, *field: Item) -> None:
        caption = label(name)
        caption.setMinimumSize(max(96, caption.sizeHint().width()), caption.sizeHint().height() + 12)
        caption.setMaximumHeight(caption.minimumHeight())
        self.addRow(caption, column(*field, gap=2))


class OptionsEditor(QWidget):
    """A field for each of a plugin's options. One that is left alone keeps the plugin's default."""

    edited = Signal()

    def __init__(self, options: type[Options], values: Mapping[str, Any], only: Collection[str] | None = None) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        self._numeric: set[str] = set()
        layout = FieldLayout()
        self.setLayout(layout)
        schema = options.model_json_schema()
        for name, about in schema.get("properties", {}).items():
            if not about.get("hidden") and (only is None or name in only):
                kinds = [_resolved(kind, schema) for kind in about.get("anyOf", [about])]
                self.fields[name] = field = self._field(name, kinds, about.get("default"), values.get(name))
                field.setAccessibleName(title(name))
                layout.add(title(name), field, label(about.get("description", ""), "faint", wraps=True))

    def _field(self, name: str, kinds: list[Any], default: Any, value: Any) -> QLineEdit | QComboBox:
        types = {kind.get("type") for kind in kinds}
        choices = {
            json.dumps(own): str(own)
            for kind in kinds
            for own in kind.get("enum", [kind["const"]] if "const" in kind else ())
        }
        choices = _YES_NO if "boolean" in types else choices
        if choices:
            box = combo(name, lambda _: self.edited.emit())
            usual = choices.get(json.dumps(default))
            fill(box, {"null": f"{usual} (default)" if usual else "Automatic"} | choices, json.dumps(value))
            return box
        if types <= {"number", "integer", "null"}:
            self._numeric.add(name)
        line = QLineEdit(json.dumps(value) if isinstance(value, list | dict) else text_of(value))
        line.setPlaceholderText("Automatic" if default is None else text_of(default))
        line.editingFinished.connect(lambda: self.edited.emit() if line.isModified() else None)
        return line

    def values(self) -> dict[str, Any]:
        """Gives the options that the planner has set."""
        every = {name: self._value(name) for name in self.fields}
        return {name: value for name, value in every.items() if value is not None}

    def _value(self, name: str) -> Any:
        field = self.fields[name]
        if isinstance(field, QComboBox):
            return json.loads(field.currentData())
        if field.text().lstrip().startswith(("[", "{")):
            with suppress(ValueError):
                return json.loads(field.text())
        return value_of(field.text(), is_number=name in self._numeric)


def _resolved(kind: Mapping[str, Any], schema: Mapping[str, Any]) -> Any:
    return schema["$defs"][kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind


def option_faults(spec: Model | Solver | Method | Analysis, values: Mapping[str, Any]) -> list[str]:
    """Gives a sentence for each value that a plugin refuses. The values of other plugins' options are passed over."""
    try:
        spec.options(**{key: value for key, value in values.items() if key in spec.options.model_fields})
    except ValidationError as error:
        return [f"{title(str(own['loc'][0]) if own['loc'] else spec.name)}: {own['msg']}." for own in error.errors()]
    return []


def limit_and_seed_faults(time_limit: object, seed: str) -> list[str]:
    """Gives a sentence for a time limit, and one for a typed seed, that cannot be used."""
    faults = []
    if not isinstance(time_limit, float) or time_limit <= 0:
        faults.append("The time limit must be a number of seconds above 0.")
    if not seed.isdecimal():
        faults.append("The seed must be a whole number, 0 or more.")
    return faults
