"""A project, as scripts and the desktop app use it."""

import json
import math
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vcms_api.data import catalogue, declarations
from vcms_api.data.columns import Table
from vcms_api.data.declarations import Declaration
from vcms_api.data.errors import Fault, InputError, expect, suggest
from vcms_api.data.mappings import SheetMapping
from vcms_api.data.plan import PLAN_TABLES, SCHEDULE, tables_of_plan
from vcms_api.data.reading import RawTable, Reading
from vcms_api.data.result import Result
from vcms_api.data.sections import AnalysisResult
from vcms_api.data.shop import Shop, build_shop
from vcms_api.data.tables import TABLES
from vcms_api.project.drawing import Drawing
from vcms_api.project.packing import packed
from vcms_api.scoring.cases import expect_result, expect_shop
from vcms_api.scoring.restoring import restore
from vcms_api.system.locking import locked

if TYPE_CHECKING:
    from sqlite_utils import Database

Tables = Mapping[str, Iterable[tuple[Any, ...]]]


class ChangedMeanwhile(InputError):
    """A shop was not saved, as another program has changed the one that it was made from."""

    def __init__(self, path: str) -> None:
        super().__init__(Fault("was changed by another program meanwhile. Nothing was saved. Try again.", path))


@dataclass(frozen=True)
class SavedRun:
    """A line of a project's history."""

    number: int
    scenario: str
    created: datetime
    model: str
    solver: str
    method: str
    status: str
    seconds: float
    time_limit: float | None
    objectives: Mapping[str, float]
    """The objectives of its first plan."""
    plans: int
    note: str
    shop_digest: str
    """Equal to a shop's `digest` for as long as the shop is the one that was solved."""

    @property
    def is_schedule(self) -> bool:
        """Whether it holds a schedule, and no plan by periods."""
        return self.model == SCHEDULE


class Project:
    """A `.vcms` file. Each method is one transaction and holds the file only meanwhile, so there is nothing to close.

    Wherever a method takes a `scenario`, None stands for the first, which is the shop itself.
    Each raises InputError if the file is damaged, locked or read-only, or lacks that scenario or run.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from vcms_api.project import database, rows  # sqlite-utils takes a while to load

        self.path, self._database, self._rows = Path(path).expanduser(), database, rows
        with self._transaction(verify=True):
            pass

    @classmethod
    def create(
        cls, path: str | os.PathLike[str], shop: Shop | None = None, *, mappings: Iterable[SheetMapping] = ()
    ) -> "Project":
        """Makes a new project, empty or with a shop. It never replaces a file."""
        from vcms_api.project import database

        def fill(db: "Database") -> None:
            _store(db, 0, shop or {})
            _remember(db, mappings)

        path = Path(path).expanduser()
        with locked(path):
            if path.exists() and (path.is_dir() or path.stat().st_size):
                raise InputError(Fault("exists. Choose another name.", str(path)))
            database.create(path, fill)
        return cls(path)

    def copy(self, path: str | os.PathLike[str]) -> "Project":
        """Makes a copy with every finished change, whoever is writing meanwhile. It replaces a file of that name."""
        path = Path(path).expanduser()
        if not (path.exists() and path.samefile(self.path)):
            self._database.copy(self.path, path)
        return type(self)(path)

    def scenarios(self) -> dict[str, str]:
        """Gives the names of the scenarios, each with its note."""
        with self._transaction() as db:
            return dict(db.execute("SELECT name, note FROM scenarios ORDER BY id"))

    def tables(self, scenario: str | None = None) -> dict[str, tuple[tuple[Any, ...], ...]]:
        """Gives the rows as they are stored, valid or not, with a value for each of the table's columns."""
        with self._transaction() as db:
            number = self._number(db, scenario)
            return {table: tuple(self._rows.read(db, number, table)) for table in TABLES}

    def shop(self, scenario: str | None = None) -> Shop:
        """Gives a scenario's shop. An InputError holds every fault in its tables."""
        tables = self.tables(scenario).items()
        raw = (RawTable(t, f"{self.path.name}, {t}", list(map(TABLES[t].as_row, own))) for t, own in tables)
        return build_shop(Reading(tuple(raw)))

    def save(
        self,
        shop: Shop | Tables,
        *,
        scenario: str | None = None,
        mappings: Iterable[SheetMapping] = (),
        based_on: Tables | None = None,
    ) -> None:
        """Stores a shop, or some tables as `tables` gives them, together with the mappings of an import.

        `based_on` holds the tables as they were read. If one has changed since, an InputError leaves all as it is.
        A row may lack its table's last columns. These keep what is stored in the row with the same key, or are empty.
        """
        with self._transaction(write=True) as db:
            number = self._number(db, scenario)
            for table, as_read in (based_on or {}).items():
                if table in TABLES and not _are_same(self._rows.read(db, number, table), list(as_read)):
                    raise ChangedMeanwhile(str(self.path))
            _store(db, number, shop)
            _remember(db, mappings)

    def add_scenario(
        self, name: str, shop: Shop | Tables, *, note: str = "", mappings: Iterable[SheetMapping] = ()
    ) -> None:
        """Adds a scenario under a new name. It has tables of its own, and does not follow changes to another."""
        with self._transaction(write=True) as db:
            number = db.table("scenarios").insert({"name": self._free(db, name), "note": note}).last_rowid or 0
            self._rows.create(db, number)
            _store(db, number, shop)
            _remember(db, mappings)

    def rename_scenario(self, scenario: str, name: str) -> None:
        """Gives a scenario a name that no other has. Its runs follow."""
        with self._transaction(write=True) as db:
            db.table("scenarios").update(self._number(db, scenario), {"name": self._free(db, name)})
            db.execute("UPDATE runs SET scenario = ? WHERE scenario = ?", [name.strip(), scenario])

    def delete_scenario(self, scenario: str) -> None:
        """Deletes a scenario with its analyses. Its runs stay, each with the shop that it was solved on."""
        with self._transaction(write=True) as db:
            number = self._number(db, scenario)
            if number == 0:
                raise InputError(f'"{scenario}" is the shop itself, and cannot be deleted.')
            self._rows.drop(db, number)
            db.table("scenarios").delete(number)
            db.execute("DELETE FROM analyses WHERE scenario = ?", [number])

    def mappings(self) -> tuple[SheetMapping, ...]:
        """Gives the mappings of the project's imports, the latest first."""
        with self._transaction() as db:
            stored = db.execute("SELECT mapping FROM mappings ORDER BY rowid DESC").fetchall()
        return tuple(SheetMapping.from_dict(self._parsed(text), file=str(self.path)) for (text,) in stored)

    def drawing(self) -> Drawing | None:
        """Gives the drawing of the floor, which all scenarios share, or None."""
        with self._transaction() as db:
            found = db.execute(f"SELECT {', '.join(Drawing._fields)} FROM drawing").fetchone()
        return Drawing(*found) if found else None

    def set_drawing(self, drawing: Drawing | None) -> None:
        """Keeps a drawing of the floor in place of any other. None removes it."""
        if drawing is not None:
            expect(drawing, Drawing, "Pass a vcms_api.Drawing, or None.")
            if not 0 < drawing.width < math.inf:
                raise InputError(f"The width of a drawing must be above 0, not {drawing.width}.")
        with self._transaction(write=True) as db:
            db.execute("DELETE FROM drawing")
            if drawing is not None:
                db.table("drawing").insert(drawing._asdict())

    def add_run(
        self,
        result: Result,
        shop: Shop,
        *,
        scenario: str | None = None,
        time_limit: float | None = None,
        note: str = "",
    ) -> int:
        """Keeps a result with the shop that it was solved on, and returns the run's number."""
        expect_result(result)
        expect_shop(shop)
        run = {name: getattr(result, name) for name in ("model", "solver", "method", "status", "seconds")} | {
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "time_limit": result.time_limit if time_limit is None else time_limit,
            "objectives": json.dumps(dict(result.plans[0].objectives) if result.plans else {}),
            "plans": len(result.plans),
            "note": note,
            "shop": shop.digest,
            "result": packed(result.to_dict()),
        }
        tables = packed(shop.to_dict())
        used = list(TABLES.declarations_used(_tables_of(shop)))
        for plan in filter(None, (*result.plans, result.today)):
            used += PLAN_TABLES.declarations_used(tables_of_plan(plan))
        with self._transaction(write=True) as db:
            _keep_declarations(db, used)
            db.execute("INSERT OR IGNORE INTO solved_shops VALUES (?, ?)", [shop.digest, tables])
            name = scenario or db.table("scenarios").get(0)["name"]
            return int(db.table("runs").insert(run | {"scenario": name}).last_rowid or 0)

    def runs(self) -> tuple[SavedRun, ...]:
        """Gives the history of runs, the oldest first."""
        query = (
            "SELECT id AS number, scenario, created, model, solver, method, status, seconds, time_limit, objectives,"
            " plans, note, shop AS shop_digest FROM runs ORDER BY id"
        )
        with self._transaction() as db:
            rows = list(db.query(query))
        for row in rows:
            row["created"] = datetime.fromisoformat(row["created"])
            row["objectives"] = self._parsed(row["objectives"])
        return tuple(SavedRun(**row) for row in rows)

    def run(self, number: int, *, known: Shop | None = None) -> tuple[Shop, Result]:
        """Gives a run's shop, and its result with the plans scored afresh. If `known` is that shop, it is used."""
        with self._transaction() as db:
            query = "SELECT digest, tables, result FROM runs JOIN solved_shops ON shop = digest WHERE id = ?"
            found = db.execute(query, [number]).fetchone()
            if found is None:
                raise self._no_run(number)
            digest, packed_tables, packed_result = found
            tables, stored = zlib.decompress(packed_tables), zlib.decompress(packed_result)
        shop = known if known and known.digest == digest else Shop(**self._parsed(tables))
        return shop, restore(shop, self._parsed(stored))

    def base_run(self, scenario: str | None = None) -> int | None:
        """Gives the number of a scenario's latest run that has a plan for its data as it is now, or else None.

        A what-if starts from that run, so schedules do not count. By default the scenario is the first.
        """
        name = scenario or next(iter(self.scenarios()))
        runs = [run for run in self.runs() if run.scenario == name and run.plans and run.status != "unknown"]
        runs = [run for run in runs if not run.is_schedule]
        digest = self._digest_if_valid(name) if runs else None
        return next((run.number for run in reversed(runs) if run.shop_digest == digest), None)

    def delete_run(self, number: int) -> None:
        """Deletes a run with its analyses, and its shop if no other run was solved on that."""
        with self._transaction(write=True) as db:
            if not db.execute("DELETE FROM runs WHERE id = ?", [number]).rowcount:
                raise self._no_run(number)
            db.execute("DELETE FROM solved_shops WHERE digest NOT IN (SELECT shop FROM runs)")
            db.execute("DELETE FROM analyses WHERE run = ?", [number])

    def add_analysis(self, result: AnalysisResult, *, scenario: str | None = None, run: int | None = None) -> None:
        """Keeps what an analysis gave for a scenario as it is now, or for the run with this number.

        It replaces an earlier result of that analysis for the same data and run.
        """
        expect(result, AnalysisResult, "Pass what vcms_api.analyse gives.")
        row = {
            "analysis": result.analysis,
            "run": run,
            "shop": self.shop(scenario).digest if run is None else self._digest_of_run(run),
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "result": packed(result.to_dict()),
        }
        same = "analysis = :analysis AND scenario = :scenario AND run IS :run AND shop = :shop"
        with self._transaction(write=True) as db:
            row["scenario"] = self._number(db, scenario)
            db.execute(f"DELETE FROM analyses WHERE {same}", row)
            db.table("analyses").insert(row)

    def analyses(self, scenario: str | None = None, *, run: int | None = None) -> tuple[AnalysisResult, ...]:
        """Gives the newest result of each analysis, without those that were made of other data than the scenario's.

        With `run`, it gives those that belong in that run's report: of the run, or of its shop alone.
        """
        with self._transaction() as db:
            query = "SELECT analysis, run, shop, result FROM analyses WHERE scenario = ? ORDER BY id"
            stored = db.execute(query, [self._number(db, scenario)]).fetchall()
            stored = [(name, own_run, shop, zlib.decompress(result)) for name, own_run, shop, result in stored]
        if not stored:
            return ()
        digest = self._digest_if_valid(scenario) if run is None else self._digest_of_run(run)
        newest = {}
        for name, own_run, shop, text in stored:
            if shop == digest and (run is None or own_run in (None, run)):
                newest[name] = text
        return tuple(AnalysisResult.from_dict(self._parsed(text)) for text in newest.values())

    @contextmanager
    def _transaction(self, *, write: bool = False, verify: bool = False) -> Iterator["Database"]:
        """Opens the file, and takes in the tables and columns that it holds for plugins, even for missing ones."""
        with self._database.transaction(self.path, write=write, verify=verify) as db:
            stored = db.execute("SELECT declaration FROM declarations ORDER BY rowid").fetchall()
            try:
                catalogue.adopt([declarations.from_dict(self._parsed(text)) for (text,) in stored])
            except (KeyError, TypeError, AttributeError):
                raise self._damaged() from None
            yield db

    def _damaged(self) -> InputError:
        return InputError(Fault("is damaged, and was left as it is. Use a backup.", str(self.path)))

    def _digest_if_valid(self, scenario: str | None) -> str | None:
        try:
            return self.shop(scenario).digest
        except InputError:
            return None

    def _digest_of_run(self, number: int) -> str:
        with self._transaction() as db:
            found = db.execute("SELECT shop FROM runs WHERE id = ?", [number]).fetchone()
        if found is None:
            raise self._no_run(number)
        return str(found[0])

    def _no_run(self, number: int) -> InputError:
        return InputError(Fault(f"has no run {number}. vcms project lists its runs.", str(self.path)))

    def _number(self, db: "Database", scenario: str | None) -> int:
        numbers: dict[str, int] = dict(db.execute("SELECT name, id FROM scenarios"))
        if scenario is not None and scenario not in numbers:
            raise InputError(Fault(f'has no scenario "{scenario}". {suggest(scenario, numbers)}', str(self.path)))
        return 0 if scenario is None else numbers[scenario]

    def _free(self, db: "Database", name: str) -> str:
        if not name.strip():
            raise InputError("A scenario needs a name.")
        if db.table("scenarios").count_where("name = ?", [name.strip()]):
            raise InputError(Fault(f'has a scenario "{name}" already. Choose another name.', str(self.path)))
        return name.strip()

    def _parsed(self, text: str | bytes) -> Any:
        try:
            return json.loads(text, object_hook=lambda own: own)  # the hook lets other threads run meanwhile
        except (ValueError, TypeError):
            raise self._damaged() from None


def _tables_of(shop: Shop) -> dict[str, tuple[Any, ...]]:
    return {name: getattr(shop, name) for name in TABLES}


def _store(db: "Database", scenario: int, shop: Shop | Tables) -> None:
    from vcms_api.project import rows as stored_rows

    tables = {}
    for name, given in (_tables_of(shop) if isinstance(shop, Shop) else shop).items():
        if name not in TABLES:
            raise InputError(f'"{name}" is no table of a shop. {suggest(name, TABLES)}')
        table, rows = TABLES[name], list(map(tuple, given))
        _check_types(name, rows)
        if any(len(row) != len(table.columns) for row in rows):
            rows = _filled_from(table, rows, stored_rows.read(db, scenario, name))
        stored_rows.write(db, scenario, name, rows)
        tables[name] = rows
    _keep_declarations(db, TABLES.declarations_used(tables))


def _check_types(table: str, rows: Iterable[tuple[Any, ...]]) -> None:
    for kind in set(map(type, chain.from_iterable(rows))):
        if not issubclass(kind, str | int | float | None):  # SQLite would keep NumPy's integers as their bytes
            raise InputError(f"{table} holds a value of type {kind.__name__}. Give text, an int, a float or None.")


def _filled_from(table: Table, rows: Iterable[tuple[Any, ...]], stored: Iterable[tuple[Any, ...]]) -> list[Any]:
    """Fills short rows, so that a program which does not know a column neither fails nor wipes it."""
    key_of = itemgetter(*(at for at, column in enumerate(table.columns) if column.key))
    stored_by_key = {key_of(row): row for row in stored}
    filled = []
    for row in rows:
        whole = table.whole_row(row)
        earlier = stored_by_key.get(key_of(whole), whole)
        filled.append((*row, *earlier[len(row) :]))
    return filled


def _are_same(stored: Sequence[tuple[Any, ...]], as_read: Sequence[tuple[Any, ...]]) -> bool:
    """Compares rows in the columns that their reader knew of."""
    if len(stored) != len(as_read):
        return False
    return all(now[: len(then)] == tuple(then) for now, then in zip(stored, as_read, strict=True))


def _keep_declarations(db: "Database", used: Iterable[Declaration]) -> None:
    """They keep their order in the file, since one plugin may add a column to another's table."""
    statement = "INSERT INTO declarations VALUES (:name, :text) ON CONFLICT (name) DO UPDATE SET declaration = :text"
    for declaration in used:
        db.execute(statement, {"name": declaration.label, "text": json.dumps(declarations.to_dict(declaration))})


def _remember(db: "Database", mappings: Iterable[SheetMapping]) -> None:
    rows = ({"source": each.source, "mapping": json.dumps(each.to_dict())} for each in mappings)
    db.table("mappings").insert_all(rows, replace=True)
