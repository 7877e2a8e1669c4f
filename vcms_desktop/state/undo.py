"""Keeps the planner's commands, so that they can be undone and done again."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError
from vcms_desktop.state.task_queue import message_of

_MOST_COMMANDS = 200


@dataclass(frozen=True)
class Command:
    """One change to the project, with the name that the Edit menu shows for it."""

    label: str
    do: Callable[[], object]
    undo: Callable[[], object]


class UndoStack(QObject):
    """A command that cannot be saved has not happened, and stays where it was."""

    changed = Signal()
    failed = Signal(str)
    said = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.done: list[Command] = []
        self.undone: list[Command] = []

    def take(self, command: Command) -> bool:
        """Does a command, and tells whether it could be saved."""
        is_done = self._attempt(command.do)
        if is_done:
            self.done = [*self.done[-_MOST_COMMANDS:], command]
            self.undone = []
            self.changed.emit()
        return is_done

    def undo(self) -> None:
        if self.done and self._attempt(self.done[-1].undo):
            self.undone.append(self.done.pop())
            self.changed.emit()
            self.said.emit(f"Undone: {self.undone[-1].label}")

    def redo(self) -> None:
        if self.undone and self._attempt(self.undone[-1].do):
            self.done.append(self.undone.pop())
            self.changed.emit()
            self.said.emit(f"Done again: {self.done[-1].label}")

    def clear(self) -> None:
        self.done = []
        self.undone = []
        self.changed.emit()

    def _attempt(self, call: Callable[[], object]) -> bool:
        try:
            call()
        except InputError as error:
            self.failed.emit(message_of(error))
            return False
        return True
