"""Asks for the value of one setting."""

from PySide6.QtWidgets import QWidget

from vcms_api import SETTINGS
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.document import Document
from vcms_desktop.state.names import title
from vcms_desktop.state.rows import setting_of
from vcms_desktop.state.typed import text_of
from vcms_desktop.state.typed_settings import setting_faults, typed_setting
from vcms_desktop.widgets.controls import column, label, text_field


class SettingDialog(Dialog):
    def __init__(self, document: Document, key: str, parent: QWidget) -> None:
        super().__init__(title(key), "Set", parent)
        self._document = document
        self._key = key
        setting = SETTINGS[key]
        self.value = text_field(title(key), text_of(setting_of(key, document.tables)), " or ".join(setting.choices))
        meaning = label(f"{setting.help[:1].upper()}{setting.help[1:]}.", "faint", wraps=True)
        self.lay_out(column(label(title(key), "heading"), meaning, self.value, None))
        self.resize(440, 170)

    def accept(self) -> None:
        value = typed_setting(self._key, self.value.text(), self._document.tables)
        faults = setting_faults({self._key: value})
        self.complain("\n".join(faults))
        if not faults:
            self._document.set_setting(f"Set {title(self._key).lower()}", self._key, value)
            super().accept()
