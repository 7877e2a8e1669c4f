"""The open project's tables and scenarios. Every change is saved before it is shown."""

import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

from PySide6.QtCore import QObject, Signal

from vcms_api import TABLES, Fault, InputError, Model, Plan, Project, SheetMapping, Shop, check, plugins
from vcms_desktop.state.rows import Rows, Tables, named_rows, setting_of, with_settings
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.state.undo import Command, UndoStack

USUAL_MODEL = "shop"
_ORDERING = {"orders", "settings", "periods"}
"""The demand follows from these tables."""


@dataclass(frozen=True)
class Validation:
    """What was found on checking a scenario's tables."""

    shop: Shop | None
    """None unless the tables are valid. The model may still find faults in it."""
    faults: tuple[Fault, ...] = ()
    digest: str | None = None


def tables_of(shop: Shop) -> dict[str, Rows]:
    return {name: getattr(shop, name) for name in TABLES}


def validate(tables: Tables) -> Validation:
    """Builds a shop from the tables, and collects the faults that they or the model find."""
    shop = None
    try:
        shop = Shop(**{name: list(map(TABLES[name].as_row, rows)) for name, rows in tables.items()})
        check(shop, Plan())  # the model refuses data that it cannot work on, whatever the plan
    except InputError as error:
        return Validation(shop, error.faults, shop.digest if shop else None)
    return Validation(shop, (), shop.digest)


class Validator:
    """Validates tables once, for whichever threads ask."""

    def __init__(self, tables: Tables) -> None:
        self._lock = threading.Lock()
        self._validate = cache(partial(validate, tables))

    def __call__(self) -> Validation:
        with self._lock:
            return self._validate()


class Document(QObject):
    """The tables of the open scenario, and the commands that change them."""

    changed = Signal(object)
    """With the names of the tables."""
    validated = Signal()
    switched = Signal()
    """Another scenario is open, or the list of them has changed."""

    def __init__(self, project: Project, undo_stack: UndoStack, parent: QObject) -> None:
        super().__init__(parent)
        self.project = project
        self._undo_stack = undo_stack
        self._queue = TaskQueue(self)
        self.scenarios = project.scenarios()
        self.scenario = next(iter(self.scenarios))
        self.tables: Tables = project.tables()
        self.validation: Validation | None = None
        """None while the latest change is being checked."""
        self._validate()

    @property
    def shop(self) -> Shop | None:
        return self.validation.shop if self.validation else None

    @property
    def is_empty(self) -> bool:
        return not self.tables["routings"]

    @property
    def model(self) -> Model:
        """The model that the settings name, or else the usual one."""
        models = plugins().models
        return models.get(setting_of("model", self.tables)) or models.get(USUAL_MODEL) or next(iter(models.values()))

    def edit(
        self, label: str, tables: Tables, mappings: Iterable[SheetMapping] = (), based_on: Tables | None = None
    ) -> bool:
        """Saves tables as one command. It gives False if that fails, as when those of `based_on` have changed."""
        new = {name: tuple(rows) for name, rows in tables.items() if tuple(rows) != self.tables[name]}
        old = {name: self.tables[name] for name in new}
        if _ORDERING & new.keys():  # a later start merges periods, which only the old rows can part again
            old["demand"] = self.tables["demand"]
        mappings = tuple(mappings)
        store = partial(self._store, self.scenario)
        if not new and not mappings:
            return True
        return self._undo_stack.take(Command(label, lambda: store(new, mappings, based_on), lambda: store(old)))

    def set_model(self, name: str) -> None:
        if name != self.model.name:
            self.set_setting("Choose the model", "model", name)

    def set_setting(self, label: str, key: str, value: str | float | None) -> None:
        """Sets a setting or, with None, removes it."""
        if value != setting_of(key, self.tables):
            self.edit(label, {"settings": with_settings(self.tables, {key: value})})

    def switch_to(self, scenario: str) -> None:
        self._open(self.project.scenarios(), scenario, self.project.tables(scenario))

    def _open(self, scenarios: dict[str, str], scenario: str, tables: Tables) -> None:
        self.scenarios = scenarios
        self.scenario = scenario
        self.tables = tables
        self._validate()
        self.switched.emit()
        self.changed.emit(set(TABLES))

    def reload(self) -> None:
        """Takes in what another program has saved, which the next edit would else overwrite."""
        scenarios = self.project.scenarios()
        scenario = self.scenario if self.scenario in scenarios else next(iter(scenarios))
        tables = self.project.tables(scenario)
        if tables != self.tables or scenarios != self.scenarios:
            self._undo_stack.clear()
            self._open(scenarios, scenario, tables)

    def add_scenario(self, name: str, tables: Tables, note: str = "") -> bool:
        add = partial(self._add, name.strip(), tables, note)
        delete = partial(self._delete, name.strip(), self.scenario)
        return self._undo_stack.take(Command("New scenario", add, delete))

    def delete_scenario(self) -> None:
        name = self.scenario
        first = next(iter(self.scenarios))
        add = partial(self._add, name, self.tables, self.scenarios[name])
        self._undo_stack.take(Command("Delete the scenario", partial(self._delete, name, first), add))

    def rename_scenario(self, name: str) -> None:
        def rename(old: str, new: str) -> None:
            self.project.rename_scenario(old, new)
            self.switch_to(new)

        old_name, new_name = self.scenario, name.strip()
        if new_name != old_name:
            do, undo = partial(rename, old_name, new_name), partial(rename, new_name, old_name)
            self._undo_stack.take(Command("Rename the scenario", do, undo))

    def _add(self, name: str, tables: Tables, note: str) -> None:
        self.project.add_scenario(name, tables, note=note)
        self.switch_to(name)

    def _delete(self, name: str, then: str) -> None:
        self.project.delete_scenario(name)
        self.switch_to(then)

    def _store(
        self, scenario: str, tables: Tables, mappings: Iterable[SheetMapping] = (), based_on: Tables | None = None
    ) -> None:
        self.project.save(tables, scenario=scenario, mappings=mappings, based_on=based_on)
        if scenario != self.scenario:
            self.switch_to(scenario)
        else:
            changed = {name for name, rows in tables.items() if rows != self.tables[name]}
            self.tables = {**self.tables, **tables}
            self._validate()
            self.changed.emit(changed)

    def _validate(self) -> None:
        self.validation = None
        self.validator = Validator(self.tables)
        self._queue.replace(self.validator, self._take, lambda said: self._take(Validation(None, (Fault(said),))))

    def _take(self, validation: Validation) -> None:
        self.validation = validation
        if validation.shop:
            self._take_demand(validation.shop)
        self.validated.emit()

    def _take_demand(self, shop: Shop) -> None:
        """Stores the demand as the shop has worked it out from its orders and its start. That is no command."""
        stored = self.tables["demand"]
        was_ordered = any(row["ordered"] is not None for row in named_rows("demand", self.tables))
        is_first_order_half_typed = not was_ordered and len(shop.orders) == 1 and not shop.orders[0].due
        if is_first_order_half_typed:  # it would be taken out of the last period's forecast, and then move on
            return
        if (shop.orders or shop.setting("start") or was_ordered) and shop.demand != tuple(stored):
            basis = {name: self.tables[name] for name in ("demand", *_ORDERING)}
            with suppress(InputError):  # whoever opens the project works it out anew
                self.project.save({"demand": shop.demand}, scenario=self.scenario, based_on=basis)
                self.tables = {**self.tables, "demand": shop.demand}
                self.changed.emit({"demand"})
