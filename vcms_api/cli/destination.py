"""The project, file or folder into which an import goes."""

from pathlib import Path

from vcms_api.data.errors import Fault, InputError
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.shop import Shop
from vcms_api.files import loading, saving
from vcms_api.files.own_files import users_part
from vcms_api.project.project import ChangedMeanwhile, Project
from vcms_api.system.locking import locked
from vcms_api.system.writing import file_errors

ADDED_TO = "is added to, as it exists. To overwrite it with the new files alone, use --replace."


class Destination:
    """The place of --out, as it was when it was read. It is not held while the user thinks about a question."""

    def __init__(self, out: str, scenario: str | None, *, replace: bool) -> None:
        self._out, self._path = out, Path(out).expanduser()
        loading.format_for(self._path, "write_shop")
        with locked(self._path):
            self.project = Project(self._path) if self._holds_project() else None
            self._scenario = scenario
            self._state = self._current_state()
            self._is_new_scenario = bool(self.project and scenario and scenario not in self.project.scenarios())
            self._read_scenario = None if self._is_new_scenario else scenario  # a new one begins as the shop itself
            self._tables = self.project.tables(self._read_scenario) if self.project else {}
            self.shop = None if replace else self._read_shop()
            """The shop that the import is laid over."""

    def store(self, shop: Shop) -> None:
        """Saves the shop. It raises ChangedMeanwhile rather than undo what another program has saved there."""
        mappings = [sheet.mapping for sheet in shop.notes.sheets if _is_worth_keeping(sheet.mapping)]
        with locked(self._path):
            if self._current_state() != self._state:
                raise ChangedMeanwhile(self._out)
            if self.project and self._scenario and self._is_new_scenario:
                self.project.add_scenario(self._scenario, shop, mappings=mappings)
            elif self.project:
                self.project.save(shop, scenario=self._scenario, mappings=mappings, based_on=self._tables)
            elif loading.is_project(self._path):
                Project.create(self._path, shop, mappings=mappings)
            else:
                saving.save(shop, self._out)

    def _holds_project(self) -> bool:
        return loading.is_project(self._path) and self._path.exists() and self._path.stat().st_size > 0

    def _current_state(self) -> object:
        """Gives a value that changes whenever the place is saved to. A project compares its tables by itself."""
        if self.project:
            return self._scenario in self.project.scenarios()
        with file_errors(self._path, "read"):
            files = self._path.glob("*.csv") if self._path.is_dir() else [self._path]
            statuses = {file.name: file.stat() for file in files if file.exists()}
        return {name: (status.st_ino, status.st_mtime_ns, status.st_size) for name, status in statuses.items()}

    def _read_shop(self) -> Shop | None:
        try:
            if self.project:
                return self.project.shop(self._read_scenario) if self._tables["routings"] else None
            if loading.is_project(self._path) or not holds_shop(self._path):
                return None
            shop = loading.load(self._path)
        except InputError as error:
            # Questions about the destination's own sheets are not the import's, and cannot be answered here.
            faults = (Fault(fault.message, fault.file, fault.row, fault.column) for fault in error.faults)
            raise InputError(*faults, Fault(ADDED_TO, self._out)) from None
        part = users_part(shop, self._path) if self._path.is_file() else None
        if part:
            advice = "Choose another name, or use --replace."
            raise InputError(Fault(f"would lose what is your own in {part}. {advice}", self._out))
        return shop


def holds_shop(path: Path) -> bool:
    """Says whether saving a shop there would replace one. Any file counts as a shop."""
    return path.is_file() or "routings" in loading.tables_at(path)


def _is_worth_keeping(mapping: SheetMapping) -> bool:
    """A sheet that has VCMS's own headings, and needed neither an option nor an answer, needs no mapping."""
    has_other_headings = any(role != heading for role, heading in mapping.columns.items())
    return bool(mapping.answers or mapping.options or has_other_headings)
