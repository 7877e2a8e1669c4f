"""The open project's tables and scenarios. Every change is saved before it is shown."""

import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import TABLES, Fault, InputError, Model, Plan, Project, SheetMapping, Shop, check, plugins
from vcms_desktop.state.history import History, Step
from vcms_desktop.state.lanes import Lane

Rows = Sequence[tuple[Any, ...]]
Tables = Mapping[str, Rows]
USUAL_MODEL = "shop"


@dataclass(frozen=True)
class Verdict:
    shop: Shop | None
    """None unless the tables are valid. The model may still find faults in it."""
    faults: tuple[Fault, ...] = ()
    digest: str | None = None


def tables_of(shop: Shop) -> dict[str, Rows]:
    return {name: getattr(shop, name) for name in TABLES}


def judge(tables: Tables) -> Verdict:
    shop = None
    try:
        shop = Shop(**{name: list(map(TABLES[name].as_row, rows)) for name, rows in tables.items()})
        check(shop, Plan())  # the model refuses data that it cannot work on, whatever the plan
    except InputError as error:
        return Verdict(shop, error.faults, shop.digest if shop else None)
    return Verdict(shop, (), shop.digest)


class Judging:
    """Judges tables once, for whichever threads ask."""

    def __init__(self, tables: Tables) -> None:
        self._lock, self._judge = threading.Lock(), cache(partial(judge, tables))

    def __call__(self) -> Verdict:
        with self._lock:
            return self._judge()


class Document(QObject):
    changed = Signal(object)
    """With the names of the tables."""
    judged = Signal()
    switched = Signal()
    """Another scenario is open, or the list of them has changed."""

    def __init__(self, project: Project, history: History, parent: QObject) -> None:
        super().__init__(parent)
        self.project, self._history, self._lane = project, history, Lane(self)
        self.scenarios = project.scenarios()
        self.scenario = next(iter(self.scenarios))
        self.tables: Tables = project.tables()
        self.verdict: Verdict | None = None
        """None while the latest change is being checked."""
        self._judge()

    @property
    def shop(self) -> Shop | None:
        return self.verdict.shop if self.verdict else None

    @property
    def is_empty(self) -> bool:
        return not self.tables["routings"]

    @property
    def model(self) -> Model:
        models = plugins().models
        return next(
            (models[row[1]] for row in self.tables["settings"] if row[0] == "model" and row[1] in models),
            models.get(USUAL_MODEL) or next(iter(models.values())),
        )

    def edit(
        self, label: str, tables: Tables, mappings: Iterable[SheetMapping] = (), based_on: Tables | None = None
    ) -> bool:
        """False if it could not be saved, as when the project's tables are no longer those of `based_on`."""
        new = {name: tuple(rows) for name, rows in tables.items() if tuple(rows) != self.tables[name]}
        old, mappings = {name: self.tables[name] for name in new}, tuple(mappings)
        store = partial(self._store, self.scenario)
        return not (new or mappings) or self._history.take(
            Step(label, lambda: store(new, mappings, based_on), lambda: store(old))
        )

    def set_model(self, name: str) -> None:
        if name != self.model.name:
            others = (row for row in self.tables["settings"] if row[0] != "model")
            self.edit("Choose the model", {"settings": [("model", name), *others]})

    def switch_to(self, scenario: str) -> None:
        self._open(self.project.scenarios(), scenario, self.project.tables(scenario))

    def _open(self, scenarios: dict[str, str], scenario: str, tables: Tables) -> None:
        self.scenarios, self.scenario, self.tables = scenarios, scenario, tables
        self._judge()
        self.switched.emit()
        self.changed.emit(set(TABLES))

    def reload(self) -> None:
        """Takes in what another program has saved, which the next edit would else overwrite."""
        scenarios = self.project.scenarios()
        scenario = self.scenario if self.scenario in scenarios else next(iter(scenarios))
        if (tables := self.project.tables(scenario)) != self.tables or scenarios != self.scenarios:
            self._history.clear()
            self._open(scenarios, scenario, tables)

    def add_scenario(self, name: str, tables: Tables, note: str = "") -> bool:
        add, delete = partial(self._add, name.strip(), tables, note), partial(self._delete, name.strip(), self.scenario)
        return self._history.take(Step("New scenario", add, delete))

    def delete_scenario(self) -> None:
        name, first = self.scenario, next(iter(self.scenarios))
        add = partial(self._add, name, self.tables, self.scenarios[name])
        self._history.take(Step("Delete the scenario", partial(self._delete, name, first), add))

    def rename_scenario(self, name: str) -> None:
        def rename(old: str, new: str) -> None:
            self.project.rename_scenario(old, new)
            self.switch_to(new)

        if (names := (self.scenario, name.strip()))[0] != names[1]:
            self._history.take(Step("Rename the scenario", partial(rename, *names), partial(rename, *names[::-1])))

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
            self.tables = {**self.tables, **tables}
            self._judge()
            self.changed.emit(set(tables))

    def _judge(self) -> None:
        self.verdict, self.judging = None, Judging(self.tables)
        self._lane.replace(self.judging, self._take, lambda said: self._take(Verdict(None, (Fault(said),))))

    def _take(self, verdict: Verdict) -> None:
        self.verdict = verdict
        self.judged.emit()
