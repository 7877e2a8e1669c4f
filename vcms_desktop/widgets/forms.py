"""A form for any plugin's options, made from their schema."""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from vcms_api import Options
from vcms_desktop.state.names import title
from vcms_desktop.state.typed import text_of, value_of
from vcms_desktop.widgets.parts import Item, column, combo, fill, label

_YES_NO = {"true": "Yes", "false": "No"}


class Form(QFormLayout):
    """Its names line up with those of other forms, and with the first line of their fields."""

    def __init__(self) -> None:
        super().__init__(horizontalSpacing=14, verticalSpacing=8)
        self.setContentsMargins(0, 0, 0, 0)
        self.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def add(self, name: str, *field: Item) -> None:
        caption = label(name)
        caption.setMinimumSize(max(96, caption.sizeHint().width()), caption.sizeHint().height() + 12)
        caption.setMaximumHeight(caption.minimumHeight())
        self.addRow(caption, column(*field, gap=2))


class OptionsForm(QWidget):
    """A field that is left alone keeps the plugin's default."""

    edited = Signal()

    def __init__(self, options: type[Options], values: Mapping[str, Any], only: Collection[str] | None = None) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        self._numeric: set[str] = set()
        self.setLayout(layout := Form())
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
        if choices := _YES_NO if "boolean" in types else choices:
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
        return {name: value for name in self.fields if (value := self._value(name)) is not None}

    def _value(self, name: str) -> Any:
        if isinstance(field := self.fields[name], QComboBox):
            return json.loads(field.currentData())
        if field.text().lstrip().startswith(("[", "{")):
            with suppress(ValueError):
                return json.loads(field.text())
        return value_of(field.text(), is_number=name in self._numeric)


def _resolved(kind: Mapping[str, Any], schema: Mapping[str, Any]) -> Any:
    return schema["$defs"][kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind
