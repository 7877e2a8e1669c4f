"""What all dialogs share."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from vcms_desktop.widgets.controls import Item, button, column, label, row


class Dialog(QDialog):
    def __init__(self, title: str, verb: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.error = label("", "bad", wraps=True)
        self.go = button(verb, self.accept, "primary")
        self.go.setDefault(True)

    def lay_out(self, body: Item, *buttons: Item, can_cancel: bool = True) -> None:
        cancel = [button("Cancel", self.reject)] if can_cancel else []
        layout = column(body, self.error, row(*buttons, None, *cancel, self.go), margin=16, gap=10)
        self.setLayout(layout)
        layout.setStretch(0, 1)
        self.error.hide()

    def complain(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))
