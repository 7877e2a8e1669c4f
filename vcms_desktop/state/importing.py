"""An import that is being previewed and corrected."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import Fault, Notes, Preview, SheetMapping, preview
from vcms_desktop.state.document import Document, Judging, tables_of
from vcms_desktop.state.lanes import Lane


class Importing(QObject):
    changed = Signal()

    def __init__(self, document: Document, paths: Sequence[Path], parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.paths, self._lane = document, list(paths), Lane(self)
        self._corrected: dict[str, SheetMapping] = {}
        self.keeps_others = True
        self.found: Preview | None = None
        self.refresh()

    @property
    def is_busy(self) -> bool:
        return self._lane.is_busy

    def refresh(self) -> None:
        document = self._document
        judging = document.judging if self.keeps_others and not document.is_empty else None
        work = partial(self._read, tuple(self.paths), judging, tuple(self._corrected.values()))
        self._lane.replace(work, self._take, lambda said: self._take(Preview(None, Notes(), faults=(Fault(said),))))
        self.changed.emit()

    def _read(self, paths: Sequence[Path], judging: Judging | None, corrected: Sequence[SheetMapping]) -> Preview:
        into = judging().shop if judging else None
        found = preview(*paths, into=into, mappings=[*corrected, *self._document.project.mappings()])
        if judging and not into:
            fault = Fault("The project's own data has errors. Mend them first, or let the import replace all of it.")
            return replace(found, shop=None, faults=(fault,))
        return found

    def _take(self, found: Preview) -> None:
        self.found = found
        self.changed.emit()

    def set_table(self, mapping: SheetMapping, table: str) -> None:
        self._correct(SheetMapping(mapping.source, table, headings=mapping.headings * (table == "none")))

    def set_role(self, mapping: SheetMapping, heading: str, role: str) -> None:
        """The empty role leaves a column unread."""
        columns = {own: "" if name == heading else name for own, name in mapping.columns.items()}
        self._correct(replace(mapping, columns=columns | ({role: heading} if role else {})))

    def set_options(self, mapping: SheetMapping, options: dict[str, Any]) -> None:
        self._correct(replace(mapping, options=options))

    def _correct(self, mapping: SheetMapping) -> None:
        self._corrected[mapping.source] = mapping
        self.refresh()

    def commit(self) -> bool:
        if self.is_busy or not (self.found and self.found.shop):
            return False
        read = (sheet.mapping for sheet in self.found.notes.sheets)
        own = [each for each in read if each.source in self._corrected or any(r != h for r, h in each.columns.items())]
        return self._document.edit("Import", tables_of(self.found.shop), own)

    def close(self) -> None:
        self._lane.forget()
        self._lane.join()
